//! Mod-union tables remember the references that leave an immune space after its cards have aged.

use std::collections::{BTreeMap, BTreeSet};

use heapglass_heap::{Address, Android, Card, Heap, Slot, Space};

use crate::{Cycle, Event, Fault, Observer};

pub enum ModUnionTable {
    /// The image's. It is rarely written, so each card's outgoing references are cached.
    ReferenceCache {
        /// Dirtied since their references were cached.
        stale: BTreeSet<Address>,
        references: BTreeMap<Address, Vec<(Slot, Address)>>,
    },
    /// The zygote's: only the cards, scanned again on each use.
    CardSet(BTreeSet<Address>),
}

/// What a collector does with the contents of a table.
pub(crate) trait ModUnionVisitor {
    /// `target` is what `slot` holds, or in Android 4.4 what it held when it was cached.
    fn visit_reference(&self, slot: Slot, target: Address);

    fn scan_object(&self, object: Address);
}

impl ModUnionTable {
    pub(crate) fn reference_cache() -> Self {
        Self::ReferenceCache { stale: BTreeSet::new(), references: BTreeMap::new() }
    }

    pub(crate) fn card_set() -> Self {
        Self::CardSet(BTreeSet::new())
    }

    pub(crate) fn add_card(&mut self, card: Address) {
        let (Self::ReferenceCache { stale: cards, .. } | Self::CardSet(cards)) = self;
        cards.insert(card);
    }

    /// Each card, with its cached targets.
    pub fn entries(&self) -> BTreeMap<Address, Vec<Address>> {
        let (Self::ReferenceCache { stale: cards, .. } | Self::CardSet(cards)) = self;
        let mut entries: BTreeMap<_, _> = cards.iter().map(|&card| (card, Vec::new())).collect();
        if let Self::ReferenceCache { references, .. } = self {
            for (&card, cached) in references {
                entries.insert(card, cached.iter().map(|&(_, target)| target).collect());
            }
        }
        entries
    }

    /// Has every cached card rebuilt before its next use.
    pub fn invalidate(&mut self) {
        if let Self::ReferenceCache { stale, references } = self {
            stale.extend(references.keys());
        }
    }

    fn visit_card(
        &mut self,
        heap: &Heap,
        space: &Space,
        card: Address,
        with: &impl ModUnionVisitor,
    ) {
        let objects = heap.live_bitmap(space).objects(heap.cards.card_of(card));
        let Self::ReferenceCache { stale, references } = self else {
            return objects.for_each(|object| with.scan_object(object));
        };
        if stale.remove(&card) {
            let mut outgoing = Vec::new();
            for object in objects {
                heap.memory.visit_references(object, |slot| {
                    let target = heap.memory.load(slot);
                    if !target.is_null() && !space.reserved().contains(target) {
                        outgoing.push((slot, target));
                    }
                });
            }
            references.insert(card, outgoing);
        }
        // 4.4 trusts the cached target. Storing null dirties no card, so that can leak.
        let trusts_cache = heap.config.android == Android::KitKat;
        for &(slot, cached) in &references[&card] {
            with.visit_reference(slot, if trusts_cache { cached } else { heap.memory.load(slot) });
        }
        if references[&card].is_empty() {
            references.remove(&card);
        }
    }
}

impl<O: Observer> Cycle<O> {
    /// Ages a space's cards. If it has a mod-union table, the dirty ones enter that first.
    pub(crate) fn age_cards(&self, space: &Space) {
        let mut table = self.mod_union_table(space).map(|table| table.lock());
        self.heap.cards.age(space.used(), |card, was| {
            if let (Some(table), Card::Dirty) = (&mut table, was) {
                table.add_card(card);
            }
            self.report(Event::CardAged { card, was });
        });
    }

    /// Marks from an immune space's table, one card a step.
    pub(crate) async fn mark_mod_union(&self, space: &Space, with: &impl ModUnionVisitor) {
        let Some(table) = self.mod_union_table(space) else { return };
        let cards = table.lock().entries().into_keys();
        for card in cards.filter(|_| !self.is_disabled(Fault::ModUnion)) {
            table.lock().visit_card(&self.heap, space, card, with);
            self.announce(Event::ModUnionCardVisited { card, space: space.name }).await;
        }
    }
}
