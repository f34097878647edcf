use heapglass_gc::CollectorType;
use serde_json::json;

use crate::*;

#[test]
fn every_scenario_passes_with_its_recorded_json() {
    if std::env::var_os("UPDATE_RESULTS").is_none() {
        return scenario_files::assert_results_are_as_recorded();
    }
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/../../tests/scenarios");
    for (file, text) in scenario_files::snapshots() {
        std::fs::write(format!("{folder}/{file}"), text).unwrap();
    }
}

#[test]
fn some_hold_under_every_collector() {
    for collector in CollectorType::named() {
        for name in ["reachability.heap", "references.heap", "names.heap", "race.heap"] {
            let state = State::of(source(name), &with_collector(collector.name()));
            assert!(state.error.is_none(), "{name} under {collector:?}: {:?}", state.error);
            assert_eq!(state.cycles[0].collector, collector.name());
        }
    }
}

#[test]
fn generations_and_the_zygote_work_without_concurrency_too() {
    for name in ["sticky.heap", "zygote.heap", "image.heap", "large-objects.heap"] {
        assert!(State::of(source(name), &with_collector("ms")).error.is_none(), "{name}");
    }
}

#[test]
fn the_lost_object_survives_with_its_barrier() {
    let mended = source("lost-object.heap").replace("disable write-barrier", "");
    assert_eq!(passing(&mended.replace("expect lost", "expect live"))["lost"], json!([]));
}

#[test]
fn without_the_read_barrier_the_object_is_lost() {
    let state =
        json(&source("read-barrier.heap").replace("gc start", "disable read-barrier\ngc start"));
    assert_eq!(state["lost"], json!(["C"]));
}

#[test]
fn a_stale_reference_loses_an_object_that_was_copied() {
    let state = json(
        "collector cc; new A B C; A.right = B; B.left = C; drop B C; disable read-barrier; \
         gc start full; step until scanned A; A.left = B.left; gc finish; expect lost C; \
         C.next = A; gc; expect live C",
    );
    assert_eq!((&state["lost"], &state["error"]), (&json!(["C"]), &Value::Null));
}

#[test]
fn the_remark_and_the_mod_union_table_are_needed() {
    let no_remark = source("dirty-card.heap").replace("gc start", "disable remark\ngc start");
    assert_eq!(json(&no_remark)["lost"], json!(["C"]));
    let no_table = source("zygote.heap").replace("gc partial  ", "disable mod-union\ngc partial  ");
    assert_eq!(json(&no_table)["lost"], json!(["App"]));
}

#[test]
fn some_seed_loses_the_race_but_only_without_the_barrier() {
    let losses = |source: &str| {
        (0..200)
            .filter(|&seed| {
                !State::of(source, &RunOptions { seed, ..RunOptions::default() }).lost.is_empty()
            })
            .count()
    };
    assert_eq!(losses(source("race.heap")), 0);
    assert!((1..200).contains(&losses(
        &source("race.heap").replace("gc race", "disable write-barrier\ngc race")
    )));
}

#[test]
fn an_older_object_of_a_name_has_a_number() {
    let objects = &passing(source("names.heap"))["objects"];
    assert_eq!(objects["gc"]["refs"], json!({"下一个": "对象#1"}));
    assert_eq!(objects["__proto__"]["refs"], json!({"new": "gc"}));
}
