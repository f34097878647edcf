//! Each form of each message, and what only looks like one.

use heapglass_formats::logcat::{Field, OomReason};
use serde_json::json;

use crate::*;

#[test]
fn forms_that_our_runtime_does_not_write() {
    for (line, expected) in [
        (
            "GC freed 12 objects / 400 bytes in 11 sec",
            json!({"kind": "gc", "freed_objects": 12, "freed_bytes": 400, "total_us": 11_000_000}),
        ),
        (
            "GC_HPROF_DUMP_HEAP freed 7 objects / 90 bytes in 3ms",
            json!({"kind": "gc", "cause": "GC_HPROF_DUMP_HEAP", "freed_objects": 7, "freed_bytes": 90, "total_us": 3000}),
        ),
        (
            "GC_EXTERNAL_ALLOC freed &lt;1K, 50% free 2K/4K, external 9K/10K, paused 3ms+4ms",
            json!({"kind": "gc", "cause": "GC_EXTERNAL_ALLOC", "percent_free": 50, "used_bytes": 2048, "footprint_bytes": 4096, "pauses_us": [3000, 4000]}),
        ),
        (
            "E/dalvikvm-heap(7): 6291456-byte external allocation too large for this process.",
            json!({"kind": "oom", "requested_bytes": 6_291_456}),
        ),
        (
            "Out of external memory on a 512-byte allocation.",
            json!({"kind": "oom", "requested_bytes": 512}),
        ),
        (
            "Clamp target GC heap from 33.500MB to 32.000MB",
            json!({"kind": "clamp", "footprint_bytes": 32 << 20}),
        ),
        (
            "Growing heap from 4MB to 5MB for a 20KB allocation",
            json!({"kind": "grow", "footprint_bytes": 5 << 20, "requested_bytes": 20_480}),
        ),
        (
            "WaitForGcToComplete blocked for 345.705534ms for cause Alloc",
            json!({"kind": "blocked", "cause": "Alloc", "blocked_us": 345_706}),
        ),
        (
            "WaitForGcToComplete blocked Explicit on None for 1500ns",
            json!({"kind": "blocked", "cause": "Explicit", "blocked_us": 2}),
        ),
        ("Caused by: java.lang.OutOfMemoryError", json!({"kind": "oom"})),
        (
            "Java.Lang.OutOfMemoryError: Failed to allocate a 9 byte allocation with 1 free by",
            json!({"kind": "oom", "requested_bytes": 9}),
        ),
        (
            "Failed to allocate a 9 byte allocation with 1 free bytes and 1B until OOM, target footprint 2684",
            json!({"kind": "oom", "requested_bytes": 9}),
        ),
    ] {
        assert_eq!(event(line), expected, "{line}");
    }
}

#[test]
fn a_negative_count_may_be_printed_as_unsigned() {
    let read = event(&CYCLE.replace("611(125KB)", "18446744073709551613(-24B)"));
    assert_eq!((&read["freed_objects"], &read["freed_bytes"]), (&json!(-3), &json!(-24)));
}

#[test]
fn a_vendors_cause_and_collector_are_kept_as_printed() {
    let read = event(&CYCLE.replace("Background concurrent", "I art : ScreenOff eager concurrent"));
    assert_eq!(
        (&read["cause"], &read["collector"]),
        (&json!("ScreenOff"), &json!("eager concurrent copying"))
    );
}

#[test]
fn an_error_tells_what_ran_out() {
    use OomReason::*;
    let failed = |bytes, rest| {
        format!("Failed to allocate a {bytes} byte allocation with 9000 free bytes and {rest}")
    };
    let largest = "8KB until OOM; failed due to fragmentation (largest possible contiguous allocation 4096 bytes)";
    for (message, reason) in [
        (failed(9001, "8KB until OOM"), HeapFull),
        (failed(90_000_000, "60MB until OOM"), HugeRequest),
        (failed(8000, largest), Fragmented),
        (failed(24, largest), NotFragmented),
        ("Could not allocate JNI Env".into(), Thread),
        ("bitmap size exceeds VM budget".into(), External),
        ("int[] of length 2000000000 would overflow".into(), HugeRequest),
        ("[memory exhausted]".into(), Unstated),
    ] {
        for line in [
            format!("java.lang.OutOfMemoryError: {message}"),
            format!("Throwing OutOfMemoryError \"{message}\""),
        ] {
            let reasons: Vec<_> = Log::read(&line).events.iter().map(|it| it.oom).collect();
            assert_eq!(reasons, [Some(reason)], "{line}");
        }
    }
}

