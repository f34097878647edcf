//! One scenario on several collectors. The keys of a [`Row`] are public: add, but never change.

use std::rc::Rc;

use heapglass_gc::CollectorType;
use heapglass_heap::SpaceName;
use heapglass_language::{Choice, Problem, ProblemKind, parse};
use heapglass_runtime::stepped::NANOS_PER_STEP;
use heapglass_scenario::Run;
use heapglass_scenario::recording::{Headline, Identity, Part};
use serde::Serialize;
use ts_rs::TS;

use crate::report::ScenarioError;

/// A row of `heapglass compare --json`.
#[derive(Debug, Default, Serialize, TS)]
#[ts(rename = "ComparisonRow")]
pub struct Row {
    pub collector: &'static str,
    pub android: &'static str,
    pub cycles: usize,
    pub pauses: usize,
    /// Modelled.
    pub longest_pause_us: u64,
    pub objects_scanned: u64,
    pub bytes_copied: u64,
    /// The most that the spaces held at once, the image apart.
    pub peak_footprint: u64,
    /// The most bytes that a cycle left behind although the program could not reach them.
    pub floating_garbage: u64,
    /// Expectations often hold for only some collectors, so this ends no comparison.
    pub error: Option<ScenarioError>,
}

/// Set-up that does not apply to a collector, such as another's Android version, is left out for it.
/// Fails if the scenario is wrong under every collector, with the first one's problem.
pub fn compare(source: &str, collectors: &[CollectorType], seed: u64) -> Result<Vec<Row>, Problem> {
    let (mut rows, mut wrong) = (Vec::new(), Vec::new());
    for collector in collectors {
        let program = parse(
            source,
            Choice { collector: Some(collector.name()), seed, skips_what_does_not_apply: true },
        )?;
        let mut run = Run::of(Rc::new(program), seed)?;
        rows.push(measure(&mut run));
        wrong.extend(run.problems().into_iter().find(|problem| problem.kind == ProblemKind::Input));
    }
    if wrong.len() == rows.len() && !wrong.is_empty() { Err(wrong.remove(0)) } else { Ok(rows) }
}

fn measure(run: &mut Run) -> Row {
    let (machine, mut row) = (run.machine.clone(), Row::default());
    while run.advance() {
        let spaces = machine.heap().spaces().iter().filter(|space| space.name != SpaceName::Image);
        row.peak_footprint = row.peak_footprint.max(spaces.map(|space| space.footprint()).sum());
        if matches!(run.last.headline, Some(Headline::Finished)) {
            let graph = &mut machine.recording().graph;
            let is_the_programs = |identity| {
                !matches!(identity, Identity::Class { .. } | Identity::PartOf(_, Part::Finalizer))
            };
            let objects: Vec<_> =
                graph.in_heap().filter(|&id| is_the_programs(graph[id].identity)).collect();
            let garbage = objects
                .into_iter()
                .map(|id| if graph.is_reachable(id) { 0 } else { u64::from(graph[id].size) });
            row.floating_garbage = row.floating_garbage.max(garbage.sum());
        }
    }
    let (recording, options) = (machine.recording(), &machine.program.options);
    let reports = || recording.history.cycles.iter().filter_map(|cycle| cycle.report.as_ref());
    // As on the timeline, so the fork's pause counts too.
    let pauses = || recording.history.cycles.iter().flat_map(|cycle| &cycle.pauses);
    let steps_in =
        |&(first, last): &(u64, Option<u64>)| last.unwrap_or(recording.history.steps) + 1 - first;
    Row {
        collector: options.collector.name(),
        android: options.android.name(),
        cycles: reports().count(),
        pauses: pauses().count(),
        longest_pause_us: pauses().map(steps_in).max().unwrap_or(0) * NANOS_PER_STEP / 1000,
        objects_scanned: recording.objects_scanned,
        bytes_copied: recording.bytes_copied,
        error: run.problems().first().map(Into::into),
        ..row
    }
}
