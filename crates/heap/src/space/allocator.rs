//! What a space can do with its memory, whichever allocator it has.

use std::sync::atomic::AtomicU8;
use std::sync::atomic::Ordering::Relaxed;

use super::{
    Bracket, BumpPointer, DlMalloc, LargeObjects, RegionSpace, RosAlloc, Space, ThreadLocalRuns,
    Tlab,
};
use crate::{Address, AddressRange, Heap, HeapConfig, Lock, PAGE_SIZE, ReserveError, StackSegment};

pub enum Allocator<'a> {
    /// Image, zygote, or a removed space: nothing is allocated there while the program runs.
    None,
    DlMalloc(&'a Lock<DlMalloc>),
    RosAlloc(&'a Lock<RosAlloc>),
    BumpPointer(&'a BumpPointer),
    Regions(&'a RegionSpace),
    LargeObjects(&'a Lock<LargeObjects>),
}

/// What a range that copying collectors trade is just now.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MovingKind {
    Removed,
    RosAlloc,
    BumpPointer,
}

pub(crate) enum Storage {
    None,
    DlMalloc(Lock<DlMalloc>),
    Moving { kind: AtomicU8, rosalloc: Box<Lock<RosAlloc>>, bump: BumpPointer },
    Regions(Box<RegionSpace>),
    LargeObjects(Lock<LargeObjects>),
}

type Reserved = Result<Storage, ReserveError>;

impl Storage {
    pub fn dlmalloc(range: AddressRange, _: &HeapConfig) -> Reserved {
        Ok(Self::DlMalloc(Lock::new(DlMalloc::new(range))))
    }

    pub fn moving(range: AddressRange, _: &HeapConfig) -> Reserved {
        let (kind, rosalloc) =
            (AtomicU8::new(MovingKind::Removed as u8), Lock::new(RosAlloc::new(range)));
        Ok(Self::Moving { kind, rosalloc: Box::new(rosalloc), bump: BumpPointer::default() })
    }

    pub fn regions(range: AddressRange, config: &HeapConfig) -> Reserved {
        RegionSpace::new(range, config.region_size()).map(Box::new).map(Self::Regions)
    }

    pub fn large_objects(range: AddressRange, config: &HeapConfig) -> Reserved {
        Ok(Self::LargeObjects(Lock::new(LargeObjects::new(range, config.large_objects))))
    }
}

/// Zeroed memory, and the bytes that count against the heap for it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Allocation {
    pub address: Address,
    pub charged: u32,
}

/// What one thread holds of the heap, so as to allocate without a lock.
#[derive(Default)]
pub struct ThreadBuffers {
    pub tlab: Tlab,
    pub runs: ThreadLocalRuns,
    pub allocation_stack: StackSegment,
}

impl ThreadBuffers {
    /// By the thread itself, or while it is suspended.
    pub fn revoke(&self, heap: &Heap) {
        self.allocation_stack.revoke();
        match heap.allocation_space().allocator() {
            Allocator::Regions(regions) => regions.revoke_tlab(&self.tlab),
            Allocator::BumpPointer(bump) => bump.revoke_tlab(&self.tlab),
            Allocator::RosAlloc(rosalloc) => {
                heap.add_bytes_allocated(
                    -(rosalloc.lock().revoke(&heap.memory, &self.runs) as i64),
                );
            }
            Allocator::None | Allocator::DlMalloc(_) | Allocator::LargeObjects(_) => {}
        }
    }
}

impl Space {
    #[inline]
    pub fn allocator(&self) -> Allocator<'_> {
        match &self.storage {
            Storage::None => Allocator::None,
            Storage::DlMalloc(malloc) => Allocator::DlMalloc(malloc),
            Storage::Regions(regions) => Allocator::Regions(regions),
            Storage::LargeObjects(large) => Allocator::LargeObjects(large),
            Storage::Moving { kind, rosalloc, bump } => match kind.load(Relaxed) {
                1 => Allocator::RosAlloc(rosalloc),
                2 => Allocator::BumpPointer(bump),
                _ => Allocator::None,
            },
        }
    }

    /// Starts a moving space afresh. Any other stays as it is.
    pub(crate) fn set_kind(&self, to: MovingKind) {
        if let Storage::Moving { kind, rosalloc, bump } = &self.storage {
            kind.store(to as u8, Relaxed);
            *rosalloc.lock() = RosAlloc::new(self.reserved());
            bump.reset();
            self.end.store(self.reserved().begin.0, Relaxed);
        }
    }

    pub fn is_removed(&self) -> bool {
        matches!((&self.storage, self.allocator()), (Storage::Moving { .. }, Allocator::None))
    }

    #[inline]
    pub fn regions(&self) -> Option<&RegionSpace> {
        if let Storage::Regions(regions) = &self.storage { Some(regions) } else { None }
    }

    #[inline]
    pub fn bump_pointer(&self) -> Option<&BumpPointer> {
        if let Allocator::BumpPointer(bump) = self.allocator() { Some(bump) } else { None }
    }

    /// Whether it has a live bitmap, by which a sweep frees objects one at a time.
    #[inline]
    pub fn is_swept(&self) -> bool {
        !matches!(self.allocator(), Allocator::Regions(_) | Allocator::BumpPointer(_))
    }

    /// With no thread-local buffer. `size` is aligned. `None` if the space has no such room.
    pub fn allocate(&self, heap: &Heap, size: u32) -> Option<Allocation> {
        let grow = |range| heap.grow(self, range);
        match self.allocator() {
            Allocator::None => None,
            Allocator::DlMalloc(malloc) => {
                let allocation = malloc.lock().allocate(&heap.memory, size, grow)?;
                heap.memory.zero(allocation.address.span(size));
                Some(allocation)
            }
            Allocator::RosAlloc(rosalloc) => rosalloc.lock().allocate(&heap.memory, size, grow),
            Allocator::BumpPointer(bump) => {
                Some(Allocation { address: bump.allocate(heap, self, size)?, charged: size })
            }
            Allocator::Regions(regions) => regions.allocate_shared(heap, size),
            Allocator::LargeObjects(large) => {
                large.lock().allocate(size).inspect(|new| grow(new.address.span(new.charged)))
            }
        }
    }

    /// Gives a thread a RosAlloc run with free slots, and returns the bytes charged for them.
    pub fn refill_run(&self, heap: &Heap, runs: &ThreadLocalRuns, bracket: Bracket) -> Option<u32> {
        let Allocator::RosAlloc(rosalloc) = self.allocator() else { return None };
        rosalloc.lock().refill(&heap.memory, runs, bracket, |range| heap.grow(self, range))
    }

    /// Frees a batch under one lock, and returns the bytes that they were charged.
    pub fn free(&self, heap: &Heap, objects: &[Address]) -> u64 {
        match self.allocator() {
            Allocator::DlMalloc(malloc) => {
                let mut malloc = malloc.lock();
                objects.iter().map(|&object| u64::from(malloc.free(&heap.memory, object))).sum()
            }
            Allocator::RosAlloc(rosalloc) => rosalloc.lock().bulk_free(&heap.memory, objects),
            Allocator::LargeObjects(large) => {
                objects.iter().map(|&it| u64::from(large.lock().free(&heap.memory, it))).sum()
            }
            Allocator::None | Allocator::Regions(_) | Allocator::BumpPointer(_) => {
                unreachable!("the {} space frees no single object", self.name.name())
            }
        }
    }

    /// The objects in a space that can be evacuated, and the bytes charged for them. Thread-local
    /// buffers must have been revoked, and the allocation stack's objects given their live bits.
    pub fn contents(&self, heap: &Heap) -> (u64, u64) {
        match self.allocator() {
            Allocator::RosAlloc(rosalloc) => {
                (heap.live_bitmap(self).count(self.used()).into(), rosalloc.lock().bytes_charged())
            }
            Allocator::BumpPointer(bump) => (bump.objects().into(), self.used().size().into()),
            Allocator::Regions(regions) => {
                regions.regions().iter().fold((0, 0), |(objects, bytes), region| {
                    (objects + u64::from(region.objects), bytes + u64::from(region.charged))
                })
            }
            Allocator::None | Allocator::DlMalloc(_) | Allocator::LargeObjects(_) => (0, 0),
        }
    }

    /// Shortens the space to its last object, and returns the bytes of all its wholly free pages,
    /// which Android would hand back to the kernel. No cycle may be running.
    pub fn trim(&self, heap: &Heap) -> u64 {
        let whole_pages = |free: AddressRange| {
            free.end.align_down(PAGE_SIZE).0.saturating_sub(free.begin.align_up(PAGE_SIZE).0)
        };
        let shorten = |end: Address, gaps: u32| {
            let before = self.footprint();
            let old_end = Address(self.end.fetch_min(end.0, Relaxed));
            // Released pages read as zeros, and whatever next uses this memory counts on that.
            heap.memory.zero(end.min(old_end).to(old_end));
            before - self.footprint() + u64::from(gaps)
        };
        match self.allocator() {
            Allocator::DlMalloc(malloc) => {
                let malloc = malloc.lock();
                shorten(
                    malloc.end_in_use(),
                    malloc.free_chunks(&heap.memory).map(whole_pages).sum(),
                )
            }
            Allocator::RosAlloc(rosalloc) => {
                let (rosalloc, limit) = (rosalloc.lock(), self.reserved().end);
                let tail = rosalloc.free_pages().last().filter(|gap| gap.end == limit);
                let gaps =
                    rosalloc.free_pages().filter(|&gap| Some(gap) != tail).map(whole_pages).sum();
                shorten(tail.map_or(limit, |tail| tail.begin), gaps)
            }
            _ => 0,
        }
    }

    /// The memory that the space holds, in use or not.
    pub fn footprint(&self) -> u64 {
        match self.allocator() {
            Allocator::LargeObjects(large) => large.lock().bytes_allocated(),
            _ => self.used().size().next_multiple_of(PAGE_SIZE).into(),
        }
    }

    /// The largest request that could succeed now.
    pub fn largest_free_block(&self) -> u32 {
        match self.allocator() {
            Allocator::None => 0,
            Allocator::DlMalloc(malloc) => malloc.lock().largest_free_block(),
            Allocator::RosAlloc(rosalloc) => rosalloc.lock().largest_free_block(),
            Allocator::BumpPointer(_) => self.reserved().end - self.used().end,
            Allocator::Regions(regions) => regions.largest_free_block(),
            Allocator::LargeObjects(large) => large.lock().largest_free_block(),
        }
    }
}
