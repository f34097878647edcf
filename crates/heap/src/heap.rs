//! The spaces in address order, and the tables that cover them all.
//!
//! ```text
//! 4.4            | image | zygote : allocation |                            | large objects |
//! regions        | image | zygote : non-moving | region space               | large objects |
//! the others     | image | zygote : non-moving | allocation | spare | (old) | large objects |
//! ```
//!
//! A copying collector fills the spare range, and the two then change roles.
//!
//! The fork moves the colon. Image and zygote are neighbours, so one range test finds both.

use std::sync::atomic::Ordering::{AcqRel, Acquire, Relaxed};
use std::sync::atomic::{AtomicBool, AtomicI64, AtomicUsize};

use crossbeam_utils::CachePadded;

use crate::space::{MovingKind, Storage};
use crate::{
    Address, AddressRange, Bitmap, CardTable, HeapConfig, IMAGE_SPACE, MIB, MainSpace, Memory,
    ObjectStack, PAGE_SIZE, ReserveError, Space, SpaceName,
};

const NON_MOVING: usize = 2;
const SEMI_SPACES: [usize; 2] = [3, 4];
const OLD_GENERATION: usize = 5;
const NURSERY_CAPACITY: u32 = 32 * MIB;

pub struct Heap {
    pub config: HeapConfig,
    pub memory: Memory,
    pub cards: CardTable,
    /// Each space says which is its live bitmap and which its mark bitmap.
    bitmaps: [Bitmap; 2],
    /// For whatever else a collector notes by address. Empty between cycles.
    pub scratch_bitmap: Bitmap,
    spaces: Vec<Space>,
    /// Which of `spaces` mutators allocate in.
    allocation_space: AtomicUsize,
    stacks: [ObjectStack; 2],
    /// Which of `stacks` is the allocation stack; the other is the live stack.
    allocation_stack: AtomicUsize,
    has_zygote_space: AtomicBool,
    /// Signed because a copying cycle can free less than nothing.
    bytes_allocated: CachePadded<AtomicI64>,
}

