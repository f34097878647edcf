//! The threaded driver under load, for the native tests and the browser's alike.

#[path = "stress_marking.rs"]
mod marking;
#[path = "stress_matrix.rs"]
mod matrix;

use std::collections::HashSet;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::thread::ThreadId;

use heapglass_gc::*;
use heapglass_heap::{Android, Heap, Lock, MIB, Scale};
use heapglass_live::workload::Workload;
use heapglass_runtime::threaded::{Threaded, block_on};
use heapglass_runtime::*;
pub use marking::*;
pub use matrix::*;

pub const MARKERS: usize = 2;
const MIN_CYCLES: usize = 12;
/// When two threads overlap is up to the system, so a run goes on until it has seen what it
/// looks for. This many cycles without is a failure.
const MAX_CYCLES: usize = 2000;

#[derive(Default)]
pub struct Seen {
    pub cycles: usize,
    /// Mutator operations that ended between two scans of one concurrent phase.
    pub operations_between_scans: u64,
    /// The most threads that scanned objects within one phase.
    pub marking_threads: usize,
    pub steals: u64,
    /// Objects copied by a thread that was not the one scanning.
    pub copies_by_mutators: u64,
    /// Pages that a mutator compacted, having got to them first.
    pub faults: u64,
    pub young_cycles: usize,
    pub objects_moved: u64,
    operations_at_last_scan: Option<u64>,
    scanners: HashSet<ThreadId>,
}

#[derive(Default)]
struct Witness {
    operations: [AtomicU64; 2],
    is_tracing: AtomicBool,
    seen: Monitor<Seen>,
    scans: Lock<Seen>,
}

impl Observer for Witness {
    const STEPPED: bool = false;

    fn event(&self, _: &Heap, event: Event) {
        let this_thread = || std::thread::current().id();
        match event {
            Event::Phase(phase) => {
                self.is_tracing.store(
                    matches!(
                        phase,
                        Phase::Mark | Phase::FingerWalk | Phase::Copy | Phase::Evacuate
                    ),
                    Relaxed,
                );
                let seen = &mut *self.scans.lock();
                seen.operations_at_last_scan = None;
                seen.scanners.clear();
            }
            Event::Scanned(_) if self.is_tracing.load(Relaxed) => {
                let seen = &mut *self.scans.lock();
                let now = self.operations.iter().map(|it| it.load(Relaxed)).sum();
                seen.operations_between_scans +=
                    now - seen.operations_at_last_scan.replace(now).unwrap_or(now);
                seen.scanners.insert(this_thread());
                seen.marking_threads = seen.marking_threads.max(seen.scanners.len());
            }
            Event::PageCompacted { on_fault: true, .. } => self.scans.lock().faults += 1,
            Event::Slid { from, to } => self.scans.lock().objects_moved += u64::from(from != to),
            Event::Copied { .. } if self.is_tracing.load(Relaxed) => {
                let seen = &mut *self.scans.lock();
                seen.objects_moved += 1;
                seen.copies_by_mutators +=
                    u64::from(!seen.scanners.is_empty() && !seen.scanners.contains(&this_thread()));
            }
            Event::WorkStolen { .. } => self.scans.lock().steals += 1,
            Event::CycleFinished(report) => {
                let scans = &mut *self.scans.lock();
                scans.cycles += 1;
                scans.young_cycles += usize::from(report.request.gc_type == GcType::Sticky);
                self.seen.update(|seen| *seen = Seen { scanners: HashSet::new(), ..*scans });
            }
            _ => {}
        }
    }
}

/// Until `enough` has been seen.
fn stress(options: RuntimeOptions, enough: impl Fn(&Seen) -> bool) -> Seen {
    let is_over =
        |seen: &Seen| seen.cycles >= MIN_CYCLES && enough(seen) || seen.cycles >= MAX_CYCLES;
    under_load(options, |runtime| block_on(runtime.gc.observer.seen.wait_until(is_over)))
}

/// Runs the workload flat out during `meanwhile`, and then checks that the graph is intact.
fn under_load(options: RuntimeOptions, meanwhile: impl FnOnce(&Runtime<Witness>)) -> Seen {
    let options = RuntimeOptions {
        capacity: 8 * MIB,
        min_free: MIB / 2,
        max_free: MIB,
        markers: MARKERS,
        postverify: true,
        ..options
    };
    let runtime = Runtime::new(options, Witness::default()).unwrap();
    let workload = Arc::new(Workload::new(&runtime, MIB, None, 1));
    let driver = Threaded::start(runtime.clone()).unwrap();
    let mutators = [0, 1].map(|index| {
        let workload = workload.clone();
        let program = async move |mutator: &Mutator<Witness>| {
            workload.run(mutator, &mutator.runtime.gc.observer.operations[index]).await
        };
        driver.spawn_mutator("mutator", program).unwrap()
    });
    meanwhile(&runtime);
    workload.stop();
    for verdict in mutators.map(|mutator| mutator.join()) {
        assert_eq!(verdict.damage, None);
        assert!(verdict.objects_checked > 30_000, "{verdict:?}");
    }
    drop(driver);
    assert_eq!(runtime.verification().first_failure, None);
    std::mem::take(&mut *runtime.gc.observer.scans.lock())
}

fn options(collector: CollectorType, android: Android) -> RuntimeOptions {
    RuntimeOptions::new(collector, android, Scale::Toy)
}

#[track_caller]
fn shows(options: RuntimeOptions, is_shown: impl Fn(&Seen) -> bool) {
    assert!(is_shown(&stress(options, &is_shown)));
}

