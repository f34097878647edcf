//! Why an object is still in the heap.
//!
//! Mostly something leads to it, and `holders` finds that. If nothing does, the answer lies in what
//! the latest cycle made of it, so that cycle is run again with an eye on the object's mark.

use heapglass_gc::{GcType, Phase};
use heapglass_language::Problem;
use heapglass_scenario::Run;
use heapglass_scenario::recording::{CycleRecord, ObjectId};
use heapglass_text::Text;
use serde::Serialize;
use ts_rs::TS;

use super::holders::{Assumed, Hold, Path, collects_zygote, path_to};
use super::survival_sentences::tell_survival;
use crate::Session;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "kebab-case")]
#[ts(rename = "SurvivalReason")]
pub enum Reason {
    Reachable,
    Conservative,
    ClassLoader,
    /// It is a finalizer reference.
    FinalizerList,
    AwaitingFinalizer,
    Finalizable,
    Soft,
    Immune,
    HeldByImage,
    HeldByZygote,
    Old,
    HeldByOld,
    BornDuringCycle,
    Floating,
    /// Marked by a trace that only measures regions.
    Measured,
    /// The running cycle has not marked it.
    Unmarked,
    /// No cycle has looked at it since it died.
    Uncollected,
}

/// Why an object is still in the heap.
#[derive(Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct Survival {
    pub id: u32,
    /// `reachable`, `floating`, `held-by-zygote` and so on.
    pub reason: Reason,
    pub title: Text,
    pub explanation: Text,
    /// The root at which `path` starts, if it starts at one.
    pub origin: Option<Text>,
    /// `skipped` objects are left out before this one; `field` leads here from the one before.
    pub path: Vec<Hop>,
    /// The step at which the cycle marked it, where that is the reason. `path` is as it was then.
    pub marked_at: Option<u64>,
}

#[derive(Serialize, TS)]
pub struct Hop {
    /// How many objects before this one are left out.
    pub skipped: usize,
    /// The field that leads here from the object before.
    pub field: Option<String>,
    pub id: u32,
    pub label: String,
}

pub(super) struct Finding {
    pub reason: Reason,
    pub path: Option<Path>,
    pub marked_at: Option<u64>,
}

impl Finding {
    fn bare(reason: Reason) -> Self {
        Self { reason, path: None, marked_at: None }
    }

    fn held(path: Path) -> Self {
        let is_itself = path.links.len() == 1;
        let reason = match path.hold {
            Hold::Root => Reason::Reachable,
            Hold::Conservative => Reason::Conservative,
            Hold::ClassLoader => Reason::ClassLoader,
            Hold::FinalizerList if is_itself => Reason::FinalizerList,
            Hold::FinalizerList => Reason::AwaitingFinalizer,
            Hold::Image | Hold::Zygote if is_itself => Reason::Immune,
            Hold::Image => Reason::HeldByImage,
            Hold::Zygote => Reason::HeldByZygote,
            Hold::Old if is_itself => Reason::Old,
            Hold::Old => Reason::HeldByOld,
            Hold::Soft => Reason::Soft,
            Hold::Finalizable => Reason::Finalizable,
            Hold::Scanned => Reason::Floating,
            Hold::Weak => Reason::Uncollected,
        };
        Self { reason, path: Some(path), marked_at: None }
    }
}

/// What one cycle has made of one object.
#[derive(Default)]
struct Watch {
    /// What it took for marked from the start. `None` until it has marks.
    old: Option<Vec<ObjectId>>,
    /// `None` until it has closed its list of the objects to judge.
    is_born_too_late: Option<bool>,
    /// The step, and what led to the object then.
    marked: Option<(u64, Option<Path>)>,
}

fn path_now(run: &Run, id: ObjectId, assumed: Assumed) -> Option<Path> {
    let recording = run.machine.recording();
    path_to(&run.machine, &recording.graph, recording.history.running(), assumed, id)
}

/// At a cycle's last step, the zygote space counts as it did for that cycle.
fn is_held(run: &Run, id: ObjectId) -> bool {
    let recording = run.machine.recording();
    let last = recording.history.cycles.last().filter(|cycle| collects_zygote(cycle));
    path_to(
        &run.machine,
        &recording.graph,
        recording.history.running().or(last),
        Assumed::default(),
        id,
    )
    .is_some_and(|path| path.hold != Hold::Weak)
}

