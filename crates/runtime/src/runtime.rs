//! One heap and its collector: who may run a cycle, and what follows it.

mod verify;

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU8, AtomicU64};

use heapglass_gc::zygote::ZygoteTooLarge;
use heapglass_gc::{
    Cause, CollectorType, Collectors, Cycle, Event, Fillers, Gc, GcOptions, GcType, Monitor,
    Observer, Request, Young,
};
use heapglass_heap::android::ForkCollection;
use heapglass_heap::{Heap, Lock, MIB, MainSpace, ReserveError};
use verify::{Moment, Verification};

use crate::clock::Clock;
use crate::daemons::Agenda;
use crate::marker_pool::MarkerPool;
use crate::monitors::Monitors;
use crate::native::NativeBytes;
use crate::policy::Targets;
use crate::thread_list::ThreadList;
use crate::transitions::ProcessState;
use crate::{
    AllocationStats, AllocatorType, BootClasses, Decision, Journal, RuntimeOptions, ThreadStatus,
};

/// Below this, Android 4.4 finds a sticky cycle not worth its while.
pub(crate) const MIN_SPACE_FOR_STICKY: u32 = 2 * MIB;

/// What a thread is told that has waited for a task that collected nothing: the weakest there is.
const NO_CYCLE: Request =
    Request { gc_type: GcType::Sticky, cause: Cause::Background, clear_soft: false };

/// What only one thread at a time may do to the heap.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum HeapTask {
    Collect(Request),
    /// Homogeneous space compaction. Does nothing unless `can_compact`.
    Compact,
    /// Does nothing unless `can_change_to` allows it.
    ChangeCollector(CollectorType),
    Trim,
}

/// Whether a cycle is running or about to, and on whose account.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GcActivity {
    Idle,
    /// The heap has passed its concurrent start.
    Triggered,
    /// Somebody asked for this one.
    Ordered,
}

pub(crate) struct GcState {
    activity: GcActivity,
    /// What the daemon has yet to pick up.
    for_daemon: Option<HeapTask>,
    completed: u64,
    last_request: Request,
    pub targets: Targets,
    /// The time and the bytes allocated when the last cycle ended.
    pub last_end: (u64, u64),
    stopping: bool,
}

