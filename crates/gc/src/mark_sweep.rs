//! ART's mark-sweep. Sticky and partial are the same code with a narrower scope.
//!
//! 1. Bind the bitmaps of the spaces outside the scope: all that is live there counts as marked.
//! 2. Age the cards. Android 4.4 also swaps the allocation stack with the live stack, so that
//!    what is born from here on outlives this cycle.
//! 3. Mark the roots, each thread its own at a checkpoint. Find the references into the scope
//!    through the mod-union tables, or for sticky through the cards. Trace. Android 7 then
//!    pre-cleans: it does step 4's work once while the program still runs.
//! 4. Pause. Mark again from the roots and the cards that the write barrier has dirtied
//!    meanwhile: nothing reachable is white now. Android 7 swaps the stacks only here.
//! 5. Process references: 4.4 in the pause, 7 after it.
//! 6. Sweep what is live but not marked, and make the marks the live bits.
//!
//! The form that is not concurrent marks in the pause, and so needs no second marking. In 4.4
//! it sweeps there too.

use std::sync::Arc;

use heapglass_heap::{Android, Card, Retention};

use crate::cycle::Pause;
use crate::marker::Marker;
use crate::{Cycle, Event, Observer, Phase};

pub(crate) async fn collect<O: Observer>(cycle: &Arc<Cycle<O>>) {
    let collector = MarkSweep { cycle, marker: Marker::new(cycle) };
    if cycle.heap.config.android == Android::KitKat {
        collector.collect_as_kitkat().await
    } else {
        collector.collect_as_nougat().await
    }
}

struct MarkSweep<'a, O> {
    cycle: &'a Cycle<O>,
    marker: Arc<Marker<O>>,
}

impl<O: Observer> MarkSweep<'_, O> {
    async fn collect_as_kitkat(&self) {
        let cycle = self.cycle;
        let pause = self.mark_until_paused().await;
        self.marker.process_references().await;
        if cycle.collector.is_concurrent() {
            cycle.resume(pause).await;
            cycle.phase(Phase::UnmarkNewObjects, || self.unmark_new_objects()).await;
            cycle.sweep_and_swap_bitmaps().await;
        } else {
            cycle.sweep_and_swap_bitmaps().await;
            cycle.resume(pause).await;
        }
    }

    async fn collect_as_nougat(&self) {
        let (cycle, heap) = (self.cycle, &self.cycle.heap);
        let pause = self.mark_until_paused().await;
        let swap_stacks = || {
            // Every object is old after this cycle, so no card of theirs has anything to tell.
            let mortal =
                heap.spaces().iter().filter(|it| it.retention() == Retention::AlwaysCollect);
            for card in mortal.flat_map(|space| heap.cards.at_least(Card::Dirty, space.used())) {
                heap.cards.clear(heap.cards.card_of(card));
            }
            cycle.revoke_buffers_and_swap_stacks(&pause);
            cycle.disable_weak_access();
        };
        cycle.phase(Phase::SwapStacks, swap_stacks).await;
        cycle.resume(pause).await;
        self.marker.process_references().await;
        cycle.sweep_and_swap_bitmaps().await;
    }

    /// Ends with all threads suspended, and everything that is strongly reachable marked.
    async fn mark_until_paused(&self) -> Pause {
        if !self.cycle.collector.is_concurrent() {
            let pause = self.cycle.pause().await;
            self.marking_phase(Some(&pause)).await;
            return pause;
        }
        self.marking_phase(None).await;
        if self.cycle.heap.config.android > Android::KitKat {
            self.marker.pre_clean().await;
        }
        let pause = self.cycle.pause().await;
        self.marker.remark(&pause).await;
        pause
    }

    async fn marking_phase(&self, pause: Option<&Pause>) {
        let (cycle, marker, heap) = (self.cycle, &self.marker, &self.cycle.heap);
        let is_kitkat = heap.config.android == Android::KitKat;
        let bind_bitmaps = || {
            cycle.bind_bitmaps(|space| cycle.is_young() || cycle.is_immune(space));
            cycle.show_marking(marker);
        };
        cycle.phase(Phase::BindBitmaps, bind_bitmaps).await;
        let age_cards = || {
            if is_kitkat || cycle.is_young() {
                heap.spaces().iter().for_each(|space| cycle.age_cards(space))
            } else {
                cycle.age_immune_cards_and_clear_others()
            }
        };
        cycle.phase(Phase::AgeCards, age_cards).await;
        if is_kitkat {
            // The roots' checkpoint waits out any thread that is still pushing on the old stack.
            cycle.phase(Phase::SwapStacks, || heap.swap_stacks()).await;
        }

        if cycle.is_young() {
            cycle.begin(Phase::MarkRoots).await;
            marker.mark_roots(pause).await;
            // A young object that holds references has a card, so the scan will find it again.
            cycle.phase(Phase::ScanAgedCards, || marker.discard_mark_stack()).await;
            marker.scan_cards(Card::Aged).await;
        } else {
            marker.trace_from_roots(pause).await;
            if is_kitkat {
                cycle
                    .phase(Phase::MarkLiveStack, || heap.mark_stack_as_live(heap.live_stack()))
                    .await;
            }
        }
        marker.drain_phase(Phase::Mark).await;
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
}
