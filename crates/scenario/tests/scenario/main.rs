//! One binary, so that the crate is linked once.

mod apps;
mod collectors;
mod daemons;
mod errors;
mod explorer;
mod files;
mod fuzz;
mod java;
mod logcat;
mod narration;
mod policy;
mod random_programs;
mod references;
mod runtime;
mod safeguards;
#[path = "../shared/scenario_files.rs"]
mod scenario_files;
#[path = "../shared/setups.rs"]
mod setups;
mod stepping;
#[path = "../shared/stress.rs"]
mod stress;
mod threads;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::LazyLock;

use heapglass_present::report::State;
use heapglass_present::view::{Frame, ObjectView};
use heapglass_present::{report, view};
use heapglass_scenario::{Run, RunOptions};
use serde_json::Value;

/// Every configuration, and then the allocators and sizes that none of those has by default.
static SETUPS: LazyLock<Vec<&str>> = LazyLock::new(|| {
    let with_flags = [
        "collector cms; android 7; flags -XX:LowMemoryMode -XX:LargeObjectSpace=freelist",
        "collector gss; flags -XX:UseTLAB",
        "collector mc; flags -XX:UseTLAB",
        "collector cc; barrier table-lookup; flags -XX:UseTLAB=false",
        "collector gencc; scale device",
    ];
    setups::matching(|_| true).into_iter().chain(with_flags).collect()
});

const CHECKED: RunOptions = RunOptions { collector: None, seed: 0, check: true };

/// `cargo xtask soak` sets this.
fn soak_size() -> Option<u64> {
    std::env::var("SOAK_PROGRAMS").ok().map(|count| count.parse().unwrap())
}

/// Goes on after a failure, up to a few for each thread, so that one bug does not end a soak.
fn in_parallel(count: u64, test: impl Fn(u64) + Sync) {
    let threads = std::thread::available_parallelism().map_or(1, usize::from);
    let fails = &|&seed: &u64| catch_unwind(AssertUnwindSafe(|| test(seed))).is_err();
    let failed: Vec<u64> = std::thread::scope(|scope| {
        let shares = Vec::from_iter((0..threads as u64).map(|first| {
            scope.spawn(move || {
                Vec::from_iter((first..count).step_by(threads).filter(fails).take(3))
            })
        }));
        shares.into_iter().flat_map(|share| share.join().unwrap()).collect()
    });
    assert!(failed.is_empty(), "these seeds failed: {failed:?}");
}

fn with_collector(collector: &str) -> RunOptions {
    RunOptions { collector: Some(collector.into()), ..RunOptions::default() }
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

fn source(name: &str) -> &'static str {
    scenario_files::sources().into_iter().find(|it| it.0 == name).unwrap().1
}

/// One key of every cycle.
fn of_cycles(state: &Value, key: &str) -> Value {
    state["cycles"].as_array().unwrap().iter().map(|cycle| cycle[key].clone()).collect()
}

fn logs(state: &Value) -> Vec<&str> {
    state["cycles"].as_array().unwrap().iter().map(|cycle| cycle["log"].as_str().unwrap()).collect()
}

/// Each cycle's cause and collector, as logged.
fn names(state: &Value) -> Vec<&str> {
    logs(state)
        .into_iter()
        .map(|log| log.split(" freed").next().unwrap().trim_end_matches(" GC"))
        .collect()
}

fn last_frame(source: &str) -> Frame {
    let mut run = start(source);
    run.finish();
    assert_eq!(run.problems(), []);
    view::frame(&run)
}

fn object<'a>(frame: &'a Frame, label: &str) -> &'a ObjectView {
    frame.objects.iter().find(|object| object.label == label).unwrap()
}

fn frames(source: &str) -> Vec<Frame> {
    let mut run = start(source);
    std::iter::from_fn(|| run.advance().then(|| view::frame(&run))).collect()
}

#[test]
fn a_frame_tells_weak_roots_from_strong_ones() {
    let frame = last_frame("new A; root jni-weak w = A");
    let roots: Vec<_> = frame.roots.iter().map(|root| (root.kind, root.weak)).collect();
    assert_eq!(roots, [("local", false), ("jni-weak", true)]);
}
