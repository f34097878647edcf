//! What sets each collector and allocator apart, beyond what `tests/scenarios` shows.

use serde_json::json;

use crate::*;

fn address(state: &Value, name: &str) -> u64 {
    state["objects"][name]["address"].as_u64().unwrap()
}

#[test]
fn each_has_its_own_name_and_pauses() {
    for (setup, name, pauses) in [
        ("dalvik", "GC_EXPLICIT", 2),
        ("ms; android 7", "Explicit mark sweep", 1),
        ("cms; android 7", "Explicit concurrent mark sweep", 1),
        ("ss", "Explicit marksweep + semispace", 1),
        ("gss", "Explicit generational marksweep + semispace whole", 1),
        ("mc", "Explicit mark compact", 1),
        ("cc; android 14", "Explicit concurrent copying", 2),
        ("cc; barrier brooks", "Explicit concurrent copying", 3),
        ("gencc", "Explicit concurrent copying", 2),
        ("cmc", "Explicit concurrent mark compact", 2),
    ] {
        let state = passing(&format!("collector {setup}; new A; gc"));
        assert_eq!(
            (names(&state), of_cycles(&state, "pauses")),
            (vec![name], json!([pauses])),
            "{setup}"
        );
    }
}

#[test]
fn a_type_that_a_collector_lacks_becomes_its_nearest() {
    let types = |collector| {
        of_cycles(
            &passing(&format!("collector {collector}; gc sticky; gc partial; gc full")),
            "type",
        )
    };
    assert_eq!(types("dalvik"), json!(["partial", "partial", "full"]));
    assert_eq!(types("gss"), json!(["sticky", "sticky", "full"]));
    assert_eq!(types("gencc"), json!(["sticky", "full", "full"]));
    assert_eq!(types("cmc"), json!(["full", "full", "full"]));
}

#[test]
fn dalvik_has_four_specs() {
    let state =
        passing("collector dalvik; gc partial; gc full; new Huge : byte[20000000]; expect oom");
    assert_eq!(names(&state), ["GC_CONCURRENT", "GC_EXPLICIT", "GC_FOR_ALLOC", "GC_BEFORE_OOM"]);
    assert_eq!(of_cycles(&state, "pauses"), json!([2, 2, 1, 1]));
}

#[test]
fn dalvik_pushes_what_is_marked_ahead_of_the_finger_within_its_word() {
    let frame = last_frame(
        "collector dalvik; new A B; new Pad : byte[300]; new Far; A.left = B; A.right = Far; drop B Far; gc start full; step until scanned A",
    );
    assert_eq!(frame.stacks[0].top, [object(&frame, "B").id]);
    assert_eq!(
        ["A", "B", "Far"].map(|it| object(&frame, it).colour.unwrap()),
        ["black", "grey", "grey"]
    );
}

#[test]
fn dalvik_counts_zygote_garbage_as_freed_but_never_reuses_it() {
    let state = passing(
        "collector dalvik; new Dead : byte[4000]; new Guard; fork; drop Dead; gc; new Next : byte[4000]",
    );
    assert!(logs(&state)[0].starts_with("GC_EXPLICIT freed 3K"));
    assert!(address(&state, "Next") > address(&state, "Guard"));
    assert_eq!(state["objects"]["Next"]["size"], 4016);
}

#[test]
fn a_register_map_tells_an_integer_from_a_reference() {
    let precise = source("conservative.heap").replace("-Xgc:noprecise", "-Xgc:precise");
    assert_eq!(json(&precise)["cycles"][0]["freed"], json!(["Lucky", "Unlucky"]));
}

#[test]
fn android_7s_ms_sweeps_after_its_pause() {
    let is_paused = |android| {
        last_frame(&format!("collector ms; android {android}; gc start full; step to sweep"))
            .cycle
            .unwrap()
            .paused
    };
    assert_eq!(["4.4", "7"].map(is_paused), [true, false]);
}

#[test]
fn semi_space_copies_children_with_their_parent_and_scans_last_in_first_out() {
    let tree =
        "new R A B A1 B1; R.left = A; R.right = B; A.left = A1; B.left = B1; drop A B A1 B1; gc";
    let cycle = &passing(&format!("collector ss; {tree}"))["cycles"][0];
    assert_eq!(
        (&cycle["moved"], &cycle["scanned"]),
        (&json!(["R", "A", "B", "B1", "A1"]), &json!(["R", "B", "B1", "A", "A1"]))
    );
    for sliding in ["mc", "cmc"] {
        let state = passing(&format!("collector {sliding}; new Gap; drop Gap; {tree}"));
        assert_eq!(
            ["A", "B", "A1", "B1"].map(|it| address(&state, it) - address(&state, "R")),
            [24, 48, 72, 96]
        );
    }
}

