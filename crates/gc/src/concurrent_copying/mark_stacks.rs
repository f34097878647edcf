//! Where grey objects wait. Mutators push too, so it depends on who pushes, and when.

use std::collections::VecDeque;
use std::sync::Arc;
use std::sync::atomic::AtomicU8;
use std::sync::atomic::Ordering::{Acquire, Release};

use crossbeam_utils::CachePadded;
use heapglass_heap::{Address, Lock, Scale};

use crate::mark_stack::MarkStack;
use crate::{Gc, Observer, StackOwner, ThreadLocals};

const THREAD_LOCAL_CAPACITY: usize = 4096;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum MarkStackMode {
    Off,
    /// Each thread pushes on its own stack, and the collector fetches them by checkpoint.
    ThreadLocal,
    /// Everyone pushes on one locked stack, so no checkpoint is needed to see it empty.
    Shared,
    /// No mutator can find a grey object any more.
    GcExclusive,
}

/// The collector's own. It holds the lock for a whole budget of objects.
pub(super) struct CollectorStack {
    /// Taken over from the shared stack, and scanned in the order they were pushed.
    batch: VecDeque<Address>,
    stack: MarkStack,
}

pub(super) struct MarkStacks {
    mode: AtomicU8,
    pub collector: CachePadded<Lock<CollectorStack>>,
    /// Full or revoked thread-local stacks; in shared mode, the one stack.
    shared: CachePadded<Lock<Vec<Address>>>,
}

impl MarkStacks {
    pub fn new(scale: Scale) -> Self {
        let collector = CollectorStack { batch: VecDeque::new(), stack: MarkStack::new(scale) };
        let mode = AtomicU8::new(MarkStackMode::Off as u8);
        Self { mode, collector: Lock::new(collector).into(), shared: Default::default() }
    }

    /// Only a disabled read barrier leaves anything behind.
    pub fn reset(&self) {
        self.shared.lock().clear();
    }

    #[inline]
    pub fn mode(&self) -> MarkStackMode {
        use MarkStackMode::*;
        [Off, ThreadLocal, Shared, GcExclusive][self.mode.load(Acquire) as usize]
    }

    pub fn set_mode(&self, mode: MarkStackMode) {
        self.mode.store(mode as u8, Release);
    }

    pub fn push_as_mutator(&self, thread: &ThreadLocals, object: Address) {
        if self.mode() != MarkStackMode::ThreadLocal {
            return self.shared.lock().push(object);
        }
        let mut stack = thread.mark_stack.lock();
        if stack.len() == THREAD_LOCAL_CAPACITY {
            self.shared.lock().append(&mut stack);
        }
        stack.push(object);
    }

    #[inline(always)]
    pub fn push_as_collector(
        &self,
        gc: &Gc<impl Observer>,
        own: &mut CollectorStack,
        object: Address,
    ) {
        match self.mode() {
            MarkStackMode::Shared => self.shared.lock().push(object),
            _ => own.stack.push(gc, object),
        }
    }

    /// Hands a thread's stack to the collector, and returns its size.
    pub fn revoke(&self, thread: &ThreadLocals) -> usize {
        let mut stack = thread.mark_stack.lock();
        let entries = stack.len();
        self.shared.lock().append(&mut stack);
        entries
    }

    /// Takes over what others have pushed, to be scanned before the collector's own stack.
    pub fn fetch_shared(&self, own: &mut CollectorStack) {
        own.batch.extend(self.shared.lock().drain(..));
    }

    pub fn contents(&self, threads: &[Arc<ThreadLocals>]) -> Vec<(StackOwner, Vec<Address>)> {
        let own = self.collector.lock();
        let own = own.stack.entries().iter().chain(own.batch.iter().rev()).copied().collect();
        let shared = self.shared.lock().clone();
        let local =
            threads.iter().map(|it| (StackOwner::Thread(it.id), it.mark_stack.lock().clone()));
        [(StackOwner::Marker(0), own), (StackOwner::Shared, shared)]
            .into_iter()
            .chain(local)
            .collect()
    }
}

impl CollectorStack {
    #[inline(always)]
    pub fn pop(&mut self) -> Option<Address> {
        self.batch.pop_front().or_else(|| self.stack.pop())
    }
}
