//! The work of the daemons other than the GC's own: reference queue, finalizer, finalizer watchdog
//! and heap trimmer.
//!
//! The threaded driver gives each a thread, which does this work when it is due. The stepped
//! driver has it done as a cycle ends, or as `sleep` moves its clock.

use std::collections::VecDeque;

use heapglass_gc::{GcSpec, Observer, Report, Root};
use heapglass_heap::Address;
use heapglass_heap::android::Trim;

use crate::{Decision, HeapTask, Mutator, Runtime};

pub(crate) const SECOND: u64 = 1_000_000_000;
const TRIM_DELAY: u64 = 5 * SECOND;
const TIME_BETWEEN_TRIMS_IN_KITKAT: u64 = 2 * SECOND;

/// Times are the runtime's clock's.
#[derive(Default)]
pub(crate) struct Agenda {
    /// A cycle has cleared references that are not in their queues yet.
    pub has_cleared_references: bool,
    /// Indexes of the runtime's roots, each a finalizer reference.
    pub to_finalize: VecDeque<u32>,
    /// The type index of the object being finalized, and when that must be over.
    pub finalizing: Option<(u32, u64)>,
    /// The type index of an object whose finalizer has overrun: Android kills the process.
    pub timed_out: Option<u32>,
    pub transition: Option<(HeapTask, u64)>,
    pub trim_at: Option<u64>,
    last_trim: Option<u64>,
    pub stopping: bool,
}

impl Agenda {
    pub fn next_heap_task_at(&self) -> Option<u64> {
        self.transition.map(|it| it.1).into_iter().chain(self.trim_at).min()
    }

    pub fn watchdog_deadline(&self) -> Option<u64> {
        self.finalizing.filter(|_| self.timed_out.is_none()).map(|it| it.1)
    }
}

impl<O: Observer> Runtime<O> {
    /// Called as a cycle ends.
    pub(crate) fn plan_after(&self, report: &Report) {
        let now = self.now();
        let is_sparse =
            self.heap().bytes_allocated() * 4 <= self.heap().allocation_space().footprint() * 3;
        let in_background = self.process.lock().in_background;
        self.agenda.update(|agenda| {
            agenda.has_cleared_references = true;
            let is_rested =
                agenda.last_trim.is_none_or(|last| now - last >= TIME_BETWEEN_TRIMS_IN_KITKAT);
            agenda.trim_at = match self.options.version().trim {
                // Five idle seconds: each such cycle starts them anew.
                Trim::WhenIdleAfterConcurrentCycle
                    if GcSpec::of(report.request).name == "GC_CONCURRENT" =>
                {
                    Some(now + TRIM_DELAY)
                }
                Trim::WhenSparseInBackground if in_background && is_sparse && is_rested => {
                    Some(now)
                }
                Trim::WhenIdleAfterConcurrentCycle | Trim::WhenSparseInBackground => agenda.trim_at,
                Trim::SoonAfterAnyCycle => agenda.trim_at.or(Some(now + TRIM_DELAY)),
            };
        });
        if O::STEPPED {
            self.enqueue_cleared_references();
        }
    }

    /// The reference queue daemon's work. The program's own queue is read at once, so only the
    /// finalizer's holds anything.
    pub(crate) fn enqueue_cleared_references(&self) {
        self.agenda.update(|agenda| {
            agenda.has_cleared_references = false;
            agenda.to_finalize.extend(self.gc.take_cleared_finalizer_references());
        });
    }

    pub fn has_pending_finalizers(&self) -> bool {
        self.agenda.read(|agenda| !agenda.to_finalize.is_empty())
    }

    /// When the next trim or transition is due.
    pub fn next_heap_task_at(&self) -> Option<u64> {
        self.agenda.read(Agenda::next_heap_task_at)
    }

    /// The watchdog's work. Returns the type index of the object whose finalizer has overrun.
    pub fn check_finalizer_watchdog(&self) -> Option<u32> {
        self.agenda.update(|agenda| {
            if agenda.watchdog_deadline().is_some_and(|deadline| deadline <= self.now()) {
                agenda.timed_out = agenda.finalizing.map(|it| it.0);
                let (type_index, seconds) =
                    (agenda.timed_out?, self.options.finalizer_timeout / SECOND);
                self.decide(Decision::FinalizerTimeout { type_index, seconds });
            }
            agenda.timed_out
        })
    }

    /// The heap trimmer's work, and with it the transitions: has the GC daemon do one thing that
    /// is due. False if nothing is.
    pub async fn order_due_heap_task(&self) -> bool {
        let now = self.now();
        let due = self.agenda.update(|agenda| {
            let transition = agenda.transition.take_if(|it| it.1 <= now).map(|it| it.0);
            transition.or_else(|| {
                agenda.last_trim = Some(agenda.trim_at.take_if(|at| *at <= now)?.max(now));
                Some(HeapTask::Trim)
            })
        });
        if let Some(task) = due {
            self.order(task).await;
        }
        due.is_some()
    }

    pub(crate) fn trim(&self) {
        let heap = self.heap();
        let released = heap.spaces().iter().map(|space| space.trim(heap)).sum();
        self.decide(Decision::Trim { released });
    }

    /// `System.runFinalization()` on real threads. The caller must not be runnable.
    pub async fn wait_for_finalizers(&self) {
        let is_done = |it: &Agenda| {
            !it.has_cleared_references && it.to_finalize.is_empty() && it.finalizing.is_none()
        };
        self.agenda.wait_until(|agenda| is_done(agenda) || agenda.timed_out.is_some()).await;
    }
}

/// An object whose finalizer is running. Its reference holds it until `end_finalizer`.
#[must_use]
pub struct Finalizing(Root);

impl<O: Observer> Mutator<O> {
    /// The finalizer daemon's work begins with this: the next object to finalize.
    pub fn begin_finalizer(&self) -> Option<(Finalizing, Address)> {
        let (runtime, memory) = (&self.runtime, &self.runtime.heap().memory);
        let deadline = runtime.now() + runtime.options.finalizer_timeout;
        runtime.agenda.update(|agenda| {
            loop {
                let root = Root { thread: None, index: agenda.to_finalize.pop_front()? };
                // Both are there, unless a disabled barrier has lost one.
                let reference = Some(self.load_root(runtime.gc.roots.get(root.index)))
                    .filter(|it| !it.is_null());
                if let Some(object) = reference
                    .map(|it| self.load(it, memory.layout.zombie()))
                    .filter(|it| !it.is_null())
                {
                    agenda.finalizing = Some((self.class_of(object).type_index(memory), deadline));
                    return Some((Finalizing(root), object));
                }
            }
        })
    }

    /// An object is finalized once, even if its finalizer has made it reachable again.
    pub fn end_finalizer(&self, Finalizing(root): Finalizing) {
        let (runtime, table) = (&self.runtime, &self.runtime.gc.roots);
        if let Some(reference) =
            Some(self.load_root(table.get(root.index))).filter(|it| !it.is_null())
        {
            self.store(reference, runtime.heap().memory.layout.zombie(), Address::NULL);
            table.remove(root);
        }
        runtime.agenda.update(|agenda| agenda.finalizing = None);
    }
}
