//! How much a cycle collects, and why.

use ts_rs::TS;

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
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, TS)]
#[ts(rename = "CycleType", rename_all = "lowercase")]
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
