//! A small scenario that runs the collector and the cycle type of a line.

use heapglass_formats::logcat::{Event, EventKind, Log};
use heapglass_scenario::{Run, RunOptions};
use heapglass_text::Text;
use serde::Serialize;
use ts_rs::TS;

#[derive(Clone, Debug, Serialize, TS)]
pub struct Demonstration {
    pub title: Text,
    /// Holds nothing from the log.
    pub source: Text,
    /// The step before the cycle begins.
    pub step: u64,
}

const GARBAGE: &str = "new Kid Junk\nOld.left = Kid\ndrop Kid Junk\n";

/// A line that is no cycle gets the nearest cycle of its process, if there is one.
pub fn demonstration(log: &Log, index: usize) -> Option<Demonstration> {
    let events = &log.processes[log.origins[index].process].events;
    let cycles = || events.iter().filter(|&&it| log.events[it].kind == EventKind::Gc);
    let cycle = &log.events[*cycles().min_by_key(|it| it.abs_diff(index))?];
    let is_generational = cycles().any(|&it| log.events[it].is_young());
    let (name, settings) = collector(cycle, is_generational)?;
    let (kind, order) = order(cycle);
    let ageing = match kind {
        "partial" => "new Shared\nfork\nnew Old\n",
        // There an object is old once it has survived twice.
        "sticky" if name == "gss" => "new Old\ngc full\ngc full\n",
        "sticky" => "new Old\ngc full\n",
        _ => "new Old\n",
    };
    let before = format!("collector {name}\n{settings}\n{ageing}{GARBAGE}");
    let mut run = Run::start(&before, &RunOptions::default()).ok()?;
    run.finish();
    Some(Demonstration {
        title: text!(
            "Watch a {kind} cycle of {name} in the playground",
            "在 Playground 中观看 {name} 的一次 {kind} 回收"
        ),
        source: text!(
            "# The kind of cycle in your log. Press Play, or step forward.\n{before}{order}\n",
            "# 这就是你日志里的那种回收。点击“播放”，或者单步前进。\n{before}{order}\n"
        ),
        step: run.step(),
    })
}

fn collector(cycle: &Event, is_generational: bool) -> Option<(&'static str, &'static str)> {
    let Some(name) = cycle.collector.as_deref() else {
        return cycle.los_freed_bytes.is_none().then_some(("dalvik", ""));
    };
    let is_kitkat = cycle.cause.as_deref().is_some_and(|it| it.starts_with("GcCause"));
    let version = if is_kitkat { "" } else { "android 7\n" };
    Some(if name.contains("concurrent mark compact") {
        ("cmc", if is_generational { "flags -Xgc:generational_cmc\n" } else { "" })
    } else if name.contains("concurrent copying") && is_generational {
        ("gencc", "")
    } else if name.contains("concurrent copying") {
        ("cc", "android 14\n")
    } else if name.contains("concurrent mark sweep") || is_compaction(cycle) {
        ("cms", version)
    } else if name.contains("mark sweep") {
        ("ms", version)
    } else if name.contains("generational") && name.contains("semispace") {
        ("gss", "")
    } else if name.contains("semispace") {
        ("ss", "")
    } else if name.contains("mark compact") {
        ("mc", "")
    } else {
        return None;
    })
}

fn is_compaction(cycle: &Event) -> bool {
    cycle.cause.as_deref() == Some("HomogeneousSpaceCompact")
}

/// The cycle's type, and the statement that causes one.
fn order(cycle: &Event) -> (&'static str, &'static str) {
    match (cycle.collector.as_deref(), cycle.cause.as_deref()) {
        _ if cycle.is_young() => ("sticky", "gc sticky"),
        _ if is_compaction(cycle) => ("compact", "compact"),
        (Some(name), _) if name.contains("partial") => ("partial", "gc partial"),
        (None, Some("GC_CONCURRENT")) => ("partial", "gc partial"),
        (None, Some("GC_BEFORE_OOM")) => ("full", "gc full clear-soft"),
        (Some(_), _) | (None, Some("GC_EXPLICIT" | "GC_HPROF_DUMP_HEAP")) => ("full", "gc full"),
        // Only an allocation that fails makes Dalvik stop the app for a whole cycle.
        (None, _) => ("partial", "new Big : byte[3000000]"),
    }
}
