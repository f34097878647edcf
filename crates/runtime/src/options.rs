use heapglass_gc::{CollectorType, ReadBarrier};
use heapglass_heap::{
    Android, HeapConfig, KIB, LargeObjectSpace, MIB, MainSpace, Scale, SpaceSizes, Version,
};

use crate::HeapTask;

/// A browser has to reserve four times this.
const MAX_TOY_CAPACITY: u32 = 64 * MIB;

/// How a runtime starts. Sizes are in bytes.
#[derive(Clone, Debug, PartialEq)]
pub struct RuntimeOptions {
    /// The foreground collector.
    pub collector: CollectorType,
    pub android: Android,
    pub scale: Scale,
    pub is_zygote: bool,
    /// `-Xms`; the default is cut to the growth limit.
    pub initial_size: Option<u32>,
    /// `-Xmx`.
    pub capacity: u32,
    /// The capacity, if `None`.
    pub growth_limit: Option<u32>,
    pub min_free: u32,
    pub max_free: u32,
    pub target_utilization: f64,
    /// `android:largeHeap`, which lifts the growth limit to the capacity.
    pub large_heap: bool,
    /// The version's own, if `None`.
    pub foreground_multiplier: Option<f64>,
    pub low_memory_mode: bool,
    pub ignores_explicit_gc: bool,
    /// False for Dalvik without its GC thread.
    pub starts_concurrent_cycles: bool,
    pub large_object_threshold: u32,
    pub non_moving_capacity: u32,
    /// For a heap that is loaded whole. The capacity then bounds only its growth policy.
    pub space_sizes: Option<SpaceSizes>,
    /// In nanoseconds, as are the next two.
    pub long_pause: u64,
    pub long_gc: u64,
    pub finalizer_timeout: u64,
    /// What Android 7's mark-sweep does on going to the background, if not its default.
    pub background_task: Option<HeapTask>,
    pub compacts_before_oom: bool,
    pub large_objects: LargeObjectSpace,
    pub use_tlab: bool,
    pub read_barrier: ReadBarrier,
    pub conservative_stacks: bool,
    /// Threads that mark, the collecting thread included.
    pub markers: usize,
    /// Whether concurrent copying looks in every object for from-space references.
    pub verify_heap: bool,
    /// Young cycles do that too, although it makes them as slow as the old generation is large.
    pub verify_young_cycles: bool,
    /// Whether the whole heap is checked before each cycle, and after it.
    pub preverify: bool,
    pub postverify: bool,
    /// The most roots that one thread, or the runtime, can hold for the program.
    pub root_capacity: u32,
}

impl RuntimeOptions {
    pub const MAX_MARKERS: usize = 8;

    pub fn new(collector: CollectorType, android: Android, scale: Scale) -> Self {
        let &Version {
            capacity,
            min_free,
            max_free,
            target_utilization,
            large_objects,
            uses_tlab,
            ..
        } = android.version();
        let capacity = match scale {
            Scale::Toy => capacity.min(MAX_TOY_CAPACITY),
            Scale::Device => capacity,
        };
        Self {
            collector,
            android,
            scale,
            is_zygote: false,
            initial_size: None,
            capacity,
            growth_limit: None,
            min_free,
            max_free,
            target_utilization,
            large_heap: false,
            foreground_multiplier: None,
            low_memory_mode: false,
            ignores_explicit_gc: false,
            starts_concurrent_cycles: true,
            large_object_threshold: 12 * KIB,
            non_moving_capacity: 64 * MIB,
            space_sizes: None,
            long_pause: 5_000_000,
            long_gc: 100_000_000,
            finalizer_timeout: 10_000_000_000,
            background_task: None,
            compacts_before_oom: true,
            large_objects,
            use_tlab: uses_tlab || collector.main_space(android) == MainSpace::Regions,
            read_barrier: ReadBarrier::Baker,
            conservative_stacks: false,
            markers: 1,
            verify_heap: true,
            verify_young_cycles: true,
            preverify: false,
            postverify: false,
            root_capacity: 64,
        }
    }

    #[inline(always)]
    pub fn version(&self) -> &'static Version {
        self.android.version()
    }

    #[inline]
    pub fn growth_limit(&self) -> u32 {
        self.growth_limit
            .filter(|_| !self.large_heap)
            .map_or(self.capacity, |limit| limit.min(self.capacity))
    }

    pub fn initial_size(&self) -> u32 {
        self.initial_size.unwrap_or(2 * MIB).min(self.growth_limit())
    }

    /// How many times the usual room a heap gets.
    pub(crate) fn growth_multiplier(&self, in_background: bool) -> f64 {
        match self.version().foreground_multiplier {
            Some(rule) if !in_background && !self.low_memory_mode => {
                self.foreground_multiplier.unwrap_or(2.0) + rule.extra
            }
            _ => 1.0,
        }
    }

    pub(crate) fn heap_config(&self) -> HeapConfig {
        let Self { android, scale, is_zygote, large_objects, non_moving_capacity, .. } = *self;

        let capacity = if self.version().shrinks_to_growth_limit {
            self.growth_limit()
        } else {
            self.capacity
        };
        let (main_space, brooks_pointers) =
            (self.collector.main_space(android), self.read_barrier == ReadBarrier::Brooks);
        HeapConfig {
            android,
            scale,
            main_space,
            large_objects,
            capacity,
            non_moving_capacity,
            is_zygote,
            brooks_pointers,
            space_sizes: self.space_sizes,
        }
    }
}
