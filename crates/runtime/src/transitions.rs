//! What going to the background, and coming back, does to the heap.

use heapglass_gc::{Cause, CollectorType, GcType, Observer, Request};
use heapglass_heap::MainSpace;
use heapglass_heap::android::Background;

use crate::daemons::SECOND;
use crate::{HeapTask, Runtime};

const TRANSITION_DELAY: u64 = 5 * SECOND;
const TIME_BETWEEN_OOM_COMPACTIONS: u64 = 100 * SECOND;

#[derive(Default)]
pub(crate) struct ProcessState {
    pub in_background: bool,
    last_oom_compaction: u64,
}

impl<O: Observer> Runtime<O> {
    /// Homogeneous space compaction needs two RosAlloc spaces.
    pub fn can_compact(&self) -> bool {
        self.collector().main_space(self.options.android) == MainSpace::RosAlloc
    }

    /// Whether this heap has the spaces for that collector.
    pub fn can_change_to(&self, to: CollectorType) -> bool {
        self.options.collector.spec().is_interchangeable
            && to.spec().is_interchangeable
            && to.versions().contains(&self.options.android)
    }

    /// True at most once in a hundred seconds, start-up included.
    pub(crate) fn may_compact_before_oom(&self) -> bool {
        let process = &mut *self.process.lock();
        let may = self.can_compact()
            && self.options.compacts_before_oom
            && self.now() - process.last_oom_compaction > TIME_BETWEEN_OOM_COMPACTIONS;
        if may {
            process.last_oom_compaction = self.now();
        }
        may
    }

    /// ART's `UpdateProcessState`. Returns what it has planned, and how many nanoseconds from now.
    /// That replaces whatever was planned before.
    pub fn update_process_state(&self, in_background: bool) -> Option<(HeapTask, u64)> {
        let (process, options) = (&mut *self.process.lock(), &self.options);
        if std::mem::replace(&mut process.in_background, in_background) == in_background {
            return None;
        }
        let has_rosalloc = options.collector.main_space(options.android) == MainSpace::RosAlloc;
        let by_default = if options.low_memory_mode {
            HeapTask::ChangeCollector(CollectorType::MOVER)
        } else {
            HeapTask::Compact
        };
        let planned = match (options.version().in_background, in_background) {
            (Background::Transition, true) if has_rosalloc => {
                Some((options.background_task.unwrap_or(by_default), TRANSITION_DELAY))
            }
            (Background::Transition, false) if has_rosalloc => {
                Some((HeapTask::ChangeCollector(options.collector), 0))
            }
            (Background::FullCycle, true) => {
                Some((HeapTask::Collect(Request::new(GcType::Full, Cause::CollectorTransition)), 0))
            }
            _ => None,
        };
        let planned =
            planned.filter(|&(task, _)| task != HeapTask::ChangeCollector(self.collector()));
        self.agenda.update(|agenda| {
            agenda.transition = planned.map(|(task, delay)| (task, self.now() + delay))
        });
        planned
    }

    pub(crate) fn growth_multiplier(&self) -> f64 {
        self.options.growth_multiplier(self.process.lock().in_background)
    }
}
