//! The table of collectors: what each is.
//!
//! Shared code reads a [`CollectorSpec`]'s fields, and never asks which collector it has. A row
//! gives every field, so a new collector gets nothing by default.

use heapglass_heap::android::ModUnion;
use heapglass_heap::{Android, MainSpace};

use crate::{GcSpec, GcType, Phase, Request, Safeguard};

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
    GenerationalMarkCompact,
}

pub struct CollectorSpec {
    pub collector: CollectorType,
    /// A scenario's `collector` statement writes this name.
    pub name: &'static str,
    /// In English and in Chinese.
    pub title: [&'static str; 2],
    /// The `-Xgc:` option that turns the collector of the same name into this one.
    pub enabled_by: Option<&'static str>,
    /// The `-Xgc:` options that choose it, with the usual one first.
    pub flag_names: &'static [&'static str],
    /// The default is first.
    pub versions: &'static [Android],
    /// ART's `gc_plan_`, weakest first.
    pub gc_types: &'static [GcType],
    pub log_names: LogNames,
    /// A version that has only dlmalloc ignores this.
    pub main_space: MainSpace,
    /// `None` if it stops the world. Otherwise, whatever is allocated once this phase has begun
    /// outlives the cycle, marked or not.
    pub concurrent_until: Option<Phase>,
    pub reclaim: Reclaim,
    pub young: Young,
    /// The default is first. It is empty if loads need no barrier.
    pub read_barriers: &'static [ReadBarrier],
    /// A full cycle frees objects in the zygote space too.
    pub collects_zygote: bool,
    pub soft_references: SoftReferences,
    /// A running heap can change between any two collectors that have this.
    pub is_interchangeable: bool,
}

pub enum LogNames {
    /// A cycle goes by the name of its [`GcSpec`](crate::GcSpec).
    GcSpec,
    /// There is one for each of `gc_types`.
    ByType(&'static [&'static str]),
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

/// How the memory of dead objects is won back.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reclaim {
    Sweep,
    /// The marks become the live bits first.
    SweepAfterSwap,
    Copy,
    Slide,
    /// The marker notes every live word, and the pages are built from that while the program runs.
    CompactByPage,
}

/// Which objects a sticky cycle can free.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Young {
    /// There are no sticky cycles.
    None,
    SinceLastCycle,
    /// The young have a space of their own, and leave it as they survive a second cycle. Every
    /// cycle is sticky until enough have left.
    InNursery,
    /// Objects keep their mark between cycles once they have survived two.
    UntilSecondSurvival,
}

/// Which cycles clear the soft references of an app, where the version leaves it to the collector.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum SoftReferences {
    /// Only those that are told to do.
    ClearedOnRequest,
    /// Those do, and so does every cycle that is not sticky.
    ClearedUnlessSticky,
}

