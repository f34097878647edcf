//! What differs between Android versions, and between the toy and the device scale.

use crate::{BitOrder, KIB, MIB};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Android {
    /// 4.4
    KitKat,
    /// 7.1
    Nougat,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scale {
    /// Regions are small enough that ten objects show something.
    Toy,
    Device,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MainAllocator {
    DlMalloc,
    RegionTlab,
}

#[derive(Clone, Copy, Debug)]
pub struct HeapConfig {
    pub android: Android,
    pub scale: Scale,
    pub allocator: MainAllocator,
    /// `-Xmx`.
    pub capacity: u32,
    /// The process is the zygote, and has no zygote space until it forks.
    pub is_zygote: bool,
}

impl Android {
    pub fn name(self) -> &'static str {
        match self {
            Self::KitKat => "4.4",
            Self::Nougat => "7",
        }
    }

    pub fn bit_order(self) -> BitOrder {
        match self {
            Self::KitKat => BitOrder::MostSignificantFirst,
            Self::Nougat => BitOrder::LeastSignificantFirst,
        }
    }

    pub fn allocation_stack_entries(self) -> u32 {
        match self {
            Self::KitKat => MIB,
            Self::Nougat => 2 * MIB,
        }
    }

    /// In 4.4 a string points at a `char[]`; later it holds its characters itself.
    pub fn has_inline_strings(self) -> bool {
        self >= Self::Nougat
    }
}

impl HeapConfig {
    pub const CARD_SIZE: u32 = 128;
    pub const LARGE_OBJECT_THRESHOLD: u32 = 12 * KIB;
    /// The region space reserves twice this, and every space must fit in 32-bit addresses.
    pub const MAX_CAPACITY: u32 = 1024 * MIB;

    pub fn region_size(&self) -> u32 {
        match self.scale {
            Scale::Toy => KIB,
            Scale::Device => MIB,
        }
    }

    pub(crate) fn non_moving_capacity(&self) -> u32 {
        self.capacity.min(64 * MIB)
    }
}
