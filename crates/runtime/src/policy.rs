//! How large the heap may get before the next cycle, and of which type that will be
//! (ART's `GrowForUtilization`).

use heapglass_gc::GcType;
use heapglass_heap::android::{Headroom, NextSticky};

use crate::RuntimeOptions;

const MIN_CONCURRENT_HEADROOM: u64 = 128 << 10;
const MAX_CONCURRENT_HEADROOM: u64 = 512 << 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Targets {
    pub footprint: u64,
    /// What it would be without the growth limit.
    pub unclamped_footprint: u64,
    /// A concurrent collector starts a cycle when this much is allocated.
    pub concurrent_start: u64,
    pub next_type: GcType,
    /// The bytes freed by all cycles that were not sticky, and their milliseconds; `None` before
    /// the first.
    thorough_totals: Option<(u64, u64)>,
}

/// What the policy needs to know of the cycle that has just ended.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Outcome {
    pub gc_type: GcType,
    pub bytes_allocated: u64,
    /// How much of that is in Dalvik's zygote heap.
    pub in_zygote_heap: u64,
    pub freed: u64,
    pub freed_large: u64,
    pub duration_ms: u64,
    /// Bytes a second, between the cycle before and this one.
    pub allocation_rate: u64,
    pub allocated_during_cycle: u64,
    pub in_background: bool,
}

fn throughput(bytes: u64, milliseconds: u64) -> u64 {
    bytes * 1000 / (milliseconds + 1)
}

impl Targets {
    pub fn initial(options: &RuntimeOptions) -> Self {
        let footprint = u64::from(options.initial_size());
        let concurrent_start = footprint.saturating_sub(MIN_CONCURRENT_HEADROOM);
        Self {
            footprint,
            unclamped_footprint: footprint,
            concurrent_start,
            next_type: GcType::Partial,
            thorough_totals: None,
        }
    }

    /// Dalvik sizes its active heap alone, to `active` bytes.
    pub fn for_dalvik(self, active: u64, in_zygote_heap: u64, options: &RuntimeOptions) -> Self {
        let footprint = (active + in_zygote_heap).min(options.growth_limit().into());
        let is_too_small = active < 2 * MIN_CONCURRENT_HEADROOM;
        let concurrent_start =
            if is_too_small { u64::MAX } else { footprint.saturating_sub(MIN_CONCURRENT_HEADROOM) };
        Self { footprint, unclamped_footprint: active + in_zygote_heap, concurrent_start, ..self }
    }

    pub fn after(self, cycle: Outcome, options: &RuntimeOptions) -> Self {
        let (allocated, version) = (cycle.bytes_allocated, options.version());
        let multiplier = options.growth_multiplier(cycle.in_background);
        let [min_free, max_free] =
            [options.min_free, options.max_free].map(|it| (f64::from(it) * multiplier) as u64);
        let clamped = |free: u64| ((free as f64 * multiplier) as u64).min(max_free).max(min_free);
        let room_for = |bytes| clamped(version.ideal_free.bytes(bytes, options.target_utilization));
        if version.sizes_active_heap_only {
            let active = allocated - cycle.in_zygote_heap;
            return self.for_dalvik(active + room_for(active), cycle.in_zygote_heap, options);
        }

        let mut next = self;
        if cycle.gc_type == GcType::Sticky {
            next.footprint = self.footprint.min(allocated + max_free).max(allocated);
            next.next_type = if self.sticky_still_pays(cycle, min_free, version.next_sticky) {
                GcType::Sticky
            } else {
                GcType::Partial
            };
        } else {
            let (freed, milliseconds) = self.thorough_totals.unwrap_or_default();
            next.footprint = allocated + room_for(allocated);
            next.next_type = GcType::Sticky;
            next.thorough_totals =
                Some((freed + cycle.freed + cycle.freed_large, milliseconds + cycle.duration_ms));
        }
        next.unclamped_footprint = next.footprint;
        next.footprint = next.footprint.min(options.growth_limit().into());

        // Start early enough for the next cycle to end before the footprint is reached.
        let headroom = match version.headroom {
            Headroom::Fixed => 0,
            Headroom::AllocationRateTimesDuration => {
                cycle.allocation_rate * cycle.duration_ms / 1000
            }
            Headroom::AllocatedDuringCycleTimesDuration => {
                (cycle.allocated_during_cycle * cycle.duration_ms / 1000)
                    .min(MAX_CONCURRENT_HEADROOM)
            }
            Headroom::AllocatedDuringCycle => {
                cycle.allocated_during_cycle.min(MAX_CONCURRENT_HEADROOM)
            }
        };
        next.concurrent_start =
            next.footprint.saturating_sub(headroom.max(MIN_CONCURRENT_HEADROOM)).max(allocated);
        next
    }

    fn sticky_still_pays(&self, cycle: Outcome, min_free: u64, rule: NextSticky) -> bool {
        let own = throughput(cycle.freed, cycle.duration_ms);
        let beats_mean = |own| {
            self.thorough_totals
                .is_some_and(|(freed, milliseconds)| own >= throughput(freed, milliseconds))
        };
        match rule {
            NextSticky::Never => false,
            NextSticky::WhileMinFreeIsLeft => cycle.bytes_allocated + min_free <= self.footprint,
            NextSticky::WhileThroughputHolds => {
                beats_mean(own) && cycle.bytes_allocated <= self.footprint
            }
            NextSticky::WhileHalfThroughputHolds => {
                beats_mean(own / 2) && cycle.bytes_allocated <= self.concurrent_start
            }
        }
    }
}

#[cfg(test)]
#[path = "policy_tests.rs"]
mod tests;
