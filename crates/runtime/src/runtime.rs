//! One heap and its collector: who may run a cycle, and what follows it.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU8, AtomicU64};

use heapglass_gc::zygote::ZygoteTooLarge;
use heapglass_gc::{
    Cause, CollectorType, Collectors, Cycle, Event, Fillers, Gc, GcOptions, GcType, Monitor,
    Observer, Report, Request,
};
use heapglass_heap::space::Allocator;
use heapglass_heap::{Android, Heap, Lock, MIB, MainSpace, ReserveError};

use crate::clock::Clock;
use crate::marker_pool::MarkerPool;
use crate::monitors::Monitors;
use crate::policy::{Outcome, Targets};
use crate::thread_list::ThreadList;
use crate::transitions::ProcessState;
use crate::{AllocationStats, AllocatorType, BootClasses, RuntimeOptions, ThreadStatus};

/// Below this, Android 4.4 finds a sticky cycle not worth its while.
pub(crate) const MIN_SPACE_FOR_STICKY: u32 = 2 * MIB;

/// What only one thread at a time may do to the heap.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum HeapTask {
    Collect(Request),
    /// Homogeneous space compaction. Does nothing unless `can_compact`.
    Compact,
    /// Does nothing unless it is one of `possible_collectors`.
    ChangeCollector(CollectorType),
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

struct GcState {
    activity: GcActivity,
    /// What the daemon has yet to pick up.
    for_daemon: Option<HeapTask>,
    completed: u64,
    last_type: GcType,
    targets: Targets,
    /// The time and the bytes allocated when the last cycle ended.
    last_end: (u64, u64),
    stopping: bool,
}