#[test]
fn gss_needs_its_remembered_set_and_drops_cards_from_it() {
    assert_eq!(
        json(&source("promotion.heap").replace("gc sticky   ", "disable mod-union\ngc sticky   "))
            ["lost"],
        json!(["Kid"])
    );
    let remembered = |more: &str| {
        let frame = last_frame(&format!(
            "collector gss; new Old; gc sticky; gc sticky; new Kid; Old.left = Kid; gc sticky{more}"
        ));
        frame
            .spaces
            .iter()
            .find(|space| space.role.is_some())
            .unwrap()
            .mod_union
            .as_ref()
            .unwrap()
            .entries
            .len()
    };
    assert_eq!(["", "; gc sticky; gc sticky"].map(remembered), [1, 0]);
}

#[test]
fn gss_collects_the_whole_heap_once_four_mebibytes_are_promoted() {
    let next_cycle = |length: u32| {
        let state = passing(&format!(
            "collector gss; flags -Xms8m; new Wide : Object[{length}]; gc sticky; gc sticky; repeat 3000 {{; new J : byte[4000]; }}"
        ));
        names(&state)[2].to_owned()
    };
    let name = |scope| format!("Alloc generational marksweep + semispace {scope}");
    assert_eq!([1_040_000, 1_050_000].map(next_cycle), ["bps", "whole"].map(name));
}

#[test]
fn the_barriers_differ_in_what_they_repair_and_how_often_they_are_slow() {
    let run = |barrier: &str, then: &str| {
        format!(
            "collector cc; barrier {barrier}; new A B; A.left = B; drop B; gc start full; step to mark-roots; {then}"
        )
    };
    let loads = "let x = A.left; let x = A.left; let x = A.left";
    let slow_paths = |barrier, then| {
        passing(&run(barrier, &format!("{then}; gc finish; expect moved A B")))["cycles"][0]["slow_paths"].clone()
    };
    assert_eq!(
        ["baker", "table-lookup", "brooks"].map(|it| slow_paths(it, loads)),
        [json!(3), json!(1), json!(0)]
    );
    assert_eq!(slow_paths("brooks", "A.left.next = A"), 1);

    let after_loads = |barrier| {
        let frame = last_frame(&run(barrier, loads));
        (
            object(&frame, "B").forwarded_from.is_some(),
            object(&frame, "A").fields[0].stale,
            object(&frame, "A").size,
        )
    };
    assert_eq!(after_loads("baker"), (true, Some("from-space"), 24));
    assert_eq!(after_loads("table-lookup"), (true, None, 24));
    assert_eq!(after_loads("brooks"), (false, None, 32));
}

#[test]
fn brooks_finds_an_object_that_only_a_root_holds() {
    passing(
        "collector cc; barrier brooks; new A B; A.left = B; drop B; gc start full; step to mark-roots; let x = A.left; A.left = null; gc finish; expect moved B",
    );
}

#[test]
fn an_object_that_is_built_at_any_step_of_a_cycle_survives_the_next() {
    for (setup, steps) in
        SETUPS.iter().copied().flat_map(|setup| (0..40).map(move |steps| (setup, steps)))
    {
        passing(&format!(
            "{setup}; new A; gc start full; step {steps}; new W : WeakReference(A) in non-moving; gc full; let x = get W; x.left = W"
        ));
    }
}

#[test]
fn android_14_scans_only_the_dirty_immune_objects() {
    let scanned = |android| {
        let image = "class Far left +200; new Dirty Clean : Far in image; new A; Dirty.left = A; drop A Dirty Clean";
        passing(&format!("collector cc; android {android}; {image}; gc; gc"))["cycles"][1]["scanned"].clone()
    };
    assert_eq!(["7", "14"].map(scanned), [json!(["Clean", "Dirty", "A"]), json!(["Dirty", "A"])]);
}

#[test]
fn a_two_phase_cycle_rescans_only_what_points_out_of_its_region() {
    let setup = "collector gencc; class Block left +500; new Inner Outer : Block; gc young; new Kid; Outer.left = Kid; Inner.left = Outer; drop Outer Kid";
    let steps = frames(&format!("{setup}; gc full; expect unmoved Inner Outer; expect moved Kid"));
    let scans = |name| {
        steps.iter().filter(|it| it.narration.en.starts_with(&format!("Scanned {name},"))).count()
    };
    // Once in the young cycle, once to measure; and once more to copy what it points at.
    assert_eq!(["Inner", "Outer"].map(scans), [2, 3]);
}

#[test]
fn gencc_needs_the_write_barrier_and_its_check_says_so() {
    let broken =
        source("young-copying.heap").replace("Old.left", "disable write-barrier\nOld.left");
    assert_eq!(json(&broken)["lost"], json!(["Kid"]));
    assert!(
        frames(&broken)
            .iter()
            .any(|it| it.narration.en.contains("a reference to the old copy of Kid is left"))
    );
}

#[test]
fn cmc_counts_faults_and_shows_what_is_missing() {
    assert_eq!(of_cycles(&passing(source("page-fault.heap")), "slow_paths"), json!([1, 0]));
    let missing = |until: &str| {
        let frame = last_frame(source("page-fault.heap").split(until).next().unwrap());
        assert_eq!(object(&frame, "A").fields[0].target, Some(object(&frame, "B").id));
        frame.spaces.iter().map(|space| space.missing_pages.len()).sum::<usize>()
    };
    assert_eq!(["let x", "x.next", "expect moved"].map(missing), [2, 1, 0]);
}

