use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::{AcqRel, Acquire, Relaxed};

use super::{Space, Tlab};
use crate::{Address, AddressRange, Heap};

/// Allocation by moving one pointer. Nothing is freed but by moving everything else.
///
/// All memory above the pointer is zero, and so is the unused end of each TLAB.
#[derive(Default)]
pub struct BumpPointer {
    /// Bytes taken, from the start of the space.
    top: AtomicU32,
    /// Not those in a TLAB that a thread still has.
    objects: AtomicU32,
}

impl BumpPointer {
    fn take(&self, heap: &Heap, space: &Space, size: u32) -> Option<AddressRange> {
        let reserved = space.reserved();
        let bump = |top: u32| (size <= reserved.size() - top).then(|| top + size);
        let block =
            (reserved.begin + self.top.fetch_update(AcqRel, Acquire, bump).ok()?).span(size);
        heap.grow(space, block);
        Some(block)
    }

    pub(crate) fn allocate(&self, heap: &Heap, space: &Space, size: u32) -> Option<Address> {
        let object = self.take(heap, space, size)?.begin;
        self.objects.fetch_add(1, Relaxed);
        Some(object)
    }

    pub fn new_tlab(&self, heap: &Heap, space: &Space, tlab: &Tlab, size: u32) -> bool {
        self.revoke_tlab(tlab);
        self.take(heap, space, size).map(|block| tlab.set(block, block.end)).is_some()
    }

    pub(crate) fn revoke_tlab(&self, tlab: &Tlab) {
        self.objects.fetch_add(tlab.objects(), Relaxed);
        tlab.clear();
    }

    pub fn objects(&self) -> u32 {
        self.objects.load(Relaxed)
    }

    /// After compaction, or to round the pointer up. All threads must be suspended.
    pub fn set_end(&self, heap: &Heap, space: &Space, end: Address, objects_gone: u32) {
        heap.grow(space, space.used().begin.to(end));
        self.top.store(end - space.reserved().begin, Relaxed);
        self.objects.fetch_sub(objects_gone, Relaxed);
        space.end.store(end.0, Relaxed);
    }

    pub(crate) fn reset(&self) {
        self.top.store(0, Relaxed);
        self.objects.store(0, Relaxed);
    }
}
