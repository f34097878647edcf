//! Which collector runs, how much it collects, and why.

use heapglass_heap::{Android, MainAllocator};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CollectorType {
    ConcurrentMarkSweep,
    MarkSweep,
    ConcurrentCopying,
}

/// From weakest to strongest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum GcType {
    /// Only what was allocated since the last cycle.
    Sticky,
    /// All but the image and zygote spaces.
    Partial,
    Full,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    /// An allocation failed.
    Alloc,
    /// The GC daemon was asked, usually because the heap passed its concurrent start.
    Background,
    /// `Runtime.gc()`.
    Explicit,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Request {
    pub gc_type: GcType,
    pub cause: Cause,
    pub clear_soft: bool,
}

impl Request {
    pub fn new(gc_type: GcType, cause: Cause) -> Self {
        Self { gc_type, cause, clear_soft: false }
    }
}

impl GcType {
    pub const ALL: [Self; 3] = [Self::Sticky, Self::Partial, Self::Full];

    pub fn name(self) -> &'static str {
        match self {
            Self::Sticky => "sticky",
            Self::Partial => "partial",
            Self::Full => "full",
        }
    }
}

impl Cause {
    pub fn name(self) -> &'static str {
        match self {
            Self::Alloc => "Alloc",
            Self::Background => "Background",
            Self::Explicit => "Explicit",
        }
    }
}

impl CollectorType {
    pub const ALL: [Self; 3] =
        [Self::ConcurrentMarkSweep, Self::MarkSweep, Self::ConcurrentCopying];

    pub fn name(self) -> &'static str {
        match self {
            Self::ConcurrentMarkSweep => "cms",
            Self::MarkSweep => "ms",
            Self::ConcurrentCopying => "cc",
        }
    }

    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|collector| collector.name().eq_ignore_ascii_case(name))
    }

    /// The default first.
    pub fn versions(self) -> &'static [Android] {
        match self {
            Self::ConcurrentMarkSweep | Self::MarkSweep => &[Android::KitKat],
            Self::ConcurrentCopying => &[Android::Nougat],
        }
    }

    pub fn is_concurrent(self) -> bool {
        self != Self::MarkSweep
    }

    pub fn allocator(self) -> MainAllocator {
        match self {
            Self::ConcurrentMarkSweep | Self::MarkSweep => MainAllocator::DlMalloc,
            Self::ConcurrentCopying => MainAllocator::RegionTlab,
        }
    }

    /// The types that it has, weakest first (ART's `gc_plan_`).
    pub fn gc_types(self) -> &'static [GcType] {
        match self {
            Self::ConcurrentMarkSweep | Self::MarkSweep => &GcType::ALL,
            Self::ConcurrentCopying => &[GcType::Full],
        }
    }

    /// `wanted` if it has that type, else the nearest stronger one.
    pub fn nearest_type(self, wanted: GcType) -> GcType {
        self.gc_types().iter().copied().find(|&has| has >= wanted).unwrap_or(GcType::Full)
    }
}
