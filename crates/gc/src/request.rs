//! Which collector runs, how much it collects, and why.

use heapglass_heap::{Android, MainSpace};

use crate::Fault;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CollectorType {
    Dalvik,
    MarkSweep,
    ConcurrentMarkSweep,
    SemiSpace,
    GenerationalSemiSpace,
    MarkCompact,
    ConcurrentCopying,
    GenerationalCopying,
    ConcurrentMarkCompact,
    /// Android 16's form of `cmc`, chosen by a flag.
    GenerationalMarkCompact,
}

/// How concurrent copying keeps mutators away from stale copies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ReadBarrier {
    /// Tests the colour of the object loaded from.
    Baker,
    /// Tests the region of the reference loaded, and repairs the field.
    TableLookup,
    /// Goes through a forwarding pointer in every object; stores do the marking.
    Brooks,
}

impl ReadBarrier {
    pub const NAMES: [(&str, Self); 3] =
        [("baker", Self::Baker), ("table-lookup", Self::TableLookup), ("brooks", Self::Brooks)];
}

/// Dalvik's four kinds of cycle.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct GcSpec {
    pub name: &'static str,
    pub is_partial: bool,
    pub is_concurrent: bool,
}

impl GcSpec {
    pub fn of(request: Request) -> Self {
        let (name, is_partial, is_concurrent) = match (request.cause, request.gc_type) {
            _ if request.clear_soft => ("GC_BEFORE_OOM", false, false),
            (_, GcType::Full) => ("GC_EXPLICIT", false, true),
            (Cause::Alloc, _) => ("GC_FOR_ALLOC", true, false),
            _ => ("GC_CONCURRENT", true, true),
        };
        Self { name, is_partial, is_concurrent }
    }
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
    /// Too much native memory is registered.
    NativeAlloc,
    /// The process went to the background or came back.
    CollectorTransition,
    HomogeneousSpaceCompact,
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
            Self::NativeAlloc => "NativeAlloc",
            Self::CollectorTransition => "CollectorTransition",
            Self::HomogeneousSpaceCompact => "HomogeneousSpaceCompact",
        }
    }
}

impl CollectorType {
    /// In the order that Android had them.
    pub const ALL: [Self; 9] = [
        Self::Dalvik,
        Self::MarkSweep,
        Self::ConcurrentMarkSweep,
        Self::SemiSpace,
        Self::GenerationalSemiSpace,
        Self::MarkCompact,
        Self::ConcurrentCopying,
        Self::GenerationalCopying,
        Self::ConcurrentMarkCompact,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Dalvik => "dalvik",
            Self::MarkSweep => "ms",
            Self::ConcurrentMarkSweep => "cms",
            Self::SemiSpace => "ss",
            Self::GenerationalSemiSpace => "gss",
            Self::MarkCompact => "mc",
            Self::ConcurrentCopying => "cc",
            Self::GenerationalCopying => "gencc",
            Self::ConcurrentMarkCompact | Self::GenerationalMarkCompact => "cmc",
        }
    }

    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|collector| collector.name().eq_ignore_ascii_case(name))
    }

    /// The default first.
    pub fn versions(self) -> &'static [Android] {
        match self {
            Self::Dalvik => &[Android::Dalvik],
            Self::MarkSweep | Self::ConcurrentMarkSweep => &[Android::KitKat, Android::Nougat],
            Self::SemiSpace | Self::GenerationalSemiSpace | Self::MarkCompact => &[Android::Nougat],
            Self::ConcurrentCopying => &[Android::Nougat, Android::UpsideDownCake],
            Self::GenerationalCopying
            | Self::ConcurrentMarkCompact
            | Self::GenerationalMarkCompact => &[Android::UpsideDownCake],
        }
    }

    #[inline]
    pub fn is_concurrent(self) -> bool {
        !matches!(
            self,
            Self::MarkSweep | Self::SemiSpace | Self::GenerationalSemiSpace | Self::MarkCompact
        )
    }

    /// Whether it relies on the part that `fault` switches off.
    pub fn relies_on(self, fault: Fault) -> bool {
        let has_read_barrier = matches!(self, Self::ConcurrentCopying | Self::GenerationalCopying);
        match fault {
            Fault::WriteBarrier => true,
            Fault::ReadBarrier => has_read_barrier,
            Fault::Remark => self.is_concurrent() && !has_read_barrier,
            Fault::ModUnion => self != Self::Dalvik,
        }
    }

    pub fn is_mark_sweep(self) -> bool {
        matches!(self, Self::MarkSweep | Self::ConcurrentMarkSweep)
    }

    pub fn main_space(self, android: Android) -> MainSpace {
        match self {
            _ if android <= Android::KitKat => MainSpace::DlMalloc,
            Self::Dalvik | Self::MarkSweep | Self::ConcurrentMarkSweep => MainSpace::RosAlloc,
            Self::GenerationalSemiSpace => MainSpace::Generational,
            Self::ConcurrentCopying | Self::GenerationalCopying => MainSpace::Regions,
            _ => MainSpace::BumpPointer,
        }
    }

    /// The types that it has, weakest first (ART's `gc_plan_`).
    pub fn gc_types(self) -> &'static [GcType] {
        match self {
            Self::Dalvik => &[GcType::Partial, GcType::Full],
            Self::MarkSweep | Self::ConcurrentMarkSweep => &GcType::ALL,
            Self::GenerationalSemiSpace
            | Self::GenerationalCopying
            | Self::GenerationalMarkCompact => &[GcType::Sticky, GcType::Full],
            Self::SemiSpace
            | Self::MarkCompact
            | Self::ConcurrentCopying
            | Self::ConcurrentMarkCompact => &[GcType::Full],
        }
    }

    /// Only these ever free an object in the zygote space.
    pub fn collects_zygote(self) -> bool {
        self == Self::Dalvik || self.is_mark_sweep()
    }

    /// The type that runs for `request`: mostly its own, or the nearest stronger one there is.
    pub fn type_for(self, request: Request) -> GcType {
        match self {
            Self::Dalvik | Self::GenerationalSemiSpace if request.clear_soft => GcType::Full,
            Self::GenerationalSemiSpace if request.gc_type == GcType::Partial => GcType::Sticky,
            _ => self
                .gc_types()
                .iter()
                .copied()
                .find(|&has| has >= request.gc_type)
                .unwrap_or(GcType::Full),
        }
    }
}
