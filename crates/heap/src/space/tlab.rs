use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

use crate::{Address, AddressRange, Plain};

/// A thread-local allocation buffer. Only its thread changes it, unless that one is suspended.
#[derive(Default)]
pub struct Tlab {
    begin: AtomicU32,
    position: AtomicU32,
    /// Up to here it is charged to the heap.
    end: AtomicU32,
    /// Up to here it can be expanded.
    limit: AtomicU32,
    objects: AtomicU32,
}

impl Tlab {
    #[inline]
    pub fn allocate(&self, size: u32) -> Option<Address> {
        let position = self.position.read();
        (self.end.read() - position >= size).then(|| {
            self.position.write(position + size);
            self.objects.write(self.objects.read() + 1);
            Address(position)
        })
    }

    /// The part that holds objects; `None` if the thread has no buffer.
    pub fn used(&self) -> Option<AddressRange> {
        let used = Address(self.begin.load(Relaxed)).to(Address(self.position.load(Relaxed)));
        (!used.begin.is_null()).then_some(used)
    }

    /// By how much, in multiples of `step`, it must grow to hold `size` more; `None` if it cannot.
    pub fn expansion_for(&self, size: u32, step: u32) -> Option<u32> {
        let [position, end, limit] =
            [&self.position, &self.end, &self.limit].map(|it| it.load(Relaxed));
        (size <= limit - position).then(|| (position + size - end).next_multiple_of(step))
    }

    pub fn expand(&self, bytes: u32) {
        self.end.fetch_add(bytes, Relaxed);
    }

    /// Moves it down, as compaction does its memory.
    pub fn slide(&self, by: u32) {
        if self.used().is_some() {
            [&self.begin, &self.position, &self.end, &self.limit]
                .iter()
                .for_each(|it| _ = it.fetch_sub(by, Relaxed));
        }
    }

    pub fn charged(&self) -> u32 {
        self.end.load(Relaxed) - self.begin.load(Relaxed)
    }

    pub(crate) fn objects(&self) -> u32 {
        self.objects.load(Relaxed)
    }

    pub(crate) fn set(&self, buffer: AddressRange, limit: Address) {
        self.begin.store(buffer.begin.0, Relaxed);
        self.position.store(buffer.begin.0, Relaxed);
        self.end.store(buffer.end.0, Relaxed);
        self.limit.store(limit.0, Relaxed);
        self.objects.store(0, Relaxed);
    }

    pub(crate) fn clear(&self) {
        self.set(AddressRange::default(), Address::NULL);
    }
}
