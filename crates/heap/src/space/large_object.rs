use std::collections::BTreeMap;

use super::Allocation;
use crate::{Address, AddressRange, Memory, PAGE_SIZE};

/// Whole pages for each large object (ART's `LargeObjectMapSpace`).
///
/// ART asks the kernel for a mapping. Here the lowest gap that fits stands in for that.
pub struct LargeObjectMap {
    objects: BTreeMap<Address, u32>,
    /// Unmapped, and so zero. No two are neighbours.
    gaps: BTreeMap<Address, u32>,
    bytes_allocated: u64,
}

impl LargeObjectMap {
    pub(crate) fn new(range: AddressRange) -> Self {
        let gaps = BTreeMap::from([(range.begin, range.size())]);
        Self { objects: BTreeMap::new(), gaps, bytes_allocated: 0 }
    }

    pub(crate) fn allocate(&mut self, size: u32) -> Option<Allocation> {
        let charged = size.checked_next_multiple_of(PAGE_SIZE)?;
        let (&address, &gap) = self.gaps.iter().find(|&(_, &gap)| gap >= charged)?;
        self.gaps.remove(&address);
        if gap > charged {
            self.gaps.insert(address + charged, gap - charged);
        }
        self.objects.insert(address, charged);
        self.bytes_allocated += u64::from(charged);
        Some(Allocation { address, charged })
    }

    pub(crate) fn free(&mut self, memory: &Memory, object: Address) -> u32 {
        let charged = self.objects.remove(&object).expect("not a large object");
        self.bytes_allocated -= u64::from(charged);
        memory.zero(object.span(charged));
        let end = object + charged + self.gaps.remove(&(object + charged)).unwrap_or(0);
        let before =
            self.gaps.range(..object).next_back().filter(|&(&at, &gap)| at + gap == object);
        let begin = before.map_or(object, |(&at, _)| at);
        self.gaps.insert(begin, end - begin);
        charged
    }

    pub(crate) fn bytes_allocated(&self) -> u64 {
        self.bytes_allocated
    }

    pub(crate) fn largest_free_block(&self) -> u32 {
        self.gaps.values().copied().max().unwrap_or(0)
    }
}
