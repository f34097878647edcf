//! The spaces in address order, and the tables that cover them all.
//!
//! ```text
//! dlmalloc   | image | zygote : allocation |                | large objects |
//! regions    | image | zygote : non-moving | region space   | large objects |
//! ```
//!
//! The fork moves the colon. Image and zygote are neighbours, so one range test finds both.

use std::sync::atomic::Ordering::{AcqRel, Acquire, Relaxed};
use std::sync::atomic::{AtomicBool, AtomicI64, AtomicUsize};

use crate::space::{Allocator, DlMalloc, LargeObjectMap, RegionSpace};
use crate::{
    Address, AddressRange, Bitmap, CardTable, HeapConfig, KIB, Lock, MIB, MainAllocator, Memory,
    ObjectStack, PAGE_SIZE, ReserveError, Space, SpaceName,
};

const IMAGE: AddressRange = AddressRange { begin: Address(64 * KIB), end: Address(MIB) };

pub struct Heap {
    pub config: HeapConfig,
    pub memory: Memory,
    pub cards: CardTable,
    /// Each space says which is its live bitmap and which its mark bitmap.
    bitmaps: [Bitmap; 2],
    spaces: Vec<Space>,
    stacks: [ObjectStack; 2],
    /// Which of `stacks` is the allocation stack; the other is the live stack.
    allocation_stack: AtomicUsize,
    has_zygote_space: AtomicBool,
    /// Signed because a copying cycle can free less than nothing.
    bytes_allocated: AtomicI64,
}

impl Heap {
    pub fn new(config: HeapConfig) -> Result<Self, ReserveError> {
        assert!(config.capacity <= HeapConfig::MAX_CAPACITY);
        let mut end = IMAGE.end;
        let mut next = |bytes: u32| {
            let range = end.span(bytes);
            end = range.end.align_up(MIB);
            range
        };
        let malloc_space = |name, range: AddressRange| {
            // Whole pages, so that the fork can always cut at one.
            let range = range.begin.to(range.end.align_up(PAGE_SIZE));
            Space::new(name, range, Allocator::DlMalloc(Lock::new(DlMalloc::new(range))))
        };
        let mut spaces = vec![
            Space::new(SpaceName::Image, IMAGE, Allocator::None),
            Space::new(SpaceName::Zygote, IMAGE.end.span(0), Allocator::None),
        ];
        match config.allocator {
            MainAllocator::DlMalloc => {
                spaces.push(malloc_space(SpaceName::Allocation, next(config.capacity)));
            }
            MainAllocator::RegionTlab => {
                spaces.push(malloc_space(SpaceName::NonMoving, next(config.non_moving_capacity())));
                let range = next(2 * config.capacity.next_multiple_of(config.region_size()));
                let regions = Allocator::Regions(RegionSpace::new(range, config.region_size())?);
                spaces.push(Space::new(SpaceName::Allocation, range, regions));
            }
        }
        let range = next(config.capacity);
        let large = Allocator::LargeObjects(Lock::new(LargeObjectMap::new(range)));
        spaces.push(Space::new(SpaceName::LargeObject, range, large));

        let bitmap = || Bitmap::new(end, config.android.bit_order());
        let stack = || ObjectStack::new(config.android.allocation_stack_entries());
        Ok(Self {
            config,
            memory: Memory::new(end)?,
            cards: CardTable::new(end, HeapConfig::CARD_SIZE)?,
            bitmaps: [bitmap()?, bitmap()?],
            spaces,
            stacks: [stack()?, stack()?],
            allocation_stack: AtomicUsize::new(0),
            has_zygote_space: AtomicBool::new(!config.is_zygote),
            bytes_allocated: AtomicI64::new(0),
        })
    }

    pub fn spaces(&self) -> &[Space] {
        &self.spaces
    }

    pub fn image_space(&self) -> &Space {
        &self.spaces[0]
    }

    pub fn zygote_space(&self) -> &Space {
        &self.spaces[1]
    }