impl Heap {
    pub fn new(config: HeapConfig) -> Result<Self, ReserveError> {
        assert!(config.capacity <= HeapConfig::MAX_CAPACITY);
        let sizes = config.sizes();
        let image = IMAGE_SPACE.begin.to((IMAGE_SPACE.end + sizes.more_image).align_up(MIB));
        let mut end = image.end;
        let mut next = |bytes: u32| {
            let range = end.span(bytes);
            end = range.end.align_up(MIB);
            range
        };
        let pages = |bytes: u32| bytes.next_multiple_of(PAGE_SIZE);
        let mut spaces = vec![
            Space::new(SpaceName::Image, image, Storage::None),
            Space::new(SpaceName::Zygote, image.end.span(0), Storage::None),
        ];
        let mut add = |name, range, storage: fn(_, &_) -> Result<Storage, ReserveError>| {
            storage(range, &config).map(|storage| spaces.push(Space::new(name, range, storage)))
        };
        if config.main_space == MainSpace::DlMalloc {
            add(SpaceName::Allocation, next(pages(sizes.allocation)), Storage::dlmalloc)?;
        } else {
            add(SpaceName::NonMoving, next(pages(sizes.non_moving)), Storage::dlmalloc)?;
        }
        let (capacity, nursery) =
            (pages(sizes.allocation), pages(sizes.allocation).min(NURSERY_CAPACITY));
        let moving: &[u32] = match config.main_space {
            MainSpace::DlMalloc => &[],
            MainSpace::RosAlloc | MainSpace::BumpPointer => &[capacity, capacity],
            MainSpace::Generational => &[nursery, nursery, capacity],
            MainSpace::Regions => {
                let range = next(2 * sizes.allocation.next_multiple_of(config.region_size()));
                add(SpaceName::Allocation, range, Storage::regions)?;
                &[]
            }
        };
        moving
            .iter()
            .try_for_each(|&bytes| add(SpaceName::Allocation, next(bytes), Storage::moving))?;
        add(SpaceName::LargeObject, next(sizes.large_objects), Storage::large_objects)?;
        let main =
            if config.main_space == MainSpace::DlMalloc { NON_MOVING } else { SEMI_SPACES[0] };
        spaces[main].set_kind(if config.main_space == MainSpace::RosAlloc {
            MovingKind::RosAlloc
        } else {
            MovingKind::BumpPointer
        });
        if config.main_space == MainSpace::Generational {
            spaces[OLD_GENERATION].set_kind(MovingKind::RosAlloc);
        }

        let bitmap = || Bitmap::new(end, config.android.version().bit_order);
        let stack = || ObjectStack::new(config.android.version().allocation_stack_entries);
        Ok(Self {
            config,
            memory: Memory::new(end, config.layout())?,
            cards: CardTable::new(end, config.card_size())?,
            bitmaps: [bitmap()?, bitmap()?],
            scratch_bitmap: bitmap()?,
            spaces,
            allocation_space: main.into(),
            stacks: [stack()?, stack()?],
            allocation_stack: AtomicUsize::new(0),
            has_zygote_space: AtomicBool::new(!config.is_zygote),
            bytes_allocated: Default::default(),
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
        &self.spaces[NON_MOVING]
    }

    #[inline]
    pub fn allocation_space(&self) -> &Space {
        &self.spaces[self.allocation_space.load(Relaxed)]
    }

    /// The range that a copying collector can add as its to-space. Only where there is one.
    pub fn spare_space(&self) -> &Space {
        &self.spaces[self.spare_index()]
    }

    fn spare_index(&self) -> usize {
        debug_assert!(!matches!(self.config.main_space, MainSpace::DlMalloc | MainSpace::Regions));
        SEMI_SPACES[usize::from(self.allocation_space.load(Relaxed) == SEMI_SPACES[0])]
    }

    /// Mutators now allocate in what was the spare space. All threads must be suspended.
    pub fn swap_semi_spaces(&self) {
        self.allocation_space.store(self.spare_index(), Relaxed);
    }

    pub fn old_generation(&self) -> Option<&Space> {
        (self.config.main_space == MainSpace::Generational).then(|| &self.spaces[OLD_GENERATION])
    }

    /// Empties a moving space, with its side tables, and makes it a space of `kind`.
    pub fn reset_space(&self, space: &Space, kind: MovingKind) {
        let used = space.used();
        self.memory.zero(used);
        self.cards.clear(used);
        self.bitmaps.iter().for_each(|bitmap| bitmap.clear_range(used));
        space.set_kind(kind);
    }

    #[inline]
    pub fn large_object_space(&self) -> &Space {
        &self.spaces[self.spaces.len() - 1]
    }

    #[inline]
    pub fn space_of(&self, address: Address) -> &Space {
        let mut likeliest_first = std::iter::once(self.allocation_space()).chain(&self.spaces);
        let space = likeliest_first.find(|space| space.reserved().contains(address));
        space.unwrap_or_else(|| panic!("{address} is in no space"))
    }

    pub fn reserved_bytes(&self) -> u64 {
        self.large_object_space().reserved().end.0.into()
    }

    /// The cards and two bitmaps of all that was ever in use. No collector has a use for the third
    /// bitmap over an address where it uses both others, but for the few non-moving objects.
    pub fn side_table_bytes(&self) -> u64 {
        self.cards.committed_bytes() + self.bitmaps.iter().map(Bitmap::committed_bytes).sum::<u64>()
    }

    /// The most that the allocation stack and the live stack have taken.
    pub fn allocation_stack_bytes(&self) -> u64 {
        self.stacks.iter().map(ObjectStack::committed_bytes).sum()
    }

    /// The image space, or the image and zygote spaces.
    #[inline]
    pub fn immune_range(&self, with_zygote: bool) -> AddressRange {
        let last = if with_zygote { self.zygote_space() } else { self.image_space() };
        IMAGE_SPACE.begin.to(last.reserved().end)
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
    #[inline]
    pub fn grow(&self, space: &Space, range: AddressRange) {
        if range.end > space.used().end {
            self.commit(space.used().end.min(range.begin).to(range.end));
            space.extend_to(range.end);
        }
    }

    /// Must precede the first write to `range`, or to its bits and cards.
    pub fn commit(&self, range: AddressRange) {
        let pages = range.begin.to(range.end.align_up(PAGE_SIZE));
        self.memory.commit(pages);
        self.cards.commit(pages);
        self.bitmaps.iter().chain([&self.scratch_bitmap]).for_each(|bitmap| bitmap.commit(pages));
    }

    /// Room in the image space. There is no image file: start-up writes the objects here.
    pub fn allocate_in_image(&self, size: u64) -> Option<Address> {
        let image = self.image_space();
        let object = image.used().end;
        let size =
            u32::try_from(size).ok().filter(|&size| size <= image.reserved().end - object)?;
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

    /// Gives each object on `stack` its live bit, which is what lets a sweep find it. Only the
    /// collecting thread writes live bits where there are stacks.
    pub fn mark_stack_as_live(&self, stack: &ObjectStack) {
        let main = self.allocation_space();
        let (main_range, main_bits) = (main.reserved(), self.live_bitmap(main));
        for object in stack.objects() {
            let is_in_main = main_range.contains(object);
            let bits = if is_in_main { main_bits } else { self.live_bitmap(self.space_of(object)) };
            bits.set_exclusively(object);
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
