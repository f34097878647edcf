//! `-Xgc:preverify` and `-Xgc:postverify` under the stepped driver.

#[path = "shared/setups.rs"]
mod setups;

use heapglass_present::report::State;
use heapglass_scenario::RunOptions;
use serde_json::Value;

const LOST_OBJECT: &str = include_str!("../../../tests/scenarios/lost-object.heap");

/// `;` separates statements here.
fn run(flags: &str, source: &str) -> Value {
    let source = format!("flags -Xgc:{flags}\n{}", source.replace("; ", "\n"));
    serde_json::to_value(State::of(&source, &RunOptions::default())).unwrap()
}

fn failures(state: &Value) -> Vec<&str> {
    let lines = state["logcat"].as_array().unwrap().iter().map(|line| line.as_str().unwrap());
    lines.filter(|line| line.contains("heap verification")).collect()
}

#[test]
fn postverify_reports_the_reference_to_a_lost_object() {
    let state = run("postverify", LOST_OBJECT);
    assert_eq!(state["error"], Value::Null);
    let [dangling, total] = failures(&state)[..] else { panic!("{}", state["logcat"]) };
    assert!(dangling.starts_with("E/art: Post-GC heap verification: object 0x"), "{dangling}");
    assert!(dangling.contains("references dead object") && dangling.ends_with("at offset 8"));
    assert_eq!(total, "E/art: Post-GC heap verification failed; failures: 1");
    assert_eq!(failures(&run("postverify,nopostverify", LOST_OBJECT)), [""; 0]);
}

#[test]
fn postverify_reports_a_young_object_that_a_generational_collector_has_missed() {
    for setup in [
        "collector ms",
        "collector cms; android 7",
        "collector gss",
        "collector gencc",
        "collector cmc; flags -Xgc:generational_cmc",
    ] {
        let source = format!(
            "{setup}; new Old; gc full; gc full; gc sticky; gc sticky; gc sticky; \
             disable write-barrier; new Young; Old.left = Young; drop Young; gc sticky"
        );
        let state = run("postverify", &source);
        let found = failures(&state);
        assert!(found.iter().any(|it| it.contains("references dead object")), "{setup}: {state}");
    }
}

#[test]
fn preverify_reports_a_missing_card_mark_before_it_does_harm() {
    for setup in ["collector ms", "collector cms", "collector cms; android 7"] {
        let store = |barrier: &str| {
            let source = format!(
                "{setup}; new Old; gc full; {barrier}new Young; Old.left = Young; gc sticky; \
                 expect live Young"
            );
            run("preverify", &source)
        };
        let state = store("disable write-barrier; ");
        assert_eq!(state["error"], Value::Null);
        assert!(failures(&state)[0].starts_with("E/art: Pre-GC heap verification: object 0x"));
        assert!(failures(&state)[0].ends_with("at offset 8, but its card is not dirty"));
        assert_eq!(failures(&store("")), [""; 0]);
    }
}

#[test]
fn a_sound_heap_passes_and_runs_as_it_does_unverified() {
    for setup in setups::matching(|_| true) {
        for app in ["scrolling", "bitmaps", "soft-cache", "start-up"] {
            let source = format!(
                "{setup}; workload {app} 20; gc sticky; new A B; gc race full {{; A.left = B; \
                 drop B; new C; }}; gc sticky; gc full"
            );
            let state = run("preverify,postverify", &source);
            assert_eq!(state["error"], Value::Null, "{source}");
            assert_eq!(failures(&state), [""; 0], "{source}");
            assert_eq!(state["objects"], run("nopreverify", &source)["objects"], "{source}");
        }
    }
}
