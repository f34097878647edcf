//! Mark-sweep, as in ART 4.4. Sticky and partial are the same code with a narrower scope.
//!
//! 1. Bind the bitmaps of the spaces outside the scope: all that is live there counts as marked.
//! 2. Age the cards, and swap the allocation stack with the live stack. What is born from here
//!    on outlives this cycle.
//! 3. Mark the roots, each thread its own at a checkpoint. Find the references into the scope
//!    through the mod-union tables, or for sticky through the cards. Trace.
//! 4. Pause. Mark again from the roots and the cards that the write barrier has dirtied
//!    meanwhile: nothing reachable is white now.
//! 5. Sweep what is live but not marked, and make the marks the live bits.
//!
//! The concurrent form pauses only for step 4. The other pauses throughout, and so skips it.

mod marker;

use std::sync::Arc;

use heapglass_heap::{Card, Retention, Space, SpaceName};

use crate::cycle::Pause;
use crate::{Checkpoint, Cycle, Event, Fault, GcType, Observer, Phase, job};
use marker::Marker;

pub async fn collect<O: Observer>(cycle: &Arc<Cycle<O>>, concurrent: bool) {
    let collector = MarkSweep { cycle, marker: Marker::new(cycle) };
    if concurrent {
        collector.marking_phase(None).await;
        let pause = cycle.pause().await;
        collector.handle_dirty_objects(&pause).await;
        cycle.resume(pause).await;
        cycle.phase(Phase::UnmarkNewObjects, || collector.unmark_new_objects()).await;
        collector.reclaim_phase().await;
    } else {
        let pause = cycle.pause().await;
        collector.marking_phase(Some(&pause)).await;
        collector.reclaim_phase().await;
        cycle.resume(pause).await;
    }
}

struct MarkSweep<'a, O> {
    cycle: &'a Cycle<O>,
    marker: Arc<Marker<O>>,
}

impl<O: Observer> MarkSweep<'_, O> {
    fn is_sticky(&self) -> bool {
        self.cycle.request.gc_type == GcType::Sticky
    }

    fn is_immune(&self, space: &Space) -> bool {
        match space.retention() {
            Retention::NeverCollect => true,
            Retention::FullCollect => self.cycle.request.gc_type != GcType::Full,
            Retention::AlwaysCollect => false,
        }
    }

    async fn marking_phase(&self, pause: Option<&Pause>) {
        let (cycle, marker, heap) = (self.cycle, &self.marker, &self.cycle.heap);
        cycle.phase(Phase::BindBitmaps, || self.bind_bitmaps()).await;
        cycle
            .phase(Phase::AgeCards, || heap.spaces().iter().for_each(|it| cycle.age_cards(it)))
            .await;
        cycle.phase(Phase::SwapStacks, || heap.swap_stacks()).await;

        cycle.begin(Phase::MarkRoots).await;
        match pause {
            Some(pause) => cycle.visit_all_roots(pause, |root| marker.mark_root(root)).await,
            None => self.mark_roots_by_checkpoint().await,
        }

        if self.is_sticky() {
            // A young object that holds references has a card, so the scan will find it again.
            cycle.phase(Phase::ScanAgedCards, || marker.discard_mark_stack()).await;
            marker.scan_cards(Card::Aged).await;
        } else {
            cycle.begin(Phase::MarkModUnion).await;
            for space in heap.spaces().iter().filter(|space| self.is_immune(space)) {
                cycle.mark_mod_union(space, &**marker).await;
            }
            cycle.phase(Phase::MarkLiveStack, || heap.mark_stack_as_live(heap.live_stack())).await;
        }
        cycle.begin(Phase::Mark).await;
        marker.process_mark_stack().await;
    }

    fn bind_bitmaps(&self) {
        let heap = &self.cycle.heap;
        for space in heap.spaces() {
            if self.is_sticky() && space.name == SpaceName::LargeObject {
                for object in heap.live_bitmap(space).objects(space.used()) {
                    heap.mark_bitmap(space).set(object);
                }
            } else if self.is_sticky() || self.is_immune(space) {
                space.bind_live_to_mark_bitmap();
            }
        }
        self.cycle.show_marking(&self.marker);
    }

    /// The checkpoint also waits out any thread that is still pushing on the old allocation stack.
    async fn mark_roots_by_checkpoint(&self) {
        let mark_thread_roots = job(&self.marker, |marker, at: Checkpoint| async move {
            marker.cycle.visit_thread_roots(&at, |root| marker.mark_root(root)).await;
        });
        self.cycle.world.run_checkpoint(mark_thread_roots).await;
        self.cycle.visit_roots(&self.cycle.roots, |root| self.marker.mark_root(root)).await;
    }

    async fn handle_dirty_objects(&self, pause: &Pause) {
        let (cycle, marker) = (self.cycle, &self.marker);
        if cycle.is_disabled(Fault::Remark) {
            return;
        }
        cycle.begin(Phase::RemarkRoots).await;
        cycle.visit_all_roots(pause, |root| marker.mark_root(root)).await;
        cycle.begin(Phase::ScanDirtyCards).await;
        marker.scan_cards(Card::Dirty).await;
        cycle.begin(Phase::Remark).await;
        marker.process_mark_stack().await;
    }

    /// Marks become live bits, and an object on the allocation stack must not have one: that
    /// is what keeps it young.
    fn unmark_new_objects(&self) {
        let heap = &self.cycle.heap;
        for object in heap.allocation_stack().objects() {
            if heap.mark_bitmap(heap.space_of(object)).clear(object) {
                self.cycle.report(Event::Unmarked(object));
            }
        }
    }

    async fn reclaim_phase(&self) {
        let cycle = self.cycle;
        if self.is_sticky() {
            cycle.begin(Phase::SweepLiveStack).await;
            cycle.sweep_live_stack().await;
        } else {
            cycle.begin(Phase::Sweep).await;
            for space in cycle.heap.spaces().iter().filter(|space| !self.is_immune(space)) {
                cycle.sweep_space(space).await;
            }
        }
        let collected = |space: &Space| !self.is_immune(space);
        cycle.phase(Phase::SwapBitmaps, || cycle.swap_and_clear_bitmaps(collected)).await;
    }
}