/// In the order that Android had them, which is also the order of [`CollectorType`].
const COLLECTORS: &[CollectorSpec] = &[
    CollectorSpec {
        collector: CollectorType::Dalvik,
        name: "dalvik",
        title: ["Dalvik mark-sweep", "Dalvik 标记-清除"],
        enabled_by: None,
        flag_names: &[],
        versions: &[Android::Dalvik],
        gc_types: &[GcType::Partial, GcType::Full],
        log_names: LogNames::GcSpec,
        main_space: MainSpace::DlMalloc,
        concurrent_until: Some(Phase::SwapBitmaps),
        reclaim: Reclaim::SweepAfterSwap,
        young: Young::None,
        read_barriers: &[],
        collects_zygote: true,
        soft_references: SoftReferences::ClearedOnRequest,
        is_interchangeable: false,
    },
    CollectorSpec {
        collector: CollectorType::MarkSweep,
        name: "ms",
        title: ["Mark-sweep", "标记-清除"],
        enabled_by: None,
        flag_names: &["MS", "nonconcurrent", "noconcurrent"],
        versions: &[Android::KitKat, Android::Nougat],
        gc_types: &GcType::ALL,
        log_names: LogNames::ByType(&["sticky mark sweep", "partial mark sweep", "mark sweep"]),
        main_space: MainSpace::RosAlloc,
        concurrent_until: None,
        reclaim: Reclaim::Sweep,
        young: Young::SinceLastCycle,
        read_barriers: &[],
        collects_zygote: true,
        soft_references: SoftReferences::ClearedUnlessSticky,
        is_interchangeable: true,
    },
    CollectorSpec {
        collector: CollectorType::ConcurrentMarkSweep,
        name: "cms",
        title: ["Concurrent mark-sweep", "并发标记-清除"],
        enabled_by: None,
        flag_names: &["CMS", "concurrent"],
        versions: &[Android::KitKat, Android::Nougat],
        gc_types: &GcType::ALL,
        log_names: LogNames::ByType(&[
            "sticky concurrent mark sweep",
            "partial concurrent mark sweep",
            "concurrent mark sweep",
        ]),
        main_space: MainSpace::RosAlloc,
        concurrent_until: Some(Phase::SwapStacks),
        reclaim: Reclaim::Sweep,
        young: Young::SinceLastCycle,
        read_barriers: &[],
        collects_zygote: true,
        soft_references: SoftReferences::ClearedUnlessSticky,
        is_interchangeable: true,
    },
    CollectorSpec {
        collector: CollectorType::SemiSpace,
        name: "ss",
        title: ["Semi-space", "半区复制"],
        enabled_by: None,
        flag_names: &["SS"],
        versions: &[Android::Nougat],
        gc_types: &[GcType::Full],
        log_names: LogNames::ByType(&["marksweep + semispace"]),
        main_space: MainSpace::BumpPointer,
        concurrent_until: None,
        reclaim: Reclaim::Copy,
        young: Young::None,
        read_barriers: &[],
        collects_zygote: false,
        soft_references: SoftReferences::ClearedUnlessSticky,
        is_interchangeable: true,
    },
    CollectorSpec {
        collector: CollectorType::GenerationalSemiSpace,
        name: "gss",
        title: ["Generational semi-space", "分代半区复制"],
        enabled_by: None,
        flag_names: &["GSS"],
        versions: &[Android::Nougat],
        gc_types: &[GcType::Sticky, GcType::Full],
        log_names: LogNames::ByType(&[
            "generational marksweep + semispace bps",
            "generational marksweep + semispace whole",
        ]),
        main_space: MainSpace::Generational,
        concurrent_until: None,
        reclaim: Reclaim::Copy,
        young: Young::InNursery,
        read_barriers: &[],
        collects_zygote: false,
        soft_references: SoftReferences::ClearedUnlessSticky,
        is_interchangeable: false,
    },
    CollectorSpec {
        collector: CollectorType::MarkCompact,
        name: "mc",
        title: ["Mark-compact", "标记-整理"],
        enabled_by: None,
        flag_names: &["MC"],
        versions: &[Android::Nougat],
        gc_types: &[GcType::Full],
        log_names: LogNames::ByType(&["mark compact"]),
        main_space: MainSpace::BumpPointer,
        concurrent_until: None,
        reclaim: Reclaim::Slide,
        young: Young::None,
        read_barriers: &[],
        collects_zygote: false,
        soft_references: SoftReferences::ClearedOnRequest,
        is_interchangeable: false,
    },
    CollectorSpec {
        collector: CollectorType::ConcurrentCopying,
        name: "cc",
        title: ["Concurrent copying", "并发复制"],
        enabled_by: None,
        flag_names: &["CC"],
        versions: &[Android::Nougat, Android::UpsideDownCake],
        gc_types: &[GcType::Full],
        log_names: LogNames::ByType(&["concurrent copying"]),
        main_space: MainSpace::Regions,
        concurrent_until: Some(Phase::Flip),
        reclaim: Reclaim::Copy,
        young: Young::None,
        read_barriers: &[ReadBarrier::Baker, ReadBarrier::TableLookup, ReadBarrier::Brooks],
        collects_zygote: false,
        soft_references: SoftReferences::ClearedOnRequest,
        is_interchangeable: false,
    },
    CollectorSpec {
        collector: CollectorType::GenerationalCopying,
        name: "gencc",
        title: ["Generational CC", "分代并发复制"],
        enabled_by: None,
        flag_names: &[],
        versions: &[Android::UpsideDownCake],
        gc_types: &[GcType::Sticky, GcType::Full],
        log_names: LogNames::ByType(&["young concurrent copying", "concurrent copying"]),
        main_space: MainSpace::Regions,
        concurrent_until: Some(Phase::Flip),
        reclaim: Reclaim::Copy,
        young: Young::SinceLastCycle,
        read_barriers: &[ReadBarrier::Baker],
        collects_zygote: false,
        soft_references: SoftReferences::ClearedOnRequest,
        is_interchangeable: false,
    },
    CollectorSpec {
        collector: CollectorType::ConcurrentMarkCompact,
        name: "cmc",
        title: ["Concurrent mark-compact", "并发标记-整理"],
        enabled_by: None,
        flag_names: &["CMC"],
        versions: &[Android::UpsideDownCake],
        gc_types: &[GcType::Full],
        log_names: LogNames::ByType(&["concurrent mark compact"]),
        main_space: MainSpace::BumpPointer,
        concurrent_until: Some(Phase::AllocateBlack),
        reclaim: Reclaim::CompactByPage,
        young: Young::None,
        read_barriers: &[],
        collects_zygote: false,
        soft_references: SoftReferences::ClearedOnRequest,
        is_interchangeable: false,
    },
    CollectorSpec {
        collector: CollectorType::GenerationalMarkCompact,
        name: "cmc",
        title: ["Concurrent mark-compact", "并发标记-整理"],
        enabled_by: Some("generational_cmc"),
        flag_names: &[],
        versions: &[Android::UpsideDownCake],
        gc_types: &[GcType::Sticky, GcType::Full],
        log_names: LogNames::ByType(&["young concurrent mark compact", "concurrent mark compact"]),
        main_space: MainSpace::BumpPointer,
        concurrent_until: Some(Phase::AllocateBlack),
        reclaim: Reclaim::CompactByPage,
        young: Young::UntilSecondSurvival,
        read_barriers: &[],
        collects_zygote: false,
        soft_references: SoftReferences::ClearedOnRequest,
        is_interchangeable: false,
    },
];

