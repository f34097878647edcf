//! The runtime's figures, put into Android's words.

use heapglass_formats::logcat::{Fragmentation, GcLine, Notice, OomMessage};
use heapglass_gc::{Cause, Observer, Report};
use heapglass_heap::android::{Logs, OomDetail};
use heapglass_heap::space::{Allocator, Bracket};
use heapglass_heap::{PAGE_SIZE, Space, SpaceName};

use crate::ladder::has_reclaimed_enough;
use crate::{Decision, Journal, Runtime};

impl<O: Observer> Runtime<O> {
    pub fn journal(&self) -> Journal {
        self.journal.lock().clone()
    }

    /// The last `count` lines of the journal's verbose log, oldest first.
    pub fn recent_log(&self, count: usize) -> Vec<String> {
        let lines = &self.journal.lock().verbose;
        lines.iter().skip(lines.len().saturating_sub(count)).cloned().collect()
    }

    pub fn last_decision(&self) -> Option<Decision> {
        self.journal.lock().decisions.back().map(|entry| entry.decision.clone())
    }

    pub(crate) fn decide(&self, decision: Decision) {
        self.journal.lock().decide(decision);
    }

    /// Logs it, if this version does.
    pub(crate) fn notify(&self, notice: Notice) {
        if let Some(line) = notice.line(self.options.version().dialect) {
            let journal = &mut *self.journal.lock();
            journal.log_verbosely(line.split_once(": ").map_or(&line, |(_tag, message)| message));
            journal.log(line);
        }
    }

    /// Dalvik logs every cycle. ART logs the slow ones of a foreground app, and from 5 the explicit.
    pub(crate) fn log_if_notable(&self, report: &Report) {
        let (options, cause) = (&self.options, report.request.cause);
        let logs = options.version().logs;
        let is_long = |pause: u64| {
            pause > options.long_pause
                || pause == options.long_pause && logs == Logs::SlowAndExplicit
        };
        let is_slow = report.duration > options.long_gc
            || report.pauses.iter().copied().any(is_long)
            || cause == Cause::Alloc && report.duration > options.long_pause;
        let is_always =
            logs == Logs::All || logs == Logs::SlowAndExplicit && cause == Cause::Explicit;
        if is_always || is_slow && !self.process.lock().in_background {
            self.notify(Notice::Gc(&report.log));
        } else {
            self.journal.lock().log_verbosely(&report.log);
        }
    }

    /// `Runtime.totalMemory()`.
    fn total_memory(&self) -> u64 {
        let heap = self.heap();
        let total = if self.options.version().reports_target_footprint {
            self.target_footprint()
        } else {
            let spaces = heap.spaces().iter().filter(|space| space.name != SpaceName::Image);
            spaces.map(Space::footprint).sum()
        };
        total.max(heap.bytes_allocated())
    }

    pub(crate) fn log_line(&self, report: &Report) -> String {
        let line = GcLine {
            dialect: self.options.version().dialect,
            cause: report.request.cause.name(),
            collector: &report.collector.log_name(report.request, self.options.android),
            freed_objects: report.freed.objects,
            freed_bytes: report.freed.bytes,
            freed_large_objects: report.freed_large.objects,
            freed_large_bytes: report.freed_large.bytes,
            allocated: self.heap().bytes_allocated(),
            total: self.total_memory(),
            pauses: &report.pauses,
            duration: report.duration,
        };
        line.to_string()
    }

    pub(crate) fn oom_message(&self, space: &Space, requested: u64) -> OomMessage {
        let allocated = self.heap().bytes_allocated();
        let free_bytes = self.total_memory().saturating_sub(allocated);
        let largest = space.largest_free_block().into();
        let run_size =
            u32::try_from(requested).ok().and_then(Bracket::of).map(|it| it.run_size().into());
        let required = run_size.unwrap_or(requested.next_multiple_of(PAGE_SIZE.into()));
        let fragmentation = match space.allocator() {
            _ if free_bytes < requested => None,
            Allocator::LargeObjects(_) => None,
            Allocator::RosAlloc(_) => (largest < required).then_some(Fragmentation::Pages {
                required,
                for_a_run: run_size.is_some(),
                largest,
            }),
            _ if self.options.version().oom_message != OomDetail::ByAllocator => {
                Some(Fragmentation::Bytes { largest })
            }
            _ if largest >= requested
                && !has_reclaimed_enough(allocated, 0, self.options.growth_limit().into()) =>
            {
                Some(Fragmentation::AllButFull)
            }
            Allocator::Regions(regions) => {
                Some(Fragmentation::Regions { largest, free_regions: regions.free_for_mutators() })
            }
            Allocator::DlMalloc(malloc) => Some(Fragmentation::MallocSpace {
                largest,
                in_use: malloc.lock().bytes_charged(),
                capacity: space.reserved().size().into(),
            }),
            _ => Some(Fragmentation::Bytes { largest }),
        };
        OomMessage {
            dialect: self.options.version().dialect,
            requested,
            free_bytes,
            allocated,
            target_footprint: self.target_footprint(),
            growth_limit: self.options.growth_limit().into(),
            fragmentation,
        }
    }
}