#[test]
fn generational_cmc_skips_compaction_that_would_free_no_page() {
    assert_eq!(
        of_cycles(&passing(source("generational-compaction.heap")), "pauses"),
        json!([1, 2, 2, 2])
    );
}

#[test]
fn hashes_and_locks_survive_every_move() {
    let before = "new Gap : byte[3000]; new H L Both; hash H; lock L; hash Both; lock Both; lock Both; drop Gap";
    let identities = |state: Value| {
        ["H", "L", "Both"].map(|it| {
            (state["objects"][it]["hash"].clone(), state["objects"][it]["locked_by"].clone())
        })
    };
    let expected = identities(passing(before));
    assert_eq!(
        expected.each_ref().map(|(hash, owner)| (hash.is_u64(), owner == "main")),
        [(true, false), (false, true), (true, true)]
    );
    for setup in SETUPS.clone() {
        assert_eq!(
            identities(passing(&format!("{setup}; {before}; gc; fork; unlock Both; gc"))),
            expected,
            "{setup}"
        );
    }
}

#[test]
fn the_allocator_follows_from_the_collector_and_from_the_object() {
    let allocators = |setup: &str, program: &str| {
        let state = passing(&format!(
            "collector {setup}; new Untracked; track on; {program}; track off; new Untracked"
        ));
        state["allocations"]["recent"]
            .as_array()
            .unwrap()
            .iter()
            .map(|it| it["allocator"].as_str().unwrap().to_owned())
            .collect::<Vec<_>>()
    };
    for (setup, expected) in [
        ("dalvik", "dlmalloc"),
        ("cms", "dlmalloc"),
        ("cms; android 7", "rosalloc"),
        ("ss", "bump-pointer"),
        ("gss; flags -XX:UseTLAB", "tlab"),
        ("cmc", "tlab"),
        ("cc; flags -XX:UseTLAB=false", "region"),
        ("gencc", "region-tlab"),
    ] {
        assert_eq!(allocators(setup, "new A"), [expected]);
    }
    assert_eq!(
        allocators("cc", "new A in non-moving; new B : byte[13000]"),
        ["non-moving", "large-object"]
    );
    // A thread that was parked, and one that is new, both get the new entry points.
    let change = "thread old; new A; park; thread main; switch ss; thread old; new A; thread new; new A; switch cms; new A";
    assert_eq!(
        allocators("cms; android 7", change),
        ["rosalloc", "bump-pointer", "bump-pointer", "rosalloc"]
    );
}

#[test]
fn android_14_charges_a_region_tlab_16k_at_a_time() {
    let charged = |android, program| {
        last_frame(&format!("collector cc; android {android}; scale device; {program}"))
            .bytes_allocated
    };
    assert_eq!([charged("7", "new A"), charged("14", "new A")], [1 << 20, 16 << 10]);
    assert_eq!(charged("14", "new A B : Object[3000]"), 32 << 10);
}

#[test]
fn fragmentation_is_named_and_cured_by_itself_after_a_hundred_seconds() {
    let uncured = source("fragmentation.heap").split("expect oom").next().unwrap();
    let message = json(uncured)["error"]["message"].as_str().unwrap().to_owned();
    assert!(
        message.ends_with(
            "(required continguous free 40960 bytes where largest contiguous free 28672 bytes)"
        ),
        "{message}"
    );
    let later = uncured.replace("new Wide", "sleep 101s\nnew Wide");
    assert_eq!(
        names(&passing(&later)).pop(),
        Some("HomogeneousSpaceCompact marksweep + semispace")
    );
    assert_ne!(
        json(&later.replace("-Xms256k", "-XX:DisableHSpaceCompactForOOM"))["error"],
        Value::Null
    );
}

#[test]
fn going_to_the_background_does_what_that_version_does() {
    let cycles = |setup: &str| {
        names(&passing(&format!("collector {setup}; new A; background; sleep 5s; foreground")))
            .join("; ")
    };
    assert_eq!(cycles("cms; android 7"), "HomogeneousSpaceCompact marksweep + semispace");
    assert_eq!(
        cycles("cms; android 7; flags -XX:BackgroundGC=SS"),
        ["CollectorTransition marksweep + semispace"; 2].join("; ")
    );
    assert_eq!(cycles("cmc"), "CollectorTransition concurrent mark compact");
    assert_eq!([cycles("cms"), cycles("gss"), cycles("dalvik")], ["", "", ""]);
}

#[test]
fn classes_are_unloaded_from_android_7_on_and_never_by_a_young_cycle() {
    let program = source("class-unloading.heap").split("collector cc\n").nth(1).unwrap();
    for setup in SETUPS.clone() {
        let unloads = !["collector dalvik", "collector ms", "collector cms"].contains(&setup);
        assert_eq!(json(&format!("{setup}; {program}"))["error"].is_null(), unloads, "{setup}");
    }
    passing(
        "collector gencc; class P; new L : ClassLoader; load P by L; drop L; gc young; expect live L P",
    );
}
