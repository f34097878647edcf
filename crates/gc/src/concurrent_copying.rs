//! Concurrent copying, as in Android 7 and 14, and 14's generational form.
//!
//! 1. A generational full cycle first marks without copying, to measure the regions. Android 14
//!    greys the immune objects on dirty cards.
//! 2. Pause. Every region in use becomes from-space: to be evacuated, or marked in place. A young
//!    cycle evacuates only new regions, and takes the marks of the others from the cycle before.
//! 3. Flip. Before a thread runs again, each of its roots is replaced by the object's copy.
//!    From then on **a thread never holds a from-space address**.
//! 4. Scan the already marked objects that may point into from-space, and the immune objects.
//!    Then scan grey objects, copying what they point at. A mutator that loads from a grey object
//!    meets the read barrier, and makes the copy itself.
//! 5. Collect the threads' mark stacks for the last time, in Android 14 in a second pause.
//!    Process references, and stop marking.
//! 6. Verify that no reference to from-space is left, in Android 7 in a second pause.
//! 7. Free the evacuated regions whole, and sweep the spaces that do not move.

mod barriers;
mod copy;
mod generational;
mod immune;
mod mark;
mod mark_stacks;
mod reclaim;
mod verify;

use std::sync::Arc;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicU64};

use copy::Evacuation;
use crossbeam_utils::CachePadded;
use heapglass_heap::space::{Evacuate, RegionSpace};
use heapglass_heap::{Address, AddressRange, Android, Lock};
use mark_stacks::{MarkStackMode, MarkStacks};

use crate::{
    Cause, Checkpoint, Cycle, Event, Gc, Marking, Observer, Phase, StackOwner, ThreadLocals, job,
};

/// Outlives its cycles, because every reference load consults it.
pub(crate) struct ConcurrentCopying<O> {
    gc: Arc<Gc<O>>,
    is_generational: bool,
    /// True from the flip until no object is grey.
    is_marking: AtomicBool,
    /// Whether the regions have this cycle's types.
    has_flipped: AtomicBool,
    /// False while a marked object may still have from-space references that no scan has fixed.
    done_scanning: AtomicBool,
    stacks: MarkStacks,
    evacuation: Lock<Evacuation>,
    /// In Android 14, which pushes none of them.
    grey_immune_objects: Lock<Vec<Address>>,
    slow_paths: CachePadded<AtomicU64>,
}

impl<O: Observer> ConcurrentCopying<O> {
    pub fn new(gc: &Arc<Gc<O>>, is_generational: bool) -> Arc<Self> {
        Arc::new(Self {
            gc: gc.clone(),
            is_generational,
            is_marking: false.into(),
            has_flipped: false.into(),
            done_scanning: true.into(),
            stacks: MarkStacks::new(gc.heap.config.scale),
            evacuation: Lock::default(),
            grey_immune_objects: Lock::default(),
            slow_paths: Default::default(),
        })
    }

    #[inline(always)]
    fn regions(&self) -> &RegionSpace {
        self.gc.heap.allocation_space().regions().expect("concurrent copying needs regions")
    }

    #[inline(always)]
    fn is_nougat(&self) -> bool {
        self.gc.heap.config.android == Android::Nougat
    }

    fn scans_all_immune_objects(&self) -> bool {
        self.gc.heap.config.version().copying_scans_all_immune_objects
    }

    pub async fn collect(self: &Arc<Self>, cycle: &Arc<Cycle<O>>) {
        let forcing_cause =
            if self.is_nougat() { Cause::NativeAlloc } else { Cause::CollectorTransition };
        let forced = cycle.request.clear_soft
            || [Cause::Explicit, forcing_cause].contains(&cycle.request.cause);
        let mode = if cycle.is_young() {
            Evacuate::NewlyAllocated
        } else if forced {
            Evacuate::All
        } else {
            Evacuate::Sparse
        };
        let keeps_marks = self.is_generational && mode != Evacuate::All;

        cycle.phase(Phase::Initialize, || self.initialize(cycle)).await;
        if keeps_marks && !cycle.is_young() {
            self.measure_regions(cycle).await;
        }
        if !self.scans_all_immune_objects() {
            cycle
                .phase(Phase::GreyDirtyImmuneObjects, || self.grey_dirty_immune_objects(cycle))
                .await;
        }

        let pause = cycle.pause().await;
        cycle.phase(Phase::Flip, || self.flip(cycle, mode, keeps_marks)).await;
        let flip_thread = job(&Arc::new((self.clone(), cycle.clone())), |both, at| async move {
            both.0.flip_thread(&both.1, at).await;
        });
        cycle.resume_flipping(pause, flip_thread).await;

        if keeps_marks {
            self.scan_marked_objects(cycle).await;
        }
        self.copying_phase(cycle).await;
        self.verify_no_from_space_references(cycle).await;
        self.reclaim_phase(cycle).await;
        cycle.totals.lock().slow_paths = self.slow_paths.swap(0, Relaxed);
    }

    fn initialize(self: &Arc<Self>, cycle: &Cycle<O>) {
        let heap = &self.gc.heap;
        self.has_flipped.store(false, Release);
        self.stacks.reset();
        cycle.bind_bitmaps(|space| cycle.is_young() && !cycle.is_immune(space));
        if cycle.is_young() {
            cycle.collected_spaces().for_each(|space| cycle.age_cards(space));
        } else if self.is_generational {
            heap.mark_bitmap(heap.allocation_space()).clear_range(heap.allocation_space().used());
            cycle.collected_spaces().for_each(|space| heap.cards.clear(space.used()));
        }
        self.gc.show_marking(self);
    }