pub struct Runtime<O> {
    pub gc: Arc<Gc<O>>,
    pub classes: BootClasses,
    pub options: RuntimeOptions,
    pub(crate) threads: Arc<ThreadList>,
    pub collectors: Collectors<O>,
    /// An index into the table of collectors.
    collector: AtomicU8,
    pub(crate) process: Lock<ProcessState>,
    pub(crate) agenda: Monitor<Agenda>,
    pub(crate) native: Lock<NativeBytes>,
    pub(crate) journal: Lock<Journal>,
    pub(crate) monitors: Lock<Monitors>,
    pub(crate) allocation_stats: Lock<AllocationStats>,
    verification: Lock<Verification>,
    pub(crate) state: Monitor<GcState>,
    /// Mirrors `state.activity != Idle`, for the allocation path.
    is_busy: AtomicBool,
    pub(crate) target_footprint: AtomicU64,
    pub(crate) concurrent_start: AtomicU64,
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
        let RuntimeOptions {
            markers,
            verify_heap,
            verify_young_cycles,
            read_barrier,
            conservative_stacks,
            root_capacity: global_roots,
            ..
        } = options;
        let gc_options = GcOptions {
            markers,
            verify_heap,
            verify_young_cycles,
            read_barrier,
            conservative_stacks,
            global_roots,
        };
        let gc = Arc::new(Gc::new(heap, observer, threads.clone(), fillers, gc_options)?);
        threads.reset_entry_points(|it| {
            it.allocator = AllocatorType::for_collector(options.collector, &options)
        });
        let targets = Targets::initial(&options);
        let runtime = Arc::new(Self {
            collectors: Collectors::new(&gc, options.collector)?,
            collector: AtomicU8::new(options.collector as u8),
            process: Lock::default(),
            agenda: Monitor::default(),
            native: Lock::new(NativeBytes::new(&options)),
            journal: Lock::default(),
            monitors: Lock::default(),
            allocation_stats: Lock::default(),
            verification: Lock::default(),
            gc,
            classes,
            options,
            threads,
            state: Monitor::new(GcState {
                activity: GcActivity::Idle,
                for_daemon: None,
                completed: 0,
                last_request: Request::new(GcType::Full, Cause::Background),
                targets,
                last_end: (0, 0),
                stopping: false,
            }),
            is_busy: AtomicBool::new(false),
            target_footprint: 0.into(),
            concurrent_start: 0.into(),
        });
        runtime.state.update(|state| runtime.set_targets(state, targets));
        Ok(runtime)
    }

    #[inline(always)]
    pub fn heap(&self) -> &Heap {
        &self.gc.heap
    }

    #[inline]
    pub fn collector(&self) -> CollectorType {
        CollectorType::from_index(self.collector.load(Relaxed))
    }

    pub fn allocator(&self) -> AllocatorType {
        AllocatorType::for_collector(self.collector(), &self.options)
    }

    /// Switches every thread to or from the instrumented entry points.
    pub fn track_allocations(&self, on: bool) {
        self.threads.reset_entry_points(|entry_points| entry_points.instrumented = on);
    }

    pub fn allocation_stats(&self) -> AllocationStats {
        self.allocation_stats.lock().clone()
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
        Some(self.concurrent_start.load(Relaxed))
            .filter(|&start| start != u64::MAX && self.collector().is_concurrent())
    }

    pub fn activity(&self) -> GcActivity {
        self.state.read(|state| state.activity)
    }

    /// What the last cycle's resizing has planned, as this collector can run it.
    pub(crate) fn planned_type(&self) -> GcType {
        let planned = self.adjusted(self.state.read(|state| state.targets.next_type));
        let planned = if planned == GcType::Partial { self.non_sticky_type() } else { planned };
        self.collector().type_for(Request::new(planned, Cause::Background))
    }

    pub(crate) fn non_sticky_type(&self) -> GcType {
        let has_partial =
            self.heap().has_zygote_space() || self.options.version().has_partial_cycles_before_fork;
        if has_partial && self.collector().gc_types().contains(&GcType::Partial) {
            GcType::Partial
        } else {
            GcType::Full
        }
    }

    pub fn native_bytes(&self) -> u64 {
        self.native.lock().bytes
    }

    /// The type that runs when the runtime itself wants `gc_type`.
    pub(crate) fn adjusted(&self, gc_type: GcType) -> GcType {
        let is_small = self.heap().allocation_space().used().size() < MIN_SPACE_FOR_STICKY;
        match gc_type {
            _ if self.collectors.wants_whole_heap() => GcType::Full,
            _ if self.collector().spec().young == Young::InNursery => GcType::Sticky,
            GcType::Sticky if self.options.version().sticky_needs_large_space && is_small => {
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

    /// After an allocation.
    #[inline]
    pub(crate) fn check_concurrent_start(&self, allocated: u64) {
        if let Some(threshold) = self
            .concurrent_start()
            .filter(|&start| allocated >= start && !self.is_busy.load(Relaxed))
        {
            let gc_type = self.planned_type();
            let decide = || {
                self.decide(Decision::ConcurrentStart {
                    allocated,
                    threshold,
                    next_type: gc_type.name(),
                })
            };
            self.request_concurrent_gc(Request::new(gc_type, Cause::Background), decide);
        }
    }

    /// A request that would have to wait for another cycle is dropped; otherwise it is `granted`.
    #[cold]
    pub(crate) fn request_concurrent_gc(&self, request: Request, granted: impl FnOnce()) {
        self.state.update(|state| {
            if self.claim(state, GcActivity::Triggered).is_some() {
                granted();
                state.for_daemon = Some(HeapTask::Collect(request));
            }
        });
    }

    /// Has the GC daemon do exactly this, once any cycle is over.
    pub async fn order(&self, task: HeapTask) {
        self.state.wait_for(|state| self.claim(state, GcActivity::Ordered)).await;
        self.state.update(|state| state.for_daemon = Some(task));
    }

    /// Gives the number of the cycle that is running.
    pub(crate) fn running_cycle(&self) -> Option<u64> {
        self.state.read(|it| (it.activity != GcActivity::Idle).then_some(it.completed))
    }

    /// Returns the request of the last cycle to end. The caller must not be runnable.
    pub(crate) async fn wait_for_end_of(&self, cycle: u64) -> Request {
        self.state.wait_for(|it| (it.completed > cycle).then_some(it.last_request)).await
    }

    /// On the calling thread, which must not be runnable.
    pub(crate) async fn perform(&self, task: HeapTask) {
        self.state.wait_for(|state| self.claim(state, GcActivity::Ordered)).await;
        self.run(task).await;
    }

    /// The life of the GC daemon.
    pub(crate) async fn serve_as_daemon(&self) {
        let next = |state: &mut GcState| match state.for_daemon.take() {
            None if !state.stopping => None,
            task => Some(task),
        };
        while let Some(task) = self.state.wait_for(next).await {
            self.run(task).await;
        }
        self.threads.markers.stop();
    }

    /// The daemon and the markers end once they are idle. No mutator may be left.
    pub(crate) fn stop_daemons(&self) {
        self.state.update(|state| state.stopping = true);
    }

    /// The heap has been claimed for `task`.
    async fn run(&self, task: HeapTask) {
        let (current, android) = (self.collector(), self.options.android);
        let moving_cycle = |cause| (CollectorType::MOVER, Request::new(GcType::Full, cause));
        let (collector, request) = match task {
            HeapTask::Collect(request) => {
                (current, Request { gc_type: current.type_for(request), ..request })
            }
            HeapTask::Compact if self.can_compact() => moving_cycle(Cause::HomogeneousSpaceCompact),
            HeapTask::ChangeCollector(to) if self.can_change_to(to) => {
                if to.main_space(android) == current.main_space(android) {
                    self.change_collector(to);
                    return self.finish(NO_CYCLE);
                }
                moving_cycle(Cause::CollectorTransition)
            }
            HeapTask::Trim => {
                self.trim();
                return self.finish(NO_CYCLE);
            }
            HeapTask::Compact | HeapTask::ChangeCollector(_) => return self.finish(NO_CYCLE),
        };

        let cycle = Cycle::new(&self.gc, collector, request);
        let bytes_at_start = self.heap().bytes_allocated();
        cycle.announce(Event::CycleStarted { collector, request }).await;
        let pause_before = self.verify_heap(Moment::BeforeCycle).await;
        match task {
            HeapTask::Collect(_) | HeapTask::Trim => self.collectors.collect(&cycle).await,
            HeapTask::Compact => self.collectors.move_to(&cycle, MainSpace::RosAlloc, &|| {}).await,
            HeapTask::ChangeCollector(to) => {
                self.collectors
                    .move_to(&cycle, to.main_space(android), &|| self.change_collector(to))
                    .await;
            }
        }
        let pause_after = self.verify_heap(Moment::AfterCycle).await;
        let mut report = cycle.finish();
        report.pauses = pause_before.into_iter().chain(report.pauses).chain(pause_after).collect();
        self.resize(&report, bytes_at_start);
        report.log = self.log_line(&report);
        self.log_if_notable(&report);
        self.native.lock().cycle_ended(request.gc_type, &self.options);
        self.plan_after(&report);
        cycle.report(Event::CycleFinished(&report));
        self.finish(request);
        cycle.step().await;
    }

    /// ART's `ChangeCollector` and `ChangeAllocator`.
    fn change_collector(&self, to: CollectorType) {
        self.collector.store(to as u8, Relaxed);
        self.threads.reset_entry_points(|entry_points| entry_points.allocator = self.allocator());
    }

    fn finish(&self, request: Request) {
        self.state.update(|state| {
            state.completed += 1;
            state.last_request = request;
            state.activity = GcActivity::Idle;
            self.is_busy.store(false, Relaxed);
        });
    }

    /// ART's `PreZygoteFork`. The caller must not be runnable.
    pub(crate) async fn pre_zygote_fork(&self) -> Result<(), ZygoteTooLarge> {
        let version = self.options.version();
        let (collects, cause) = match version.collection_before_fork {
            ForkCollection::Never => (false, Cause::Background),
            ForkCollection::ExplicitBeforeEveryFork => (true, Cause::Explicit),
            ForkCollection::BeforeFirstFork => (!self.heap().has_zygote_space(), Cause::Background),
        };
        let request = Request::new(GcType::Full, cause);
        if collects {
            self.perform(HeapTask::Collect(request)).await;
        }
        self.state.wait_for(|state| self.claim(state, GcActivity::Ordered)).await;
        // Only now is it sure that no other thread has forked.
        if self.heap().has_zygote_space() {
            self.finish(NO_CYCLE);
            return Ok(());
        }
        let result =
            self.collectors.fork(&Cycle::new(&self.gc, CollectorType::MOVER, request)).await;
        if version.sizes_active_heap_only {
            let (active, zygote) = (self.options.min_free.into(), self.heap().bytes_allocated());
            self.state.update(|state| {
                self.set_targets(state, state.targets.for_dalvik(active, zygote, &self.options))
            });
        }
        self.finish(request);
        result
    }
}
