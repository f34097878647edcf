//! What a program's thread can do with the heap.
//!
//! An [`Address`] is good only until the thread's next `await`: a collector may then move or
//! free the object. Whatever must outlive one goes in a root.

use std::sync::Arc;

use heapglass_formats::logcat::Notice;
use heapglass_gc::zygote::ZygoteTooLarge;
use heapglass_gc::{
    Cause, Collectors, FastPath, GcType, Observer, Request, RootTable, ThreadId, ThreadLocals,
};
use heapglass_heap::android::Logs;
use heapglass_heap::{Address, AddressRange, Class, Heap, Layout, ReserveError};

use crate::thread::Thread;
use crate::{Decision, HeapTask, Runtime, ThreadState};

/// Roots past the program's, for objects that the runtime holds while it allocates.
pub(crate) const HANDLES: u32 = 2;

pub struct Mutator<O> {
    pub runtime: Arc<Runtime<O>>,
    pub(crate) thread: Arc<Thread>,
    /// The runtime's and the thread's again, one pointer nearer for the fast paths.
    pub(crate) collectors: Collectors<O>,
    pub(crate) locals: Arc<ThreadLocals>,
}

impl<O: Observer> Mutator<O> {
    /// The thread starts in native code; `become_runnable` lets it at the heap.
    pub fn attach(runtime: &Arc<Runtime<O>>, name: &str) -> Result<Self, ReserveError> {
        let thread = runtime.threads.attach(name, runtime.options.root_capacity + HANDLES)?;
        let (collectors, locals) = (runtime.collectors.clone(), thread.locals.clone());
        Ok(Self { runtime: runtime.clone(), thread, collectors, locals })
    }

    /// Ends a runnable thread. Its roots go with it.
    pub async fn detach(self) {
        self.collectors.revoke_thread_locals(&self.locals);
        self.block(ThreadState::Native).await;
        self.runtime.threads.detach(&self.thread).await;
    }

    #[inline(always)]
    pub(crate) fn heap(&self) -> &Heap {
        &self.collectors.gc.heap
    }

    #[inline(always)]
    pub fn layout(&self) -> Layout {
        self.collectors.memory.layout
    }

    pub fn id(&self) -> ThreadId {
        self.locals.id
    }

    pub fn state(&self) -> ThreadState {
        self.runtime.threads.state_of(&self.thread)
    }

    /// The part of its allocation buffer that holds objects.
    pub fn tlab(&self) -> Option<AddressRange> {
        self.locals.buffers.tlab.used()
    }

    /// The part of it that counts as allocated.
    pub fn charged_tlab(&self) -> Option<AddressRange> {
        self.tlab().map(|used| used.begin.span(self.locals.buffers.tlab.charged()))
    }

    /// The thread's own need no barrier: a flip has replaced them before it runs.
    #[inline(always)]
    pub fn roots(&self) -> &RootTable {
        &self.locals.roots
    }

    /// A reference read from any other root: a global, a class, another thread's stack.
    #[inline]
    pub fn load_root(&self, value: Address) -> Address {
        self.collectors.load_root(&self.locals, value)
    }

    /// What the accesses that end in `_by` must be given. It never changes.
    #[inline(always)]
    pub fn fast_path(&self) -> FastPath {
        self.collectors.fast_path()
    }

    #[inline(always)]
    pub fn load(&self, holder: Address, offset: u32) -> Address {
        self.load_by(self.fast_path(), holder, offset)
    }

    #[inline(always)]
    pub fn load_by(&self, fast_path: FastPath, holder: Address, offset: u32) -> Address {
        self.collectors.load(fast_path, &self.locals, holder, offset)
    }

    #[inline(always)]
    pub fn store(&self, holder: Address, offset: u32, value: Address) {
        self.store_by(self.fast_path(), holder, offset, value);
    }

    #[inline(always)]
    pub fn store_by(&self, fast_path: FastPath, holder: Address, offset: u32, value: Address) {
        let holder = self.collectors.store(fast_path, &self.locals, holder, offset, value);
        if !value.is_null() {
            self.collectors.write_barrier(holder);
        }
    }