impl CollectorType {
    /// A scenario that names no collector gets this one.
    pub const DEFAULT: Self = Self::ConcurrentMarkSweep;
    /// This one moves a whole space for the others: at the fork, in a transition, and to compact.
    pub const MOVER: Self = Self::SemiSpace;

    #[inline(always)]
    pub fn spec(self) -> &'static CollectorSpec {
        &COLLECTORS[self as usize]
    }

    #[inline]
    pub fn from_index(index: u8) -> Self {
        COLLECTORS[usize::from(index)].collector
    }

    pub fn all() -> impl Iterator<Item = Self> + Clone {
        COLLECTORS.iter().map(|spec| spec.collector)
    }

    /// The collectors that a name chooses. The others take a flag as well.
    pub fn named() -> impl Iterator<Item = Self> + Clone {
        Self::all().filter(|it| it.spec().enabled_by.is_none())
    }

    pub fn names() -> Vec<&'static str> {
        Self::named().map(Self::name).collect()
    }

    pub fn from_name(name: &str) -> Option<Self> {
        Self::named().find(|collector| collector.name().eq_ignore_ascii_case(name))
    }

    pub fn name(self) -> &'static str {
        self.spec().name
    }

    pub fn versions(self) -> &'static [Android] {
        self.spec().versions
    }

    pub fn gc_types(self) -> &'static [GcType] {
        self.spec().gc_types
    }

    pub fn collects_zygote(self) -> bool {
        self.spec().collects_zygote
    }

    #[inline]
    pub fn is_concurrent(self) -> bool {
        self.spec().concurrent_until.is_some()
    }

    pub fn has_read_barrier(self) -> bool {
        !self.spec().read_barriers.is_empty()
    }

    /// Whether it relies on the safeguard, so that disabling that can lose an object.
    pub fn relies_on(self, safeguard: Safeguard) -> bool {
        match safeguard {
            Safeguard::WriteBarrier => true,
            Safeguard::ReadBarrier => self.has_read_barrier(),
            Safeguard::Remark => self.is_concurrent() && !self.has_read_barrier(),
            Safeguard::ModUnion => self.versions()[0].version().mod_union != ModUnion::None,
        }
    }

    pub fn main_space(self, android: Android) -> MainSpace {
        if android.version().has_only_dlmalloc {
            MainSpace::DlMalloc
        } else {
            self.spec().main_space
        }
    }

    /// The type that runs for `request`: mostly its own, or the nearest stronger one there is.
    pub fn type_for(self, request: Request) -> GcType {
        let has_nursery = self.spec().young == Young::InNursery;
        // Dalvik's only `GcSpec` that clears soft references is a full one.
        if request.clear_soft && (has_nursery || self.has_gc_specs()) {
            return GcType::Full;
        }
        if has_nursery && request.gc_type == GcType::Partial {
            return GcType::Sticky;
        }
        self.gc_types().iter().copied().find(|&has| has >= request.gc_type).unwrap_or(GcType::Full)
    }

    fn has_gc_specs(self) -> bool {
        matches!(self.spec().log_names, LogNames::GcSpec)
    }

    /// The name of the request's `GcSpec`, for a collector whose cycles go by those.
    pub fn gc_spec_name(self, request: Request) -> Option<&'static str> {
        self.has_gc_specs().then(|| GcSpec::of(request).name)
    }

    /// What logcat calls its cycle for `request`, whose type it must have.
    pub fn log_name(self, request: Request, android: Android) -> String {
        match self.spec().log_names {
            LogNames::GcSpec => GcSpec::of(request).name.into(),
            LogNames::ByType(names) => {
                let weaker = self.gc_types().iter().filter(|&&it| it < request.gc_type).count();
                names[weaker].replace("sticky", android.version().sticky_name)
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_row_is_at_its_index_and_agrees_with_itself() {
        for (index, spec) in COLLECTORS.iter().enumerate() {
            assert_eq!(spec.collector as usize, index, "{}", spec.name);
            assert!(spec.gc_types.is_sorted() && spec.gc_types.ends_with(&[GcType::Full]));
            assert_eq!(spec.gc_types.contains(&GcType::Sticky), spec.young != Young::None);
            if let LogNames::ByType(names) = spec.log_names {
                assert_eq!(names.len(), spec.gc_types.len(), "{}", spec.name);
            }
        }
    }
}
