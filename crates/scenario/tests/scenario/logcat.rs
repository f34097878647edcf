//! The log reader against the runtime: what one writes, the other reads and can run again.

use std::collections::BTreeSet;

use heapglass_diagnose::{demonstration, explain_fields, explain_finding};
use heapglass_formats::logcat::{Event, EventKind, FindingKind, Log};

use crate::*;

const EVENTFUL: &str = "new A B; new Large : byte[20000]; drop B Large; gc sticky; gc partial; gc; \
    new Big : Object[700000]; new Huge : Object[100000000]; expect oom; background; sleep 6s";

fn written(state: &Value) -> Vec<&str> {
    let notices = state["logcat"].as_array().unwrap().iter().map(|line| line.as_str().unwrap());
    logs(state).into_iter().chain(notices).collect()
}

/// Every figure in `line` that has its unit right behind it, in bytes or microseconds.
fn figures(line: &str) -> Vec<i64> {
    let units = [
        ("GB", 1 << 30),
        ("MB", 1 << 20),
        ("KB", 1 << 10),
        ("K", 1 << 10),
        ("B", 1),
        ("ms", 1000),
        ("us", 1),
        ("s", 1_000_000),
        ("%", 1),
    ];
    let figure = |word: &str| {
        units.iter().find_map(|(unit, scale)| {
            Some((word.strip_suffix(unit)?.parse::<f64>().ok()? * f64::from(*scale)).round() as i64)
        })
    };
    line.split([' ', ',', '(', ')', '/', '+']).filter_map(figure).collect()
}

#[test]
fn every_line_of_every_collector_reads_back() {
    let mut kinds = BTreeSet::new();
    for setup in SETUPS.clone() {
        let state = passing(&format!("{setup}; {EVENTFUL}"));
        for line in written(&state) {
            let log = Log::read(line);
            assert_eq!((log.events.len(), log.unreadable.len()), (1, 0), "{line}");
            let event = &log.events[0];
            kinds.insert(event.kind.name());
            assert!(
                explain_fields(&log, 0).iter().all(|it| !it.meaning.en.contains("Heapglass")),
                "{line}"
            );
            if event.kind == EventKind::Gc {
                let sizes = [
                    event.freed_bytes,
                    event.los_freed_bytes,
                    event.percent_free,
                    event.used_bytes,
                    event.footprint_bytes,
                ];
                let read: Vec<_> = sizes
                    .into_iter()
                    .flatten()
                    .chain(event.pauses_us.clone())
                    .chain(event.total_us)
                    .collect();
                assert_eq!(read, figures(line), "{line}");
            }
        }
    }
    assert_eq!(Vec::from_iter(kinds), ["blocked", "clear_soft", "gc", "grow", "oom"]);
}

#[test]
fn a_lines_link_runs_the_same_kind_of_cycle() {
    let name = |event: &Event| event.collector.clone().or(event.cause.clone());
    let mut seen = BTreeSet::new();
    for setup in SETUPS.clone() {
        let log = Log::read(&logs(&passing(&format!("{setup}; {EVENTFUL}"))).join("\n"));
        for (index, event) in log.events.iter().enumerate() {
            let demonstration = demonstration(&log, index).unwrap();
            if !seen.insert((name(event), demonstration.source.en.clone())) {
                continue;
            }
            let mut run = Run::start(&demonstration.source.zh, &RunOptions::default()).unwrap();
            while run.step() < demonstration.step && run.advance() {}
            let before = report::state(&run).cycles.len();
            run.finish();
            assert_eq!(run.problems(), [], "{}", demonstration.source.en);
            let shown = Log::read(&report::state(&run).cycles[before].log);
            assert_eq!(name(&shown.events[0]), name(event), "{}", demonstration.source.en);
        }
    }
}

#[test]
fn a_leak_in_our_own_heap_is_found_and_a_healthy_app_is_not() {
    for (workload, grows) in [
        (
            "repeat 12 {; new N; new D : Object[60000]; N.data = D; N.next = Head.next; Head.next = N; gc; }",
            true,
        ),
        ("repeat 12 {; new D : Object[60000]; gc; }", false),
    ] {
        let log = Log::read(
            &logs(&passing(&format!("collector cmc; scale device; new Head; {workload}")))
                .join("\n"),
        );
        let growth = log.findings().into_iter().find(|it| it.kind == FindingKind::Growth);
        assert_eq!(
            growth.map(|it| explain_finding(&it).message.en.contains("over 12 cycles")),
            grows.then_some(true)
        );
    }
}
