//! Applying the growth policy after a cycle.

use std::sync::atomic::Ordering::Relaxed;

use heapglass_formats::logcat::Notice;
use heapglass_gc::{Observer, Report};
use heapglass_heap::space::Allocator;

use crate::policy::{Outcome, Targets};
use crate::runtime::GcState;
use crate::{Decision, Runtime};

impl<O: Observer> Runtime<O> {
    pub(crate) fn resize(&self, report: &Report, bytes_at_start: u64) {
        let (heap, in_background) = (self.heap(), self.process.lock().in_background);
        let (bytes_allocated, freed) =
            (heap.bytes_allocated(), report.freed.bytes + report.freed_large.bytes);
        let in_active_heap = match heap.allocation_space().allocator() {
            Allocator::DlMalloc(malloc) => malloc.lock().bytes_charged(),
            _ => bytes_allocated,
        };
        let (old_footprint, new) = self.state.update(|state| {
            let (last_time, last_bytes) = state.last_end;
            let idle_ms = report.started.saturating_sub(last_time) / 1_000_000;
            let outcome = Outcome {
                gc_type: report.request.gc_type,
                bytes_allocated,
                in_zygote_heap: bytes_allocated.saturating_sub(in_active_heap),
                freed: report.freed.bytes.max(0) as u64,
                freed_large: report.freed_large.bytes as u64,
                duration_ms: report.duration / 1_000_000,
                allocation_rate: bytes_at_start.saturating_sub(last_bytes) * 1000 / idle_ms.max(1),
                allocated_during_cycle: bytes_allocated
                    .saturating_add_signed(freed)
                    .saturating_sub(bytes_at_start),
                in_background,
            };
            let old_footprint = self.target_footprint();
            state.targets.footprint = old_footprint;
            self.set_targets(state, state.targets.after(outcome, &self.options));
            state.last_end = (report.started + report.duration, bytes_allocated);
            (old_footprint, state.targets)
        });
        if new.unclamped_footprint > new.footprint {
            self.notify(Notice::ClampHeap { from: new.unclamped_footprint, to: new.footprint });
        }
        self.journal.lock().cycles += 1;
        self.decide(Decision::Resize {
            allocated: bytes_allocated,
            target_utilization: self.options.target_utilization,
            min_free: self.options.min_free.into(),
            max_free: self.options.max_free.into(),
            multiplier: self.growth_multiplier(),
            old_footprint,
            footprint: new.footprint,
            concurrent_start: self.concurrent_start(),
            next_type: self.planned_type().name(),
        });
    }

    pub(crate) fn set_targets(&self, state: &mut GcState, targets: Targets) {
        let has_no_daemon = !self.options.version().zygote_has_gc_daemon
            && !self.heap().has_zygote_space()
            || !self.options.starts_concurrent_cycles;
        self.target_footprint.store(targets.footprint, Relaxed);
        self.concurrent_start
            .store(if has_no_daemon { u64::MAX } else { targets.concurrent_start }, Relaxed);
        state.targets = targets;
    }
}
