//! Live's observer. It hears only of phases and cycles, so the hot loops are as if unobserved.

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use heapglass_gc::{Event, Observer, Phase, Report};
use heapglass_heap::{Heap, Lock};
use serde::Serialize;
use ts_rs::TS;

use crate::app::Restarts;
use crate::freeze::Gate;

/// Cycles kept for a page that has stopped asking.
const UNREAD_CYCLES: usize = 1000;

#[derive(Debug, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct LiveCycle {
    #[serde(rename = "type")]
    #[ts(as = "heapglass_gc::GcType")]
    pub gc_type: &'static str,
    pub cause: &'static str,
    pub end_ms: f64,
    pub total_ms: f64,
    pub pauses_ms: Vec<f64>,
    /// Objects scanned by each marker.
    pub scanned_by_marker: Vec<u64>,
    /// Mutator operations completed while the collector was tracing or copying.
    pub operations_while_tracing: u64,
    pub log: String,
}

/// A cache line each, so that counting does not slow the mutators down.
#[derive(Default)]
#[repr(align(64))]
pub(crate) struct Counter(pub AtomicU64);

#[derive(Default)]
pub(crate) struct Progress {
    pub phase: Option<Phase>,
    pub paused: bool,
    pub cycles: u64,
    pub unread: Vec<LiveCycle>,
    /// The operations done when a concurrent trace began.
    tracing_since: Option<u64>,
    operations_while_tracing: u64,
    /// The cycle's times then measure the user, and are not reported.
    was_frozen: bool,
}

pub(crate) struct LiveObserver {
    pub operations: Vec<Counter>,
    pub progress: Lock<Progress>,
    pub restarts: Lock<Option<Restarts>>,
    pub gate: Gate,
}

pub(crate) fn milliseconds(nanos: u64) -> f64 {
    nanos as f64 / 1e6
}

impl LiveObserver {
    pub fn new(mutators: usize) -> Self {
        Self {
            operations: (0..mutators).map(|_| Counter::default()).collect(),
            progress: Lock::default(),
            restarts: Lock::default(),
            gate: Gate::default(),
        }
    }

    pub fn total_operations(&self) -> u64 {
        self.operations.iter().map(|counter| counter.0.load(Relaxed)).sum()
    }

    #[cold]
    fn hear(&self, event: Event) {
        self.record(event);
        if self.gate.pass(event) {
            self.progress.lock().was_frozen = true;
        }
    }

    fn record(&self, event: Event) {
        let (progress, operations) = (&mut *self.progress.lock(), self.total_operations());
        progress.operations_while_tracing +=
            progress.tracing_since.take().map_or(0, |since| operations - since);
        match event {
            Event::Phase(phase) => {
                progress.phase = Some(phase);
                let is_tracing = matches!(
                    phase,
                    Phase::ScanAgedCards
                        | Phase::Mark
                        | Phase::FingerWalk
                        | Phase::Copy
                        | Phase::CompactPages
                );
                progress.tracing_since = is_tracing.then_some(operations);
            }
            Event::CycleFinished(report) => progress.finish(report),
            Event::ForkFinished => (progress.phase, progress.was_frozen) = (None, false),
            _ => progress.paused = matches!(event, Event::Paused),
        }
    }
}

impl Progress {
    fn finish(&mut self, report: &Report) {
        (self.phase, self.cycles) = (None, self.cycles + 1);
        let operations_while_tracing = std::mem::take(&mut self.operations_while_tracing);
        if std::mem::take(&mut self.was_frozen) {
            return;
        }
        if self.unread.len() == UNREAD_CYCLES {
            self.unread.remove(0);
        }
        self.unread.push(LiveCycle {
            gc_type: report.request.gc_type.name(),
            cause: report.request.cause.name(),
            end_ms: milliseconds(report.started + report.duration),
            total_ms: milliseconds(report.duration),
            pauses_ms: report.pauses.iter().copied().map(milliseconds).collect(),
            scanned_by_marker: report.scanned_by_marker.clone(),
            operations_while_tracing,
            log: report.log.clone(),
        });
    }
}

impl Observer for LiveObserver {
    const STEPPED: bool = false;

    #[inline(always)]
    fn event(&self, _: &Heap, event: Event) {
        if let Event::CycleStarted { .. }
        | Event::CycleFinished(_)
        | Event::ForkStarted
        | Event::ForkFinished
        | Event::Phase(_)
        | Event::Paused
        | Event::Resumed = event
        {
            self.hear(event);
        }
    }
}