    /// A constructor's stores, to the fields from `offset` on: `holder` was allocated since the last
    /// safepoint, and is in no field or global yet.
    #[inline(always)]
    pub fn store_in_new_by<const N: usize>(
        &self,
        fast_path: FastPath,
        holder: Address,
        offset: u32,
        values: [Address; N],
    ) {
        self.collectors.store_in_new(fast_path, &self.locals, holder, offset, values);
    }

    /// A word that is no reference. Even those need a barrier under some collectors.
    #[inline(always)]
    pub fn read_word(&self, object: Address, offset: u32) -> u32 {
        self.collectors.memory.word(self.collectors.for_reading(object, offset) + offset)
    }

    #[inline(always)]
    pub fn write_word(&self, object: Address, offset: u32, value: u32) {
        let object = self.collectors.for_writing(&self.locals, object, offset);
        self.collectors.memory.set_word(object + offset, value);
    }

    #[inline(always)]
    pub fn class_of(&self, object: Address) -> Class {
        Class(Address(self.read_word(object, 0)))
    }

    /// Reads the length of an array or a string.
    pub fn length(&self, object: Address) -> u32 {
        self.read_word(object, self.layout().header_size)
    }

    pub fn load_static(&self, class: Class, index: u32) -> Address {
        self.load(self.load_root(class.0), Class::static_offset(index))
    }

    /// Dirties the card for null too. An app's classes are not in the image on a phone, so its
    /// statics must not linger in the image's mod-union table here.
    pub fn store_static(&self, class: Class, index: u32, value: Address) {
        self.store(class.0, Class::static_offset(index), value);
        self.collectors.write_barrier(class.0);
    }

    /// Whether a collector wants something of this thread at its next safepoint.
    #[inline(always)]
    pub fn has_request(&self) -> bool {
        self.thread.has_request()
    }

    /// One load and a branch, unless there is a request.
    #[inline(always)]
    pub async fn safepoint(&self) {
        if self.has_request() {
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

    /// The type of the cycle that it waited for, if one was running. `cause` is why it waits.
    pub(crate) async fn wait_for_gc_to_complete(&self, cause: Cause) -> Option<GcType> {
        let (runtime, started) = (&self.runtime, self.runtime.now());
        let running = runtime.running_cycle()?;
        runtime.notify(Notice::WaitingForBlockingGc { cause: cause.name() });
        let ended = self
            .while_in(ThreadState::WaitingForGcToComplete, runtime.wait_for_end_of(running))
            .await;
        let waited = runtime.now() - started;
        if waited > runtime.options.long_pause || runtime.options.version().logs == Logs::All {
            runtime.notify(Notice::Blocked { cause: cause.name(), on: ended.cause.name(), waited });
        }
        Some(ended.gc_type)
    }

    /// Runs a cycle on this thread.
    pub async fn collect(&self, request: Request) {
        self.perform(HeapTask::Collect(request)).await;
    }

    pub async fn perform(&self, task: HeapTask) {
        self.while_in(ThreadState::WaitingPerformingGc, self.runtime.perform(task)).await;
    }

    /// Has the GC daemon do `task`, once any cycle is over.
    pub async fn order(&self, task: HeapTask) {
        self.while_in(ThreadState::WaitingForGcToComplete, self.runtime.order(task)).await;
    }

    /// `Runtime.gc()`.
    pub async fn explicit_gc(&self, clear_soft: bool) {
        if self.runtime.options.ignores_explicit_gc {
            return self.runtime.decide(Decision::ExplicitGcIgnored);
        }
        self.wait_for_gc_to_complete(Cause::Explicit).await;
        self.collect(Request { gc_type: GcType::Full, cause: Cause::Explicit, clear_soft }).await;
    }

    pub async fn fork(&self) -> Result<(), ZygoteTooLarge> {
        self.while_in(ThreadState::WaitingPerformingGc, self.runtime.pre_zygote_fork()).await
    }
}