fn mutators_ran(seen: &Seen) -> bool {
    seen.operations_between_scans > 0
}

/// For the collectors that stop the world.
#[track_caller]
fn shows_while_no_mutator_runs(options: RuntimeOptions, is_shown: impl Fn(&Seen) -> bool) {
    let seen = stress(options, &is_shown);
    assert!(is_shown(&seen) && !mutators_ran(&seen));
}

/// Calls `$declare!(name)` for each test below.
macro_rules! for_each_stress_test {
    ($declare:ident) => {
        $declare!(dalvik_walks_its_bitmap_while_mutators_run);
        $declare!(ms_marks_on_two_threads_while_no_mutator_runs);
        $declare!(cms_marks_on_two_threads_while_mutators_run);
        $declare!(ss_and_gss_copy_while_no_mutator_runs);
        $declare!(mc_slides_while_no_mutator_runs);
        $declare!(cc_copies_while_mutators_run_and_copy_too);
        $declare!(gencc_runs_young_and_full_cycles_while_mutators_copy_too);
        $declare!(cmc_compacts_while_mutators_run_and_fault);
        $declare!(exactly_what_is_reachable_survives_however_it_lies_and_however_many_mark);
        $declare!(batches_and_outboxes_lose_nothing_beside_a_mutator);
        $declare!(the_collector_changes_under_running_mutators);
        $declare!(every_form_keeps_its_trees_with_one_to_four_mutators);
        $declare!(every_form_keeps_references_and_finalizers_under_four_apps);
    };
}
pub(crate) use for_each_stress_test;

pub fn dalvik_walks_its_bitmap_while_mutators_run() {
    shows(options(CollectorType::Dalvik, Android::Dalvik), mutators_ran);
}

pub fn ms_marks_on_two_threads_while_no_mutator_runs() {
    for android in [Android::KitKat, Android::Nougat] {
        shows_while_no_mutator_runs(options(CollectorType::MarkSweep, android), |seen| {
            seen.marking_threads == 2
        });
    }
}

pub fn cms_marks_on_two_threads_while_mutators_run() {
    for android in [Android::KitKat, Android::Nougat] {
        let is_shown =
            |seen: &Seen| seen.marking_threads == 2 && seen.steals > 0 && mutators_ran(seen);
        shows(options(CollectorType::ConcurrentMarkSweep, android), is_shown);
    }
}

pub fn ss_and_gss_copy_while_no_mutator_runs() {
    shows_while_no_mutator_runs(options(CollectorType::SemiSpace, Android::Nougat), |seen| {
        seen.objects_moved > 0
    });
    let gss = RuntimeOptions {
        use_tlab: true,
        ..options(CollectorType::GenerationalSemiSpace, Android::Nougat)
    };
    shows_while_no_mutator_runs(gss, |seen| (1..seen.cycles).contains(&seen.young_cycles));
}

pub fn mc_slides_while_no_mutator_runs() {
    shows_while_no_mutator_runs(options(CollectorType::MarkCompact, Android::Nougat), |seen| {
        seen.objects_moved > 0
    });
}

pub fn cc_copies_while_mutators_run_and_copy_too() {
    for android in [Android::Nougat, Android::UpsideDownCake] {
        for (_, read_barrier) in ReadBarrier::NAMES {
            let options = RuntimeOptions {
                read_barrier,
                ..options(CollectorType::ConcurrentCopying, android)
            };
            shows(options, |seen| mutators_ran(seen) && seen.copies_by_mutators > 0);
        }
    }
}

pub fn gencc_runs_young_and_full_cycles_while_mutators_copy_too() {
    let is_shown = |seen: &Seen| {
        (1..seen.cycles - 1).contains(&seen.young_cycles)
            && mutators_ran(seen)
            && seen.copies_by_mutators > 0
    };
    shows(options(CollectorType::GenerationalCopying, Android::UpsideDownCake), is_shown);
}

pub fn cmc_compacts_while_mutators_run_and_fault() {
    let is_shown = |seen: &Seen| mutators_ran(seen) && seen.faults > 0;
    shows(options(CollectorType::ConcurrentMarkCompact, Android::UpsideDownCake), is_shown);
    let generational = options(CollectorType::GenerationalMarkCompact, Android::UpsideDownCake);
    shows(generational, |seen| is_shown(seen) && seen.young_cycles > 2);
}

pub fn the_collector_changes_under_running_mutators() {
    let [ms, cms, ss] =
        [CollectorType::MarkSweep, CollectorType::ConcurrentMarkSweep, CollectorType::SemiSpace];
    let tasks = [ss, cms, ms].map(HeapTask::ChangeCollector).into_iter().chain([HeapTask::Compact]);
    let options = RuntimeOptions { use_tlab: true, ..options(cms, Android::Nougat) };
    let mut allocators = Vec::new();
    let seen = under_load(options, |runtime| {
        for task in tasks.cycle().take(12) {
            // Once the order is taken, no cycle can come before it.
            block_on(runtime.order(task));
            let cycles = runtime.gc.observer.seen.read(|seen| seen.cycles);
            block_on(runtime.gc.observer.seen.wait_until(|seen| seen.cycles > cycles + 2));
            allocators.push(runtime.allocator().name());
        }
    });
    assert_eq!(allocators, ["tlab", "rosalloc", "rosalloc", "rosalloc"].repeat(3));
    assert!(seen.objects_moved > 0);
}
