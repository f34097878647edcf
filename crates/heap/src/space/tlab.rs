use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

use crate::{Address, AddressRange};

/// A thread-local allocation buffer. Only its thread changes it, unless that one is suspended.
#[derive(Default)]
pub struct Tlab {
    begin: AtomicU32,
    position: AtomicU32,
    end: AtomicU32,
    objects: AtomicU32,
}

impl Tlab {
    #[inline]
    pub fn allocate(&self, size: u32) -> Option<Address> {
        let position = self.position.load(Relaxed);
        (self.end.load(Relaxed) - position >= size).then(|| {
            self.position.store(position + size, Relaxed);
            self.objects.store(self.objects.load(Relaxed) + 1, Relaxed);
            Address(position)
        })
    }

    /// The part that holds objects; `None` if the thread has no buffer.
    pub fn used(&self) -> Option<AddressRange> {
        let used = Address(self.begin.load(Relaxed)).to(Address(self.position.load(Relaxed)));
        (!used.begin.is_null()).then_some(used)
    }

    pub(crate) fn objects(&self) -> u32 {
        self.objects.load(Relaxed)
    }

    pub(crate) fn set(&self, buffer: AddressRange) {
        self.begin.store(buffer.begin.0, Relaxed);
        self.position.store(buffer.begin.0, Relaxed);
        self.end.store(buffer.end.0, Relaxed);
        self.objects.store(0, Relaxed);
    }
}
