//! The table of Android versions: what each does differently.
//!
//! Shared code reads a [`Version`]'s fields, and never asks which version it has. Each row after
//! the first lists only what changed since the row before it.

use heapglass_formats::logcat::Dialect;

use crate::{BitOrder, KIB, LargeObjectSpace, MIB, PAGE_SIZE};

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

impl Android {
    #[inline(always)]
    pub fn version(self) -> &'static Version {
        match self {
            Self::Dalvik => &DALVIK,
            Self::KitKat => &KITKAT,
            Self::Nougat => &NOUGAT,
            Self::UpsideDownCake => &UPSIDE_DOWN_CAKE,
        }
    }

    pub fn name(self) -> &'static str {
        self.version().name
    }
}

pub struct Version {
    /// A scenario's `android` statement writes this name.
    pub name: &'static str,

    // Objects and side tables.
    pub device_units: Units,
    pub bit_order: BitOrder,
    /// The bytes between an array's header and its first element.
    pub array_length_size: u32,
    /// A lock word holds a forwarding address shifted right by this much.
    pub forwarding_shift: u32,
    /// The lock word has one bit for the read barrier and one for a mark, and not two for a colour.
    pub has_lock_word_mark_bit: bool,
    /// A string holds its characters itself, and does not point at a `char[]`.
    pub has_inline_strings: bool,
    pub allocation_stack_entries: u32,
    pub new_objects: NewObjectRecord,

    // Spaces.
    /// One dlmalloc space serves every collector, and the fork cuts it in two where it stands.
    pub has_only_dlmalloc: bool,
    pub large_objects: LargeObjectSpace,
    pub uses_large_object_space_before_fork: bool,
    /// An object of several regions is born young, is charged for all of them, and never moves.
    pub keeps_large_regions: bool,
    pub uses_tlab: bool,
    /// An app gives back the addresses above its growth limit.
    pub shrinks_to_growth_limit: bool,

    // Collection.
    pub mod_union: ModUnion,
    pub unloads_classes: bool,
    /// A cycle keeps every second softly reachable object, unless it is told to clear them.
    pub keeps_every_second_soft_referent: bool,
    /// Concurrent copying scans every immune object, and not only those on dirty cards.
    pub copying_scans_all_immune_objects: bool,
    /// Concurrent copying checks the whole heap in every cycle, even in a release build.
    pub copying_always_verifies: bool,

    // The zygote.
    pub collection_before_fork: ForkCollection,
    pub zygote_has_gc_daemon: bool,
    pub has_partial_cycles_before_fork: bool,
    /// A dead zygote object stops counting as allocated.
    pub credits_dead_zygote_objects: bool,
    /// The large objects that exist at the fork are never freed.
    pub keeps_zygote_large_objects: bool,

    // Sizing the heap.
    /// `-Xmx`, unless a flag sets it.
    pub capacity: u32,
    pub min_free: u32,
    pub max_free: u32,
    pub target_utilization: f64,
    /// `None` if a foreground app gets no more room than any other.
    pub foreground_multiplier: Option<ForegroundMultiplier>,
    /// The zygote's heap is left out of the sum, and every cycle is followed by the same rule.
    pub sizes_active_heap_only: bool,
    pub ideal_free: IdealFree,
    pub headroom: Headroom,
    pub next_sticky: NextSticky,
    /// A small allocation space gets a partial cycle in place of a sticky one.
    pub sticky_needs_large_space: bool,
    /// A concurrent collector lets an allocation pass the footprint, since its cycle is on the way.
    pub allocates_past_footprint: bool,
    pub native_accounting: NativeAccounting,

    // A failed allocation.
    pub ladder: Ladder,
    pub grows_before_clearing_soft: bool,
    /// A large object that its own space has no room for is tried in the allocation space.
    pub retries_large_object_in_main_space: bool,
    /// A cycle that leaves the heap all but full counts as a failure, and the last resort is
    /// repeated while it frees enough.
    pub needs_enough_reclaimed: bool,

    // The process.
    pub in_background: Background,
    pub trim: Trim,
    /// `System.gc()` waits for a `System.runFinalization()`.
    pub defers_system_gc: bool,
    /// Sizes have Dalvik's limits, and `-Xgc:` has Dalvik's options.
    pub has_dalvik_flags: bool,

    // The log.
    pub dialect: Dialect,
    pub logs: Logs,
    /// What the log calls a sticky cycle.
    pub sticky_name: &'static str,
    /// `Runtime.totalMemory()` is the target footprint, and not what the spaces have mapped.
    pub reports_target_footprint: bool,
    pub oom_message: OomDetail,
}

/// The sizes, in bytes, that the toy scale shrinks.
pub struct Units {
    pub card: u32,
    pub region: u32,
    /// How much of its region a TLAB is given, and charged, at a time.
    pub region_tlab_step: u32,
    /// A bump-pointer TLAB is this much larger than the object that asks for it, and then rounded up.
    pub bump_tlab_extra: u32,
    pub bump_tlab_rounding: u32,
    /// Concurrent mark-compact moves this much memory at a time.
    pub compaction_page: u32,
}