#[test]
fn unrelated_lines_are_neither_events_nor_unreadable() {
    let log = Log::read(
        "native: #02 pc 001f libart.so (art::gc::Heap::WaitForGcToComplete(art::gc::GcCause)+92)\n\
         \tat java.lang.OutOfMemoryError.<init>(OutOfMemoryError.java:45)\n\
         } catch (OutOfMemoryError e) {\n\
         Heap: 23% free, 3MB/4MB; 1234 objects\n\
         E/Gralloc: Failed to allocate a buffer\n\
         Total GC time: 1.2s",
    );
    assert_eq!((log.lines, log.events, log.unreadable), (6, vec![], vec![]));
}

#[test]
fn a_cut_line_is_counted_and_never_misread() {
    let dalvik = "GC_CONCURRENT freed 2783K, 12% free 21866K/24832K, paused 2ms+11ms, total 47ms";
    for (whole, shortest) in
        [(CYCLE, "Background concurrent copying GC"), (dalvik, "GC_CONCURRENT")]
    {
        for length in shortest.len()..whole.len() {
            let cut = &whole[..length];
            // These are whole lines of older versions.
            if ["2ms", "11ms", "11ms,"].iter().any(|end| cut.trim_end().ends_with(end)) {
                continue;
            }
            let log = Log::read(&format!("{cut}\n01-02 03:04:05.678 1 1 I Other: 5ms"));
            assert_eq!((log.events.len(), log.unreadable.len()), (0, 1), "{cut}");
            assert_eq!((log.unreadable[0].line, log.unreadable[0].text.as_str()), (1, cut.trim()));
        }
    }
    assert_eq!(Log::read(&CYCLE[45..]).unreadable.len(), 1);
    assert_eq!(Log::read(&CYCLE.replace("27MB", "99999999999999GB")).unreadable.len(), 1);
}

#[test]
fn a_wrapped_line_is_joined() {
    for at in CYCLE.find("611").unwrap()..CYCLE.len() {
        let wrapped = format!("{}\r\n     {}", &CYCLE[..at], &CYCLE[at..]);
        assert_eq!(event(&wrapped), event(CYCLE), "{wrapped}");
    }
    let log = Log::read(&format!("{}\n{CYCLE}", CYCLE.replace(", 34", ",\n34")));
    assert_eq!((log.lines, log.origins[0].line, log.origins[1].line), (3, 1, 3));
}

#[test]
fn a_paste_that_lost_its_line_breaks_loses_no_message() {
    let text = format!(
        "I/art(1): {CYCLE} E/art(2): Throwing OutOfMemoryError \"x\" java.lang.OutOfMemoryError: y I/art(3): {CYCLE}"
    );
    let pids: Vec<_> = Log::read(&text).processes.iter().filter_map(|it| it.pid).collect();
    assert_eq!(pids, [1, 2, 3]);
}

#[test]
fn the_fields_are_the_lines_own_words() {
    use Field::*;
    let expected = [
        (Cause, "Background"),
        (Collector, "concurrent copying"),
        (Freed, "freed 611(125KB) AllocSpace objects"),
        (LargeFreed, "34(46MB) LOS objects"),
        (PercentFree, "46% free"),
        (Heap, "27MB/51MB"),
        (Pauses, "paused 1.096ms,20us"),
        (Total, "total 205.117ms"),
    ];
    assert_eq!(Log::read(&format!("I/art(1): {CYCLE}")).fields(0), expected);
}

#[test]
fn no_cell_of_the_csv_can_begin_a_formula() {
    let csv =
        Log::read(&format!("=cmd|\"x\"; @SUM(1) I/+tag(7): {}", CYCLE.replace("125KB", "-8B")))
            .csv();
    let row = "1,,,0,7,,\"'+tag\",gc,\"Background\",\"concurrent copying\",611,-8,34,48234496,46,28311552,\
               53477376,1096 20,205117,,,\"'=cmd|\"\"x\"\"; '@SUM(1) I/+tag(7): Background";
    assert!(csv.lines().nth(1).unwrap().starts_with(row), "{csv}");
    assert_eq!(csv.lines().next().unwrap().split(',').count(), 22);
}