    fn flip(&self, cycle: &Cycle<O>, mode: Evacuate, keeps_marks: bool) {
        let heap = &self.gc.heap;
        self.regions().set_from_space(heap, mode, !keeps_marks);
        // Each thread gives up its part of the old allocation stack as it flips.
        heap.swap_stacks();
        if !self.scans_all_immune_objects() {
            self.grey_newly_dirty_immune_objects(cycle);
        }
        self.stacks.set_mode(MarkStackMode::ThreadLocal);
        self.done_scanning.store(!keeps_marks, Release);
        self.has_flipped.store(true, Release);
        self.is_marking.store(true, Release);
    }

    async fn flip_thread(&self, cycle: &Cycle<O>, at: Checkpoint) {
        at.thread.buffers.revoke(&self.gc.heap);
        let mutator = (!at.by_collector).then_some(&*at.thread);
        cycle.visit_thread_roots(&at, |root| self.mark_as(mutator, root)).await;
    }

    async fn copying_phase(self: &Arc<Self>, cycle: &Cycle<O>) {
        let mark = |object| self.mark_as(None, object);
        if !self.scans_all_immune_objects() {
            self.scan_grey_immune_objects(cycle).await;
        }
        cycle.begin(Phase::MarkRuntimeRoots).await;
        cycle.visit_runtime_roots(mark).await;
        if self.scans_all_immune_objects() {
            cycle.phase(Phase::GreyImmuneObjects, || self.grey_all_immune_objects(cycle)).await;
        }
        cycle.begin(Phase::Copy).await;
        self.process_mark_stack(cycle).await;

        self.switch_to_shared_mark_stack(cycle).await;
        self.process_mark_stack(cycle).await;

        let exclusive = || self.stacks.set_mode(MarkStackMode::GcExclusive);
        cycle.phase(Phase::ExclusiveMarkStack, exclusive).await;
        cycle
            .process_references(&**self, mark, async || self.process_mark_stack(cycle).await)
            .await;

        cycle.phase(Phase::DisableMarking, || self.is_marking.store(false, Release)).await;
        // No thread is inside the read barrier after this.
        cycle.empty_checkpoint().await;
        self.stacks.set_mode(MarkStackMode::Off);
    }

    /// Also stops `Reference.get()` from marking, without which there would be no end to it.
    async fn switch_to_shared_mark_stack(self: &Arc<Self>, cycle: &Cycle<O>) {
        let switch = || {
            self.stacks.set_mode(MarkStackMode::Shared);
            cycle.disable_weak_access();
        };

        if self.is_nougat() && !self.is_brooks() {
            // The next drain begins with the checkpoint that collects the threads' stacks.
            return cycle.phase(Phase::SharedMarkStack, switch).await;
        }
        let pause = cycle.pause().await;
        cycle.phase(Phase::SharedMarkStack, switch).await;
        cycle.world.mutators().iter().for_each(|thread| _ = self.stacks.revoke(thread));
        if self.is_brooks() {
            // Its loads mark nothing, so a root may be the only reference to a white object.
            cycle.begin(Phase::RemarkRoots).await;
            cycle.visit_all_roots(&pause, |root| self.mark_as(None, root)).await;
            self.drain(cycle).await;
        }
        cycle.resume(pause).await;
    }

    /// Ends after two empty rounds in a row, as in ART.
    async fn process_mark_stack(self: &Arc<Self>, cycle: &Cycle<O>) {
        let mut empty_rounds = 0;
        while empty_rounds < 2 {
            // In shared mode too: it waits for a thread that has greyed an object to push it.
            if self.stacks.mode() != MarkStackMode::GcExclusive {
                self.revoke_thread_local_mark_stacks().await;
            }
            empty_rounds = if self.drain(cycle).await { 0 } else { empty_rounds + 1 };
        }
    }

    /// True if there was anything to scan.
    async fn drain(&self, cycle: &Cycle<O>) -> bool {
        let mut any = false;
        while let scanned @ 1.. = self.scan_grey_objects(Cycle::<O>::BUDGET) {
            any = true;
            cycle.totals.lock().scanned_by_marker[0] += scanned;
            cycle.step().await;
        }
        any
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
    pub fn revoke_mark_stack(&self, thread: &ThreadLocals) -> bool {
        let entries = self.stacks.revoke(thread);
        if entries > 0 {
            self.gc.report(Event::ThreadMarkStackRevoked { thread: thread.id, entries });
        }
        entries > 0
    }
}

impl<O: Observer> Marking for ConcurrentCopying<O> {
    fn marked(&self, object: Address) -> Option<Address> {
        if self.has_flipped.load(Acquire) {
            return self.marked_since_flip(object);
        }
        let heap = &self.gc.heap;
        heap.mark_bitmap(heap.space_of(object)).test(object).then_some(object)
    }

    fn immune(&self) -> AddressRange {
        self.gc.heap.immune_range(true)
    }

    fn mark_stacks(&self) -> Vec<(StackOwner, Vec<Address>)> {
        self.stacks.contents(&self.gc.world.mutators())
    }
}
