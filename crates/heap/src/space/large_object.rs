use std::collections::BTreeMap;

use super::Allocation;
use super::gaps::{Fit, Gaps};
use crate::{Address, AddressRange, LargeObjectSpace, Memory, PAGE_SIZE};

/// Whole pages for each large object: ART's `LargeObjectMapSpace` and `FreeListSpace`.
pub struct LargeObjects {
    objects: BTreeMap<Address, u32>,
    /// All zeros.
    gaps: Gaps,
    fit: Fit,
    bytes_allocated: u64,
    /// The objects that were there at the fork, where those are permanent.
    pub zygote_objects: Vec<Address>,
}

impl LargeObjects {
    pub(crate) fn new(range: AddressRange, kind: LargeObjectSpace) -> Self {
        let fit = if kind == LargeObjectSpace::FreeList { Fit::Smallest } else { Fit::Lowest };
        Self {
            objects: BTreeMap::new(),
            gaps: Gaps::new(range),
            fit,
            bytes_allocated: 0,
            zygote_objects: Vec::new(),
        }
    }

    pub(crate) fn allocate(&mut self, size: u32) -> Option<Allocation> {
        let charged = size.checked_next_multiple_of(PAGE_SIZE)?;
        let address = self.gaps.take(charged, self.fit)?.begin;
        self.objects.insert(address, charged);
        self.bytes_allocated += u64::from(charged);
        Some(Allocation { address, charged })
    }

    pub(crate) fn free(&mut self, memory: &Memory, object: Address) -> u32 {
        let charged = self.objects.remove(&object).expect("not a large object");
        self.bytes_allocated -= u64::from(charged);
        memory.zero(object.span(charged));
        self.gaps.give_back(object.span(charged));
        charged
    }

    pub fn set_all_as_zygote_objects(&mut self) {
        self.zygote_objects = self.objects.keys().copied().collect();
    }

    pub(crate) fn bytes_allocated(&self) -> u64 {
        self.bytes_allocated
    }

    pub(crate) fn largest_free_block(&self) -> u32 {
        self.gaps.largest()
    }
}