/// Whatever is allocated from here on outlives the cycle, marked or not.
fn has_closed_its_list(cycle: &CycleRecord) -> bool {
    match cycle.collector().spec().concurrent_until {
        Some(phase) => cycle.has_begun(phase),
        None => !cycle.pauses.is_empty(),
    }
}

impl Watch {
    fn look(&mut self, run: &Run, id: ObjectId) {
        let (marking, recording) = (run.machine.runtime().gc.marking(), run.machine.recording());
        let (graph, step) = (&recording.graph, recording.history.steps);
        let Some(cycle) = recording.history.running() else { return };
        let is_born = (id.0 as usize) < graph.objects_ever();
        if self.is_born_too_late.is_none() && has_closed_its_list(cycle) {
            self.is_born_too_late = Some(!is_born);
        }
        let Some(marking) = marking else { return };
        let is_marked = |id: ObjectId| marking.marked(graph[id].address).is_some();
        let old = self.old.get_or_insert_with(|| match cycle.gc_type() {
            GcType::Sticky => graph.in_heap().filter(|&id| is_marked(id)).collect(),
            _ => Vec::new(),
        });
        if is_born && self.marked.is_none() && is_marked(id) {
            let assumed = Assumed { old, scanned: &run.last.scanned.first };
            self.marked = Some((step, path_to(&run.machine, graph, Some(cycle), assumed, id)));
        }
        // Only the flip takes a mark back, from an object whose region is to be evacuated.
        let is_flip = cycle.phases.last().is_some_and(|it| (it.0, it.1) == (Phase::Flip, step));
        self.marked.take_if(|_| is_flip && !is_marked(id));
    }

    /// `run` is at the last step that was watched, and nothing leads to the object.
    fn conclude(self, run: &Run, id: ObjectId) -> Finding {
        let is_running = run.machine.recording().history.running().is_some();
        let only_measures = self.is_born_too_late.is_none()
            && run
                .machine
                .recording()
                .history
                .cycles
                .last()
                .is_some_and(|it| it.has_begun(Phase::MeasureRegions));
        if self.is_born_too_late == Some(true) {
            return Finding::bare(Reason::BornDuringCycle);
        }
        let Some(old) = self.old else { return Finding::bare(Reason::Uncollected) };
        if let Some(path) = path_now(run, id, Assumed { old: &old, scanned: &[] })
            && path.hold == Hold::Old
        {
            return Finding::held(path);
        }
        match self.marked {
            Some((_, Some(path))) if path.hold == Hold::ClassLoader => Finding::held(path),
            Some((step, path)) => Finding {
                reason: if only_measures { Reason::Measured } else { Reason::Floating },
                path: path.filter(|path| path.hold != Hold::Weak),
                marked_at: Some(step),
            },
            None if is_running => Finding::bare(Reason::Unmarked),
            None => Finding::bare(Reason::Uncollected),
        }
    }
}

/// `None` unless the object is in the heap at `step`.
pub fn why_alive(session: &mut Session, step: u64, id: u32) -> Result<Option<Survival>, Problem> {
    let (run, id) = (session.seek(step)?, ObjectId(id));
    let (latest, has_judged_zygote) = {
        let recording = run.machine.recording();
        if id.0 as usize >= recording.graph.objects_ever() || recording.graph[id].freed {
            return Ok(None);
        }
        let now = recording.history.steps;
        let last = recording.history.cycles.last();
        (
            last.map(|it| it.first_step..=it.last_step.unwrap_or(now)),
            last.is_some_and(collects_zygote),
        )
    };
    let path = match path_now(run, id, Assumed::default()) {
        // Immunity does not explain what has outlived a cycle that granted none.
        Some(path) if path.hold == Hold::Zygote && has_judged_zygote => Some(path),
        Some(path) if path.hold != Hold::Weak => {
            return Ok(Some(tell_survival(run, id, Finding::held(path))));
        }
        weak_path => weak_path,
    };

    let mut finding = Finding::bare(Reason::Uncollected);
    if let Some(steps) = latest {
        let mut watch = Watch::default();
        for step in steps.clone() {
            watch.look(session.seek(step)?, id);
        }
        let run = session.seek(*steps.end())?;
        let is_born = (id.0 as usize) < run.machine.recording().graph.objects_ever();
        if is_born && !is_held(run, id) {
            finding = watch.conclude(run, id);
        }
    }
    match (finding.reason, path) {
        (Reason::Uncollected, Some(path)) => finding = Finding::held(path),
        (Reason::Unmarked, path) => finding.path = path,
        _ => {}
    }
    Ok(Some(tell_survival(session.seek(step)?, id, finding)))
}
