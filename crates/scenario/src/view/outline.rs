mod lanes;

use heapglass_gc::{CollectorType, Fault};
use heapglass_heap::Android;
use heapglass_runtime::GcActivity;
use serde::Serialize;

use self::lanes::{Lane, Lanes};
use crate::ledger::CycleRecord;

use crate::narration::phases::PhaseInfo;
use crate::{Problem, Run, Text, Warning};

/// A whole run at a glance.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Outline {
    pub steps: u64,
    pub collector: &'static str,
    pub android: &'static str,
    /// The cycle types of the collector as it is at the end, flags included.
    pub types: Vec<&'static str>,
    /// Those of `disable`'s parts that the collector relies on.
    pub parts: Vec<&'static str>,
    pub collectors: Vec<CollectorChoice>,
    pub cycles: Vec<CycleOutline>,
    pub lanes: Vec<Lane>,
    pub lane_slack: u64,
    pub forked: bool,
    /// The runtime has started a cycle, and the statements have run out before its end.
    pub ends_in_triggered_cycle: bool,
    pub names: Vec<String>,
    pub problem: Option<Problem>,
    pub warnings: Vec<Warning>,
}

#[derive(Serialize)]
pub struct CollectorChoice {
    pub name: &'static str,
    /// The default of `versions`.
    pub android: &'static str,
    pub versions: Vec<&'static str>,
    pub title: Text,
    pub types: Vec<&'static str>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct CycleOutline {
    #[serde(rename = "type")]
    pub gc_type: &'static str,
    pub role: &'static str,
    #[serde(flatten)]
    pub steps: Steps,
    pub phases: Vec<PhaseOutline>,
    pub pauses: Vec<Steps>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Steps {
    pub first_step: u64,
    pub last_step: u64,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct PhaseOutline {
    pub title: Text,
    pub art: &'static str,
    pub first_step: u64,
    pub paused: bool,
}

impl Outline {
    /// Runs `run` to its end. `refusal` is why the scenario did not start, if `run` only stands in.
    pub(crate) fn of(run: &mut Run, refusal: Option<Problem>) -> Self {
        let (lanes, lane_slack) = Lanes::record(run).finish(run);
        let (program, history) = (&run.machine.program, &run.machine.ledger().history);
        let choice = |collector: CollectorType| CollectorChoice {
            name: collector.name(),
            android: collector.versions()[0].name(),
            versions: collector.versions().iter().map(|it| it.name()).collect(),
            title: collector.spec().title.into(),
            types: collector.gc_types().iter().map(|it| it.name()).collect(),
        };
        Self {
            steps: history.steps,
            collector: program.options.collector.name(),
            android: program.options.android.name(),
            types: choice(run.machine.runtime().collector()).types,
            parts: Fault::NAMES
                .into_iter()
                .filter_map(|(name, it)| program.options.collector.relies_on(it).then_some(name))
                .collect(),
            warnings: run.warnings(),
            collectors: CollectorType::named().map(choice).collect(),
            cycles: history
                .cycles
                .iter()
                .map(|cycle| CycleOutline::of(cycle, program.options.android, history.steps))
                .collect(),
            lanes,
            lane_slack,
            forked: program.options.is_zygote && run.machine.heap().has_zygote_space(),
            ends_in_triggered_cycle: run.machine.runtime().activity() == GcActivity::Triggered,
            names: program.names.iter().cloned().collect(),
            problem: refusal.or_else(|| run.problems().into_iter().next()),
        }
    }
}

impl CycleOutline {
    fn of(cycle: &CycleRecord, android: Android, end: u64) -> Self {
        let steps =
            |first_step, last: Option<u64>| Steps { first_step, last_step: last.unwrap_or(end) };
        let phase = |&(phase, first_step, paused)| {
            let info = PhaseInfo::of(phase, cycle.collector(), android);
            PhaseOutline { title: info.title(), art: info.art, first_step, paused }
        };
        Self {
            gc_type: cycle.gc_type().name(),
            role: if cycle.kind.is_some() { "cycle" } else { "fork" },
            steps: steps(cycle.first_step, cycle.last_step),
            phases: cycle.phases.iter().map(phase).collect(),
            pauses: cycle.pauses.iter().map(|&(first, last)| steps(first, last)).collect(),
        }
    }
}
