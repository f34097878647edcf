//! Mod-union tables remember the references that leave an immune space after its cards have aged.
//! A remembered set does the same for the references into a young generation.

use std::collections::{BTreeMap, BTreeSet};

use heapglass_heap::android::ModUnion;
use heapglass_heap::{Address, Card, Heap, Retention, Slot, Space};

use crate::cycle::Pause;
use crate::{Cycle, Event, Observer, Safeguard};

#[derive(Hash)]
pub enum ModUnionTable {
    /// The image's. It is rarely written, so each card's outgoing references are cached.
    ReferenceCache {
        /// Dirtied since their references were cached.
        stale: BTreeSet<Address>,
        references: BTreeMap<Address, Vec<(Slot, Address)>>,
    },
    /// The zygote's, and remembered sets: only the cards, scanned again on each use.
    CardSet(BTreeSet<Address>),
}

/// What a collector does with the contents of a table.
pub(crate) trait ModUnionVisitor {
    /// `target` is what `slot` holds, or in Android 4.4 what it held when it was cached.
    fn visit_reference(&self, slot: Slot, target: Address);

    fn scan_object(&self, object: Address);

    /// Whether a card that points at `target` must stay in a card set.
    fn remembers(&self, heap: &Heap, _: &Space, target: Address) -> bool {
        !heap.immune_range(true).contains(target)
    }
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

    pub(crate) fn forget_cards(&mut self) {
        *self = Self::card_set();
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
        let objects = || heap.live_bitmap(space).objects(heap.cards.card_of(card));
        let (stale, references) = match self {
            Self::ReferenceCache { stale, references } => (stale, references),
            Self::CardSet(cards) => {
                // 4.4 never drops a card.
                let mut is_needed = heap.config.version().mod_union == ModUnion::TrustsCache;
                for object in objects() {
                    heap.memory.visit_all_references(object, |slot| {
                        let target = heap.memory.load(slot);
                        is_needed |= !target.is_null() && with.remembers(heap, space, target);
                    });
                    with.scan_object(object);
                }
                if !is_needed {
                    cards.remove(&card);
                }
                return;
            }
        };
        if stale.remove(&card) {
            let mut outgoing = Vec::new();
            for object in objects() {
                // Referents too: nothing else would keep one from dangling.
                heap.memory.visit_all_references(object, |slot| {
                    let target = heap.memory.load(slot);
                    if !target.is_null() && !space.reserved().contains(target) {
                        outgoing.push((slot, target));
                    }
                });
            }
            references.insert(card, outgoing);
        }
        // 4.4 trusts the cached target. Storing null dirties no card, so that can leak.
        let trusts_cache = heap.config.version().mod_union == ModUnion::TrustsCache;
        for &(slot, cached) in &references[&card] {
            with.visit_reference(slot, if trusts_cache { cached } else { heap.memory.load(slot) });
        }
        if references[&card].is_empty() {
            references.remove(&card);
        }
    }
}

impl<O: Observer> Cycle<O> {
    /// Ages a space's cards. If it can be immune, the dirty ones enter its table first.
    pub(crate) fn age_cards(&self, space: &Space) {
        self.age_cards_remembering(space, space.retention() != Retention::AlwaysCollect);
    }

    pub(crate) fn age_cards_remembering(&self, space: &Space, remember: bool) {
        let mut table = self.mod_union_table(space).lock();
        self.heap.cards.age(space.used(), |card, was| {
            if remember && was == Card::Dirty {
                table.add_card(card);
            }
            self.report(Event::CardAged { card, was });
        });
    }

    /// For a cycle that will trace all of every space but the immune ones.
    pub(crate) fn age_immune_cards_and_clear_others(&self) {
        for space in self.heap.spaces() {
            match space.retention() {
                Retention::AlwaysCollect => self.heap.cards.clear(space.used()),
                _ => self.age_cards(space),
            }
        }
    }

    /// Visits a space's table, one card a step.
    pub(crate) async fn visit_table(&self, space: &Space, with: &impl ModUnionVisitor) {
        let table = self.mod_union_table(space);
        let cards = table.lock().entries().into_keys();
        for card in cards.filter(|_| !self.is_disabled(Safeguard::ModUnion)) {
            table.lock().visit_card(&self.heap, space, card, with);
            self.announce(Event::ModUnionCardVisited { card, space: space.name }).await;
        }
    }

    pub(crate) async fn visit_mod_union_tables(&self, with: &impl ModUnionVisitor) {
        for space in self.immune_spaces() {
            self.visit_table(space, with).await;
        }
    }
}

/// Rewrites references for a compacting collector. No slot may be given to it twice.
pub(crate) struct Updater<'a, O, F> {
    pub cycle: &'a Cycle<O>,
    pub forward: F,
}

impl<O: Observer, F: Fn(Address) -> Address> ModUnionVisitor for Updater<'_, O, F> {
    fn visit_reference(&self, slot: Slot, target: Address) {
        self.cycle.heap.memory.store_unshared(slot, (self.forward)(target));
    }

    fn scan_object(&self, object: Address) {
        let memory = &self.cycle.heap.memory;
        memory.visit_all_references(object, |slot| self.visit_reference(slot, memory.load(slot)));
    }
}

impl<O: Observer, F: Fn(Address) -> Address> Updater<'_, O, F> {
    /// Every reference from outside the allocation space. The other spaces must have been swept.
    pub async fn update_outside_references(&self, pause: &Pause) {
        let (cycle, heap) = (self.cycle, &self.cycle.heap);
        cycle.visit_all_roots(pause, &self.forward).await;
        if cycle.unloads_classes() {
            cycle.update_class_loaders(&self.forward);
        }
        cycle.system_weaks.sweep(|object| Some((self.forward)(object)));
        cycle.visit_mod_union_tables(self).await;
        let non_moving = heap.non_moving_space();
        self.update(
            heap.live_bitmap(non_moving)
                .objects(non_moving.used())
                .chain(heap.allocation_stack().objects()),
        )
        .await;
    }

    pub async fn update(&self, objects: impl Iterator<Item = Address>) {
        for object in objects {
            self.scan_object(object);
            self.cycle.announce(Event::ReferencesUpdated(object)).await;
        }
    }
}
