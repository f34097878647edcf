//! The threaded driver under load, for the native tests and the browser's alike.

use std::collections::HashSet;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::thread::ThreadId;

use heapglass_gc::*;
use heapglass_heap::{Heap, Lock, MIB, Scale};
use heapglass_runtime::threaded::{Threaded, block_on};
use heapglass_runtime::*;
use heapglass_scenario::live::workload::Workload;

pub const MUTATORS: usize = 2;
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
    operations_at_last_scan: Option<u64>,
    scanners: HashSet<ThreadId>,
}

#[derive(Default)]
struct Witness {
    operations: [AtomicU64; MUTATORS],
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
                self.is_tracing.store(matches!(phase, Phase::Mark | Phase::Copy), Relaxed);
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
            Event::Copied { .. } if self.is_tracing.load(Relaxed) => {
                let seen = &mut *self.scans.lock();
                seen.copies_by_mutators +=
                    u64::from(!seen.scanners.is_empty() && !seen.scanners.contains(&this_thread()));
            }
            Event::WorkStolen { .. } => self.scans.lock().steals += 1,
            Event::CycleFinished(_) => {
                let scans = &mut *self.scans.lock();
                scans.cycles += 1;
                self.seen.update(|seen| *seen = Seen { scanners: HashSet::new(), ..*scans });
            }
            _ => {}
        }
    }
}

/// Runs the workload flat out until `enough` has been seen, and checks that the graph is intact.
pub fn stress(collector: CollectorType, enough: impl Fn(&Seen) -> bool) -> Seen {
    let defaults = RuntimeOptions::new(collector, collector.versions()[0], Scale::Toy);
    let options = RuntimeOptions { capacity: 8 * MIB, markers: MARKERS, ..defaults };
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
    let witness = &runtime.gc.observer;
    block_on(
        witness.seen.wait_until(|seen| {
            seen.cycles >= MIN_CYCLES && enough(seen) || seen.cycles >= MAX_CYCLES
        }),
    );
    workload.stop();
    for verdict in mutators.map(|mutator| mutator.join()) {
        assert_eq!(verdict.damage, None);
        assert!(verdict.objects_checked > 30_000, "{verdict:?}");
    }
    drop(driver);
    std::mem::take(&mut *witness.scans.lock())
}

pub fn cms_marks_on_two_threads_while_mutators_run() {
    let is_shown = |seen: &Seen| {
        seen.marking_threads == 2 && seen.steals > 0 && seen.operations_between_scans > 0
    };
    assert!(is_shown(&stress(CollectorType::ConcurrentMarkSweep, is_shown)));
}

pub fn ms_marks_on_two_threads_while_no_mutator_runs() {
    let seen = stress(CollectorType::MarkSweep, |seen| seen.marking_threads == 2);
    assert_eq!((seen.marking_threads, seen.operations_between_scans), (2, 0));
}

pub fn cc_copies_while_mutators_run_and_copy_too() {
    let is_shown = |seen: &Seen| seen.operations_between_scans > 0 && seen.copies_by_mutators > 0;
    assert!(is_shown(&stress(CollectorType::ConcurrentCopying, is_shown)));
}
