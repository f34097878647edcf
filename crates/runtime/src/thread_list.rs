//! Safepoints: suspend-all, checkpoints and the mutator lock.
//!
//! A thread holds a share of the mutator lock exactly while it is runnable, and it cannot become
//! runnable while its suspend count is above zero. So raising the count of a thread that is not
//! runnable keeps it off the heap, without waiting for it.

use std::sync::Arc;

use heapglass_gc::{Checkpoint, Job, Monitor, Task, ThreadId, ThreadLocals, World};
use heapglass_heap::ReserveError;

use crate::clock::Clock;
use crate::entry_points::EntryPoints;
use crate::marker_pool::MarkerPool;
use crate::thread::Thread;
use crate::{ThreadState, ThreadStatus};

struct Entry {
    thread: Arc<Thread>,
    state: ThreadState,
    suspend_count: u32,
    /// For the thread to run before it next runs its program, or stops being runnable.
    checkpoint: Option<Job<Checkpoint>>,
}

impl Entry {
    fn publish_requests(&self) {
        self.thread.set_requests(self.suspend_count > 0, self.checkpoint.is_some());
    }

    fn modify_suspend_count(&mut self, by: i32) {
        self.suspend_count = self.suspend_count.checked_add_signed(by).expect("resumed twice");
        self.publish_requests();
    }

    fn take_checkpoint(&mut self) -> Option<Job<Checkpoint>> {
        self.checkpoint.take().inspect(|_| self.publish_requests())
    }
}

#[derive(Default)]
struct MutatorLock {
    shared_holders: u32,
    held_exclusively: bool,
}

#[derive(Default)]
struct State {
    entries: Vec<Entry>,
    next_id: u32,
    mutator_lock: MutatorLock,
    /// A thread that attaches starts with this suspend count.
    suspend_all_count: u32,
    /// Threads that have yet to finish the current checkpoint.
    checkpoints_pending: usize,
    /// What every thread has, and so what a new one gets.
    entry_points: EntryPoints,
}

impl State {
    fn entry(&mut self, thread: &Thread) -> &mut Entry {
        let entry = self.entries.iter_mut().find(|it| it.thread.locals.id == thread.locals.id);
        entry.expect("the thread has detached")
    }

    fn resume_all(&mut self) {
        self.mutator_lock.held_exclusively = false;
        self.suspend_all_count -= 1;
        self.entries.iter_mut().for_each(|entry| entry.modify_suspend_count(-1));
    }

    /// Asks the threads in `will_run_it` to run `job`. Holds the others off the heap, and
    /// returns them.
    fn request_checkpoint(
        &mut self,
        job: &Job<Checkpoint>,
        will_run_it: ThreadState,
    ) -> Vec<Arc<Thread>> {
        let mut others = Vec::new();
        for entry in &mut self.entries {
            if entry.state == will_run_it {
                entry.checkpoint = Some(job.clone());
                entry.publish_requests();
                self.checkpoints_pending += 1;
            } else {
                entry.modify_suspend_count(1);
                others.push(entry.thread.clone());
            }
        }
        others
    }
}

pub(crate) struct ThreadList {
    state: Monitor<State>,
    pub markers: MarkerPool,
    pub clock: Clock,
}

impl ThreadList {
    pub fn new(markers: MarkerPool, clock: Clock) -> Self {
        Self { state: Monitor::default(), markers, clock }
    }

    /// The thread starts in native code.
    pub fn attach(&self, name: &str, root_capacity: u32) -> Result<Arc<Thread>, ReserveError> {
        self.state.update(|state| {
            let locals = ThreadLocals::new(ThreadId(state.next_id), root_capacity)?;
            let thread = Arc::new(Thread::new(name, locals));
            let entry = Entry {
                thread: thread.clone(),
                state: ThreadState::Native,
                suspend_count: state.suspend_all_count,
                checkpoint: None,
            };
            entry.publish_requests();
            thread.reset_entry_points(state.entry_points);
            state.entries.push(entry);
            state.next_id += 1;
            Ok(thread)
        })
    }

    /// The thread must not be runnable. Waits while a collector is working on it.
    pub async fn detach(&self, thread: &Thread) {
        let leave = |state: &mut State| {
            let is_free = state.entry(thread).suspend_count == 0;
            is_free.then(|| state.entries.retain(|it| it.thread.locals.id != thread.locals.id))
        };
        self.state.wait_for(leave).await;
    }

    /// The allocator may change only while all threads are suspended.
    pub fn reset_entry_points(&self, change: impl FnOnce(&mut EntryPoints)) {
        self.state.update(|state| {
            change(&mut state.entry_points);
            state
                .entries
                .iter()
                .for_each(|entry| entry.thread.reset_entry_points(state.entry_points));
        });
    }

