mod lanes;

use heapglass_gc::phase_info::PhaseInfo;
use heapglass_gc::{CollectorType, Safeguard};
use heapglass_heap::Android;
use heapglass_language::edit::with_collector;
use heapglass_language::{Problem, TextOutline, Warning};
use heapglass_runtime::GcActivity;
use heapglass_scenario::recording::CycleRecord;
use heapglass_scenario::{Run, RunOptions};
use heapglass_text::Text;
use serde::Serialize;
use ts_rs::TS;

use self::lanes::{Lane, Lanes};

/// A whole run at a glance.
#[derive(Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct Outline {
    /// The last step. A scenario that does not parse has only step 0, an empty heap.
    pub steps: u64,
    pub collector: &'static str,
    pub android: &'static str,
    /// The cycle types of the collector as it is at the end, flags included.
    #[ts(as = "Vec<heapglass_gc::GcType>")]
    pub types: Vec<&'static str>,
    /// The safeguards that the collector relies on.
    #[ts(as = "Vec<Safeguard>")]
    pub safeguards: Vec<&'static str>,
    pub collectors: Vec<CollectorChoice>,
    pub cycles: Vec<CycleOutline>,
    /// The mutators, the GC daemon, then the markers that took a step.
    pub lanes: Vec<Lane>,
    /// A lane's stretch may span gaps of this many steps. 0 unless there would be over 20,000.
    pub lane_slack: u64,
    pub forked: bool,
    /// The runtime has started a cycle, and the statements have run out before its end.
    pub ends_in_triggered_cycle: bool,
    /// Every label, local, root and class name in the source, to pick a fresh one.
    pub names: Vec<String>,
    pub problem: Option<Problem>,
    pub warnings: Vec<Warning>,
    pub text: TextOutline,
    /// The text with the options' collector written into it, if they name one.
    pub portable_source: Option<String>,
}

#[derive(Serialize, TS)]
pub struct CollectorChoice {
    pub name: &'static str,
    /// The default of `versions`.
    pub android: &'static str,
    pub versions: Vec<&'static str>,
    pub title: Text,
    /// The cycle types that it has without flags.
    #[ts(as = "Vec<heapglass_gc::GcType>")]
    pub types: Vec<&'static str>,
}

#[derive(Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct CycleOutline {
    #[serde(rename = "type")]
    #[ts(as = "heapglass_gc::GcType")]
    pub gc_type: &'static str,
    /// `fork` is the compaction or split of the zygote fork itself.
    #[ts(type = r#""cycle" | "fork""#)]
    pub role: &'static str,
    #[serde(flatten)]
    pub steps: Steps,
    /// In the order they ran. `art` is the function's name in ART's source.
    pub phases: Vec<PhaseOutline>,
    /// Inclusive ranges of steps with all threads suspended.
    pub pauses: Vec<Steps>,
}

/// An inclusive range of steps.
#[derive(Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct Steps {
    pub first_step: u64,
    pub last_step: u64,
}

#[derive(Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct PhaseOutline {
    pub title: Text,
    pub art: &'static str,
    pub first_step: u64,
    pub paused: bool,
}

impl CollectorChoice {
    pub fn all() -> Vec<Self> {
        CollectorType::named().map(Self::of).collect()
    }

    fn of(collector: CollectorType) -> Self {
        Self {
            name: collector.name(),
            android: collector.versions()[0].name(),
            versions: collector.versions().iter().map(|it| it.name()).collect(),
            title: collector.spec().title.into(),
            types: collector.gc_types().iter().map(|it| it.name()).collect(),
        }
    }
}

impl Outline {
    /// Runs `run` to its end. `refusal` is why the scenario did not start, if `run` only stands in.
    pub(crate) fn of(
        run: &mut Run,
        source: &str,
        options: &RunOptions,
        refusal: Option<Problem>,
    ) -> Self {
        let (lanes, lane_slack) = Lanes::record(run).finish(run);
        let (program, history) = (&run.machine.program, &run.machine.recording().history);
        let is_overridden = options.collector.is_some() && refusal.is_none();

        Self {
            steps: history.steps,
            collector: program.options.collector.name(),
            android: program.options.android.name(),
            types: CollectorChoice::of(run.machine.runtime().collector()).types,
            safeguards: Safeguard::NAMES
                .into_iter()
                .filter_map(|(name, it)| program.options.collector.relies_on(it).then_some(name))
                .collect(),
            warnings: run.warnings(),
            text: TextOutline::of(source),
            portable_source: is_overridden.then(|| {
                with_collector(source, program.options.collector, program.options.android.name())
            }),
            collectors: CollectorChoice::all(),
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
