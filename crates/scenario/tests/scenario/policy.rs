//! Why a cycle ran, and why an allocation failed.

use serde_json::json;

use crate::*;

/// Each rung, with `!` if the allocation then succeeded, and `oom` at the end if none did.
fn rungs(source: &str) -> String {
    let state = passing(source);
    let rung = |decision: &Value| match decision["kind"].as_str().unwrap() {
        "ladder" => Some(format!(
            "{}{}",
            decision["rung"].as_str().unwrap(),
            if decision["succeeded"] == true { "!" } else { "" }
        )),
        "out-of-memory" => Some("oom".into()),
        _ => None,
    };
    state["decisions"].as_array().unwrap().iter().filter_map(rung).collect::<Vec<_>>().join(" ")
}

fn logcat(source: &str) -> Vec<String> {
    serde_json::from_value(passing(source)["logcat"].take()).unwrap()
}

const TOO_LARGE: &str = "new Huge : Object[100000000]; expect oom";
/// Objects of this size stay out of the large-object space.
const MEGABYTE: &str = "Object[262141]";

#[test]
fn each_version_has_its_ladder() {
    let all_the_way = |setup: &str| rungs(&format!("collector {setup}; {TOO_LARGE}"));
    assert_eq!(all_the_way("dalvik"), "partial grow clear-soft oom");
    assert_eq!(all_the_way("cms"), "partial full grow clear-soft oom");
    assert_eq!(
        all_the_way("cms; flags -Xms8m; new Over2M : Object[600000]"),
        "sticky partial full grow clear-soft oom"
    );
    assert_eq!(all_the_way("cms; android 7"), "partial sticky full grow clear-soft oom");
    assert_eq!(
        all_the_way("cms; android 7; gc; sleep 101s"),
        "sticky partial full grow clear-soft compact oom"
    );
    assert_eq!(all_the_way("ss"), "full grow clear-soft oom");
    assert_eq!(all_the_way("gencc"), "full clear-soft oom");
    assert_eq!(all_the_way("gencc; gc"), "sticky clear-soft oom");
}

#[test]
fn a_cycle_that_was_waited_for_counts() {
    let after_waiting = |setup: &str, gc_type| {
        rungs(&format!("collector {setup}; gc start {gc_type}; {TOO_LARGE}"))
    };
    assert_eq!(after_waiting("dalvik", "partial"), "wait grow clear-soft oom");
    assert_eq!(after_waiting("cms", "partial"), "wait full grow clear-soft oom");
    assert_eq!(after_waiting("cc", "full"), "wait full grow clear-soft oom");
    assert_eq!(after_waiting("gencc", "full"), "wait clear-soft oom");
}

#[test]
fn every_rung_can_be_the_one_that_helps() {
    let four_megabytes = |setup: &str, before: &str| {
        let ladder = rungs(&format!(
            "collector {setup}; flags -Xms4m -XX:HeapGrowthLimit=4m; new C B A : {MEGABYTE}; gc finish; {before}; new D : Object[400000]"
        ));
        ladder.rsplit(' ').next().unwrap().to_owned()
    };
    let soft = "new S : SoftReference(A); new T : SoftReference(B); drop A B";
    for (setup, before, helps) in [
        ("dalvik", "drop A; gc start partial", "wait!"),
        ("dalvik", "drop A", "partial!"),
        ("dalvik", "new S : SoftReference(A); drop A", "clear-soft!"),
        ("cms", "drop A; gc start partial", "wait!"),
        ("ms", "gc; drop A", "partial!"),
        ("ms", "new S : SoftReference(A); drop A", "clear-soft!"),
        ("cms; android 7", "drop A; gc start partial", "wait!"),
        ("cms; android 7", "drop A", "partial!"),
        // A large region is evacuated only once a cycle has measured it as dead.
        ("cc", "drop A; gc full", "full!"),
        ("cc", soft, "clear-soft!"),
        ("cmc", "drop A; gc start full", "wait!"),
        ("cmc", "drop A", "full!"),
        ("cmc", soft, "clear-soft!"),
    ] {
        assert_eq!(four_megabytes(setup, before), helps, "{setup}: {before}");
    }
    for setup in ["dalvik", "ms", "ss"] {
        assert!(
            rungs(&format!("collector {setup}; new A : Object[1000000]")).ends_with("grow!"),
            "{setup}"
        );
    }
    for setup in ["ms", "ms; android 7", "gencc"] {
        let source = format!(
            "collector {setup}; flags -Xmx6m -XX:HeapMinFree=3m -XX:HeapMaxFree=3m; gc; repeat 9 {{; new J : {MEGABYTE}; gc finish; drop J; }}; new K : Object[1200000]"
        );
        assert!(rungs(&source).contains("sticky!"), "{setup}: {}", rungs(&source));
    }
    // The zygote has no partial cycle to try.
    for setup in ["ms", "ms; android 7"] {
        assert!(
            rungs(&format!(
                "collector {setup}; new A : {MEGABYTE}; gc; drop A; new B C D : {MEGABYTE}; fork"
            ))
            .contains("full!"),
            "{setup}"
        );
    }
    let fragmented = source("fragmentation.heap").split("new Wide").next().unwrap();
    assert!(
        rungs(&format!("{fragmented}; sleep 101s; new Wide : Object[10000]")).ends_with("compact!")
    );
    // Two gaps of 24 KiB among the large objects, and no room for 40 in one piece.
    let gaps = "collector cc; flags -Xmx128k -XX:LargeObjectSpace=freelist; new A B C D E : byte[24000]; drop A C; new Wide : byte[40000]; expect space Wide allocation";
    assert!(rungs(gaps).ends_with("clear-soft normal-space!"));
}

