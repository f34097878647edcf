//! Concurrent copying, as in ART 7.1.
//!
//! 1. Pause. Every region in use becomes from-space: to be evacuated, or if it is mostly live,
//!    to be marked in place.
//! 2. Flip. Before a thread runs again, each of its roots is replaced by the object's copy.
//!    From then on **a thread never holds a from-space address**.
//! 3. Grey the runtime's roots and every immune object, then scan grey objects, copying what
//!    they point at. A mutator that loads from a grey object meets the Baker read barrier, and
//!    makes the copy itself.
//! 4. Collect the threads' mark stacks by checkpoint until none is left, and stop marking.
//! 5. Pause, to verify that no reference to from-space is left.
//! 6. Free the evacuated regions whole, and sweep the spaces that do not move.

mod copy;
mod mark;
mod mark_stacks;
mod reclaim;

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::{Acquire, Release};

use heapglass_heap::space::{RegionSpace, RegionType};
use heapglass_heap::{Address, AddressRange, Lock, Retention};

use crate::{
    Cause, Checkpoint, Cycle, Event, Gc, Marking, Observer, Phase, StackOwner, ThreadLocals, job,
};
use copy::Evacuation;
use mark_stacks::{MarkStackMode, MarkStacks};

/// Outlives its cycles, because every reference load consults it.
pub struct ConcurrentCopying<O> {
    gc: Arc<Gc<O>>,
    /// True from the flip until no object is grey.
    is_marking: AtomicBool,
    /// Whether the regions have this cycle's types.
    has_flipped: AtomicBool,
    stacks: MarkStacks,
    evacuation: Lock<Evacuation>,
}

impl<O: Observer> ConcurrentCopying<O> {
    pub fn new(gc: &Arc<Gc<O>>) -> Arc<Self> {
        Arc::new(Self {
            gc: gc.clone(),
            is_marking: AtomicBool::new(false),
            has_flipped: AtomicBool::new(false),
            stacks: MarkStacks::new(gc.heap.config.scale),
            evacuation: Lock::default(),
        })
    }

    #[inline(always)]
    fn regions(&self) -> &RegionSpace {
        self.gc.heap.allocation_space().regions().expect("concurrent copying needs regions")
    }

    pub async fn collect(self: &Arc<Self>, cycle: &Arc<Cycle<O>>) {
        cycle.phase(Phase::Initialize, || self.initialize()).await;

        let pause = cycle.pause().await;
        cycle.phase(Phase::Flip, || self.flip(cycle)).await;
        let flip_thread = job(&Arc::new((self.clone(), cycle.clone())), |both, at| async move {
            both.0.flip_thread(&both.1, at).await;
        });
        cycle.resume_flipping(pause, flip_thread).await;

        self.marking_phase(cycle).await;

        let pause = cycle.pause().await;
        cycle.phase(Phase::VerifyNoFromSpace, || self.verify_no_from_space_references()).await;
        cycle.resume(pause).await;

        self.reclaim_phase(cycle).await;
    }

    fn initialize(self: &Arc<Self>) {
        self.has_flipped.store(false, Release);
        self.stacks.reset();
        self.gc.show_marking(self);
    }

    fn flip(&self, cycle: &Cycle<O>) {
        let heap = &self.gc.heap;
        let force_evacuate_all = cycle.request.cause == Cause::Explicit || cycle.request.clear_soft;
        self.regions().set_from_space(force_evacuate_all);
        // From here on, a non-moving object without a live bit was born after the flip.
        heap.swap_stacks();
        heap.mark_stack_as_live(heap.live_stack());
        self.stacks.set_mode(MarkStackMode::ThreadLocal);
        self.has_flipped.store(true, Release);
        self.is_marking.store(true, Release);
    }

