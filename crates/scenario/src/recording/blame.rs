//! Which statement hid a lost object from the collector.

use std::collections::BTreeMap;

use heapglass_gc::{GcType, Phase, Safeguard, Young};
use heapglass_heap::Heap;
use heapglass_language::NameId;

use super::{Location, ObjectId, Recording};

/// Later losses go unexplained, since each explanation takes a search.
const EXPLAINED_LOSSES: usize = 100;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Referrer {
    Root(Location),
    Field(ObjectId, u32),
}

#[derive(Clone, Copy)]
pub struct Store {
    pub line: u32,
    pub referrer: Referrer,
    /// The root's name, if the place is one.
    pub root: Option<NameId>,
    pub value: ObjectId,
    /// What was disabled at the store or in the cycle that explains it, if anything does.
    pub safeguard: Option<Safeguard>,
}

pub struct Loss {
    pub object: ObjectId,
    /// Where the run was when it happened.
    pub line: u32,
    pub hidden_by: Option<Store>,
}

/// The last store to each place. Kept only for a scenario that disables something.
#[derive(Default)]
pub struct Stores {
    last: BTreeMap<Referrer, Store>,
    disabled: Vec<Safeguard>,
    /// At any time in the current cycle.
    disabled_in_cycle: Vec<Safeguard>,
    /// At any time in the run.
    pub ever_disabled: Vec<Safeguard>,
}

impl Stores {
    pub fn set_disabled(&mut self, safeguard: Safeguard, disabled: bool) {
        self.disabled.retain(|&it| it != safeguard);
        self.disabled.extend(disabled.then_some(safeguard));
        self.disabled_in_cycle.retain(|&it| it != safeguard || !disabled);
        self.disabled_in_cycle.extend(disabled.then_some(safeguard));
        if disabled && !self.ever_disabled.contains(&safeguard) {
            self.ever_disabled.push(safeguard);
        }
    }

    pub(super) fn start_cycle(&mut self) {
        self.disabled_in_cycle.clone_from(&self.disabled);
    }
}

impl Recording {
    pub fn note_store(
        &mut self,
        referrer: Referrer,
        root: Option<NameId>,
        value: Option<ObjectId>,
    ) {
        if let (Some(stores), Some(value)) = (&mut self.stores, value) {
            let has_card = !matches!(referrer, Referrer::Root(Location::Table(_)));
            // From the flip on, it is the read barrier that keeps what is stored from being lost.
            let has_flipped =
                self.history.running().is_some_and(|cycle| cycle.has_begun(Phase::Flip));
            let guard = if has_flipped && stores.disabled.contains(&Safeguard::ReadBarrier) {
                Some(Safeguard::ReadBarrier)
            } else {
                has_card.then_some(Safeguard::WriteBarrier)
            };
            let safeguard = guard.filter(|it| stores.disabled.contains(it));
            stores
                .last
                .insert(referrer, Store { line: self.line, referrer, root, value, safeguard });
        }
    }

    /// The reference nearest to `lost`, on a path from a root, whose holder the cycle has kept.
    pub(super) fn missed_reference(&mut self, heap: &Heap, lost: ObjectId) -> Option<Referrer> {
        if self.stores.is_none() || self.lost.len() >= EXPLAINED_LOSSES {
            return None;
        }
        let (root, offsets) = self.graph.route_to(lost)?;
        let (cycle, graph) = (self.history.cycles.len() as u32, &self.graph);
        let is_young = self.history.cycles.last()?.gc_type() == GcType::Sticky;
        let (mut missed, mut holder) = (Referrer::Root(root), graph.roots()[&root].target?);
        for offset in offsets {
            let (object, address) = (&graph[holder], graph[holder].address);
            let is_kept = [object.scanned_in, object.moved_in].contains(&cycle)
                || heap.immune_range(true).contains(address)
                || is_young && heap.mark_bitmap(heap.space_of(address)).test(address);
            if is_kept && !object.freed {
                missed = Referrer::Field(holder, offset);
            }
            holder = object.reference(offset)?;
        }
        Some(missed)
    }

    pub(super) fn blame(&self, heap: &Heap, referrer: Referrer) -> Option<Store> {
        let stores = self.stores.as_ref()?;
        let store = *stores.last.get(&referrer)?;
        let collector = self.history.cycles.last()?.collector();
        let is_out_of_scope = match referrer {
            Referrer::Field(holder, _) => {
                heap.immune_range(true).contains(self.graph[holder].address)
                    || heap.old_generation().is_some()
            }
            Referrer::Root(location) => matches!(location, Location::Static(_)),
        };
        // Of the copying collectors, only the generational one reads cards within its own space.
        let reads_card = is_out_of_scope
            || !collector.has_read_barrier()
            || collector.spec().young != Young::None;
        let could_explain = |safeguard: &Safeguard| match safeguard {
            Safeguard::WriteBarrier => reads_card,
            Safeguard::ModUnion => is_out_of_scope && collector.relies_on(Safeguard::ModUnion),
            Safeguard::ReadBarrier | Safeguard::Remark => collector.relies_on(*safeguard),
        };
        let in_cycle = [Safeguard::ReadBarrier, Safeguard::ModUnion, Safeguard::Remark]
            .into_iter()
            .filter(|it| stores.disabled_in_cycle.contains(it));
        let safeguard = store.safeguard.into_iter().chain(in_cycle).find(could_explain);
        Some(Store { safeguard, ..store })
    }
}
