//! How large the heap may get before the next cycle, and of which type that will be
//! (ART's `GrowForUtilization`).

use heapglass_gc::GcType;
use heapglass_heap::Android;

use crate::RuntimeOptions;

const MIN_CONCURRENT_HEADROOM: u64 = 128 << 10;
const MAX_CONCURRENT_HEADROOM: u64 = 512 << 10;
/// From Android 5 on, a foreground process gets this many times the room.
const FOREGROUND_GROWTH_MULTIPLIER: u64 = 2;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Targets {
    pub footprint: u64,
    /// A concurrent collector starts a cycle when this much is allocated.
    pub concurrent_start: u64,
    pub next_type: GcType,
}

/// What the policy needs to know of the cycle that has just ended.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Outcome {
    pub gc_type: GcType,
    pub bytes_allocated: u64,
    pub duration_ms: u64,
    /// Bytes a second, between the cycle before and this one.
    pub allocation_rate: u64,
    pub allocated_during_cycle: u64,
}

impl Targets {
    pub fn initial(options: &RuntimeOptions) -> Self {
        let footprint = u64::from(options.initial_size());
        let concurrent_start = footprint.saturating_sub(MIN_CONCURRENT_HEADROOM);
        Self { footprint, concurrent_start, next_type: GcType::Partial }
    }

    pub fn after(self, cycle: Outcome, options: &RuntimeOptions) -> Self {
        let allocated = cycle.bytes_allocated;
        let multiplier =
            if options.android == Android::KitKat { 1 } else { FOREGROUND_GROWTH_MULTIPLIER };
        let [min_free, max_free] =
            [options.min_free, options.max_free].map(|it| u64::from(it) * multiplier);
        let (footprint, next_type) = if cycle.gc_type == GcType::Sticky {
            let has_room = allocated + min_free <= self.footprint;
            let footprint = self.footprint.min(allocated + max_free).max(allocated);
            (footprint, if has_room { GcType::Sticky } else { GcType::Partial })
        } else {
            let free = (allocated as f64 / options.target_utilization) as u64 - allocated;
            (allocated + (free * multiplier).min(max_free).max(min_free), GcType::Sticky)
        };
        let footprint = footprint.min(options.growth_limit().into());

        // Start early enough for the next cycle to end before the footprint is reached.
        let headroom = match options.android {
            Android::KitKat => cycle.allocation_rate * cycle.duration_ms / 1000,
            _ => (cycle.allocated_during_cycle * cycle.duration_ms / 1000)
                .min(MAX_CONCURRENT_HEADROOM),
        };
        let concurrent_start = footprint.saturating_sub(headroom.max(MIN_CONCURRENT_HEADROOM));
        Self { footprint, concurrent_start: concurrent_start.max(allocated), next_type }
    }
}

#[cfg(test)]
mod tests {
    use heapglass_gc::CollectorType;
    use heapglass_heap::Scale;

    use super::*;

    const M: u64 = 1 << 20;

    /// Utilization 0.75, 512K to 8M free, a 16M footprint, and 50 ms at 4M a second.
    fn after(android: Android, gc_type: GcType, bytes_allocated: u64) -> Targets {
        let options =
            RuntimeOptions::new(CollectorType::ConcurrentMarkSweep, android, Scale::Device);
        let options = RuntimeOptions { target_utilization: 0.75, max_free: 8 << 20, ..options };
        let cycle = Outcome {
            gc_type,
            bytes_allocated,
            duration_ms: 50,
            allocation_rate: 4 * M,
            allocated_during_cycle: 4 * M,
        };
        Targets { footprint: 16 * M, ..Targets::initial(&options) }.after(cycle, &options)
    }

    #[test]
    fn a_full_cycle_sizes_the_heap_by_utilization() {
        let targets = |footprint, concurrent_start| Targets {
            footprint,
            concurrent_start,
            next_type: GcType::Sticky,
        };
        assert_eq!(after(Android::KitKat, GcType::Full, 12 * M), targets(16 * M, 16_567_501));
        assert_eq!(after(Android::Nougat, GcType::Full, 12 * M), targets(20 * M, 20_761_805));
        assert_eq!(after(Android::KitKat, GcType::Full, 0).footprint, M / 2);
        assert_eq!(after(Android::KitKat, GcType::Full, 31 * M).footprint, 32 * M);
    }

    #[test]
    fn a_sticky_cycle_only_shrinks_it_and_gives_way_when_room_runs_out() {
        let sticky = |allocated| {
            let targets = after(Android::KitKat, GcType::Sticky, allocated);
            (targets.footprint, targets.next_type)
        };
        assert_eq!(sticky(6 * M), (14 * M, GcType::Sticky));
        assert_eq!(sticky(63 * M / 4), (16 * M, GcType::Partial));
    }
}
