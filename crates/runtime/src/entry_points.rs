//! Which allocator a thread's allocations go to, and whether they are counted.
//!
//! Compiled code calls through its thread's entry points, so changing the allocator, or switching
//! tracking on, costs the usual allocation nothing.

use std::collections::VecDeque;

use heapglass_gc::{CollectorType, ThreadId};
use heapglass_heap::MainSpace;

use crate::RuntimeOptions;

/// The debugger's allocation tracker keeps this many.
const RECENT_ALLOCATIONS: usize = 512;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum AllocatorType {
    #[default]
    DlMalloc,
    RosAlloc,
    BumpPointer,
    Tlab,
    Region,
    RegionTlab,
    /// These two are chosen by the object, and are no thread's entry points.
    NonMoving,
    LargeObject,
}

impl AllocatorType {
    /// Picks the allocator as ART's `ChangeCollector` does.
    pub(crate) fn for_collector(collector: CollectorType, options: &RuntimeOptions) -> Self {
        match (collector.main_space(options.android), options.use_tlab) {
            (MainSpace::DlMalloc, _) => Self::DlMalloc,
            (MainSpace::RosAlloc, _) => Self::RosAlloc,
            (MainSpace::Regions, true) => Self::RegionTlab,
            (MainSpace::Regions, false) => Self::Region,
            (MainSpace::BumpPointer | MainSpace::Generational, true) => Self::Tlab,
            (MainSpace::BumpPointer | MainSpace::Generational, false) => Self::BumpPointer,
        }
    }

    pub fn name(self) -> &'static str {
        [
            "dlmalloc",
            "rosalloc",
            "bump-pointer",
            "tlab",
            "region",
            "region-tlab",
            "non-moving",
            "large-object",
        ][self as usize]
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct EntryPoints {
    pub allocator: AllocatorType,
    pub instrumented: bool,
}

/// The allocators that have a fast path, when nothing is being counted.
pub(crate) enum QuickEntryPoint {
    None,
    Tlab,
    RosAlloc,
}

impl EntryPoints {
    pub fn quick(self) -> QuickEntryPoint {
        match self.allocator {
            _ if self.instrumented => QuickEntryPoint::None,
            AllocatorType::Tlab | AllocatorType::RegionTlab => QuickEntryPoint::Tlab,
            AllocatorType::RosAlloc => QuickEntryPoint::RosAlloc,
            _ => QuickEntryPoint::None,
        }
    }

    pub fn to_byte(self) -> u8 {
        (self.allocator as u8) << 1 | u8::from(self.instrumented)
    }

    #[inline(always)]
    pub fn from_byte(byte: u8) -> Self {
        use AllocatorType::*;
        let all =
            [DlMalloc, RosAlloc, BumpPointer, Tlab, Region, RegionTlab, NonMoving, LargeObject];
        Self { allocator: all[usize::from(byte >> 1 & 7)], instrumented: byte & 1 != 0 }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct AllocationRecord {
    pub thread: ThreadId,
    pub type_index: u32,
    pub size: u32,
    pub allocator: AllocatorType,
}

/// What the instrumented entry points have seen.
#[derive(Clone, Debug, Default)]
pub struct AllocationStats {
    pub objects: u64,
    pub bytes: u64,
    /// Oldest first.
    pub recent: VecDeque<AllocationRecord>,
}

impl AllocationStats {
    pub(crate) fn record(&mut self, record: AllocationRecord) {
        self.objects += 1;
        self.bytes += u64::from(record.size);
        if self.recent.len() == RECENT_ALLOCATIONS {
            self.recent.pop_front();
        }
        self.recent.push_back(record);
    }
}
