//! One binary, so that the crate is linked once.

mod errors;
mod files;
mod random_programs;
mod runtime;
#[path = "../shared/scenario_files.rs"]
mod scenario_files;
mod stepping;
#[path = "../shared/stress.rs"]
mod stress;
mod threads;

use heapglass_scenario::report::State;
use heapglass_scenario::{Run, RunOptions};
use serde_json::Value;

fn with_collector(collector: &str) -> RunOptions {
    RunOptions { collector: Some(collector.into()), seed: 0 }
}

/// `;` separates statements here, to keep tests short.
fn lines(source: &str) -> String {
    source.replace("; ", "\n")
}

fn json(source: &str) -> Value {
    serde_json::to_value(State::of(&lines(source), &RunOptions::default())).unwrap()
}

/// The JSON of a scenario in which every expectation holds.
#[track_caller]
fn passing(source: &str) -> Value {
    let state = json(source);
    assert_eq!(state["error"], Value::Null, "{source}");
    state
}

fn start(source: &str) -> Run {
    Run::start(&lines(source), &RunOptions::default()).unwrap()
}
