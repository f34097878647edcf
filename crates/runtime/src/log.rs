//! The runtime's figures, put into Android's words.

use heapglass_formats::logcat::{Dialect, GcLine, OomMessage};
use heapglass_gc::{CollectorType, GcType, Observer, Report};
use heapglass_heap::{Android, Space, SpaceName};

use crate::Runtime;

impl<O: Observer> Runtime<O> {
    fn dialect(&self) -> Dialect {
        match self.options.android {
            Android::KitKat => Dialect::Art44,
            Android::Nougat => Dialect::Art7,
        }
    }

    /// `Runtime.totalMemory()`.
    fn total_memory(&self) -> u64 {
        let heap = self.heap();
        let total = match self.options.android {
            Android::KitKat => {
                let spaces = heap.spaces().iter().filter(|space| space.name != SpaceName::Image);
                spaces.map(Space::footprint).sum()
            }
            _ => self.target_footprint(),
        };
        total.max(heap.bytes_allocated())
    }

    pub(crate) fn log_line(&self, report: &Report) -> String {
        let scope = match report.request.gc_type {
            GcType::Sticky => "sticky partial ",
            GcType::Partial => "partial ",
            GcType::Full => "",
        };
        let algorithm = match report.collector {
            CollectorType::ConcurrentMarkSweep => "concurrent mark sweep",
            CollectorType::MarkSweep => "mark sweep",
            CollectorType::ConcurrentCopying => "concurrent copying",
        };
        let line = GcLine {
            dialect: self.dialect(),
            cause: report.request.cause.name(),
            collector: &format!("{scope}{algorithm}"),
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
        let fragmented = free_bytes >= requested && space.name != SpaceName::LargeObject;
        OomMessage {
            dialect: self.dialect(),
            requested,
            free_bytes,
            until_oom: u64::from(self.options.growth_limit()).saturating_sub(allocated),
            largest_contiguous: fragmented.then(|| space.largest_free_block().into()),
        }
    }
}
