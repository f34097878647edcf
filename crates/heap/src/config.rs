//! How one heap is laid out.

use crate::android::Units;
use crate::{Android, KIB, Layout, MIB, Version};

/// What is left of 32-bit addresses beside the largest heap.
const MAX_NON_MOVING_CAPACITY: u32 = 512 * MIB;

const TOY_UNITS: Units = Units {
    card: 128,
    region: KIB,
    region_tlab_step: KIB,
    bump_tlab_extra: 0,
    bump_tlab_rounding: KIB,
    compaction_page: KIB,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scale {
    /// Regions, TLABs and pages are small enough that ten objects show something.
    Toy,
    Device,
}

/// What the allocation space is at first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MainSpace {
    /// This one also serves as the non-moving space.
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

    #[inline(always)]
    pub fn version(&self) -> &'static Version {
        self.android.version()
    }

    fn units(&self) -> &'static Units {
        match self.scale {
            Scale::Toy => &TOY_UNITS,
            Scale::Device => &self.version().device_units,
        }
    }

    pub fn card_size(&self) -> u32 {
        self.units().card
    }

    pub fn region_size(&self) -> u32 {
        self.units().region
    }

    /// How much of its region a TLAB is given, and charged, at a time.
    pub fn region_tlab_step(&self) -> u32 {
        self.units().region_tlab_step
    }

    /// The bump-pointer TLAB that an object of `size` bytes asks for.
    pub fn bump_tlab_size(&self, size: u32) -> Option<u32> {
        let units = self.units();
        size.checked_add(units.bump_tlab_extra)?.checked_next_multiple_of(units.bump_tlab_rounding)
    }

    /// The unit in which concurrent mark-compact moves memory.
    pub fn compaction_page_size(&self) -> u32 {
        self.units().compaction_page
    }

    pub(crate) fn layout(&self) -> Layout {
        let header_size = if self.brooks_pointers { 16 } else { 8 };
        Layout {
            header_size,
            array_data: header_size + self.version().array_length_size,
            forwarding_shift: self.version().forwarding_shift,
        }
    }
}
