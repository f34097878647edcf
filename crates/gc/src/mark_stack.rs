use heapglass_heap::{Address, Scale};

use crate::{Event, Gc, Observer};

/// Grey objects, last in first out. It doubles when full, so marking never overflows.
pub(crate) struct MarkStack {
    entries: Vec<Address>,
    capacity: usize,
}

impl MarkStack {
    pub fn new(scale: Scale) -> Self {
        Self { entries: Vec::new(), capacity: if scale == Scale::Toy { 16 } else { 64 * 1024 } }
    }

    #[inline(always)]
    pub fn push(&mut self, gc: &Gc<impl Observer>, object: Address) {
        if self.entries.len() >= self.capacity {
            self.expand(gc);
        }
        self.entries.push(object);
    }

    #[cold]
    fn expand(&mut self, gc: &Gc<impl Observer>) {
        self.capacity *= 2;
        self.entries.reserve_exact(self.capacity - self.entries.len());
        gc.report(Event::MarkStackGrew { capacity: self.capacity });
    }

    #[inline(always)]
    pub fn pop(&mut self) -> Option<Address> {
        self.entries.pop()
    }

    pub fn entries(&self) -> &[Address] {
        &self.entries
    }

    pub fn reset(&mut self) {
        self.entries.clear();
    }

    /// The older half, which tends to lead to the larger subgraphs.
    pub fn split_off_half(&mut self) -> Vec<Address> {
        self.entries.drain(..self.entries.len() / 2).collect()
    }
}
