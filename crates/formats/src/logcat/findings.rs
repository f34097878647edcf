//! What a process's events add up to. `docs/logcat.md` states each rule.

mod churn;
mod trend;

use std::cmp::Reverse;

use serde::Serialize;
use trend::Cycle;

use super::{Event, EventKind, Log, OomReason};

/// At 60 Hz.
pub const FRAME_US: i64 = 16_667;

/// The gravest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum FindingKind {
    Oom,
    Fragmentation,
    Growth,
    LargeObjectChurn,
    Churn,
    LongPauses,
    ExplicitGc,
}

/// The figures that a finding's sentences need.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Evidence {
    Oom {
        reasons: Vec<OomReason>,
        largest_request: Option<i64>,
    },
    Fragmentation {
        is_inferred: bool,
    },
    Growth {
        from: i64,
        to: i64,
        span_us: Option<i64>,
        is_only_young: bool,
    },
    Churn {
        cycles: usize,
        freed: i64,
        freed_large: i64,
        used: Option<i64>,
        span_us: Option<i64>,
    },
    LongPauses {
        longest_pause_us: Option<i64>,
        longest_wait_us: Option<i64>,
        on_main_thread: usize,
    },
    ExplicitGc {
        total_us: i64,
    },
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Finding {
    pub kind: FindingKind,
    pub process: usize,
    /// What supports it. Long pauses have the longest first.
    pub events: Vec<usize>,
    pub evidence: Evidence,
}

impl Log {
    /// By process, and within one the gravest first.
    pub fn findings(&self) -> Vec<Finding> {
        (0..self.processes.len()).flat_map(|process| Life::of(self, process).findings()).collect()
    }
}

/// One process's events.
struct Life<'a> {
    log: &'a Log,
    process: usize,
    events: Vec<(usize, &'a Event)>,
}

impl<'a> Life<'a> {
    fn of(log: &'a Log, process: usize) -> Self {
        let mut events: Vec<_> =
            log.processes[process].events.iter().map(|&it| (it, &log.events[it])).collect();
        // A bug report can hold a buffer twice.
        events.dedup_by(|a, b| {
            let (a, b) = (&log.origins[a.0], &log.origins[b.0]);
            a.elapsed_us.is_some() && (a.elapsed_us, &a.text) == (b.elapsed_us, &b.text)
        });
        Self { log, process, events }
    }

    fn findings(&self) -> Vec<Finding> {
        let cycles = self.cycles(&self.events);
        let single = [
            self.oom(),
            self.fragmentation(),
            self.growth(&cycles),
            self.long_pauses(),
            self.explicit_gc(),
        ];
        let mut findings: Vec<_> = single.into_iter().flatten().collect();
        findings.extend(churn::churn(&cycles, self.process));
        findings.sort_by_key(|finding| finding.kind);
        findings
    }

    fn finding(
        &self,
        kind: FindingKind,
        events: Vec<usize>,
        evidence: Evidence,
    ) -> Option<Finding> {
        (!events.is_empty()).then_some(Finding { kind, process: self.process, events, evidence })
    }

    fn cycles(&self, events: &[(usize, &Event)]) -> Vec<Cycle> {
        let is_timed = self.log.processes[self.process].is_timed;
        let cycle = |&(index, event): &(usize, &Event)| {
            let freed_large = event.los_freed_bytes.unwrap_or(0);
            (event.kind == EventKind::Gc).then(|| Cycle {
                event: index,
                time_us: self.log.origins[index].elapsed_us.filter(|_| is_timed),
                used: event.used_bytes,
                freed: event.freed_bytes.unwrap_or(0) + freed_large,
                freed_large,
                is_young: event.is_young(),
                is_explicit: event.plain_cause() == Some("Explicit"),
            })
        };
        events.iter().filter_map(cycle).collect()
    }

    fn oom(&self) -> Option<Finding> {
        let errors = self.events.iter().filter(|it| it.1.kind == EventKind::Oom);
        let mut reasons: Vec<_> = errors.clone().filter_map(|it| it.1.oom).collect();
        reasons.sort_unstable();
        reasons.dedup();
        let largest_request = errors.clone().filter_map(|it| it.1.requested_bytes).max();
        self.finding(
            FindingKind::Oom,
            errors.map(|it| it.0).collect(),
            Evidence::Oom { reasons, largest_request },
        )
    }

