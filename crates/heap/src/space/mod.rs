//! Spaces, and the allocators that manage them.

mod dlmalloc;
mod large_object;
mod region;
mod tlab;

use std::sync::atomic::Ordering::{AcqRel, Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicU32, AtomicUsize};

pub use dlmalloc::DlMalloc;
pub use large_object::LargeObjectMap;
pub use region::{Region, RegionSpace, RegionState, RegionType};
pub use tlab::Tlab;

use crate::{Address, AddressRange, Heap, Lock, PAGE_SIZE};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SpaceName {
    Image,
    Zygote,
    Allocation,
    NonMoving,
    LargeObject,
}

impl SpaceName {
    pub const ALL: [Self; 5] =
        [Self::Image, Self::Zygote, Self::Allocation, Self::NonMoving, Self::LargeObject];

    pub fn name(self) -> &'static str {
        match self {
            Self::Image => "image",
            Self::Zygote => "zygote",
            Self::Allocation => "allocation",
            Self::NonMoving => "non-moving",
            Self::LargeObject => "large-object",
        }
    }
}

/// Which cycles may free a space's objects.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Retention {
    NeverCollect,
    FullCollect,
    AlwaysCollect,
}

pub enum Allocator {
    /// Image and zygote: nothing is allocated there while the program runs, or ever reused.
    None,
    DlMalloc(Lock<DlMalloc>),
    LargeObjects(Lock<LargeObjectMap>),
    Regions(RegionSpace),
}

/// Zeroed memory, and the bytes that count against the heap for it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Allocation {
    pub address: Address,
    pub charged: u32,
}

pub struct Space {
    pub name: SpaceName,
    begin: AtomicU32,
    /// Nothing has been allocated from here on.
    end: AtomicU32,
    limit: AtomicU32,
    live_bitmap: AtomicUsize,
    /// While bound, the mark bitmap is the live bitmap: all that is live counts as marked.
    bound: AtomicBool,
    allocator: Allocator,
}

impl Space {
    pub(crate) fn new(name: SpaceName, reserved: AddressRange, allocator: Allocator) -> Self {
        Self {
            name,
            begin: reserved.begin.0.into(),
            end: reserved.begin.0.into(),
            limit: reserved.end.0.into(),
            live_bitmap: 0.into(),
            bound: false.into(),
            allocator,
        }
    }

    pub fn retention(&self) -> Retention {
        match self.name {
            SpaceName::Image => Retention::NeverCollect,
            SpaceName::Zygote => Retention::FullCollect,
            _ => Retention::AlwaysCollect,
        }
    }

    #[inline]
    pub fn reserved(&self) -> AddressRange {
        Address(self.begin.load(Relaxed)).to(Address(self.limit.load(Relaxed)))
    }

    #[inline]
    pub fn used(&self) -> AddressRange {
        Address(self.begin.load(Relaxed)).to(Address(self.end.load(Acquire)))
    }

    pub(crate) fn extend_to(&self, end: Address) {
        self.end.fetch_max(end.0, AcqRel);
    }

    /// Takes the part of `upper`, its neighbour, that lies below `cut`.
    pub(crate) fn take_over(&self, upper: &Space, cut: Address) {
        self.live_bitmap.store(upper.live_bitmap_index(), Relaxed);
        self.limit.store(cut.0, Relaxed);
        self.end.store(upper.end.swap(cut.0, AcqRel), Release);
        upper.begin.store(cut.0, Relaxed);
    }

    #[inline]
    pub(crate) fn live_bitmap_index(&self) -> usize {
        self.live_bitmap.load(Relaxed)
    }

    #[inline]
    pub(crate) fn mark_bitmap_index(&self) -> usize {
        self.live_bitmap_index() ^ usize::from(!self.is_bound())
    }

    #[inline]
    pub fn is_bound(&self) -> bool {
        self.bound.load(Relaxed)
    }

    pub fn bind_live_to_mark_bitmap(&self) {
        self.bound.store(true, Relaxed);
    }

    pub fn unbind_bitmaps(&self) {
        self.bound.store(false, Relaxed);
    }

    /// What was marked is now what is live.
    pub fn swap_bitmaps(&self) {
        debug_assert!(!self.is_bound());
        self.live_bitmap.fetch_xor(1, Relaxed);
    }

    pub fn allocator(&self) -> &Allocator {
        &self.allocator
    }

    #[inline]
    pub fn regions(&self) -> Option<&RegionSpace> {
        match &self.allocator {
            Allocator::Regions(regions) => Some(regions),
            _ => None,
        }
    }

    /// Whether objects are freed one at a time, by a sweep of the live bitmap.
    pub fn is_swept(&self) -> bool {
        self.regions().is_none()
    }

    /// `size` is aligned. `None` if the space has no such room.
    pub fn allocate(&self, heap: &Heap, size: u32) -> Option<Allocation> {
        let grow = |range| heap.grow(self, range);
        match &self.allocator {
            Allocator::None => None,
            Allocator::DlMalloc(malloc) => {
                let allocation = malloc.lock().allocate(&heap.memory, size, grow)?;
                heap.memory.zero(allocation.address.span(size));
                Some(allocation)
            }
            Allocator::LargeObjects(map) => {
                map.lock().allocate(size).inspect(|new| grow(new.address.span(new.charged)))
            }
            Allocator::Regions(regions) => regions.allocate_shared(heap, size),
        }
    }

    /// Frees a batch under one lock, and returns the bytes that they were charged.
    pub fn free(&self, heap: &Heap, objects: &[Address]) -> u64 {
        match &self.allocator {
            Allocator::DlMalloc(malloc) => {
                let mut malloc = malloc.lock();
                objects.iter().map(|&object| u64::from(malloc.free(&heap.memory, object))).sum()
            }
            Allocator::LargeObjects(map) => {
                objects.iter().map(|&it| u64::from(map.lock().free(&heap.memory, it))).sum()
            }
            Allocator::None | Allocator::Regions(_) => {
                unreachable!("the {} space frees no single object", self.name.name())
            }
        }
    }

    /// The memory that the space holds, in use or not.
    pub fn footprint(&self) -> u64 {
        match &self.allocator {
            Allocator::LargeObjects(map) => map.lock().bytes_allocated(),
            _ => self.used().size().next_multiple_of(PAGE_SIZE).into(),
        }
    }

    /// The largest request that could succeed now.
    pub fn largest_free_block(&self) -> u32 {
        match &self.allocator {
            Allocator::None => 0,
            Allocator::DlMalloc(malloc) => malloc.lock().largest_free_block(),
            Allocator::LargeObjects(map) => map.lock().largest_free_block(),
            Allocator::Regions(regions) => regions.largest_free_block(),
        }
    }
}
