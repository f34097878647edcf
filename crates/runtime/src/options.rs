use heapglass_gc::{CollectorType, ReadBarrier};
use heapglass_heap::{Android, HeapConfig, KIB, LargeObjectSpace, MIB, Scale};

use crate::HeapTask;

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
    pub low_memory_mode: bool,
    /// What Android 7's mark-sweep does on going to the background, if not its default.
    pub background_task: Option<HeapTask>,
    pub compacts_before_oom: bool,
    pub large_objects: LargeObjectSpace,
    pub use_tlab: bool,
    pub read_barrier: ReadBarrier,
    pub conservative_stacks: bool,
    /// Threads that mark, the collecting thread included.
    pub markers: usize,
    pub verify_heap: bool,
    /// The most roots that one thread, or the runtime, can hold for the program.
    pub root_capacity: u32,
}

impl RuntimeOptions {
    pub const MAX_MARKERS: usize = 8;

    pub fn new(collector: CollectorType, android: Android, scale: Scale) -> Self {
        let capacity = match (android, scale) {
            (Android::Dalvik, _) => 16 * MIB,
            (Android::KitKat, _) => 32 * MIB,
            // A browser has to reserve four times this.
            (_, Scale::Toy) => 64 * MIB,
            (_, Scale::Device) => 256 * MIB,
        };
        let (min_free, max_free, target_utilization) = match android {
            Android::UpsideDownCake => (8 * MIB, 32 * MIB, 0.6),
            _ => (512 * KIB, 2 * MIB, 0.5),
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
            low_memory_mode: false,
            background_task: None,
            compacts_before_oom: true,
            large_objects: if android == Android::Dalvik {
                LargeObjectSpace::Disabled
            } else {
                LargeObjectSpace::Map
            },
            use_tlab: android > Android::Nougat || collector == CollectorType::ConcurrentCopying,
            read_barrier: ReadBarrier::Baker,
            conservative_stacks: false,
            markers: 1,
            verify_heap: true,
            root_capacity: 64,
        }
    }

    #[inline]
    pub fn growth_limit(&self) -> u32 {
        self.growth_limit.map_or(self.capacity, |limit| limit.min(self.capacity))
    }

    pub fn initial_size(&self) -> u32 {
        self.initial_size.unwrap_or(2 * MIB).min(self.growth_limit())
    }

    pub(crate) fn heap_config(&self) -> HeapConfig {
        let Self { android, scale, capacity, is_zygote, large_objects, .. } = *self;
        let (main_space, brooks_pointers) =
            (self.collector.main_space(android), self.read_barrier == ReadBarrier::Brooks);
        HeapConfig {
            android,
            scale,
            main_space,
            large_objects,
            capacity,
            is_zygote,
            brooks_pointers,
        }
    }
}
