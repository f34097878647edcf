//! `heapglass explore`.

use std::io::{self, Write};
use std::path::PathBuf;

use clap::Args;
use heapglass_language::Problem;
use heapglass_present::report::{ScenarioError, State};
use heapglass_scenario::RunOptions;
use heapglass_scenario::explorer::{DEFAULT_BUDGET, Exploration, ExploreOptions, explore};
use serde::Serialize;

use crate::diagnostic::printable;
use crate::{Done, print_json};

#[derive(Args)]
#[command(
    after_help = "Exit codes:\n  0  safe in every schedule\n  1  a schedule loses an object\n  \
                        2  the input is wrong\n  3  the budget ran out"
)]
pub struct Arguments {
    /// A .heap file, or - for standard input
    pub file: PathBuf,
    /// Overrides the file's collector
    #[arg(long, value_name = "NAME")]
    pub collector: Option<String>,
    /// Give up after this many runs; a long run counts as several
    #[arg(long, value_name = "RUNS", default_value_t = DEFAULT_BUDGET)]
    budget: u64,
    /// Print the answer as JSON
    #[arg(long)]
    json: bool,
}

#[derive(Serialize)]
struct Answer<'a> {
    #[serde(flatten)]
    exploration: &'a Exploration,
    error: Option<ScenarioError>,
}

pub fn run(out: &mut impl Write, source: Result<&str, Problem>, arguments: &Arguments) -> Done {
    let Arguments { collector, budget, json, .. } = arguments;
    let options =
        ExploreOptions { collector: collector.clone(), budget: *budget, ..Default::default() };
    let (exploration, problem) = match source.and_then(|source| explore(source, &options)) {
        Ok(exploration) => (exploration, None),
        Err(problem) => (Exploration::default(), Some(problem)),
    };
    let printed = match &problem {
        _ if *json => {
            let error = problem.as_ref().map(Into::into);
            print_json(out, &Answer { exploration: &exploration, error })
        }
        None => print(out, &exploration),
        Some(_) => Ok(()),
    };
    let verdict = match exploration {
        Exploration { counterexample: Some(_), .. } => 1,
        Exploration { complete: false, .. } => 3,
        _ => 0,
    };
    Done { verdict, ..Done::new(printed, problem.into_iter().collect()) }
}

/// A counterexample is printed as a scenario, so that it can be piped to `heapglass run -`.
fn print(out: &mut impl Write, exploration: &Exploration) -> io::Result<()> {
    let Exploration { schedules, runs, complete, counterexample } = exploration;
    let Some(scenario) = counterexample else {
        return match complete {
            true if *schedules == 1 => writeln!(out, "Safe in the only schedule."),
            true => writeln!(out, "Safe in all {schedules} schedules, which took {runs} runs."),
            false => writeln!(
                out,
                "Incomplete: no loss in {schedules} schedules, but the budget ran out after {runs} \
                 runs. Raise --budget, or race fewer statements."
            ),
        };
    };
    for line in scenario.lines() {
        writeln!(out, "{}", printable(&line.replace('\t', "  ")))?;
    }
    writeln!(out, "\n# This is the shortest schedule that loses an object.")?;
    writeln!(out, "# `schedule` gives the collector's steps before each racing statement.")?;
    let state = State::of(scenario, &RunOptions::default());
    state.losses.iter().take(5).try_for_each(|loss| writeln!(out, "# {}", loss.message))
}
