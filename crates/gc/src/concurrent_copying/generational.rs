//! What lets a cycle skip objects that were marked before the flip: by the cycles before, if it is
//! young, or by its own first phase, if it is full.

use std::sync::Arc;
use std::sync::atomic::Ordering::Release;

use heapglass_heap::space::RegionType;
use heapglass_heap::{Address, Card, Space};

use super::ConcurrentCopying;
use super::mark_stacks::CollectorStack;
use crate::{Checkpoint, Cycle, Event, Observer, Phase, job};

impl<O: Observer> ConcurrentCopying<O> {
    /// Young cycles leave live bytes stale, so a full one measures them before it chooses regions.
    ///
    /// This trace has no barrier and no pause, and may miss objects. Whatever it misses is
    /// reachable from a root or a dirty card, where the copying phase finds it.
    pub(super) async fn measure_regions(self: &Arc<Self>, cycle: &Arc<Cycle<O>>) {
        let (heap, regions) = (&self.gc.heap, self.regions());
        let zero_live_bytes = || {
            let old = regions
                .regions_of_type(RegionType::ToSpace)
                .into_iter()
                .filter(|it| !it.newly_allocated);
            old.for_each(|region| regions.set_live_bytes(region.used.begin, Some(0)));
        };
        cycle.phase(Phase::MeasureRegions, zero_live_bytes).await;

        let mark_thread_roots =
            job(&Arc::new((self.clone(), cycle.clone())), |both, at: Checkpoint| async move {
                both.1.visit_thread_roots(&at, |root| both.0.mark_root_for_measuring(root)).await;
            });
        cycle.world.run_checkpoint(mark_thread_roots).await;
        cycle.visit_runtime_roots(|root| self.mark_root_for_measuring(root)).await;
        for space in cycle.immune_spaces() {
            for card in Self::remembered_cards(cycle, space) {
                heap.live_bitmap(space)
                    .objects(heap.cards.card_of(card))
                    .for_each(|it| self.measure(&mut self.stacks.collector.lock(), it));
                cycle.announce(Event::ModUnionCardVisited { card, space: space.name }).await;
            }
        }
        while self.measure_grey_objects(Cycle::<O>::BUDGET) {
            cycle.step().await;
        }
    }

    /// False if there were none.
    fn measure_grey_objects(&self, budget: usize) -> bool {
        let own = &mut *self.stacks.collector.lock();
        (0..budget).map_while(|_| own.pop().map(|object| self.measure(own, object))).count() > 0
    }

    fn mark_root_for_measuring(&self, root: Address) -> Address {
        self.mark_for_measuring(&mut self.stacks.collector.lock(), root);
        root
    }

    /// Returns whether it is an object that could die. Holding the stack makes the marks ours alone.
    #[inline(always)]
    fn mark_for_measuring(&self, own: &mut CollectorStack, object: Address) -> bool {
        let heap = &self.gc.heap;
        let is_mortal = !object.is_null() && !heap.immune_range(true).contains(object);
        if is_mortal && heap.mark_bitmap(heap.space_of(object)).set_exclusively(object) {
            self.gc.report(Event::Marked(object));
            self.stacks.push_as_collector(&self.gc, own, object);
        }
        is_mortal
    }

    /// ART's `AddLiveBytesAndScanRef`. An object that points only into its own region shares that
    /// region's fate, and need not be scanned again; any other gets an inter-region bit.
    fn measure(&self, own: &mut CollectorStack, object: Address) {
        let (heap, memory, regions) = (&self.gc.heap, &self.gc.heap.memory, self.regions());
        self.gc.report(Event::Scanned(object));
        let mut points_elsewhere = false;
        let reference = memory.visit_references(object, |slot| {
            let target = memory.load(slot);
            points_elsewhere |=
                self.mark_for_measuring(own, target) && !regions.share_a_region(object, target);
        });
        if regions.type_of(object) != RegionType::None {
            regions.add_live_bytes(object, memory.size_of(object));
        }
        if (points_elsewhere || reference.is_some()) && !heap.immune_range(true).contains(object) {
            heap.scratch_bitmap.set_exclusively(object);
        }
    }

    /// The marked objects that stay where they are and may point into from-space: those on aged or
    /// dirty cards, and those with an inter-region bit.
    pub(super) async fn scan_marked_objects(&self, cycle: &Cycle<O>) {
        let heap = &self.gc.heap;
        cycle.begin(Phase::ScanOldObjects).await;
        for space in [heap.non_moving_space(), heap.allocation_space()] {
            for card in heap
                .cards
                .at_least(Card::Aged, space.used())
                .filter(|&card| self.stays(space, card))
            {
                for object in heap.mark_bitmap(space).objects(heap.cards.card_of(card)) {
                    heap.scratch_bitmap.clear(object);
                    self.scan(&mut self.stacks.collector.lock(), object);
                }
                cycle.announce(Event::CardScanned(card)).await;
            }
        }
        for space in cycle.collected_spaces().filter(|_| !cycle.is_young()) {
            for object in heap.scratch_bitmap.objects(space.used()) {
                // A new large region has lost its mark at the flip, and is traced afresh.
                if self.stays(space, object) && heap.mark_bitmap(space).test(object) {
                    self.scan(&mut self.stacks.collector.lock(), object);
                    cycle.step().await;
                }
            }
            heap.scratch_bitmap.clear_range(space.used());
        }
        self.done_scanning.store(true, Release);
    }

    fn stays(&self, space: &Space, address: Address) -> bool {
        space.is_swept() || self.regions().type_of(address) == RegionType::UnevacFromSpace
    }
}
