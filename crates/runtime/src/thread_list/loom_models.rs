//! The collector never works on a thread that is running its program, and nobody waits for ever.

use std::sync::atomic::Ordering::Relaxed;

use heapglass_gc::job;
use loom::future::block_on;
use loom::sync::atomic::AtomicU32;
use loom::thread::{JoinHandle, spawn};

use super::*;

/// Relaxed, so that only the thread list can order what the threads see of these.
#[derive(Default)]
struct Stack {
    /// Odd while the program is halfway through something.
    progress: AtomicU32,
    checkpoints: AtomicU32,
    /// 1 from a pause until the thread's roots have been flipped.
    stale: AtomicU32,
}

struct Model {
    list: ThreadList,
    stacks: [Stack; 2],
}

impl Model {
    fn run_program(&self, thread: &Thread) {
        let stack = &self.stacks[thread.locals.id.0 as usize];
        stack.progress.fetch_add(1, Relaxed);
        assert_eq!(stack.stale.load(Relaxed), 0, "the program ran with stale roots");
        stack.progress.fetch_add(1, Relaxed);
    }

    /// Work, a safepoint, more work, and back to native code.
    async fn call_into_java(&self, thread: &Thread) {
        self.list.transition_to_runnable(thread).await;
        self.run_program(thread);
        self.list.check_suspend(thread).await;
        self.run_program(thread);
        self.list.transition_from_runnable(thread, ThreadState::Native).await;
    }

    fn start(self: &Arc<Self>, life: impl AsyncFnOnce(&Self, &Thread) + 'static) -> JoinHandle<()> {
        let (model, thread) = (self.clone(), self.list.attach("mutator", 1).unwrap());
        spawn(move || block_on(life(&model, &thread)))
    }

    fn while_still(&self, thread: ThreadId, work: impl FnOnce(&Stack)) {
        let stack = &self.stacks[thread.0 as usize];
        // A read-modify-write cannot miss a store, as a load could.
        let before = stack.progress.fetch_add(0, Relaxed);
        work(stack);
        let after = stack.progress.fetch_add(0, Relaxed);
        assert!(before == after && before.is_multiple_of(2), "the thread was not stopped");
    }

    fn pause(&self, mutators: u32) {
        block_on(self.list.suspend_all());
        (0..mutators).for_each(|id| self.while_still(ThreadId(id), |_| {}));
        self.list.resume_all();
    }

    fn checkpoint(self: &Arc<Self>) -> Job<Checkpoint> {
        job(self, |model, at: Checkpoint| async move {
            model.while_still(at.thread.id, |stack| {
                stack.checkpoints.fetch_add(1, Relaxed);
                stack.stale.store(0, Relaxed);
            });
        })
    }
}

fn check(preemptions: usize, body: fn(&Arc<Model>)) {
    let mut builder = loom::model::Builder::new();
    builder.preemption_bound = Some(preemptions);
    builder.check(move || {
        let list = ThreadList::new(MarkerPool::new(2), Clock::new(true));
        let model = Arc::new(Model { list, stacks: Default::default() });
        body(&model);
        for status in model.list.statuses() {
            assert_eq!((status.suspend_count, status.checkpoint_requested), (0, false));
        }
    });
}

#[test]
fn a_pause_stops_a_thread_wherever_it_is() {
    check(4, |model| {
        let mutator = model.start(Model::call_into_java);
        model.pause(1);
        mutator.join().unwrap();
    });
}

#[test]
fn a_pause_waits_for_both_of_two_threads() {
    check(2, |model| {
        let mutators = [(); 2].map(|()| model.start(Model::call_into_java));
        model.pause(2);
        mutators.into_iter().for_each(|mutator| mutator.join().unwrap());
    });
}

#[test]
fn a_thread_that_only_polls_answers_a_checkpoint_and_a_pause() {
    check(2, |model| {
        let stop = Arc::new(AtomicU32::new(0));
        let stopped = stop.clone();
        let mutator = model.start(async move |model, thread| {
            model.list.transition_to_runnable(thread).await;
            while stopped.load(Relaxed) == 0 {
                model.list.check_suspend(thread).await;
                loom::thread::yield_now();
            }
        });
        block_on(model.list.run_checkpoint(model.checkpoint()));
        model.pause(1);
        stop.store(1, Relaxed);
        mutator.join().unwrap();
    });
}

#[test]
fn a_checkpoint_runs_once_by_the_thread_or_for_it() {
    check(4, |model| {
        let mutator = model.start(Model::call_into_java);
        block_on(model.list.run_checkpoint(model.checkpoint()));
        assert_eq!(model.stacks[0].checkpoints.load(Relaxed), 1);
        mutator.join().unwrap();
        assert_eq!(model.stacks[0].checkpoints.load(Relaxed), 1);
    });
}

#[test]
fn no_thread_runs_between_the_pause_and_its_flip() {
    check(4, |model| {
        let mutator = model.start(Model::call_into_java);
        block_on(model.list.suspend_all());
        model.stacks[0].stale.store(1, Relaxed);
        block_on(model.list.flip_thread_roots(model.checkpoint()));
        assert_eq!(model.stacks[0].checkpoints.load(Relaxed), 1);
        mutator.join().unwrap();
    });
}

#[test]
fn a_thread_may_attach_and_detach_around_a_pause() {
    check(4, |model| {
        // Any mapping, so that loom's words are made before there is a second thread.
        drop(ThreadLocals::new(ThreadId(0), 1));
        let shared = model.clone();
        let mutator = spawn(move || {
            let thread = shared.list.attach("late", 1).unwrap();
            block_on(shared.call_into_java(&thread));
            block_on(shared.list.detach(&thread));
        });
        model.pause(1);
        mutator.join().unwrap();
        assert!(model.list.statuses().is_empty());
    });
}

#[test]
fn a_run_of_the_markers_ends_only_when_the_helper_has_finished() {
    check(4, |model| {
        let shared = model.clone();
        let helper = spawn(move || block_on(shared.list.markers.serve(1)));
        let mark = job(model, |model, marker: usize| async move {
            model.stacks[marker].progress.fetch_add(1, Relaxed);
        });
        for runs in 1..=2 {
            block_on(model.list.run_markers(mark.clone()));
            assert!(model.stacks.iter().all(|stack| stack.progress.load(Relaxed) == runs));
        }
        model.list.markers.stop();
        helper.join().unwrap();
    });
}
