//! What differs between Android versions, and between the toy and the device scale.

use crate::{BitOrder, KIB, Layout, MIB};

/// What is left of 32-bit addresses beside the largest heap.
const MAX_NON_MOVING_CAPACITY: u32 = 512 * MIB;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Android {
    /// 4.4's default runtime.
    Dalvik,
    /// 4.4's ART.
    KitKat,
    /// 7.1
    Nougat,
    /// 14
    UpsideDownCake,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scale {
    /// Regions, TLABs and pages are small enough that ten objects show something.
    Toy,
    Device,
}

/// What the allocation space is at first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MainSpace {
    /// Also serves as the non-moving space.
    DlMalloc,
    RosAlloc,
    BumpPointer,
    /// A bump-pointer space, with a RosAlloc space for the old generation.
    Generational,
    Regions,
}

/// Where a large object's pages come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LargeObjectSpace {
    Disabled,
    /// A mapping each: here, the lowest gap that fits.
    Map,
    /// The smallest free block that fits.
    FreeList,
}

/// The bytes to reserve for each space, where the heap's contents are known in advance.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SpaceSizes {
    /// Beyond [`IMAGE_SPACE`](crate::IMAGE_SPACE).
    pub more_image: u32,
    /// With the zygote space. Unused where the allocation space serves as non-moving.
    pub non_moving: u32,
    /// A copying collector reserves twice this.
    pub allocation: u32,
    pub large_objects: u32,
}

#[derive(Clone, Copy, Debug)]
pub struct HeapConfig {
    pub android: Android,
    pub scale: Scale,
    pub main_space: MainSpace,
    pub large_objects: LargeObjectSpace,
    /// `-Xmx`.
    pub capacity: u32,
    /// Cut to the capacity.
    pub non_moving_capacity: u32,
    /// The process is the zygote, and has no zygote space until it forks.
    pub is_zygote: bool,
    /// Every header has a forwarding pointer, for the Brooks read barrier.
    pub brooks_pointers: bool,
    /// In place of those that follow from the capacity.
    pub space_sizes: Option<SpaceSizes>,
}

impl Android {
    pub fn name(self) -> &'static str {
        match self {
            Self::Dalvik | Self::KitKat => "4.4",
            Self::Nougat => "7",
            Self::UpsideDownCake => "14",
        }
    }

    pub fn bit_order(self) -> BitOrder {
        if self <= Self::KitKat {
            BitOrder::MostSignificantFirst
        } else {
            BitOrder::LeastSignificantFirst
        }
    }

    pub fn allocation_stack_entries(self) -> u32 {
        if self <= Self::KitKat { MIB } else { 2 * MIB }
    }

    /// In 4.4 a string points at a `char[]`; later it holds its characters itself.
    pub fn has_inline_strings(self) -> bool {
        self >= Self::Nougat
    }
}

impl HeapConfig {
    /// Moving collectors reserve twice this, and every space must fit in 32-bit addresses.
    pub const MAX_CAPACITY: u32 = 1024 * MIB;

    /// An app's heap at toy scale.
    pub fn new(android: Android, main_space: MainSpace, capacity: u32) -> Self {
        let (scale, large_objects) = (Scale::Toy, LargeObjectSpace::Map);
        Self {
            android,
            scale,
            main_space,
            large_objects,
            capacity,
            non_moving_capacity: 64 * MIB,
            is_zygote: false,
            brooks_pointers: false,
            space_sizes: None,
        }
    }

    pub(crate) fn sizes(&self) -> SpaceSizes {
        // ART's map space has the whole address space to itself, so the gaps between its objects
        // never refuse one. Ours has room to spare in a small heap; a page holds several heaps in
        // 1 GiB, and cannot afford that for large ones.
        let roomy = (2 * self.capacity).min(64 * MIB).max(self.capacity);
        let large_objects = match self.large_objects {
            LargeObjectSpace::Disabled => 0,
            LargeObjectSpace::FreeList => self.capacity,
            LargeObjectSpace::Map => roomy,
        };
        self.space_sizes.unwrap_or(SpaceSizes {
            more_image: 0,
            non_moving: self.non_moving_capacity.min(self.capacity).min(MAX_NON_MOVING_CAPACITY),
            allocation: self.capacity,
            large_objects,
        })
    }

    fn scaled(&self, toy: u32, until_7: u32, in_14: u32) -> u32 {
        match self.scale {
            Scale::Toy => toy,
            Scale::Device if self.android <= Android::Nougat => until_7,
            Scale::Device => in_14,
        }
    }

    pub fn card_size(&self) -> u32 {
        self.scaled(128, 128, KIB)
    }

    pub fn region_size(&self) -> u32 {
        self.scaled(KIB, MIB, 256 * KIB)
    }

    /// How much of its region a TLAB is given, and charged, at a time.
    pub fn region_tlab_step(&self) -> u32 {
        self.scaled(KIB, MIB, 16 * KIB)
    }

    /// The bump-pointer TLAB that an object of `size` bytes asks for.
    pub fn bump_tlab_size(&self, size: u32) -> Option<u32> {
        let (extra, rounded_to) =
            (self.scaled(0, 256 * KIB, 32 * KIB), self.scaled(KIB, 1, crate::PAGE_SIZE));
        size.checked_add(extra)?.checked_next_multiple_of(rounded_to)
    }

    /// The unit in which concurrent mark-compact moves memory.
    pub fn compaction_page_size(&self) -> u32 {
        self.scaled(KIB, crate::PAGE_SIZE, crate::PAGE_SIZE)
    }

    pub(crate) fn layout(&self) -> Layout {
        let header_size = if self.brooks_pointers { 16 } else { 8 };
        Layout {
            header_size,
            array_data: header_size + if self.android == Android::Dalvik { 8 } else { 4 },
            forwarding_shift: if self.android > Android::Nougat { 3 } else { 2 },
        }
    }
}
