//! What decided that an object was freed, scanned or moved, or that it was not.
//!
//! The latest cycle is run again with an eye on the object, and `fate_sentences` words what it saw.

use heapglass_gc::Phase;
use heapglass_heap::space::Region;
use heapglass_heap::{Address, Card};
use heapglass_language::Problem;
use heapglass_scenario::Run;
use heapglass_scenario::recording::{Headline, ObjectId};
use heapglass_text::Text;
use serde::Serialize;
use ts_rs::TS;

use super::fate_sentences::{tell_finding, tell_freeing, tell_move, tell_scan, tell_sparing};
use super::survival::Reason;
use crate::view::why_alive;
use crate::{Session, narration};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Question {
    Survival,
    Scan,
    Move,
}

#[derive(Clone, Debug, Serialize, TS)]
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
    /// This is its card as the cycle began, or `None` if the object did not exist yet.
    pub card: Option<Card>,
    /// Who pointed at it then.
    pub first_holders: Vec<(ObjectId, u32)>,
    pub card_aged_at: Option<u64>,
    /// This is its region, as the flip judged it.
    pub region: Option<Region>,
    /// The step that marked or first copied it.
    pub found: Option<Explanation>,
    pub scanned: Option<(u64, ScanCause)>,
    pub moved: Option<Explanation>,
}

/// The objects that point at `id`, with the offsets. Those that this cycle has freed count too.
pub(super) fn holders_of(run: &Run, id: ObjectId) -> Vec<(ObjectId, u32)> {
    let recording = run.machine.recording();
    let objects = recording.graph.in_heap().chain(recording.lately_freed.iter().copied());
    let references_to_it = |holder| {
        let references = recording.graph[holder].references();
        references.filter(|it| it.1 == id).map(move |(offset, _)| (holder, offset))
    };
    objects.filter(|&holder| holder != id).flat_map(references_to_it).collect()
}

pub(super) fn scan_cause(run: &Run) -> ScanCause {
    match run.last.headline {
        Some(Headline::Card(_)) => ScanCause::Card,
        Some(Headline::ModUnionCard(..)) => ScanCause::ModUnion,
        _ => ScanCause::Marked,
    }
}

fn address_of(run: &Run, id: ObjectId) -> Option<Address> {
    let graph = &run.machine.recording().graph;
    ((id.0 as usize) < graph.objects_ever()).then(|| graph[id].address)
}

fn has_freed(run: &Run, id: ObjectId) -> bool {
    address_of(run, id).is_some() && run.machine.recording().graph[id].freed
}

impl Treatment {
    fn look(&mut self, run: &Run, id: ObjectId, is_before_flip: bool) {
        let (heap, step, last) = (run.machine.heap(), run.step(), &run.last);
        let Some(address) = address_of(run, id) else { return };
        if matches!(last.headline, Some(Headline::Started)) {
            self.card = Some(heap.cards.get(address));
            self.first_holders = holders_of(run, id);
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
            self.found = Some(tell_finding(run, id, &self.first_holders));
        }
        let marking = run.machine.runtime().gc.marking();
        let counts_as_marked = marking.as_ref().is_some_and(|it| it.marked(address).is_some());
        // Only the first marks tell, since a step lists just a few of the objects that it marks.
        let is_first_look = marking.is_some() && !std::mem::replace(&mut self.has_seen_marks, true);
        self.is_assumed |=
            is_first_look && counts_as_marked && self.found.is_none() && self.card.is_some();
        if is_copied {
            self.moved = Some(Explanation { text: narration(run), step: Some(step) });
        }
        if last.scanned.first.contains(&id) {
            self.scanned.get_or_insert((step, scan_cause(run)));
        }
    }
}

/// `None` if the object does not exist by `step`, or no cycle has begun.
pub fn why_fate(
    session: &mut Session,
    step: u64,
    id: u32,
    question: Question,
) -> Result<Option<Explanation>, Problem> {
    let (run, id) = (session.seek(step)?, ObjectId(id));
    if address_of(run, id).is_none() {
        return Ok(None);
    }
    let (step, is_freed) = (run.step(), has_freed(run, id));
    if is_freed && question != Question::Scan {
        return why_freed(session, id).map(Some);
    }
    let Some(treatment) = treatment_of(session, id, step)? else { return Ok(None) };
    if question == Question::Survival {
        let Some(survival) = why_alive(session, step, id.0)? else { return Ok(None) };
        let told = Explanation { text: survival.explanation, step: survival.marked_at };
        let is_garbage = survival.reason != Reason::Reachable;
        return Ok(Some(tell_sparing(session.seek(step)?, id, treatment, told, is_garbage)));
    }
    let run = session.seek(step)?;
    Ok(Some(match question {
        Question::Move => tell_move(run, id, treatment),
        _ => tell_scan(run, id, treatment),
    }))
}

fn why_freed(session: &mut Session, id: ObjectId) -> Result<Explanation, Problem> {
    let mut step = 0;
    while !has_freed(session.seek(step)?, id) {
        step += 1;
    }
    Ok(tell_freeing(session.seek(step)?, id))
}

/// In the latest cycle that has begun by `step`.
fn treatment_of(
    session: &mut Session,
    id: ObjectId,
    step: u64,
) -> Result<Option<Treatment>, Problem> {
    let latest = session.seek(step)?.machine.recording().history.cycles.last().map(|cycle| {
        let flip = cycle.phases.iter().find(|it| it.0 == Phase::Flip).map(|it| it.1);
        (cycle.first_step..=cycle.last_step.unwrap_or(step), flip)
    });
    let Some((steps, flip)) = latest else { return Ok(None) };
    let mut treatment = Treatment::default();
    for step in steps {
        treatment.look(session.seek(step)?, id, flip == Some(step + 1));
    }
    Ok(Some(treatment))
}