#[test]
fn android_14_gives_up_on_a_heap_that_is_all_but_full() {
    let source = |garbage: u32| {
        format!(
            "collector cmc; flags -Xmx1m -XX:UseTLAB=false; new Kept : Object[{}]; new Junk : Object[{garbage}]; gc finish; drop Junk; new Next : Object[100]",
            262_100 - garbage
        )
    };
    let message = json(&source(2000))["error"]["message"].as_str().unwrap().to_owned();
    assert!(
        message.ends_with(
            "growth limit 1048576; giving up on allocation because <1% of heap free after GC."
        ),
        "{message}"
    );
    assert_eq!(rungs(&source(4000)), "full!");
    // While the last resort frees over 5%, it is repeated.
    let two_rounds = format!(
        "collector cmc; flags -Xmx4m; new A : {MEGABYTE}; new S : SoftReference(A); new B C : {MEGABYTE}; gc finish; drop A; new D : Object[600000]; expect oom"
    );
    assert_eq!(rungs(&two_rounds), "full clear-soft oom");
}

#[test]
fn each_space_names_its_own_kind_of_fragmentation() {
    let cause = |source: &str| {
        let message = json(source)["error"]["message"].as_str().unwrap().to_owned();
        let of_android = message.split(". Android fails here too").next().unwrap();
        of_android.split_once("; ").unwrap().1.to_owned()
    };
    // One such object fills a region, and leaves 40% of it unused.
    let sparse = "flags -Xmx64k -XX:UseTLAB=false; class B next +600; new H; repeat 200 {; new X : B; X.next = H.next; H.next = X; }";
    let no_room = "failed due to fragmentation (largest possible contiguous allocation 0 bytes)";
    assert_eq!(cause(&format!("collector cc; {sparse}")), no_room);
    assert_eq!(
        cause(&format!("collector gencc; {sparse}")),
        format!(
            "{no_room}. Number of 256KB sized free regions are: 0. Likely cause: (1) Too much memory in use, \
             and (2) many threads or many larger objects of the wrong kind"
        )
    );
    assert_eq!(
        cause(
            "collector gencc; flags -XX:NonMovingSpaceCapacity=16k; new A : Object[5000] in non-moving"
        ),
        "failed due to malloc_space fragmentation (largest possible contiguous allocation 16372 bytes, space in use 0 bytes, capacity = 16384)"
    );
}

#[test]
fn after_an_out_of_memory_error_the_heap_is_whole_and_usable() {
    for setup in SETUPS.clone() {
        let mut run = start(&format!(
            "{setup}; flags -Xmx2m; new Head; repeat 9999 {{; new Link; new Load : int[700]; Link.data = Load; Link.next = Head.next; \
             Head.next = Link; }}; expect oom; gc; let first = Head.next.next.data; Head.next = null; drop Link Load; \
             new After : Object[100000]; After[7] = first; gc; expect live Head After"
        ));
        run.finish();
        assert_eq!((run.problems(), run.mismatches()), (vec![], vec![]), "{setup}");
    }
}

#[test]
fn decisions_come_with_their_numbers() {
    let state = passing("collector cms; android 7; new Kept : Object[500000]; gc finish");
    let expected = json!([
        {"after_cycles": 0, "kind": "concurrent-start", "allocated": 2_002_944, "threshold": 1_966_080, "next_type": "partial"},
        {"after_cycles": 1, "kind": "resize", "allocated": 2_002_944, "target_utilization": 0.5, "min_free": 524_288, "max_free": 2_097_152,
         "multiplier": 2.0, "old_footprint": 2_097_152, "footprint": 6_008_832, "concurrent_start": 5_877_760, "next_type": "sticky"},
    ]);
    assert_eq!(state["decisions"], expected);
}

