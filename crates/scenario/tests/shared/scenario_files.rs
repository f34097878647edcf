//! `tests/scenarios`, for the native tests and the browser's alike. Both compare their JSON with
//! the same recorded file, which is how we know that it is equal.

use std::mem::take;

use heapglass_present::report::State;
use heapglass_scenario::RunOptions;
use include_dir::{Dir, include_dir};
use similar::TextDiff;

static SCENARIOS: Dir = include_dir!("$CARGO_MANIFEST_DIR/../../tests/scenarios");

pub fn sources() -> Vec<(&'static str, &'static str)> {
    let files =
        SCENARIOS.files().filter(|file| file.path().extension().is_some_and(|it| it == "heap"));
    let mut sources: Vec<_> =
        files.map(|file| (file.path().to_str().unwrap(), file.contents_utf8().unwrap())).collect();
    sources.sort();
    sources
}

/// `results.jsonl` has a line for each scenario. Its logcat and decisions can be a thousand entries
/// long, so that line has only their checksum, and `journals.txt` has a line for each entry.
pub fn snapshots() -> [(&'static str, String); 2] {
    let (mut journals, mut results) = (String::new(), String::new());
    for (name, source) in sources() {
        let mut state = State::of(source, &RunOptions::default());
        assert!(state.error.is_none(), "{name}: {:?}", state.error);
        let (decisions, logcat) = (take(&mut state.decisions), take(&mut state.logcat));
        journals += &format!("== {name}\n");
        journals.extend(decisions.iter().map(|it| serde_json::to_string(it).unwrap() + "\n"));
        journals.extend(logcat.iter().map(|line| format!("{line}\n")));
        let journal = serde_json::to_vec(&(decisions, logcat)).unwrap();
        let checksum =
            journal.iter().fold(0u32, |sum, &byte| sum.wrapping_mul(31).wrapping_add(byte.into()));
        results += &format!("[{name:?},{checksum},{}]\n", serde_json::to_string(&state).unwrap());
    }
    [("journals.txt", journals), ("results.jsonl", results)]
}

pub fn assert_results_are_as_recorded() {
    for (file, now) in snapshots() {
        let recorded = SCENARIOS.get_file(file).unwrap().contents_utf8().unwrap();
        // Each object and cycle gets a line, so that the difference is short.
        let [old, new] = [recorded, &now].map(|it| it.replace("},", "},\n"));
        assert!(
            old == new,
            "{file} differs. If that is meant, run the native tests with UPDATE_RESULTS=1.\n{}",
            TextDiff::from_lines(&old, &new).unified_diff()
        );
    }
}