pub struct Runtime<O> {
    pub gc: Arc<Gc<O>>,
    pub classes: BootClasses,
    pub options: RuntimeOptions,
    pub(crate) threads: Arc<ThreadList>,
    pub collectors: Collectors<O>,
    /// An index into `CollectorType::ALL`, once the collector has been changed.
    changed_collector: AtomicU8,
    pub(crate) process: Lock<ProcessState>,
    pub(crate) monitors: Lock<Monitors>,
    pub(crate) allocation_stats: Lock<AllocationStats>,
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
        let RuntimeOptions {
            markers,
            verify_heap,
            read_barrier,
            conservative_stacks,
            root_capacity: global_roots,
            ..
        } = options;
        let gc_options =
            GcOptions { markers, verify_heap, read_barrier, conservative_stacks, global_roots };
        let gc = Arc::new(Gc::new(heap, observer, threads.clone(), fillers, gc_options)?);
        threads.reset_entry_points(|it| {
            it.allocator = AllocatorType::for_collector(options.collector, &options)
        });
        let targets = Targets::initial(&options);
        Ok(Arc::new(Self {
            collectors: Collectors::new(&gc, options.collector)?,
            changed_collector: AtomicU8::new(u8::MAX),
            process: Lock::default(),
            monitors: Lock::default(),
            allocation_stats: Lock::default(),
            gc,
            classes,
            options,
            threads,
            state: Monitor::new(GcState {
                activity: GcActivity::Idle,
                for_daemon: None,
                completed: 0,
                last_type: GcType::Full,
                targets,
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

    #[inline]
    pub fn collector(&self) -> CollectorType {
        CollectorType::ALL
            .get(usize::from(self.changed_collector.load(Relaxed)))
            .copied()
            .unwrap_or(self.options.collector)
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
        self.collector().is_concurrent().then(|| self.concurrent_start.load(Relaxed))
    }

    pub fn activity(&self) -> GcActivity {
        self.state.read(|state| state.activity)
    }

    pub(crate) fn next_type(&self) -> GcType {
        self.state.read(|state| state.targets.next_type)
    }

    /// The type that runs when the runtime itself wants `gc_type`.
    pub(crate) fn adjusted(&self, gc_type: GcType) -> GcType {
        let is_small = self.heap().allocation_space().used().size() < MIN_SPACE_FOR_STICKY;
        match gc_type {
            _ if self.collectors.wants_whole_heap() => GcType::Full,
            _ if self.collector() == CollectorType::GenerationalSemiSpace => GcType::Sticky,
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
                    let gc_type = self.adjusted(state.targets.next_type);
                    state.for_daemon =
                        Some(HeapTask::Collect(Request::new(gc_type, Cause::Background)));
                }
            });
        }
    }

    /// Has the GC daemon do exactly this, once any cycle is over.
    pub async fn order(&self, task: HeapTask) {
        self.state.wait_for(|state| self.claim(state, GcActivity::Ordered)).await;
        self.state.update(|state| state.for_daemon = Some(task));
    }

    /// The type of the cycle that was waited for, if one was running. The caller must not be
    /// runnable.
    pub(crate) async fn wait_for_gc_to_complete(&self) -> Option<GcType> {
        let running =
            self.state.read(|it| (it.activity != GcActivity::Idle).then_some(it.completed))?;
        let over = |it: &mut GcState| (it.completed > running).then_some(it.last_type);
        Some(self.state.wait_for(over).await)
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
        let moving_cycle = |cause| (CollectorType::SemiSpace, Request::new(GcType::Full, cause));
        let (collector, request) = match task {
            HeapTask::Collect(request) => {
                (current, Request { gc_type: current.type_for(request), ..request })
            }
            HeapTask::Compact if self.can_compact() => moving_cycle(Cause::HomogeneousSpaceCompact),
            HeapTask::ChangeCollector(to) if self.possible_collectors().contains(&to) => {
                if to.main_space(android) == current.main_space(android) {
                    self.change_collector(to);
                    return self.finish(GcType::Sticky);
                }
                moving_cycle(Cause::CollectorTransition)
            }
            HeapTask::Compact | HeapTask::ChangeCollector(_) => return self.finish(GcType::Sticky),
        };

        let cycle = Cycle::new(&self.gc, collector, request);
        let bytes_at_start = self.heap().bytes_allocated();
        cycle.announce(Event::CycleStarted { collector, request }).await;
        match task {
            HeapTask::Collect(_) => self.collectors.collect(&cycle).await,
            HeapTask::Compact => self.collectors.move_to(&cycle, MainSpace::RosAlloc, &|| {}).await,
            HeapTask::ChangeCollector(to) => {
                self.collectors
                    .move_to(&cycle, to.main_space(android), &|| self.change_collector(to))
                    .await;
            }
        }
        let mut report = cycle.finish();
        self.resize(&report, bytes_at_start);
        report.log = self.log_line(&report);
        cycle.report(Event::CycleFinished(&report));
        self.finish(request.gc_type);
        cycle.step().await;
    }

    /// ART's `ChangeCollector` and `ChangeAllocator`.
    fn change_collector(&self, to: CollectorType) {
        self.changed_collector
            .store(CollectorType::ALL.iter().take_while(|&&it| it != to).count() as u8, Relaxed);
        self.threads.reset_entry_points(|entry_points| entry_points.allocator = self.allocator());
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
        let (heap, in_background) = (self.heap(), self.process.lock().in_background);
        let (bytes_allocated, freed) =
            (heap.bytes_allocated(), report.freed.bytes + report.freed_large.bytes);
        let in_active_heap = match heap.allocation_space().allocator() {
            Allocator::DlMalloc(malloc) => malloc.lock().bytes_charged(),
            _ => bytes_allocated,
        };
        self.state.update(|state| {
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
            state.targets.footprint = self.target_footprint();
            self.set_targets(state, state.targets.after(outcome, &self.options));
            state.last_end = (report.started + report.duration, bytes_allocated);
        });
    }

    fn set_targets(&self, state: &mut GcState, targets: Targets) {
        let has_no_daemon =
            self.options.android == Android::Dalvik && !self.heap().has_zygote_space();
        self.target_footprint.store(targets.footprint, Relaxed);
        self.concurrent_start
            .store(if has_no_daemon { u64::MAX } else { targets.concurrent_start }, Relaxed);
        state.targets = targets;
    }

    /// ART's `PreZygoteFork`. The caller must not be runnable.
    pub(crate) async fn pre_zygote_fork(&self) -> Result<(), ZygoteTooLarge> {
        let (is_first, android) = (!self.heap().has_zygote_space(), self.options.android);
        let request = Request::new(
            GcType::Full,
            if android == Android::KitKat { Cause::Explicit } else { Cause::Background },
        );
        if android == Android::KitKat || is_first && android != Android::Dalvik {
            self.perform(HeapTask::Collect(request)).await;
        }
        if !is_first {
            return Ok(());
        }
        self.state.wait_for(|state| self.claim(state, GcActivity::Ordered)).await;
        let result =
            self.collectors.fork(&Cycle::new(&self.gc, CollectorType::SemiSpace, request)).await;
        if android == Android::Dalvik {
            let (active, zygote) = (self.options.min_free.into(), self.heap().bytes_allocated());
            self.state.update(|state| {
                self.set_targets(state, state.targets.for_dalvik(active, zygote, &self.options))
            });
        }
        self.finish(GcType::Full);
        result
    }
}
