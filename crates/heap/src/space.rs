//! Spaces, and the allocators that manage them.

mod allocator;
mod bump_pointer;
mod dlmalloc;
mod gaps;
mod large_object;
mod region;
mod rosalloc;
mod tlab;

use std::sync::atomic::Ordering::{AcqRel, Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicU32, AtomicUsize};

pub(crate) use allocator::Storage;
pub use allocator::{Allocation, Allocator, MovingKind, ThreadBuffers};
pub use bump_pointer::BumpPointer;
pub use dlmalloc::DlMalloc;
pub use large_object::LargeObjects;
pub use region::{Evacuate, Region, RegionSpace, RegionState, RegionType};
pub use rosalloc::{Bracket, RosAlloc, ThreadLocalRuns};
pub use tlab::Tlab;
use ts_rs::TS;

use crate::{Address, AddressRange, Plain};

#[derive(Clone, Copy, Debug, PartialEq, Eq, TS)]
#[ts(rename_all = "kebab-case")]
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

pub struct Space {
    pub name: SpaceName,
    begin: AtomicU32,
    /// Nothing has been allocated from here on.
    end: AtomicU32,
    limit: AtomicU32,
    live_bitmap: AtomicUsize,
    /// While bound, the mark bitmap is the live bitmap: all that is live counts as marked.
    bound: AtomicBool,
    storage: Storage,
}

impl Space {
    pub(crate) fn new(name: SpaceName, reserved: AddressRange, storage: Storage) -> Self {
        Self {
            name,
            begin: reserved.begin.0.into(),
            end: reserved.begin.0.into(),
            limit: reserved.end.0.into(),
            live_bitmap: 0.into(),
            bound: false.into(),
            storage,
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
        Address(self.begin.read()).to(Address(self.limit.read()))
    }

    /// Between cycles, all memory from its end to the reservation's is zero.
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
        if let Allocator::DlMalloc(allocator) = upper.allocator() {
            *allocator.lock() = DlMalloc::new(upper.reserved());
        }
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
}
