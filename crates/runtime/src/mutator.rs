//! What a program's thread can do with the heap.
//!
//! An [`Address`] is good only until the thread's next `await`: a collector may then move or
//! free the object. Whatever must outlive one goes in a root.

use std::sync::Arc;

use heapglass_gc::zygote::ZygoteTooLarge;
use heapglass_gc::{Cause, GcType, Observer, Request, RootTable, ThreadId};
use heapglass_heap::{Address, AddressRange, Class};

use crate::thread::Thread;
use crate::{Runtime, ThreadState};

pub struct Mutator<O> {
    pub runtime: Arc<Runtime<O>>,
    pub(crate) thread: Arc<Thread>,
}

impl<O: Observer> Mutator<O> {
    /// The thread starts in native code; `become_runnable` lets it at the heap.
    pub fn attach(runtime: &Arc<Runtime<O>>, name: &str) -> Self {
        // One more for the handle that keeps a string's characters while it is built.
        let thread = runtime.threads.attach(name, runtime.options.root_capacity + 1);
        Self { runtime: runtime.clone(), thread }
    }

    /// Ends a runnable thread. Its roots go with it.
    pub async fn detach(self) {
        if let Some(copying) = &self.runtime.copying {
            copying.revoke_thread_locals(&self.thread.locals);
        }
        self.block(ThreadState::Native).await;
        self.runtime.threads.detach(&self.thread).await;
    }

    pub fn id(&self) -> ThreadId {
        self.thread.locals.id
    }

    pub fn state(&self) -> ThreadState {
        self.runtime.threads.state_of(&self.thread)
    }

    /// The part of its allocation buffer that holds objects.
    pub fn tlab(&self) -> Option<AddressRange> {
        self.thread.locals.tlab.used()
    }

    /// The thread's own need no barrier: a flip has replaced them before it runs.
    #[inline(always)]
    pub fn roots(&self) -> &RootTable {
        &self.thread.locals.roots
    }

    /// A reference read from any other root: a global, a class, another thread's stack.
    #[inline]
    pub fn load_root(&self, value: Address) -> Address {
        match &self.runtime.copying {
            Some(copying) => copying.read_barrier_for_root(&self.thread.locals, value),
            None => value,
        }
    }

    #[inline(always)]
    pub fn load(&self, holder: Address, offset: u32) -> Address {
        match &self.runtime.copying {
            Some(copying) => copying.read_barrier(&self.thread.locals, holder, holder.slot(offset)),
            None => self.runtime.heap().memory.load(holder.slot(offset)),
        }
    }

    #[inline(always)]
    pub fn store(&self, holder: Address, offset: u32, value: Address) {
        self.runtime.heap().memory.store(holder.slot(offset), value);
        if !value.is_null() {
            self.runtime.gc.write_barrier(holder);
        }
    }

    pub fn load_static(&self, class: Class, index: u32) -> Address {
        self.load(self.load_root(class.0), Class::static_offset(index))
    }

    /// Dirties the card for null too. An app's classes are not in the image on a phone, so its
    /// statics must not linger in the image's mod-union table here.
    pub fn store_static(&self, class: Class, index: u32, value: Address) {
        self.runtime.heap().memory.store(class.0.slot(Class::static_offset(index)), value);
        self.runtime.gc.write_barrier(class.0);
    }

    /// One load and a branch, unless a collector wants something of this thread.
    #[inline(always)]
    pub async fn safepoint(&self) {
        if self.thread.has_request() {
            Box::pin(self.runtime.threads.check_suspend(&self.thread)).await;
        }
    }

    /// Stops being runnable. Collectors go on without this thread, and do its part for it.
    pub async fn block(&self, state: ThreadState) {
        self.runtime.threads.transition_from_runnable(&self.thread, state).await;
    }

    /// Waits for a pause to end, if there is one.
    pub async fn become_runnable(&self) {
        self.runtime.threads.transition_to_runnable(&self.thread).await;
    }

    pub(crate) async fn while_in<R>(&self, state: ThreadState, work: impl Future<Output = R>) -> R {
        self.block(state).await;
        let result = work.await;
        self.become_runnable().await;
        result
    }

    /// Runs a cycle on this thread.
    pub async fn collect(&self, request: Request) {
        self.while_in(ThreadState::WaitingPerformingGc, self.runtime.collect(request)).await;
    }

    /// `Runtime.gc()`.
    pub async fn explicit_gc(&self, clear_soft: bool) {
        self.collect(Request { gc_type: GcType::Full, cause: Cause::Explicit, clear_soft }).await;
    }

    pub async fn fork(&self) -> Result<(), ZygoteTooLarge> {
        self.while_in(ThreadState::WaitingPerformingGc, self.runtime.pre_zygote_fork()).await
    }
}
