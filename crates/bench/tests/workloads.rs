use heapglass_bench::{BenchError, Settings, Workload, run};
use heapglass_gc::CollectorType;

fn settings(workload: Workload, size: u32, heap: &str) -> Settings {
    let has_depth = matches!(workload, Workload::BinaryTrees | Workload::Gcbench);
    let (depth, nodes) = if has_depth { (Some(size), None) } else { (None, Some(size)) };
    let (collector, heap) = ("gencc".into(), Some(heap.into()));
    Settings { workload, collector, android: None, heap, markers: 1, depth, nodes, bare: false }
}

fn on_every_collector(settings: Settings, check: u64) {
    let all = CollectorType::named().flat_map(|it| it.versions().iter().map(move |on| (it, on)));
    for ((collector, android), markers) in all.zip([1, 2].into_iter().cycle()) {
        let (collector, android) = (collector.name().into(), Some(android.name().into()));
        let settings = Settings { collector, android, markers, ..settings.clone() };
        let measurement = run(&settings).unwrap_or_else(|error| panic!("{settings:?}: {error}"));
        assert_eq!(measurement.check, check, "{settings:?}");
        assert!(measurement.cycles.count > 0, "{settings:?}");
    }
}

fn nodes_at(depth: u32) -> u64 {
    (2 << depth) - 1
}

fn nodes_in_binary_trees(depth: u32) -> u64 {
    let short_lived = (4..=depth).step_by(2).map(|d| nodes_at(d) << (depth - d + 4));
    nodes_at(depth + 1) + nodes_at(depth) + short_lived.sum::<u64>()
}

#[test]
fn binary_trees_counts_every_node() {
    assert_eq!(nodes_in_binary_trees(18), 68_332_206);
    on_every_collector(settings(Workload::BinaryTrees, 12, "4m"), nodes_in_binary_trees(12));
}

#[test]
fn gcbench_counts_every_node_and_sums_its_array() {
    let trees = (4..=10).step_by(2).map(|d| 2 * (2 * nodes_at(12) / nodes_at(d)) * nodes_at(d));
    let check = nodes_at(12) + nodes_at(10) + trees.sum::<u64>() + 499_999 * 500_000 / 2;
    on_every_collector(settings(Workload::Gcbench, 10, "8m"), check);
}

/// The value is what the peers in C, Java and JavaScript print.
#[test]
fn splay_removes_the_same_entries_as_the_peers() {
    on_every_collector(settings(Workload::Splay, 150, "6m"), 797675847419);
}

#[test]
fn measured_cycles_lose_no_node() {
    on_every_collector(settings(Workload::MarkTree, 20_000, "8m"), 20_000);
    on_every_collector(settings(Workload::MarkGraph, 100_000, "16m"), 100_000);
    on_every_collector(settings(Workload::Young, 20_000, "8m"), 20_200);
    on_every_collector(settings(Workload::Pauses, 5_000, "8m"), 5_000);
}

#[test]
fn the_bare_loop_marks_every_node() {
    for workload in [Workload::MarkTree, Workload::MarkGraph] {
        let settings = Settings { bare: true, ..settings(workload, 1234, "8m") };
        assert_eq!(run(&settings).unwrap().check, 1234);
    }
}

#[test]
fn a_heap_that_is_too_small_is_out_of_memory() {
    let error = run(&settings(Workload::BinaryTrees, 18, "4m")).unwrap_err();
    assert!(matches!(error, BenchError::OutOfMemory(_)), "{error}");
}

#[test]
fn a_size_may_be_written_in_any_usual_way() {
    for heap in ["8m", "8M", "8MiB", "8 MB", "8192k", "8388608"] {
        assert_eq!(run(&settings(Workload::BinaryTrees, 4, heap)).unwrap().heap_bytes, 8 << 20);
    }
}

#[test]
fn a_wrong_setting_is_named() {
    let good = || settings(Workload::BinaryTrees, 4, "8m");
    for (settings, message) in [
        (Settings { heap: Some("64".into()), ..good() }, "heap must be a size from 4m to 1024m"),
        (Settings { heap: Some("2g".into()), ..good() }, "heap must be a size from 4m to 1024m"),
        (Settings { collector: "g1".into(), ..good() }, "collector must be one of dalvik, ms"),
        (Settings { android: Some("7".into()), ..good() }, "gencc is in Android 14, not \"7\""),
        (Settings { markers: 0, ..good() }, "markers must be from 1 to 4, not 0"),
        (Settings { depth: Some(31), ..good() }, "depth must be from 4 to 24, not 31"),
        (Settings { nodes: Some(5), ..good() }, "binary-trees is sized by depth, not by nodes"),
        (Settings { bare: true, ..good() }, "the bare loop only marks"),
    ] {
        let error = run(&settings).unwrap_err().to_string();
        assert!(error.starts_with(message), "{error}");
    }
}

#[test]
fn pauses_ends_where_the_programs_garbage_keeps_the_collector_busy() {
    let small = Settings { nodes: Some(100), depth: None, ..settings(Workload::Pauses, 4, "4m") };
    let on_cc = Settings { collector: "cc".into(), android: Some("7".into()), ..small };
    let cycles = run(&on_cc).unwrap().cycles.count;
    assert!((15..3000).contains(&cycles), "{cycles}");
}
