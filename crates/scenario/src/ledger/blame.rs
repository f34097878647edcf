//! Which statement hid a lost object from the collector.

use std::collections::BTreeMap;

use heapglass_gc::{Fault, GcType};
use heapglass_heap::Heap;

use super::{Ledger, Location, ObjectId};
use crate::syntax::NameId;

/// Later losses go unexplained, since each explanation takes a search.
const EXPLAINED_LOSSES: usize = 100;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Place {
    Root(Location),
    Field(ObjectId, u32),
}

#[derive(Clone, Copy)]
pub(crate) struct Store {
    pub line: u32,
    pub place: Place,
    /// The root's name, if the place is one.
    pub root: Option<NameId>,
    pub value: ObjectId,
    /// What was disabled at the store or in the cycle that explains it, if anything does.
    pub fault: Option<Fault>,
}

pub(crate) struct Loss {
    pub object: ObjectId,
    /// Where the run was when it happened.
    pub line: u32,
    pub hidden_by: Option<Store>,
}

/// The last store to each place. Kept only for a scenario that disables something.
#[derive(Default)]
pub(crate) struct Stores {
    last: BTreeMap<Place, Store>,
    disabled: Vec<Fault>,
    /// At any time in the current cycle.
    disabled_in_cycle: Vec<Fault>,
}

impl Stores {
    pub fn set_disabled(&mut self, fault: Fault, disabled: bool) {
        self.disabled.retain(|&it| it != fault);
        self.disabled.extend(disabled.then_some(fault));
        self.disabled_in_cycle.retain(|&it| it != fault || !disabled);
        self.disabled_in_cycle.extend(disabled.then_some(fault));
    }

    pub(super) fn start_cycle(&mut self) {
        self.disabled_in_cycle.clone_from(&self.disabled);
    }
}

impl Ledger {
    pub fn note_store(&mut self, place: Place, root: Option<NameId>, value: Option<ObjectId>) {
        if let (Some(stores), Some(value)) = (&mut self.stores, value) {
            let has_card = !matches!(place, Place::Root(Location::Table(_)));
            let fault =
                Some(Fault::WriteBarrier).filter(|it| has_card && stores.disabled.contains(it));
            stores.last.insert(place, Store { line: self.line, place, root, value, fault });
        }
    }

    /// The reference nearest to `lost`, on a path from a root, whose holder the cycle has kept.
    pub(super) fn missed_reference(&mut self, heap: &Heap, lost: ObjectId) -> Option<Place> {
        if self.stores.is_none() || self.lost.len() >= EXPLAINED_LOSSES {
            return None;
        }
        let (root, offsets) = self.graph.route_to(lost)?;
        let (cycle, graph) = (self.history.cycles.len() as u32, &self.graph);
        let is_young = self.history.cycles.last()?.gc_type() == GcType::Sticky;
        let (mut missed, mut holder) = (Place::Root(root), graph.roots()[&root].target?);
        for offset in offsets {
            let (object, address) = (&graph[holder], graph[holder].address);
            let is_kept = [object.scanned_in, object.moved_in].contains(&cycle)
                || heap.immune_range(true).contains(address)
                || is_young && heap.mark_bitmap(heap.space_of(address)).test(address);
            if is_kept && !object.freed {
                missed = Place::Field(holder, offset);
            }
            holder = object.reference(offset)?;
        }
        Some(missed)
    }

    pub(super) fn blame(&self, heap: &Heap, place: Place) -> Option<Store> {
        let stores = self.stores.as_ref()?;
        let store = *stores.last.get(&place)?;
        let is_copying = heap.allocation_space().regions().is_some();
        let is_out_of_scope = match place {
            Place::Field(holder, _) => {
                heap.immune_range(true).contains(self.graph[holder].address)
                    || heap.old_generation().is_some()
            }
            Place::Root(location) => matches!(location, Location::Static(_)),
        };
        let suspects = [
            (Fault::ReadBarrier, is_copying),
            (Fault::ModUnion, is_out_of_scope),
            (Fault::Remark, !is_copying),
        ];
        let mut suspects = suspects.into_iter().filter(|it| it.1).map(|it| it.0);
        let fault = store.fault.or(suspects.find(|it| stores.disabled_in_cycle.contains(it)));
        Some(Store { fault, ..store })
    }
}