    fn fragmentation(&self) -> Option<Finding> {
        let (mut events, mut is_inferred, mut last_cycle) = (Vec::new(), false, None);
        for &(index, event) in &self.events {
            match (event.oom, event.requested_bytes) {
                _ if event.kind == EventKind::Gc => last_cycle = Some((index, event)),
                (Some(OomReason::Fragmented), _) => events.push(index),
                // Dalvik gives no reason, but its last cycle has just said how much is free.
                (Some(OomReason::Unstated), Some(requested)) => {
                    if let Some((cycle, gc)) = last_cycle.take()
                        && let Some((used, footprint)) = gc.used_bytes.zip(gc.footprint_bytes)
                        && footprint - used >= requested.max(footprint / 10)
                    {
                        is_inferred = true;
                        events.extend([cycle, index]);
                    }
                }
                _ => {}
            }
        }
        self.finding(FindingKind::Fragmentation, events, Evidence::Fragmentation { is_inferred })
    }

    /// A heap at its limit can rise no further, however many cycles it logs there.
    fn growth(&self, cycles: &[Cycle]) -> Option<Finding> {
        let is_at_limit = |event: &Event| {
            matches!(event.kind, EventKind::Oom | EventKind::Clamp | EventKind::ClearSoft)
                || event.collector.is_some() && event.percent_free == Some(0) && !event.is_young()
        };
        let rise = trend::rise(cycles).or_else(|| {
            let limit = self.events.iter().position(|it| is_at_limit(it.1))?;
            let before = trend::rise(&self.cycles(&self.events[..limit]))?;
            // Unless it was let go again, as a cache of soft references is.
            let has_failed = self.events.iter().any(|it| it.1.kind == EventKind::Oom);
            let is_kept = cycles.last()?.used? >= before.to - (before.to - before.from) / 10;
            (has_failed || is_kept).then_some(before)
        })?;
        let (first, last) = (rise.cycles.first()?, rise.cycles.last()?);
        let evidence = Evidence::Growth {
            from: rise.from,
            to: rise.to,
            span_us: last.time_us.zip(first.time_us).map(|(end, start)| end - start),
            is_only_young: rise.cycles[1..].iter().all(|it| it.is_young),
        };
        self.finding(FindingKind::Growth, rise.cycles.iter().map(|it| it.event).collect(), evidence)
    }

    fn long_pauses(&self) -> Option<Finding> {
        let long = |time: Option<i64>| time.filter(|&it| it > FRAME_US);
        let stall = |&(index, event): &(usize, &Event)| {
            // ART compacts with these causes once the app is out of sight.
            let is_unseen = matches!(
                event.plain_cause(),
                Some("HomogeneousSpaceCompact" | "CollectorTransition")
            );
            let pause = long(event.longest_pause_us()).filter(|_| !is_unseen);
            // A cycle that is one long pause is not a wait as well.
            let wait =
                long(self.log.wait_us(index)).filter(|&wait| wait > pause.unwrap_or(0) + FRAME_US);
            pause.max(wait).map(|_| (index, pause, wait))
        };
        let mut stalls: Vec<_> = self.events.iter().filter_map(stall).collect();
        stalls.sort_by_key(|&(_, pause, wait)| Reverse(pause.max(wait)));
        let evidence = Evidence::LongPauses {
            longest_pause_us: stalls.iter().filter_map(|it| it.1).max(),
            longest_wait_us: stalls.iter().filter_map(|it| it.2).max(),
            on_main_thread: stalls.iter().filter(|it| self.log.is_on_main_thread(it.0)).count(),
        };
        self.finding(FindingKind::LongPauses, stalls.iter().map(|it| it.0).collect(), evidence)
    }

    fn explicit_gc(&self) -> Option<Finding> {
        let is_explicit =
            |it: &Event| it.kind == EventKind::Gc && it.plain_cause() == Some("Explicit");
        let explicit = self.events.iter().filter(|it| is_explicit(it.1));
        let time = |it: &Event| it.total_us.or(it.longest_pause_us());
        let total_us = explicit.clone().filter_map(|it| time(it.1)).fold(0, i64::saturating_add);
        self.finding(
            FindingKind::ExplicitGc,
            explicit.map(|it| it.0).collect(),
            Evidence::ExplicitGc { total_us },
        )
    }
}
