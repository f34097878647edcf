use heapglass_gc::CollectorType;
use heapglass_heap::{Android, HeapConfig, KIB, MIB, Scale};

/// How a runtime starts. Sizes are in bytes.
#[derive(Clone, Debug, PartialEq)]
pub struct RuntimeOptions {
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
    /// Threads that mark, the collecting thread included.
    pub markers: usize,
    pub verify_heap: bool,
    /// The most roots that one thread, or the runtime, can hold.
    pub root_capacity: usize,
}

impl RuntimeOptions {
    pub const MAX_MARKERS: usize = 8;

    pub fn new(collector: CollectorType, android: Android, scale: Scale) -> Self {
        let capacity = match (android, scale) {
            (Android::KitKat, _) => 32 * MIB,
            // A browser has to reserve four times this.
            (_, Scale::Toy) => 64 * MIB,
            (_, Scale::Device) => 256 * MIB,
        };
        Self {
            collector,
            android,
            scale,
            is_zygote: false,
            initial_size: None,
            capacity,
            growth_limit: None,
            min_free: 512 * KIB,
            max_free: 2 * MIB,
            target_utilization: 0.5,
            markers: 1,
            verify_heap: true,
            root_capacity: 64,
        }
    }

    pub fn growth_limit(&self) -> u32 {
        self.growth_limit.map_or(self.capacity, |limit| limit.min(self.capacity))
    }

    pub fn initial_size(&self) -> u32 {
        self.initial_size.unwrap_or(2 * MIB).min(self.growth_limit())
    }

    pub(crate) fn heap_config(&self) -> HeapConfig {
        let Self { android, scale, capacity, is_zygote, .. } = *self;
        HeapConfig { android, scale, allocator: self.collector.allocator(), capacity, is_zygote }
    }
}
