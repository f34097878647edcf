//! Image and zygote objects never move, but they may point at what does.

use heapglass_heap::ReadBarrierState::{Grey, White};
use heapglass_heap::{Address, Card, Space};

use super::ConcurrentCopying;
use crate::{Cycle, Event, Observer, Phase, Safeguard};

impl<O: Observer> ConcurrentCopying<O> {
    /// Android 7 has no use for their cards, and pushes them all.
    pub(super) fn grey_all_immune_objects(&self, cycle: &Cycle<O>) {
        for space in cycle.immune_spaces() {
            for object in cycle.heap.live_bitmap(space).objects(space.used()) {
                self.mark_as(None, object);
            }
        }
    }

    /// Android 14, before the pause: those on any card that has ever been dirty.
    pub(super) fn grey_dirty_immune_objects(&self, cycle: &Cycle<O>) {
        for space in cycle.immune_spaces() {
            self.grey_objects_on(space, Self::remembered_cards(cycle, space).into_iter());
        }
    }

    pub(super) fn remembered_cards(cycle: &Cycle<O>, space: &Space) -> Vec<Address> {
        cycle.age_cards(space);
        if cycle.is_disabled(Safeguard::ModUnion) {
            cycle.heap.cards.at_least(Card::Aged, space.used()).collect()
        } else {
            cycle.mod_union_table(space).lock().entries().into_keys().collect()
        }
    }

    /// In the pause: those written to since.
    pub(super) fn grey_newly_dirty_immune_objects(&self, cycle: &Cycle<O>) {
        for space in cycle.immune_spaces() {
            self.grey_objects_on(space, cycle.heap.cards.at_least(Card::Dirty, space.used()));
        }
    }

    fn grey_objects_on(&self, space: &Space, cards: impl Iterator<Item = Address>) {
        let heap = &self.gc.heap;
        for object in
            cards.flat_map(|card| heap.live_bitmap(space).objects(heap.cards.card_of(card)))
        {
            if self.recolour(object, White, Grey) {
                self.gc.report(Event::Marked(object));
                self.grey_immune_objects.lock().push(object);
            }
        }
    }

    pub(super) async fn scan_grey_immune_objects(&self, cycle: &Cycle<O>) {
        cycle.begin(Phase::ScanImmuneObjects).await;
        let objects = std::mem::take(&mut *self.grey_immune_objects.lock());
        for &object in &objects {
            self.scan(&mut self.stacks.collector.lock(), object);
            cycle.step().await;
        }
        cycle.empty_checkpoint().await;
        objects.into_iter().for_each(|object| _ = self.recolour(object, Grey, White));
    }
}
