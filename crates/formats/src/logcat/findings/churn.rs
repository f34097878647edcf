//! Stretches in which cycles come close together and each frees much, while the heap stays level.

use super::trend::{self, Cycle};
use super::{Evidence, Finding, FindingKind};

const MIB: i64 = 1 << 20;
const SECOND: i64 = 1_000_000;
const LONGEST_GAP: i64 = 5 * SECOND;
const FEWEST_CYCLES: usize = 5;
/// Dalvik follows one fruitful cycle with others that free nothing.
const MOST_IDLE_IN_A_ROW: usize = 2;

/// At most one finding of each of the two kinds. Its figures are those of its longest stretch.
pub fn churn(cycles: &[Cycle], process: usize) -> Vec<Finding> {
    let mut stretches: Vec<_> = stretches(cycles).into_iter().filter_map(judge).collect();
    stretches.sort_by_key(|(_, _, stretch)| std::cmp::Reverse(stretch.len()));
    let finding = |kind| {
        let mut of_kind = stretches.iter().filter(|it| it.0 == kind).peekable();
        let evidence = of_kind.peek()?.1.clone();
        let events = of_kind.flat_map(|it| it.2).map(|cycle| cycle.event).collect();
        Some(Finding { kind, process, events, evidence })
    };
    [FindingKind::Churn, FindingKind::LargeObjectChurn].into_iter().filter_map(finding).collect()
}

/// Without times, only a large share of the heap in each cycle speaks for churn.
fn is_busy(cycle: &Cycle, gap: Option<i64>) -> bool {
    let used = cycle.used.unwrap_or(0);
    let Some(gap) = gap else {
        return !cycle.is_explicit && cycle.freed >= (used / 4).clamp(MIB, 16 * MIB);
    };
    let at_rate =
        |mib_a_second: i64| cycle.freed >= (mib_a_second * gap * MIB / SECOND).max(MIB / 4);
    // Dalvik keeps little free, so there churn is a small share of the heap, many times a second.
    at_rate(3) || at_rate(1) && cycle.freed >= (used / 10).min(4 * MIB)
}

fn stretches(cycles: &[Cycle]) -> Vec<&[Cycle]> {
    let gap = |a: &Cycle, b: &Cycle| Some(b.time_us? - a.time_us?);
    let mut found = Vec::new();
    for close in cycles.chunk_by(|a, b| gap(a, b).is_none_or(|gap| gap <= LONGEST_GAP)) {
        // The first takes the gap after it.
        let gap_before = |at: usize| gap(&close[at.max(1) - 1], close.get(at.max(1))?);
        let busy: Vec<_> =
            (0..close.len()).filter(|&at| is_busy(&close[at], gap_before(at))).collect();
        let idle = if close[0].time_us.is_some() { MOST_IDLE_IN_A_ROW } else { 1 };
        let runs = busy.chunk_by(|a, b| b - a <= idle + 1).filter(|run| run.len() >= FEWEST_CYCLES);
        found.extend(runs.map(|run| &close[run[0]..=run[run.len() - 1]]));
    }
    found
}

fn judge(stretch: &[Cycle]) -> Option<(FindingKind, Evidence, &[Cycle])> {
    // Before Android 2.3 a line does not say what is in use.
    let is_known = stretch.iter().any(|it| it.used.is_some());
    let used = if is_known { Some(trend::level(stretch)?) } else { None };
    let sum = |part: fn(&Cycle) -> i64| stretch.iter().map(part).fold(0, i64::saturating_add);
    let (freed, freed_large) = (sum(|it| it.freed), sum(|it| it.freed_large));
    let (first, last) = (stretch[0], stretch[stretch.len() - 1]);
    let span_us = last.time_us.zip(first.time_us).map(|(end, start)| end - start);
    let is_large = freed_large >= freed / 10 * 3;
    let kind = if is_large { FindingKind::LargeObjectChurn } else { FindingKind::Churn };
    Some((
        kind,
        Evidence::Churn { cycles: stretch.len(), freed, freed_large, used, span_us },
        stretch,
    ))
}