    async fn flip_thread(&self, cycle: &Cycle<O>, at: Checkpoint) {
        self.regions().revoke_tlab(&at.thread.tlab);
        let mutator = (!at.by_collector).then_some(&*at.thread);
        cycle.visit_thread_roots(&at, |root| self.mark_as(mutator, root)).await;
    }

    async fn marking_phase(self: &Arc<Self>, cycle: &Cycle<O>) {
        let heap = &self.gc.heap;
        cycle.begin(Phase::MarkRuntimeRoots).await;
        cycle.visit_roots(&self.gc.roots, |root| self.mark_as(None, root)).await;

        let grey_immune_objects = || {
            for space in
                heap.spaces().iter().filter(|it| it.retention() != Retention::AlwaysCollect)
            {
                for object in heap.live_bitmap(space).objects(space.used()) {
                    self.mark_as(None, object);
                }
            }
        };
        cycle.phase(Phase::GreyImmuneObjects, grey_immune_objects).await;

        cycle.begin(Phase::Copy).await;
        self.process_mark_stack(cycle).await;

        cycle.phase(Phase::SharedMarkStack, || self.stacks.set_mode(MarkStackMode::Shared)).await;
        self.revoke_thread_local_mark_stacks().await;
        self.process_mark_stack(cycle).await;

        let exclusive = || self.stacks.set_mode(MarkStackMode::GcExclusive);
        cycle.phase(Phase::ExclusiveMarkStack, exclusive).await;
        self.process_mark_stack(cycle).await;

        cycle.phase(Phase::DisableMarking, || self.is_marking.store(false, Release)).await;
        // No thread is inside the read barrier after this.
        cycle.empty_checkpoint().await;
        self.stacks.set_mode(MarkStackMode::Off);
    }

    /// Ends after two empty rounds in a row, as in ART.
    async fn process_mark_stack(self: &Arc<Self>, cycle: &Cycle<O>) {
        let mut empty_rounds = 0;
        while empty_rounds < 2 {
            if self.stacks.mode() == MarkStackMode::ThreadLocal {
                self.revoke_thread_local_mark_stacks().await;
            }
            empty_rounds += 1;
            while let scanned @ 1.. = self.scan_grey_objects(Cycle::<O>::BUDGET) {
                empty_rounds = 0;
                cycle.totals.lock().scanned_by_marker[0] += scanned;
                cycle.step().await;
            }
        }
    }

    async fn revoke_thread_local_mark_stacks(self: &Arc<Self>) {
        let revoke = job(self, |this, at: Checkpoint| async move {
            if this.revoke_mark_stack(&at.thread) {
                this.gc.step().await;
            }
        });
        self.gc.world.run_checkpoint(revoke).await;
    }

    /// True if the thread had greyed anything.
    fn revoke_mark_stack(&self, thread: &ThreadLocals) -> bool {
        let entries = self.stacks.revoke(thread);
        if entries > 0 {
            self.gc.report(Event::ThreadMarkStackRevoked { thread: thread.id, entries });
        }
        entries > 0
    }

    /// Takes back what a thread holds, before it ends.
    pub fn revoke_thread_locals(&self, thread: &ThreadLocals) {
        self.regions().revoke_tlab(&thread.tlab);
        self.revoke_mark_stack(thread);
    }
}

impl<O: Observer> Marking for ConcurrentCopying<O> {
    fn is_marked(&self, object: Address) -> bool {
        let heap = &self.gc.heap;
        let space = heap.space_of(object);
        match self.regions().type_of(object) {
            _ if !self.has_flipped.load(Acquire) => false,
            RegionType::ToSpace => true,
            RegionType::None if space.is_swept() && !heap.live_bitmap(space).test(object) => true,
            _ => heap.mark_bitmap(space).test(object),
        }
    }

    fn immune(&self) -> AddressRange {
        self.gc.heap.immune_range(true)
    }

    fn mark_stacks(&self) -> Vec<(StackOwner, Vec<Address>)> {
        self.stacks.contents(&self.gc.world.mutators())
    }
}
