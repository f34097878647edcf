//! One cycle's means of talking to the threads and the observer, and its running totals.

use std::ops::{AddAssign, Deref};
use std::sync::Arc;

use heapglass_heap::{Address, Lock, Retention, Space};

use crate::{
    Checkpoint, CollectorType, Event, Gc, GcType, Job, Observer, Phase, Request, RootTable, job,
};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Tally {
    pub objects: i64,
    pub bytes: i64,
}

impl AddAssign for Tally {
    fn add_assign(&mut self, more: Self) {
        self.objects += more.objects;
        self.bytes += more.bytes;
    }
}

/// What a cycle did. Times are in nanoseconds.
#[derive(Clone, Debug)]
pub struct Report {
    pub collector: CollectorType,
    pub request: Request,
    pub started: u64,
    pub duration: u64,
    /// Each includes the wait for the threads to stop.
    pub pauses: Vec<u64>,
    pub freed: Tally,
    pub freed_large: Tally,
    pub scanned_by_marker: Vec<u64>,
    /// How often a mutator took a barrier's slow path, or faulted on a page.
    pub slow_paths: u64,
    /// The runtime fills this in once it has resized the heap.
    pub log: String,
}

pub struct Cycle<O> {
    gc: Arc<Gc<O>>,
    pub(crate) collector: CollectorType,
    pub(crate) request: Request,
    pub(crate) totals: Lock<Report>,
}

/// Proof that all mutators are suspended.
#[must_use = "the threads stay suspended until this is given back"]
pub(crate) struct Pause {
    requested: u64,
}

impl Pause {
    /// Leaves out of the reported pause what stands in for hardware.
    pub fn discount(&mut self, nanos: u64) {
        self.requested += nanos;
    }
}

impl<O> Deref for Cycle<O> {
    type Target = Gc<O>;

    #[inline(always)]
    fn deref(&self) -> &Gc<O> {
        &self.gc
    }
}

impl<O: Observer> Cycle<O> {
    /// How many objects a loop handles before it looks up.
    pub(crate) const BUDGET: usize = if O::STEPPED { 1 } else { 1024 };

    pub fn new(gc: &Arc<Gc<O>>, collector: CollectorType, request: Request) -> Arc<Self> {
        let totals = Lock::new(Report {
            collector,
            request,
            started: gc.world.now(),
            duration: 0,
            pauses: Vec::new(),
            freed: Tally::default(),
            freed_large: Tally::default(),
            scanned_by_marker: vec![0; gc.options.markers],
            slow_paths: 0,
            log: String::new(),
        });
        Arc::new(Self { gc: gc.clone(), collector, request, totals })
    }

    pub fn finish(&self) -> Report {
        let report = self.totals.lock().clone();
        Report { duration: self.world.now() - report.started, ..report }
    }

    /// Enters a phase of many steps.
    pub(crate) async fn begin(&self, phase: Phase) {
        self.announce(Event::Phase(phase)).await;
    }

    /// A phase that is one step.
    pub(crate) async fn phase(&self, phase: Phase, work: impl FnOnce()) {
        self.report(Event::Phase(phase));
        work();
        self.step().await;
    }

    pub(crate) async fn pause(&self) -> Pause {
        let requested = self.world.now();
        self.world.suspend_all().await;
        self.announce(Event::Paused).await;
        Pause { requested }
    }

    fn record(&self, pause: Pause) {
        self.totals.lock().pauses.push(self.world.now() - pause.requested);
        self.report(Event::Resumed);
    }

    pub(crate) async fn resume(&self, pause: Pause) {
        self.record(pause);
        self.world.resume_all();
        self.step().await;
    }

    /// Ends the pause, but has `flip` run for each thread before that thread goes on.
    pub(crate) async fn resume_flipping(&self, pause: Pause, flip: Job<Checkpoint>) {
        self.record(pause);
        self.step().await;
        self.begin(Phase::FlipThreadRoots).await;
        self.world.flip_thread_roots(flip).await;
    }

    /// Ends when every thread has passed a safepoint.
    pub(crate) async fn empty_checkpoint(&self) {
        self.world.run_checkpoint(job(&Arc::new(()), |_, _| async {})).await;
    }

    /// Replaces each root by what `mark` makes of it, one a step.
    pub(crate) async fn visit_roots(&self, table: &RootTable, mark: impl Fn(Address) -> Address) {
        for (root, old) in table.roots() {
            let object = mark(old);
            if object != old {
                table.replace(root.index, old, object);
            }
            self.announce(Event::RootVisited { root, object }).await;
        }
    }

    pub(crate) async fn visit_thread_roots(
        &self,
        at: &Checkpoint,
        mark: impl Fn(Address) -> Address,
    ) {
        if at.by_collector {
            self.announce(Event::CheckpointRunFor(at.thread.id)).await;
        }
        self.visit_roots(&at.thread.roots, mark).await;
    }

    pub(crate) async fn visit_all_roots(&self, _: &Pause, mark: impl Fn(Address) -> Address) {
        for thread in self.world.mutators() {
            self.visit_roots(&thread.roots, &mark).await;
        }
        self.visit_runtime_roots(mark).await;
    }

    /// Visits the roots that belong to the runtime, and not to a thread.
    pub(crate) async fn visit_runtime_roots(&self, mark: impl Fn(Address) -> Address) {
        self.visit_roots(&self.roots, &mark).await;
        if !self.unloads_classes() {
            self.update_class_loaders(mark);
        }
    }

    pub(crate) fn update_class_loaders(&self, mark: impl Fn(Address) -> Address) {
        self.class_loaders
            .roots()
            .for_each(|(root, old)| self.class_loaders.replace(root.index, old, mark(old)));
    }

    pub(crate) fn unloads_classes(&self) -> bool {
        self.heap.config.version().unloads_classes && !self.is_young()
    }

    pub(crate) fn is_young(&self) -> bool {
        self.request.gc_type == GcType::Sticky
    }

    pub(crate) fn is_immune(&self, space: &Space) -> bool {
        match space.retention() {
            Retention::NeverCollect => true,
            Retention::FullCollect => {
                self.request.gc_type != GcType::Full || !self.collector.collects_zygote()
            }
            Retention::AlwaysCollect => false,
        }
    }

    pub(crate) fn immune_spaces(&self) -> impl Iterator<Item = &Space> {
        self.heap.spaces().iter().filter(|space| self.is_immune(space))
    }

    pub(crate) fn collected_spaces(&self) -> impl Iterator<Item = &Space> {
        self.heap.spaces().iter().filter(|space| !self.is_immune(space))
    }

    /// Takes back every TLAB, run and thread-local allocation stack, and swaps the stacks.
    pub(crate) fn revoke_buffers_and_swap_stacks(&self, _: &Pause) {
        self.world.mutators().iter().for_each(|thread| thread.buffers.revoke(&self.heap));
        self.heap.swap_stacks();
    }

    pub(crate) fn record_free(&self, freed: Tally, large: bool) {
        self.heap.add_bytes_allocated(-freed.bytes);
        let totals = &mut *self.totals.lock();
        *(if large { &mut totals.freed_large } else { &mut totals.freed }) += freed;
    }
}
