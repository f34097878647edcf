//! One heap and its collector: who may run a cycle, and what follows it.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};

use heapglass_gc::concurrent_copying::ConcurrentCopying;
use heapglass_gc::zygote::{self, ZygoteTooLarge};
use heapglass_gc::{
    Cause, CollectorType, Cycle, Event, Fillers, Gc, GcOptions, GcType, Monitor, Observer, Report,
    Request, mark_sweep,
};
use heapglass_heap::{Android, Heap, MIB, ReserveError};

use crate::clock::Clock;
use crate::marker_pool::MarkerPool;
use crate::policy::{Outcome, Targets};
use crate::thread_list::ThreadList;
use crate::{BootClasses, RuntimeOptions, ThreadStatus};

/// Below this, Android 4.4 finds a sticky cycle not worth its while.
pub(crate) const MIN_SPACE_FOR_STICKY: u32 = 2 * MIB;

/// Whether a cycle is running or about to, and on whose account.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GcActivity {
    Idle,
    /// The heap has passed its concurrent start.
    Triggered,
    /// Somebody asked for this one.
    Ordered,
}

struct GcState {
    activity: GcActivity,
    /// The cycle that the daemon has yet to pick up.
    for_daemon: Option<Request>,
    completed: u64,
    last_type: GcType,
    next_type: GcType,
    /// The time and the bytes allocated when the last cycle ended.
    last_end: (u64, u64),
    stopping: bool,
}

pub struct Runtime<O> {
    pub gc: Arc<Gc<O>>,
    pub classes: BootClasses,
    pub options: RuntimeOptions,
    pub(crate) threads: Arc<ThreadList>,
    pub(crate) copying: Option<Arc<ConcurrentCopying<O>>>,
    state: Monitor<GcState>,
    /// Mirrors `state.activity != Idle`, for the allocation path.
    is_busy: AtomicBool,
    pub(crate) target_footprint: AtomicU64,
    concurrent_start: AtomicU64,
}

impl<O> Drop for Runtime<O> {
    fn drop(&mut self) {
        self.threads.drop_jobs();
    }
}

impl<O: Observer> Runtime<O> {
    pub fn new(options: RuntimeOptions, observer: O) -> Result<Arc<Self>, ReserveError> {
        let heap = Heap::new(options.heap_config())?;
        let classes = BootClasses::load(&heap);
        let threads = ThreadList::new(MarkerPool::new(options.markers), Clock::new(O::STEPPED));
        let threads = Arc::new(threads);
        let fillers = Fillers { object: classes.object, int_array: classes.int_array };
        let RuntimeOptions { markers, verify_heap, root_capacity: global_roots, .. } = options;
        let gc_options = GcOptions { markers, verify_heap, global_roots };
        let gc = Arc::new(Gc::new(heap, observer, threads.clone(), fillers, gc_options));
        let is_copying = options.collector == CollectorType::ConcurrentCopying;
        let targets = Targets::initial(&options);
        Ok(Arc::new(Self {
            copying: is_copying.then(|| ConcurrentCopying::new(&gc)),
            gc,
            classes,
            options,
            threads,
            state: Monitor::new(GcState {
                activity: GcActivity::Idle,
                for_daemon: None,
                completed: 0,
                last_type: GcType::Full,
                next_type: targets.next_type,
                last_end: (0, 0),
                stopping: false,
            }),
            is_busy: AtomicBool::new(false),
            target_footprint: targets.footprint.into(),
            concurrent_start: targets.concurrent_start.into(),
        }))
    }

    #[inline(always)]
    pub fn heap(&self) -> &Heap {
        &self.gc.heap
    }

    /// Nanoseconds since start-up.
    pub fn now(&self) -> u64 {
        self.threads.clock.now()
    }

    pub fn threads(&self) -> Vec<ThreadStatus> {
        self.threads.statuses()
    }

    pub fn target_footprint(&self) -> u64 {
        self.target_footprint.load(Relaxed)
    }

    #[inline]
    pub fn concurrent_start(&self) -> Option<u64> {
        self.options.collector.is_concurrent().then(|| self.concurrent_start.load(Relaxed))
    }

    pub fn activity(&self) -> GcActivity {
        self.state.read(|state| state.activity)
    }

    pub(crate) fn next_type(&self) -> GcType {
        self.state.read(|state| state.next_type)
    }

    /// The type that runs when the runtime itself wants `gc_type`.
    pub(crate) fn adjusted(&self, gc_type: GcType) -> GcType {
        let is_small = self.heap().allocation_space().used().size() < MIN_SPACE_FOR_STICKY;
        match gc_type {
            GcType::Sticky if self.options.android == Android::KitKat && is_small => {
                GcType::Partial
            }
            _ => gc_type,
        }
    }

    fn claim(&self, state: &mut GcState, activity: GcActivity) -> Option<()> {
        (state.activity == GcActivity::Idle).then(|| {
            state.activity = activity;
            self.is_busy.store(true, Relaxed);
        })
    }

