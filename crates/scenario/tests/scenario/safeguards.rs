//! Without each barrier and re-mark, every collector that has it loses an object, and says why.

use heapglass_scenario::explorer::{ExploreOptions, explore};
use serde_json::json;

use crate::*;

const HEAP: &str = "new A B C; A.right = B; B.left = C; drop B C; gc full";
const MARKING: [&str; 5] = [
    "collector dalvik",
    "collector cms",
    "collector cms; android 7",
    "collector cmc",
    "collector cmc; flags -Xgc:generational_cmc",
];

/// `DISABLE` in the source marks the place. The scenario must be safe with nothing there.
#[track_caller]
fn assert_caught(setup: &str, fault: &str, source: &str, store: &str, rule: Option<&str>) {
    let losing_form = |line: &str| {
        let source = lines(&format!("{setup}; {}", source.replace("DISABLE", line)));
        if source.contains("gc race") {
            explore(&source, &ExploreOptions::default()).unwrap().counterexample
        } else {
            Some(source).filter(|it| json(it)["lost"] != json!([]))
        }
    };
    assert_eq!(losing_form(""), None, "{setup}");
    let scenario = losing_form(&format!("disable {fault}"));
    let scenario = scenario.unwrap_or_else(|| panic!("{setup}: no loss without the {fault}"));

    let state = json(&scenario);
    let blamed = &state["losses"][0]["hidden_by"];
    assert_eq!(
        (&blamed["store"], &blamed["disabled"]),
        (&json!(store), &json!(fault)),
        "{scenario}"
    );
    let line = scenario.lines().nth(blamed["line"].as_u64().unwrap() as usize - 1).unwrap();
    let place = store.split(" = ").next().unwrap();
    assert!(line.contains(&format!("{place} = ")), "{line} in {scenario}");
    assert!(state["error"]["message"].as_str().unwrap().contains(store), "{scenario}");
    assert_eq!(state["violations"][0]["rule"], json!(rule), "{scenario}");
}

fn hiding(cycle: &str) -> String {
    format!("{HEAP}; DISABLE; gc race {cycle} {{; A.left = B.left; B.left = null; }}")
}

#[test]
fn concurrent_marking_needs_its_write_barrier() {
    for setup in MARKING {
        assert_caught(setup, "write-barrier", &hiding("partial"), "A.left = C", Some("tricolour"));
    }
}

#[test]
fn concurrent_marking_needs_its_remark_of_cards_and_of_roots() {
    let (plain, pre_cleaning) = MARKING.split_at(2);
    let race = |body: &str| format!("{HEAP}; DISABLE; gc race partial {{; {body}; }}");
    for setup in plain {
        assert_caught(setup, "remark", &hiding("partial"), "A.left = C", None);
        assert_caught(setup, "remark", &race("let x = B.left; B.left = null"), "x = C", None);
    }
    // Pre-cleaning finds an object that was hidden once, but not one that is born after it.
    for setup in pre_cleaning {
        assert_caught(setup, "remark", &race("new N; A.left = N; drop N"), "A.left = N", None);
        let twice = "A.left = B.left; B.left = null; let x = A.left; A.left = null";
        assert_caught(setup, "remark", &race(twice), "x = C", None);
    }
}

#[test]
fn young_cycles_need_the_write_barrier() {
    let source =
        "new Old; gc full; gc full; gc sticky; DISABLE; new Y; Old.left = Y; drop Y; gc sticky";
    for setup in [
        "ms",
        "ms; android 7",
        "cms",
        "cms; android 7",
        "gss",
        "gencc",
        "cmc; flags -Xgc:generational_cmc",
    ] {
        let setup = format!("collector {setup}");
        assert_caught(&setup, "write-barrier", source, "Old.left = Y", Some("old-to-young"));
    }
}

#[test]
fn immune_spaces_need_the_write_barrier_and_their_tables() {
    let has_tables =
        |it: &&str| !it.contains("dalvik") && (!it.contains("collector cc") || it.contains("14"));
    for setup in SETUPS.iter().copied().filter(has_tables) {
        for old in ["new Z; fork", "new Z in image"] {
            let source = format!(
                "{old}; DISABLE; new Y; Z.left = Y; drop Y; gc partial; gc partial; gc partial"
            );
            assert_caught(setup, "mod-union", &source, "Z.left = Y", None);
        }
        let source = "new Z; fork; gc partial; DISABLE; new Y; Z.left = Y; drop Y; gc partial";
        assert_caught(setup, "write-barrier", source, "Z.left = Y", Some("immune-to-mortal"));
    }
}

#[test]
fn promoted_objects_need_their_remembered_set() {
    let source = "new Old; gc sticky; gc sticky; DISABLE; new Y; Old.left = Y; drop Y; gc sticky";
    assert_caught("collector gss", "mod-union", source, "Old.left = Y", None);
}

#[test]
fn concurrent_copying_needs_each_read_barrier() {
    let source = "new A B C; A.right = B; B.left = C; drop B C; DISABLE; \
                  gc race full {; A.left = B.left; B.left = null; }";
    for setup in SETUPS.iter().copied().filter(|it| it.contains("cc")) {
        assert_caught(setup, "read-barrier", source, "A.left = C", Some("to-space"));
    }
}

#[test]
fn a_flipped_thread_with_an_old_address_is_shown_at_that_step() {
    let source = "collector cc; new A B; A.left = B; drop B; disable read-barrier; gc start full; \
                  step to mark; let x = A.left";
    let account = last_frame(source).narration;
    assert!(account.en.contains("Thread main has been flipped, yet its x"), "{account:?}");
    assert!(account.zh.contains("不变式被破坏"));
}

#[test]
fn everything_behind_a_hidden_reference_is_blamed_on_it() {
    let state = json(
        "new Old; gc full; new P Q R; disable write-barrier; P.next = Q; Q.next = R; \
         Old.left = R; R.next = P; drop P Q R; gc sticky",
    );
    let losses = state["losses"].as_array().unwrap();
    assert_eq!(losses.iter().map(|it| &it["hidden_by"]["line"]).collect::<Vec<_>>(), [7, 7, 7]);
}

#[test]
fn the_scenario_files_pass_the_checker() {
    for (name, source) in scenario_files::sources() {
        let (checked, plain) =
            (State::of(source, &CHECKED), State::of(source, &RunOptions::default()));
        assert_eq!(json!(checked), json!(plain), "{name}");
    }
}
