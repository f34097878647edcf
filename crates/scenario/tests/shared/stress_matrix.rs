//! Every form of every collector on 1 to 4 mutators, with the heap verified around each cycle.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::time::Duration;

use heapglass_gc::{Configuration, ReadBarrier, Unobserved};
use heapglass_heap::{KIB, MIB, Scale};
use heapglass_language::apps::App;
use heapglass_live::AppThread;
use heapglass_live::workload::Workload;
use heapglass_runtime::threaded::{JoinHandle, Threaded};
use heapglass_runtime::{Mutator, Runtime, RuntimeOptions, ThreadState};

use super::MARKERS;

pub const MOST_MUTATORS: usize = 4;
const POLL: Duration = Duration::from_millis(2);
/// A run that has not had its cycles by then is stuck. For each hundred of them.
const DEADLINE: Duration = Duration::from_secs(60);

/// Of each run, once all of its mutators are at work.
fn cycles() -> u64 {
    std::env::var("STRESS_CYCLES").map_or(8, |it| it.parse().expect("STRESS_CYCLES is a number"))
}

fn forms() -> Vec<RuntimeOptions> {
    let options = |Configuration { collector, android, read_barrier }| RuntimeOptions {
        read_barrier: read_barrier.unwrap_or(ReadBarrier::Baker),
        capacity: 8 * MIB,
        initial_size: Some(MIB),
        min_free: 256 * KIB,
        max_free: 512 * KIB,
        markers: MARKERS,
        preverify: true,
        postverify: true,
        ..RuntimeOptions::new(collector, android, Scale::Toy)
    };
    Configuration::all().into_iter().map(options).collect()
}

struct Trial {
    driver: Threaded<Unobserved>,
    operations: Vec<Arc<AtomicU64>>,
    name: String,
}

impl Trial {
    fn new(runtime: Arc<Runtime<Unobserved>>, mutators: usize) -> Self {
        let RuntimeOptions { collector, android, read_barrier, .. } = runtime.options;
        Self {
            driver: Threaded::start(runtime).unwrap(),
            operations: (0..mutators).map(|_| Arc::default()).collect(),
            name: format!("{collector:?} of {android:?}, {read_barrier:?}, {mutators} mutators"),
        }
    }

    /// False if the deadline came first.
    fn wait_for_cycles(&self) -> bool {
        let runtime = &self.driver.runtime;
        let deadline = DEADLINE * cycles().div_ceil(100) as u32;
        let wait_until = |condition: &dyn Fn() -> bool| {
            while !condition() && Duration::from_nanos(runtime.now()) < deadline {
                std::thread::sleep(POLL);
            }
            condition()
        };
        let all_work = wait_until(&|| self.operations.iter().all(|it| it.load(Relaxed) > 0));
        let goal = runtime.verification().passes + 2 * cycles();
        all_work && wait_until(&|| runtime.verification().passes >= goal)
    }

    /// Lets the cycles run, stops the mutators, and returns what each has to say.
    fn finish<T>(self, stop: impl FnOnce(), mutators: Vec<JoinHandle<T>>) -> Vec<T> {
        let Self { name, .. } = &self;
        if !self.wait_for_cycles() {
            let failure = format!("{name} is stuck: {:?}", self.driver.runtime.threads());
            // Dropping the driver would wait for the threads.
            std::mem::forget(self);
            panic!("{failure}");
        }
        stop();
        let results = mutators.into_iter().map(JoinHandle::join).collect();
        let verification = self.driver.runtime.verification();
        assert_eq!(verification.first_failure, None, "{name}");
        assert!(verification.objects > 20 * verification.passes, "{name}: {verification:?}");
        results
    }
}

pub fn every_form_keeps_its_trees_with_one_to_four_mutators() {
    for options in forms() {
        for mutators in 1..=MOST_MUTATORS {
            // Where there is a choice, with thread-local buffers and without.
            let use_tlab = options.use_tlab ^ (mutators == 3);
            let runtime =
                Runtime::new(RuntimeOptions { use_tlab, ..options.clone() }, Unobserved).unwrap();
            let share = 512 * KIB / mutators as u32;
            let workload = Arc::new(Workload::new(&runtime, share, None, mutators as u64));
            let trial = Trial::new(runtime, mutators);
            let start = |operations: &Arc<AtomicU64>| {
                let (workload, operations) = (workload.clone(), operations.clone());
                let program = async move |it: &Mutator<_>| workload.run(it, &operations).await;
                trial.driver.spawn_mutator("trees", program).unwrap()
            };
            let (threads, name) =
                (trial.operations.iter().map(start).collect(), trial.name.clone());
            for verdict in trial.finish(|| workload.stop(), threads) {
                assert_eq!(verdict.damage, None, "{name}");
                assert!(verdict.objects_checked > 3000, "{name}: {verdict:?}");
            }
        }
    }
}

/// Strings, large objects, soft references, finalizers and a fork, which the trees have none of.
pub fn every_form_keeps_references_and_finalizers_under_four_apps() {
    for options in forms() {
        let runtime =
            Runtime::new(RuntimeOptions { is_zygote: true, ..options }, Unobserved).unwrap();
        let (node, stopping) = (AppThread::define_node(&runtime), Arc::new(AtomicBool::new(false)));
        let trial = Trial::new(runtime, MOST_MUTATORS);
        let start = |(app, operations): (App, &Arc<AtomicU64>)| {
            let (stopping, operations) = (stopping.clone(), operations.clone());
            let program = async move |mutator: &Mutator<_>| {
                // What the others allocated first would become the zygote space, and fill the heap.
                while app != App::StartUp && !mutator.runtime.heap().has_zygote_space() {
                    mutator.block(ThreadState::Waiting).await;
                    std::thread::sleep(POLL);
                    mutator.become_runnable().await;
                }
                let mut thread = AppThread::new(mutator, node);
                let goes_on = async |_| {
                    operations.fetch_add(1, Relaxed);
                    !stopping.load(Relaxed)
                };
                while thread.run(app, 1, u32::MAX, &goes_on).await.is_err() {
                    thread.forget_everything();
                }
                thread.count_reachable()
            };
            trial.driver.spawn_mutator("app", program).unwrap()
        };
        let apps = [App::Scrolling, App::Bitmaps, App::SoftCache, App::StartUp];
        let threads = apps.into_iter().zip(&trial.operations).map(start).collect();
        let reachable = trial.finish(|| stopping.store(true, Relaxed), threads);
        assert!(reachable.iter().all(|&count| count > 0));
    }
}