    pub fn state_of(&self, thread: &Thread) -> ThreadState {
        self.state.read(|state| {
            let entry = state.entries.iter().find(|it| it.thread.locals.id == thread.locals.id);
            entry.expect("the thread has detached").state
        })
    }

    pub fn statuses(&self) -> Vec<ThreadStatus> {
        let status = |entry: &Entry| ThreadStatus {
            id: entry.thread.locals.id,
            name: entry.thread.name.clone(),
            state: entry.state,
            suspend_count: entry.suspend_count,
            checkpoint_requested: entry.checkpoint.is_some(),
        };
        self.state.read(|state| state.entries.iter().map(status).collect())
    }

    /// Leaves the runnable state, but never with a checkpoint that the collector waits for.
    pub async fn transition_from_runnable(&self, thread: &Thread, to: ThreadState) {
        let leave = |state: &mut State| {
            let checkpoint = state.entry(thread).take_checkpoint();
            if checkpoint.is_none() {
                state.entry(thread).state = to;
                state.mutator_lock.shared_holders -= 1;
            }
            checkpoint
        };
        while let Some(job) = self.state.update(leave) {
            self.run_own_checkpoint(thread, job).await;
        }
    }

    pub async fn transition_to_runnable(&self, thread: &Thread) {
        let enter = |state: &mut State| {
            let may_run =
                state.entry(thread).suspend_count == 0 && !state.mutator_lock.held_exclusively;
            may_run.then(|| {
                state.mutator_lock.shared_holders += 1;
                state.entry(thread).state = ThreadState::Runnable;
                state.entry(thread).take_checkpoint()
            })
        };
        if let Some(flip) = self.state.wait_for(enter).await {
            self.run_own_checkpoint(thread, flip).await;
        }
    }

    /// A safepoint's slow path.
    pub async fn check_suspend(&self, thread: &Thread) {
        while thread.has_request() {
            match self.state.update(|state| state.entry(thread).take_checkpoint()) {
                Some(job) => self.run_own_checkpoint(thread, job).await,
                None => {
                    self.transition_from_runnable(thread, ThreadState::Suspended).await;
                    self.transition_to_runnable(thread).await;
                }
            }
        }
    }

    async fn run_own_checkpoint(&self, thread: &Thread, job: Job<Checkpoint>) {
        job(Checkpoint { thread: thread.locals.clone(), by_collector: false }).await;
        self.state.update(|state| state.checkpoints_pending -= 1);
    }

    async fn finish_checkpoint(&self, job: Job<Checkpoint>, held: Vec<Arc<Thread>>) {
        for thread in held {
            job(Checkpoint { thread: thread.locals.clone(), by_collector: true }).await;
            self.state.update(|state| state.entry(&thread).modify_suspend_count(-1));
        }
        self.state.wait_until(|state| state.checkpoints_pending == 0).await;
    }

    /// A waiting job refers back to the heap, which would keep both alive.
    pub fn drop_jobs(&self) {
        self.state.update(|state| state.entries.iter_mut().for_each(|it| it.checkpoint = None));
        self.markers.stop();
    }
}

impl World for ThreadList {
    fn mutators(&self) -> Vec<Arc<ThreadLocals>> {
        self.state.read(|state| state.entries.iter().map(|it| it.thread.locals.clone()).collect())
    }

    fn suspend_all(&self) -> Task<'_> {
        self.state.update(|state| {
            state.suspend_all_count += 1;
            state.entries.iter_mut().for_each(|entry| entry.modify_suspend_count(1));
        });
        Box::pin(self.state.wait_for(|State { mutator_lock: lock, .. }| {
            (lock.shared_holders == 0 && !lock.held_exclusively)
                .then(|| lock.held_exclusively = true)
        }))
    }

    fn resume_all(&self) {
        self.state.update(State::resume_all);
    }

    fn run_checkpoint(&self, job: Job<Checkpoint>) -> Task<'_> {
        let held = self.state.update(|state| state.request_checkpoint(&job, ThreadState::Runnable));
        Box::pin(self.finish_checkpoint(job, held))
    }

    fn flip_thread_roots(&self, job: Job<Checkpoint>) -> Task<'_> {
        let held = self.state.update(|state| {
            state.resume_all();
            state.request_checkpoint(&job, ThreadState::Suspended)
        });
        Box::pin(self.finish_checkpoint(job, held))
    }

    fn run_markers(&self, job: Job<usize>) -> Task<'_> {
        Box::pin(self.markers.run(job))
    }

    fn now(&self) -> u64 {
        self.clock.now()
    }
}

#[cfg(all(test, loom))]
mod loom_models;