    /// After an allocation. A request that would have to wait for another cycle is dropped.
    #[inline]
    pub(crate) fn check_concurrent_start(&self, bytes_allocated: u64) {
        let passed = self.concurrent_start().is_some_and(|start| bytes_allocated >= start);
        if passed && !self.is_busy.load(Relaxed) {
            self.state.update(|state| {
                if self.claim(state, GcActivity::Triggered).is_some() {
                    let gc_type = self.adjusted(state.next_type);
                    state.for_daemon = Some(Request::new(gc_type, Cause::Background));
                }
            });
        }
    }

    /// Has the GC daemon run a cycle of exactly this type, once any other is over.
    pub async fn order_gc(&self, request: Request) {
        self.state.wait_for(|state| self.claim(state, GcActivity::Ordered)).await;
        self.state.update(|state| state.for_daemon = Some(request));
    }

    /// The type of the cycle that was waited for, if one was running. The caller must not be
    /// runnable.
    pub(crate) async fn wait_for_gc_to_complete(&self) -> Option<GcType> {
        let running =
            self.state.read(|it| (it.activity != GcActivity::Idle).then_some(it.completed))?;
        let over = |it: &mut GcState| (it.completed > running).then_some(it.last_type);
        Some(self.state.wait_for(over).await)
    }

    /// Runs a cycle on the calling thread, which must not be runnable.
    pub(crate) async fn collect(&self, request: Request) {
        self.state.wait_for(|state| self.claim(state, GcActivity::Ordered)).await;
        self.run_cycle(request).await;
    }

    /// The life of the GC daemon.
    pub(crate) async fn serve_as_daemon(&self) {
        let next = |state: &mut GcState| match state.for_daemon.take() {
            None if !state.stopping => None,
            request => Some(request),
        };
        while let Some(request) = self.state.wait_for(next).await {
            self.run_cycle(request).await;
        }
        self.threads.markers.stop();
    }

    /// The daemon and the markers end once they are idle. No mutator may be left.
    pub(crate) fn stop_daemons(&self) {
        self.state.update(|state| state.stopping = true);
    }

    async fn run_cycle(&self, request: Request) {
        let collector = self.options.collector;
        let request = Request { gc_type: collector.nearest_type(request.gc_type), ..request };
        let cycle = Cycle::new(&self.gc, collector, request);
        let bytes_at_start = self.heap().bytes_allocated();
        cycle.announce(Event::CycleStarted { collector, request }).await;
        match &self.copying {
            Some(copying) => copying.collect(&cycle).await,
            None => mark_sweep::collect(&cycle, collector.is_concurrent()).await,
        }
        let mut report = cycle.finish();
        self.resize(&report, bytes_at_start);
        report.log = self.log_line(&report);
        cycle.report(Event::CycleFinished(&report));
        self.finish(request.gc_type);
        cycle.step().await;
    }

    fn finish(&self, gc_type: GcType) {
        self.state.update(|state| {
            state.completed += 1;
            state.last_type = gc_type;
            state.activity = GcActivity::Idle;
            self.is_busy.store(false, Relaxed);
        });
    }

    fn resize(&self, report: &Report, bytes_at_start: u64) {
        let bytes_allocated = self.heap().bytes_allocated();
        let freed = report.freed.bytes + report.freed_large.bytes;
        self.state.update(|state| {
            let (last_time, last_bytes) = state.last_end;
            let idle_ms = report.started.saturating_sub(last_time) / 1_000_000;
            let outcome = Outcome {
                gc_type: report.request.gc_type,
                bytes_allocated,
                duration_ms: report.duration / 1_000_000,
                allocation_rate: bytes_at_start.saturating_sub(last_bytes) * 1000 / idle_ms.max(1),
                allocated_during_cycle: bytes_allocated
                    .saturating_add_signed(freed)
                    .saturating_sub(bytes_at_start),
            };
            let old =
                Targets { footprint: self.target_footprint(), ..Targets::initial(&self.options) };
            let new = old.after(outcome, &self.options);
            self.target_footprint.store(new.footprint, Relaxed);
            self.concurrent_start.store(new.concurrent_start, Relaxed);
            state.next_type = new.next_type;
            state.last_end = (report.started + report.duration, bytes_allocated);
        });
    }

    /// ART's `PreZygoteFork`. The caller must not be runnable.
    pub(crate) async fn pre_zygote_fork(&self) -> Result<(), ZygoteTooLarge> {
        let is_first = !self.heap().has_zygote_space();
        let kitkat = self.options.android == Android::KitKat;
        let request =
            Request::new(GcType::Full, if kitkat { Cause::Explicit } else { Cause::Background });
        if kitkat || is_first {
            self.collect(request).await;
        }
        if !is_first {
            return Ok(());
        }
        self.state.wait_for(|state| self.claim(state, GcActivity::Ordered)).await;
        let result = zygote::fork(&Cycle::new(&self.gc, self.options.collector, request)).await;
        self.finish(GcType::Full);
        result
    }
}
