//! What the runtime decides by itself.

use serde_json::json;

use crate::*;

#[test]
fn objects_have_androids_sizes() {
    let sizes = |collector| {
        let state = passing(&format!(
            "collector {collector}; class Pair a b +16; new N; new P : Pair; new O : Object; \
             new B : byte[5]; new I : int[3]; new R : Object[1]; new S : String[9]"
        ));
        ["N", "P", "O", "B", "I", "R", "S"]
            .map(|name| state["objects"][name]["size"].as_u64().unwrap())
    };
    assert_eq!(sizes("cms"), [24, 32, 8, 24, 24, 16, 24]);
    assert_eq!(sizes("cc"), [24, 32, 8, 24, 24, 16, 40]);
}

#[test]
fn freed_memory_is_used_again_but_never_the_zygotes() {
    let address = |source, name: &str| passing(source)["objects"][name]["address"].clone();
    assert_eq!(address("new A Guard; drop A; gc; new B", "B"), address("new A", "A"));
    assert_eq!(
        address("collector cc; new A; drop A; gc; new B", "B"),
        address("collector cc; new A", "A")
    );
    assert_ne!(address("new A Guard; fork; drop A; gc; new B", "B"), address("new A", "A"));
}

#[test]
fn the_compacting_fork_fills_the_smallest_gap_that_fits() {
    let before = "collector cc; new Wide : byte[100] in non-moving; new P in non-moving; \
                  new Snug in non-moving; new Q in non-moving; new Z";
    let gap = passing(before)["objects"]["P"]["address"].as_u64().unwrap() + 24;
    assert_eq!(passing(&format!("{before}; drop Wide Snug; fork"))["objects"]["Z"]["address"], gap);
}

#[test]
fn a_mebibyte_fits_before_a_cycle_starts_by_itself() {
    for setup in ["collector cms", "collector ms", "collector cc", "collector cc; scale device"] {
        let cycles =
            |nodes: u32| logs(&passing(&format!("{setup}; repeat {nodes} {{; new N; }}"))).len();
        assert_eq!(cycles(43_690), 0, "{setup}");
        assert!((1..20).contains(&cycles(120_000)), "{setup}");
    }
}

#[test]
fn a_concurrent_collector_starts_in_the_background_and_the_other_when_it_must() {
    let first = |collector| {
        names(&passing(&format!("collector {collector}; repeat 3000 {{; new J : byte[1000]; }}")))
            [0]
        .to_owned()
    };
    assert_eq!(first("cms"), "GcCauseBackground partial concurrent mark sweep");
    assert_eq!(first("cc"), "Background concurrent copying");
    assert!(first("ms").starts_with("GcCauseForAlloc "));
}

#[test]
fn a_full_heap_collects_then_grows_then_throws() {
    let setup = "collector ms; flags -Xms64k -Xmx256k; new Kept : byte[50000]";
    let (partial, full) = ("GcCauseForAlloc partial mark sweep", "GcCauseForAlloc mark sweep");
    assert_eq!(names(&passing(&format!("{setup}; drop Kept; new B : byte[50000]"))), [partial]);
    // One cycle already raises the footprint, to the growth limit here.
    let tight = "collector ms; flags -Xms64k -Xmx256k -XX:HeapMinFree=1k -XX:HeapMaxFree=1k; new Kept : byte[50000]";
    assert_eq!(names(&passing(&format!("{tight}; new B : byte[50000]"))), [partial, full]);
    let state = json(&format!("{tight}; new B : byte[250000]"));
    assert_eq!(names(&state), [partial, full, full]);
    let message = "Uncaught java.lang.OutOfMemoryError: Failed to allocate a 250012 byte allocation with 0 free bytes";
    assert_eq!(state["error"]["message"], message);
}

#[test]
fn each_collector_pauses_as_often_as_androids() {
    let pauses =
        |collector| passing(&format!("collector {collector}; gc"))["cycles"][0]["pauses"].clone();
    assert_eq!(["ms", "cms", "cc"].map(pauses), [json!(1), json!(1), json!(2)]);
    assert_eq!(passing("collector cc; gc sticky")["cycles"][0]["type"], "full");
}

