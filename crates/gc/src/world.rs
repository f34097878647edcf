//! What a collector needs of the threads around it.

use std::pin::Pin;
use std::sync::Arc;

use heapglass_heap::space::ThreadBuffers;
use heapglass_heap::{Address, Lock, ReserveError};

use crate::RootTable;

/// A coroutine. It is made on the thread that runs it, and stays there.
pub type Task<'a> = Pin<Box<dyn Future<Output = ()> + 'a>>;

/// Work that other threads can be asked to do.
pub type Job<T> = Arc<dyn Fn(T) -> Task<'static> + Send + Sync>;

/// A job that calls `run` with a handle to `owner`.
pub fn job<S, T, F>(owner: &Arc<S>, run: impl Fn(Arc<S>, T) -> F + Send + Sync + 'static) -> Job<T>
where
    S: Send + Sync + 'static,
    F: Future<Output = ()> + 'static,
{
    let owner = owner.clone();
    Arc::new(move |argument| Box::pin(run(owner.clone(), argument)))
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct ThreadId(pub u32);

/// The part of a mutator thread that collectors touch.
pub struct ThreadLocals {
    pub id: ThreadId,
    pub roots: RootTable,
    pub buffers: ThreadBuffers,
    /// What this thread's read barrier has greyed.
    pub(crate) mark_stack: Lock<Vec<Address>>,
}

impl ThreadLocals {
    pub fn new(id: ThreadId, root_capacity: u32) -> Result<Self, ReserveError> {
        let roots = RootTable::new(Some(id), root_capacity, 0)?;
        Ok(Self { id, roots, buffers: ThreadBuffers::default(), mark_stack: Lock::default() })
    }
}

/// One thread's turn in a checkpoint. The thread runs none of its program meanwhile.
pub struct Checkpoint {
    pub thread: Arc<ThreadLocals>,
    /// The thread is not runnable, so the collector is doing this for it.
    pub by_collector: bool,
}

pub trait World: Send + Sync {
    fn mutators(&self) -> Vec<Arc<ThreadLocals>>;

    /// Ends when the caller holds the mutator lock exclusively.
    fn suspend_all(&self) -> Task<'_>;

    fn resume_all(&self);

    /// Has `job` run once for every thread, at its next safepoint, and waits for them all.
    fn run_checkpoint(&self, job: Job<Checkpoint>) -> Task<'_>;

    /// Resumes all threads, but none runs its program before `job` has been run for it.
    fn flip_thread_roots(&self, job: Job<Checkpoint>) -> Task<'_>;

    /// Runs `job` once for each marker, all at once. The caller is marker 0.
    fn run_markers(&self, job: Job<usize>) -> Task<'_>;

    /// Nanoseconds since start-up: real ones, or the stepped driver's model.
    fn now(&self) -> u64;
}