    /// Where there is no separate one, the allocation space.
    #[inline]
    pub fn non_moving_space(&self) -> &Space {
        &self.spaces[2]
    }

    #[inline]
    pub fn allocation_space(&self) -> &Space {
        &self.spaces[self.spaces.len() - 2]
    }

    #[inline]
    pub fn large_object_space(&self) -> &Space {
        &self.spaces[self.spaces.len() - 1]
    }

    #[inline]
    pub fn space_of(&self, address: Address) -> &Space {
        let space = self.spaces.iter().find(|space| space.reserved().contains(address));
        space.unwrap_or_else(|| panic!("{address} is in no space"))
    }

    /// The image space, or the image and zygote spaces.
    pub fn immune_range(&self, with_zygote: bool) -> AddressRange {
        IMAGE.begin.to(if with_zygote { self.zygote_space().reserved().end } else { IMAGE.end })
    }

    #[inline]
    pub fn live_bitmap(&self, space: &Space) -> &Bitmap {
        &self.bitmaps[space.live_bitmap_index()]
    }

    #[inline]
    pub fn mark_bitmap(&self, space: &Space) -> &Bitmap {
        &self.bitmaps[space.mark_bitmap_index()]
    }

    /// Extends `space` over `range`, with the side tables that go with it.
    pub fn grow(&self, space: &Space, range: AddressRange) {
        if range.end > space.used().end {
            let new = space.used().end.min(range.begin).to(range.end.align_up(PAGE_SIZE));
            self.memory.commit(new);
            self.cards.commit(new);
            self.bitmaps.iter().for_each(|bitmap| bitmap.commit(new));
            space.extend_to(range.end);
        }
    }

    /// Room in the image space. There is no image file: start-up writes the objects here.
    pub fn allocate_in_image(&self, size: u64) -> Option<Address> {
        let image = self.image_space();
        let object = image.used().end;
        let size = u32::try_from(size).ok().filter(|&size| size <= IMAGE.end - object)?;
        self.grow(image, object.to((object + size).align_up(crate::OBJECT_ALIGNMENT)));
        self.live_bitmap(image).set(object);
        Some(object)
    }

    /// Objects allocated since the stacks were last swapped. They have no live bit.
    #[inline]
    pub fn allocation_stack(&self) -> &ObjectStack {
        &self.stacks[self.allocation_stack.load(Acquire)]
    }

    pub fn live_stack(&self) -> &ObjectStack {
        &self.stacks[self.allocation_stack.load(Acquire) ^ 1]
    }

    pub fn swap_stacks(&self) {
        self.allocation_stack.fetch_xor(1, AcqRel);
    }

    /// Gives each object on `stack` its live bit, which is what lets a sweep find it.
    pub fn mark_stack_as_live(&self, stack: &ObjectStack) {
        for object in stack.objects() {
            self.live_bitmap(self.space_of(object)).set(object);
        }
        stack.reset();
    }

    #[inline]
    pub fn has_zygote_space(&self) -> bool {
        self.has_zygote_space.load(Relaxed)
    }

    /// Cuts the non-moving space after its last page in use. The lower part, with its bits,
    /// becomes the zygote space; the rest starts empty. All threads must be suspended.
    pub fn create_zygote_space(&self) {
        self.mark_stack_as_live(self.allocation_stack());
        let (old, zygote) = (self.non_moving_space(), self.zygote_space());
        let cut = old.used().end.align_up(PAGE_SIZE);
        zygote.take_over(old, cut);
        if let Allocator::DlMalloc(allocator) = old.allocator() {
            *allocator.lock() = DlMalloc::new(old.reserved());
        }
        self.has_zygote_space.store(true, Relaxed);
    }

    #[inline]
    pub fn bytes_allocated(&self) -> u64 {
        self.bytes_allocated.load(Relaxed) as u64
    }

    /// Returns the new total.
    #[inline]
    pub fn add_bytes_allocated(&self, bytes: i64) -> u64 {
        (self.bytes_allocated.fetch_add(bytes, Relaxed) + bytes) as u64
    }
}