/// How a sweep learns of an object that was allocated since the last cycle.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum NewObjectRecord {
    LiveBit,
    SharedStack,
    ThreadLocalStack,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ModUnion {
    /// There are no tables, so every cycle scans all immune objects.
    None,
    /// No card ever leaves a table, and a cached reference is not read again.
    TrustsCache,
    RereadsCards,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ForkCollection {
    Never,
    ExplicitBeforeEveryFork,
    BeforeFirstFork,
}

#[derive(Clone, Copy)]
pub struct ForegroundMultiplier {
    /// The most that the flag accepts.
    pub most: f64,
    /// This is added to the flag's value, to make up for the read barrier.
    pub extra: f64,
}

/// The free room that the target utilization asks for. The three differ only in rounding.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum IdealFree {
    QuotientInWholeKib,
    Quotient,
    Product,
}

impl IdealFree {
    pub fn bytes(self, allocated: u64, utilization: f64) -> u64 {
        match self {
            Self::QuotientInWholeKib => {
                (allocated / (utilization * 1024.0) as u64 * 1024).saturating_sub(allocated)
            }
            Self::Quotient => (allocated as f64 / utilization) as u64 - allocated,
            Self::Product => (allocated as f64 * (1.0 / utilization - 1.0)) as u64,
        }
    }
}

/// How far below the footprint a concurrent cycle starts.
#[derive(Clone, Copy)]
pub enum Headroom {
    Fixed,
    AllocationRateTimesDuration,
    AllocatedDuringCycleTimesDuration,
    AllocatedDuringCycle,
}

/// When a sticky cycle is followed by another.
#[derive(Clone, Copy)]
pub enum NextSticky {
    Never,
    WhileMinFreeIsLeft,
    /// Its throughput is no less than the mean of the other cycles.
    WhileThroughputHolds,
    /// Half of its throughput is, and it ended below the concurrent start.
    WhileHalfThroughputHolds,
}

/// How native bytes cause collections.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum NativeAccounting {
    /// A watermark is set anew at the first registration after any cycle.
    LazyWatermark,
    /// It is set as each cycle ends.
    EagerWatermark,
    /// It is lazy, ignores sticky cycles and stays below the growth limit, and its cycles have the
    /// cause `NativeAlloc`.
    BoundedWatermark,
    /// Native bytes are weighed together with Java's.
    Weighted,
}

/// The types of cycle that a failed allocation tries before it clears soft references.
#[derive(Clone, Copy)]
pub enum Ladder {
    OnePartial,
    StrongerThanWaitedFor,
    AllWithPlannedFirst,
    PlannedOnly,
}

/// What the process does to its heap as it goes to the background.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Background {
    Nothing,
    /// A heap with a RosAlloc space is compacted, or changes its collector.
    Transition,
    FullCycle,
}

/// When free pages go back to the system.
#[derive(Clone, Copy)]
pub enum Trim {
    WhenIdleAfterConcurrentCycle,
    WhenSparseInBackground,
    SoonAfterAnyCycle,
}

/// Which cycles and waits reach logcat.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Logs {
    All,
    /// Only those that pass a threshold.
    Slow,
    /// A cycle is logged if it reaches a threshold or is explicit.
    SlowAndExplicit,
}

/// What an `OutOfMemoryError` says of the space that had no room.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum OomDetail {
    /// The error has no message.
    None,
    LargestBlock,
    ByAllocator,
}

const DALVIK: Version = Version {
    name: "4.4",
    device_units: Units {
        card: 128,
        region: MIB,
        region_tlab_step: MIB,
        bump_tlab_extra: 256 * KIB,
        bump_tlab_rounding: 1,
        compaction_page: PAGE_SIZE,
    },
    bit_order: BitOrder::MostSignificantFirst,
    array_length_size: 8,
    forwarding_shift: 2,
    has_lock_word_mark_bit: false,
    has_inline_strings: false,
    allocation_stack_entries: MIB,
    new_objects: NewObjectRecord::LiveBit,
    has_only_dlmalloc: true,
    large_objects: LargeObjectSpace::Disabled,
    uses_large_object_space_before_fork: false,
    keeps_large_regions: false,
    uses_tlab: false,
    shrinks_to_growth_limit: false,
    mod_union: ModUnion::None,
    unloads_classes: false,
    keeps_every_second_soft_referent: true,
    copying_scans_all_immune_objects: false,
    copying_always_verifies: false,
    collection_before_fork: ForkCollection::Never,
    zygote_has_gc_daemon: false,
    has_partial_cycles_before_fork: true,
    credits_dead_zygote_objects: true,
    keeps_zygote_large_objects: false,
    capacity: 16 * MIB,
    min_free: 512 * KIB,
    max_free: 2 * MIB,
    target_utilization: 0.5,
    foreground_multiplier: None,
    sizes_active_heap_only: true,
    ideal_free: IdealFree::QuotientInWholeKib,
    headroom: Headroom::Fixed,
    next_sticky: NextSticky::Never,
    sticky_needs_large_space: false,
    allocates_past_footprint: false,
    native_accounting: NativeAccounting::LazyWatermark,
    ladder: Ladder::OnePartial,
    grows_before_clearing_soft: true,
    retries_large_object_in_main_space: false,
    needs_enough_reclaimed: false,
    in_background: Background::Nothing,
    trim: Trim::WhenIdleAfterConcurrentCycle,
    defers_system_gc: false,
    has_dalvik_flags: true,
    dialect: Dialect::Dalvik,
    logs: Logs::All,
    sticky_name: "sticky",
    reports_target_footprint: false,
    oom_message: OomDetail::None,
};

