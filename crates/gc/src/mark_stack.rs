use heapglass_heap::{Address, Scale};

use crate::{Event, Gc, Observer};

/// How many entries a mark stack starts with.
pub fn mark_stack_capacity(scale: Scale) -> usize {
    if scale == Scale::Toy { 16 } else { 64 * 1024 }
}

/// How many objects a hot loop takes at once, so that their cache misses overlap.
pub(crate) const BATCH: usize = 32;

/// Grey objects, last in first out. It doubles when full, so marking never overflows.
pub(crate) struct MarkStack {
    /// As much of the capacity as has been needed so far.
    slots: Vec<Address>,
    len: usize,
    capacity: usize,
}

impl MarkStack {
    pub fn new(scale: Scale) -> Self {
        Self { slots: Vec::new(), len: 0, capacity: mark_stack_capacity(scale) }
    }

    #[inline(always)]
    pub fn push(&mut self, gc: &Gc<impl Observer>, object: Address) {
        if self.len == self.slots.len() {
            self.expand(gc);
        }
        self.slots[self.len] = object;
        self.len += 1;
    }

    #[cold]
    fn expand(&mut self, gc: &Gc<impl Observer>) {
        if self.len == self.capacity {
            self.capacity *= 2;
            gc.report(Event::MarkStackGrew { capacity: self.capacity });
        }
        self.slots.resize((self.len * 2).max(256).min(self.capacity), Address::NULL);
    }

    #[inline(always)]
    pub fn pop(&mut self) -> Option<Address> {
        self.len = self.len.checked_sub(1)?;
        Some(self.slots[self.len])
    }

    /// The top one last.
    #[inline(always)]
    pub fn pop_batch(&mut self) -> Option<[Address; BATCH]> {
        let batch = *self.entries().last_chunk()?;
        self.len -= BATCH;
        Some(batch)
    }

    /// The slots and how many are in use, for a loop that keeps both in registers.
    #[inline(always)]
    pub fn open(&mut self) -> (&mut [Address], &mut usize) {
        (&mut self.slots, &mut self.len)
    }

    pub fn entries(&self) -> &[Address] {
        &self.slots[..self.len]
    }

    pub fn reset(&mut self) {
        self.len = 0;
    }

    /// The older half, which tends to lead to the larger subgraphs.
    pub fn split_off_half(&mut self) -> Vec<Address> {
        let count = self.len / 2;
        let older = self.slots[..count].to_vec();
        self.slots.copy_within(count..self.len, 0);
        self.len -= count;
        older
    }
}
