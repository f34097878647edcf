//! Which statement hid a lost object from the collector.

use heapglass_gc::Young;
use std::collections::BTreeMap;

use heapglass_gc::{Fault, GcType, Phase};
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
    /// At any time in the run.
    pub ever_disabled: Vec<Fault>,
}

impl Stores {
    pub fn set_disabled(&mut self, fault: Fault, disabled: bool) {
        self.disabled.retain(|&it| it != fault);
        self.disabled.extend(disabled.then_some(fault));
        self.disabled_in_cycle.retain(|&it| it != fault || !disabled);
        self.disabled_in_cycle.extend(disabled.then_some(fault));
        if disabled && !self.ever_disabled.contains(&fault) {
            self.ever_disabled.push(fault);
        }
    }

    pub(super) fn start_cycle(&mut self) {
        self.disabled_in_cycle.clone_from(&self.disabled);
    }
}

impl Ledger {
    pub fn note_store(&mut self, place: Place, root: Option<NameId>, value: Option<ObjectId>) {
        if let (Some(stores), Some(value)) = (&mut self.stores, value) {
            let has_card = !matches!(place, Place::Root(Location::Table(_)));
            // From the flip on, it is the read barrier that keeps what is stored from being lost.
            let has_flipped =
                self.history.running().is_some_and(|cycle| cycle.has_begun(Phase::Flip));
            let guard = match has_flipped && stores.disabled.contains(&Fault::ReadBarrier) {
                true => Some(Fault::ReadBarrier),
                false => has_card.then_some(Fault::WriteBarrier),
            };
            let fault = guard.filter(|it| stores.disabled.contains(it));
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
        let collector = self.history.cycles.last()?.collector();
        let is_out_of_scope = match place {
            Place::Field(holder, _) => {
                heap.immune_range(true).contains(self.graph[holder].address)
                    || heap.old_generation().is_some()
            }
            Place::Root(location) => matches!(location, Location::Static(_)),
        };
        // Of the copying collectors, only the generational one reads cards within its own space.
        let reads_card = is_out_of_scope
            || !collector.has_read_barrier()
            || collector.spec().young != Young::None;
        let could_explain = |fault: &Fault| match fault {
            Fault::WriteBarrier => reads_card,
            Fault::ModUnion => is_out_of_scope && collector.relies_on(Fault::ModUnion),
            Fault::ReadBarrier | Fault::Remark => collector.relies_on(*fault),
        };
        let in_cycle = [Fault::ReadBarrier, Fault::ModUnion, Fault::Remark]
            .into_iter()
            .filter(|it| stores.disabled_in_cycle.contains(it));
        let fault = store.fault.into_iter().chain(in_cycle).find(could_explain);
        Some(Store { fault, ..store })
    }
}