#[test]
fn logcat_has_what_that_version_would_print() {
    assert_eq!(
        logcat("collector dalvik; new A : byte[3000000]; gc finish")[..2],
        [
            "D/dalvikvm: GC_FOR_ALLOC freed 0K, 100% free 0K/0K, paused 0ms, total 0ms",
            "I/dalvikvm-heap: Grow heap (frag case) to 2.860MB for 3000016-byte allocation"
        ]
    );
    let failure = |setup: &str| {
        logcat(&format!("collector {setup}; flags -Xmx4m; new A : Object[2000000]; expect oom"))
    };
    assert_eq!(
        failure("dalvik").last().unwrap(),
        "E/dalvikvm-heap: Out of memory on a 8000016-byte allocation."
    );
    assert_eq!(
        failure("cms"),
        [
            "W/art: Throwing OutOfMemoryError \"Failed to allocate a 8000012 byte allocation with 0 free bytes\""
        ]
    );
    assert_eq!(
        failure("mc"),
        [
            "I/art: Starting a blocking GC Alloc",
            "I/art: Forcing collection of SoftReferences for 7MB allocation",
            "I/art: Starting a blocking GC Alloc",
            "W/art: Throwing OutOfMemoryError \"Failed to allocate a 8000012 byte allocation with 1048576 free bytes and 4MB until OOM\""
        ]
    );
    assert_eq!(failure("cmc")[1], "I/art: Clamp target GC heap from 24MB to 4096KB");
}

#[test]
fn art_logs_only_explicit_cycles_and_a_foreground_apps_slow_ones() {
    let lines = |setup: &str, program: &str| logcat(&format!("collector {setup}; {program}")).len();
    assert_eq!(["dalvik", "cms", "cc"].map(|it| lines(it, "gc; gc full")), [2, 0, 1]);
    let slow = "ss; flags -XX:LongPauseLogThreshold=0";
    assert_eq!([lines(slow, "gc full"), lines(slow, "background; gc full")], [1, 0]);
    let blocked = logcat(&format!(
        "collector gencc; flags -XX:LongPauseLogThreshold=0; gc start full; {TOO_LARGE}"
    ));
    assert!(blocked.iter().any(|it| it.starts_with("I/art: WaitForGcToComplete blocked Alloc on Background for ")), "{blocked:?}");
}

#[test]
fn native_memory_causes_each_versions_cycle() {
    let causes = |setup: &str, size: &str| {
        names(&passing(&format!("collector {setup}; register-native {size}; gc finish"))).join(" ")
    };
    assert_eq!(
        ["1m", "3m", "5m"].map(|it| causes("dalvik", it)),
        ["", "GC_CONCURRENT", "GC_FOR_ALLOC"]
    );
    assert_eq!(causes("cms", "5m"), "GcCauseForAlloc partial concurrent mark sweep");
    assert_eq!(causes("cms; android 7", "3m"), "NativeAlloc partial concurrent mark sweep");
    assert_eq!(causes("ss", "3m"), "NativeAlloc marksweep + semispace");
    assert_eq!(
        ["90m", "110m"].map(|it| causes("gencc", it)),
        ["", "NativeAlloc concurrent copying"]
    );
    // Finalizers run under that pressure, with no `finalize` or `sleep`.
    assert_eq!(
        passing(
            "new F finalizable {; free-native 1m; }; register-native 1m; drop F; register-native 5m"
        )["finalized"],
        json!(["F"])
    );
}

#[test]
fn flags_and_properties_decide_as_on_a_phone() {
    assert_eq!(
        passing("flags -XX:+DisableExplicitGC; new A; drop A; gc; expect live A")["decisions"][0]["kind"],
        "explicit-gc-ignored"
    );
    let build_prop = "ro.build.id=KTU84P; import /vendor/x.prop; dalvik.vm.heapgrowthlimit=4m; dalvik.vm.heapsize = 16m; dalvik.vm.backgroundgctype=SS; net.bt=1";
    passing(&format!("{build_prop}; new A : byte[5000000]; expect oom"));
    passing(&format!("large-heap; {build_prop}; new A : byte[5000000]"));
    assert_eq!(passing("[dalvik.vm.gctype]: [GSS]; gc")["cycles"][0]["collector"], "gss");
    passing(
        "collector ss; flags -XX:LargeObjectThreshold=100; new A : byte[88]; expect space A large-object",
    );
    assert_eq!(
        names(&passing(
            "collector dalvik; flags -Xgc:noconcurrent; repeat 600 {; new J : byte[4000]; }"
        )),
        ["GC_FOR_ALLOC"]
    );
}
