//! What decided that an object was freed, scanned or moved, or that it was not.
//!
//! The latest cycle is run again with an eye on the object, and `fate_sentences` words what it saw.

use heapglass_gc::Phase;
use heapglass_heap::space::Region;
use heapglass_heap::{Address, Card};
use serde::Serialize;

use super::survival::Reason;
use crate::ledger::{Headline, ObjectId};
use crate::{Problem, Run, Session, Text};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Question {
    Survival,
    Scan,
    Move,
}

#[derive(Clone, Debug, Serialize)]
pub struct Explanation {
    pub text: Text,
    /// The step that shows it, if one does.
    pub step: Option<u64>,
}

/// Why the collector scanned an object.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum ScanCause {
    Marked,
    Card,
    ModUnion,
}

/// What one cycle did with one object.
#[derive(Default)]
pub(super) struct Treatment {
    /// It counted as marked before the cycle had looked at anything: it is old, or immune.
    pub is_assumed: bool,
    has_seen_marks: bool,
    /// As the cycle began; `None` if the object did not exist yet.
    pub card: Option<Card>,
    /// Who pointed at it then.
    pub first_holders: Vec<(ObjectId, u32)>,
    pub card_aged_at: Option<u64>,
    /// Its region, as the flip judged it.
    pub region: Option<Region>,
    /// The step that marked or first copied it.
    pub found: Option<Explanation>,
    pub scanned: Option<(u64, ScanCause)>,
    pub moved: Option<Explanation>,
}

impl Run {
    /// The objects that point at `id`, with the offsets. Those that this cycle has freed count too.
    pub(super) fn holders_of(&self, id: ObjectId) -> Vec<(ObjectId, u32)> {
        let ledger = self.machine.ledger();
        let objects = ledger.graph.in_heap().chain(ledger.lately_freed.iter().copied());
        let references_to_it = |holder| {
            let references = ledger.graph[holder].references();
            references.filter(|it| it.1 == id).map(move |(offset, _)| (holder, offset))
        };
        objects.filter(|&holder| holder != id).flat_map(references_to_it).collect()
    }

    pub(super) fn scan_cause(&self) -> ScanCause {
        match self.last.headline {
            Some(Headline::Card(_)) => ScanCause::Card,
            Some(Headline::ModUnionCard(..)) => ScanCause::ModUnion,
            _ => ScanCause::Marked,
        }
    }

    fn address_of(&self, id: ObjectId) -> Option<Address> {
        let graph = &self.machine.ledger().graph;
        ((id.0 as usize) < graph.objects_ever()).then(|| graph[id].address)
    }

    fn has_freed(&self, id: ObjectId) -> bool {
        self.address_of(id).is_some() && self.machine.ledger().graph[id].freed
    }
}

impl Treatment {
    fn look(&mut self, run: &Run, id: ObjectId, is_before_flip: bool) {
        let (heap, step, last) = (run.machine.heap(), run.step(), &run.last);
        let Some(address) = run.address_of(id) else { return };
        if matches!(last.headline, Some(Headline::Started)) {
            self.card = Some(heap.cards.get(address));
            self.first_holders = run.holders_of(id);
        }
        if last.cards_aged + last.cards_cleaned > 0
            && last.cards.contains(&heap.cards.card_of(address).begin)
        {
            self.card_aged_at.get_or_insert(step);
        }
        if let Some(space) = heap.allocation_space().regions().filter(|_| is_before_flip) {
            self.region = space.regions().into_iter().find(|it| space.extent(it).contains(address));
        }
        let (is_copied, is_marked) =
            (last.copied.first.contains(&id), last.marked.first.contains(&id));
        if self.found.is_none() && (is_marked || is_copied) {
            self.found = Some(run.tell_finding(id, &self.first_holders));
        }
        let marking = run.machine.runtime().gc.marking();
        let counts_as_marked = marking.as_ref().is_some_and(|it| it.marked(address).is_some());
        // Only the first marks tell, since a step lists just a few of the objects that it marks.
        let is_first_look = marking.is_some() && !std::mem::replace(&mut self.has_seen_marks, true);
        self.is_assumed |=
            is_first_look && counts_as_marked && self.found.is_none() && self.card.is_some();
        if is_copied {
            self.moved = Some(Explanation { text: run.narration(), step: Some(step) });
        }
        if last.scanned.first.contains(&id) {
            self.scanned.get_or_insert((step, run.scan_cause()));
        }
    }
}

impl Session {
    /// `None` if the object does not exist by `step`, or no cycle has begun.
    pub fn why_fate(
        &mut self,
        step: u64,
        id: u32,
        question: Question,
    ) -> Result<Option<Explanation>, Problem> {
        let (run, id) = (self.seek(step)?, ObjectId(id));
        if run.address_of(id).is_none() {
            return Ok(None);
        }
        let (step, is_freed) = (run.step(), run.has_freed(id));
        if is_freed && question != Question::Scan {
            return self.why_freed(id).map(Some);
        }
        let Some(treatment) = self.treatment_of(id, step)? else { return Ok(None) };
        if question == Question::Survival {
            let Some(survival) = self.why_alive(step, id.0)? else { return Ok(None) };
            let told = Explanation { text: survival.explanation, step: survival.marked_at };
            let is_garbage = survival.reason != Reason::Reachable;
            return Ok(Some(self.seek(step)?.tell_sparing(id, treatment, told, is_garbage)));
        }
        let run = self.seek(step)?;
        Ok(Some(match question {
            Question::Move => run.tell_move(id, treatment),
            _ => run.tell_scan(id, treatment),
        }))
    }

    fn why_freed(&mut self, id: ObjectId) -> Result<Explanation, Problem> {
        let mut step = 0;
        while !self.seek(step)?.has_freed(id) {
            step += 1;
        }
        Ok(self.seek(step)?.tell_freeing(id))
    }

    /// In the latest cycle that has begun by `step`.
    fn treatment_of(&mut self, id: ObjectId, step: u64) -> Result<Option<Treatment>, Problem> {
        let latest = self.seek(step)?.machine.ledger().history.cycles.last().map(|cycle| {
            let flip = cycle.phases.iter().find(|it| it.0 == Phase::Flip).map(|it| it.1);
            (cycle.first_step..=cycle.last_step.unwrap_or(step), flip)
        });
        let Some((steps, flip)) = latest else { return Ok(None) };
        let mut treatment = Treatment::default();
        for step in steps {
            treatment.look(self.seek(step)?, id, flip == Some(step + 1));
        }
        Ok(Some(treatment))
    }
}