#[test]
fn the_log_counts_what_was_freed() {
    let garbage = "new Kept A B; new Big : byte[20000]; drop A B Big; gc";
    let freed = |collector| {
        logs(&passing(&format!("collector {collector}; {garbage}")))[0]
            .split(", paused")
            .next()
            .unwrap()
            .to_owned()
    };
    assert_eq!(
        freed("ms"),
        "GcCauseExplicit mark sweep GC freed 2(64B) AllocSpace objects, 1(20KB) LOS objects, 99% free, 32B/4KB"
    );
    // A whole TLAB of 1024 bytes, less the one copy.
    assert_eq!(
        freed("cc"),
        "Explicit concurrent copying GC freed 2(1000B) AllocSpace objects, 1(20KB) LOS objects, 99% free, 24B/1024KB"
    );
}

#[test]
fn a_string_keeps_its_characters_through_a_cycle_in_mid_allocation() {
    let state = passing(
        "collector ms; flags -Xms4k -XX:HeapMinFree=1k; repeat 300 {; new S : String[20]; }",
    );
    assert!(logs(&state).len() > 5);
    assert_eq!(state["objects"]["S"]["refs"], json!({"value": "S.value"}));
}

#[test]
fn every_kind_of_root_holds_its_object() {
    for kind in heapglass_gc::RootKind::NAMES.map(|it| it.0).into_iter().chain(["static"]) {
        for collector in heapglass_gc::CollectorType::named().map(|it| it.name()) {
            passing(&format!(
                "collector {collector}; new A; root {kind} r = A; drop A; gc; gc; A.left = r; drop r; gc; expect freed A"
            ));
        }
    }
}

#[test]
fn a_held_monitor_keeps_its_object_until_it_is_released() {
    for setup in SETUPS.clone() {
        passing(&format!(
            "{setup}; new A B; A.left = B; lock A; lock A; drop A B; gc; expect live A B; \
             unlock A; gc; expect live A B; unlock A; gc; expect freed A B"
        ));
    }
    let state = passing("repeat 300 {; new A; lock A; }; drop A; gc");
    assert_eq!(state["cycles"][0]["freed"], serde_json::json!([]));
    assert!(logs(&state)[0].contains("freed 0("), "{state}");
}

#[test]
fn promotion_never_takes_the_heap_past_its_maximum() {
    for size in [600, 1100, 5000] {
        let frame = last_frame(&format!(
            "collector gss; flags -Xmx1m; new H; repeat 5000 {{; new N; new B : byte[{size}]; \
             N.data = B; N.next = H.next; H.next = N; }}; expect oom; gc; gc"
        ));
        assert!(frame.bytes_allocated <= 1 << 20, "{size}: {}", frame.bytes_allocated);
    }
    passing(
        "collector gss; flags -Xmx1m; new H; repeat 5000 {; new N; new B : byte[5000]; \
         N.data = B; N.next = H.next; H.next = N; }; expect oom; fork",
    );
}

#[test]
fn gaps_between_mapped_large_objects_refuse_nothing_that_fits_the_heap() {
    for collector in ["cms", "ss", "cc", "gencc", "cmc"] {
        passing(&format!(
            "collector {collector}; flags -Xmx4m; new A B C : byte[900000]; drop A C; \
             new Big : byte[2800000]; expect space Big large-object"
        ));
    }
}

#[test]
fn the_outline_says_when_the_last_allocation_has_left_a_cycle_running() {
    let is_left = |source: &str| {
        let session = heapglass_present::Session::open(&lines(source), &RunOptions::default());
        session.unwrap().outline().ends_in_triggered_cycle
    };
    for collector in ["dalvik", "cms", "cc", "gencc", "cmc"] {
        let source = format!("collector {collector}; flags -Xms1m; new A : Object[250000]");
        assert!(is_left(&source) && !is_left(&format!("{source}; gc finish")), "{collector}");
    }
    assert!(!is_left("gc start full"));
}

#[test]
fn a_barrier_can_be_off_while_classes_are_loaded() {
    let loaded = "android 7; class P next; new L : ClassLoader; load P by L; new A : P";
    passing(&format!("{loaded}; disable remark; drop A L; gc; expect freed A L P"));
    let hidden = "android 7; class P; new H; gc; new L : ClassLoader; load P by L; \
                  disable write-barrier; H.left = L; drop L; gc partial; expect live P; \
                  new L : ClassLoader; gc; load P by L; gc sticky; new A : P";
    let run = &mut start(hidden);
    run.finish();
    let said = Vec::from_iter(run.problems().into_iter().map(|it| it.message.en));
    assert!(said[0].starts_with("The class `P` was freed while it was in use"), "{said:?}");
}
