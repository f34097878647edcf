//! `tests/scenarios`, for the native tests and the browser's alike. Both compare their JSON with
//! the same recorded file, which is how we know that it is equal.

use std::mem::take;

use heapglass_scenario::RunOptions;
use heapglass_scenario::report::State;
use include_dir::{Dir, include_dir};

static SCENARIOS: Dir = include_dir!("$CARGO_MANIFEST_DIR/../../tests/scenarios");

pub fn sources() -> Vec<(&'static str, &'static str)> {
    let files =
        SCENARIOS.files().filter(|file| file.path().extension().is_some_and(|it| it == "heap"));
    let mut sources: Vec<_> =
        files.map(|file| (file.path().to_str().unwrap(), file.contents_utf8().unwrap())).collect();
    sources.sort();
    sources
}

/// A line for each scenario, after checking that its own expectations held.
pub fn results() -> String {
    let line = |(name, source)| {
        let mut state = State::of(source, &RunOptions::default());
        assert!(state.error.is_none(), "{name}: {:?}", state.error);
        // These two can be a thousand entries long, so their checksum is recorded.
        let journal =
            serde_json::to_vec(&(take(&mut state.decisions), take(&mut state.logcat))).unwrap();
        let checksum =
            journal.iter().fold(0u32, |sum, &byte| sum.wrapping_mul(31).wrapping_add(byte.into()));
        format!("[{name:?},{checksum},{}]\n", serde_json::to_string(&state).unwrap())
    };
    sources().into_iter().map(line).collect()
}

pub fn assert_results_are_as_recorded() {
    let (results, recorded) =
        (results(), SCENARIOS.get_file("results.jsonl").unwrap().contents_utf8().unwrap());
    for (result, recorded) in results.lines().zip(recorded.lines()) {
        assert_eq!(
            result, recorded,
            "if this change is meant, run the native tests with UPDATE_RESULTS=1"
        );
    }
    assert_eq!(results.lines().count(), recorded.lines().count());
}