const KITKAT: Version = Version {
    array_length_size: 4,
    new_objects: NewObjectRecord::SharedStack,
    large_objects: LargeObjectSpace::Map,
    mod_union: ModUnion::TrustsCache,
    collection_before_fork: ForkCollection::ExplicitBeforeEveryFork,
    zygote_has_gc_daemon: true,
    credits_dead_zygote_objects: false,
    capacity: 32 * MIB,
    sizes_active_heap_only: false,
    ideal_free: IdealFree::Quotient,
    headroom: Headroom::AllocationRateTimesDuration,
    next_sticky: NextSticky::WhileMinFreeIsLeft,
    sticky_needs_large_space: true,
    allocates_past_footprint: true,
    native_accounting: NativeAccounting::EagerWatermark,
    ladder: Ladder::StrongerThanWaitedFor,
    trim: Trim::WhenSparseInBackground,
    has_dalvik_flags: false,
    dialect: Dialect::Art44,
    logs: Logs::Slow,
    sticky_name: "sticky partial",
    oom_message: OomDetail::LargestBlock,
    ..DALVIK
};

const NOUGAT: Version = Version {
    name: "7",
    bit_order: BitOrder::LeastSignificantFirst,
    has_inline_strings: true,
    allocation_stack_entries: 2 * MIB,
    new_objects: NewObjectRecord::ThreadLocalStack,
    has_only_dlmalloc: false,
    uses_large_object_space_before_fork: true,
    shrinks_to_growth_limit: true,
    mod_union: ModUnion::RereadsCards,
    unloads_classes: true,
    keeps_every_second_soft_referent: false,
    copying_scans_all_immune_objects: true,
    copying_always_verifies: true,
    collection_before_fork: ForkCollection::BeforeFirstFork,
    has_partial_cycles_before_fork: false,
    capacity: 256 * MIB,
    // The flag refuses its own default of 2.
    foreground_multiplier: Some(ForegroundMultiplier { most: 1.0, extra: 0.0 }),
    headroom: Headroom::AllocatedDuringCycleTimesDuration,
    next_sticky: NextSticky::WhileThroughputHolds,
    sticky_needs_large_space: false,
    native_accounting: NativeAccounting::BoundedWatermark,
    ladder: Ladder::AllWithPlannedFirst,
    retries_large_object_in_main_space: true,
    in_background: Background::Transition,
    trim: Trim::SoonAfterAnyCycle,
    defers_system_gc: true,
    dialect: Dialect::Art7,
    logs: Logs::SlowAndExplicit,
    sticky_name: "sticky",
    reports_target_footprint: true,
    ..KITKAT
};

const UPSIDE_DOWN_CAKE: Version = Version {
    name: "14",
    device_units: Units {
        card: KIB,
        region: 256 * KIB,
        region_tlab_step: 16 * KIB,
        bump_tlab_extra: 32 * KIB,
        bump_tlab_rounding: PAGE_SIZE,
        compaction_page: PAGE_SIZE,
    },
    forwarding_shift: 3,
    has_lock_word_mark_bit: true,
    keeps_large_regions: true,
    uses_tlab: true,
    copying_scans_all_immune_objects: false,
    copying_always_verifies: false,
    keeps_zygote_large_objects: true,
    min_free: 8 * MIB,
    max_free: 32 * MIB,
    target_utilization: 0.6,
    foreground_multiplier: Some(ForegroundMultiplier { most: 5.0, extra: 1.0 }),
    ideal_free: IdealFree::Product,
    headroom: Headroom::AllocatedDuringCycle,
    next_sticky: NextSticky::WhileHalfThroughputHolds,
    native_accounting: NativeAccounting::Weighted,
    ladder: Ladder::PlannedOnly,
    grows_before_clearing_soft: false,
    needs_enough_reclaimed: true,
    in_background: Background::FullCycle,
    dialect: Dialect::Art14,
    oom_message: OomDetail::ByAllocator,
    ..NOUGAT
};
