//! What a run reports. Its keys are public, as `heapglass bench --json`.

use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use heapglass_gc::{Event, Observer, Report, mark_stack_capacity};
use heapglass_heap::{Heap, Lock, REFERENCE_SIZE};
use heapglass_runtime::{OutOfMemory, Runtime};
use serde::Serialize;
use ts_rs::TS;

use crate::{Settings, Workload};

pub struct Outcome {
    pub check: u64,
    pub nanos: u64,
}

/// Hears only of rare events, so the hot loops are those of an unobserved runtime.
#[derive(Default)]
pub struct Recorder {
    pub cycles: Lock<Vec<Report>>,
    /// The program's, kept here so that a `Program` is one pointer.
    pub pending_exception: Lock<Option<OutOfMemory>>,
    largest_mark_stack: AtomicUsize,
}

impl Observer for Recorder {
    const STEPPED: bool = false;

    #[inline(always)]
    fn event(&self, _: &Heap, event: Event) {
        match event {
            Event::CycleFinished(report) => self.cycles.lock().push(report.clone()),
            Event::MarkStackGrew { capacity } => {
                self.largest_mark_stack.fetch_max(capacity, Relaxed);
            }
            _ => {}
        }
    }
}

#[derive(Debug, Default, Serialize, TS)]
pub struct Spread {
    pub count: usize,
    pub median_ms: f64,
    pub max_ms: f64,
    pub total_ms: f64,
}

#[derive(Debug, Serialize, TS)]
pub struct Measurement {
    pub workload: Workload,
    /// `None` for the bare loop, as is `android`.
    pub collector: Option<&'static str>,
    pub android: Option<&'static str>,
    pub markers: usize,
    pub heap_bytes: u64,
    pub check: u64,
    pub time_ms: f64,
    pub cycles: Spread,
    pub pauses: Spread,
    /// The bitmaps and cards of all the memory that was ever in use.
    pub side_table_bytes: u64,
    pub mark_stack_bytes: u64,
    pub allocation_stack_bytes: u64,
}

/// Of an even number, the upper one of the middle two; of none, 0.
pub fn median(values: impl Iterator<Item = u64>) -> u64 {
    let mut values = Vec::from_iter(values);
    values.sort_unstable();
    values.get(values.len() / 2).copied().unwrap_or(0)
}

fn milliseconds(nanos: u64) -> f64 {
    nanos as f64 / 1e6
}

impl Spread {
    fn of(nanos: impl Iterator<Item = u64> + Clone) -> Self {
        Self {
            count: nanos.clone().count(),
            median_ms: milliseconds(median(nanos.clone())),
            max_ms: milliseconds(nanos.clone().max().unwrap_or(0)),
            total_ms: milliseconds(nanos.sum()),
        }
    }
}

impl Measurement {
    pub(crate) fn without_runtime(settings: &Settings, outcome: Outcome) -> Self {
        Self {
            workload: settings.workload,
            collector: None,
            android: None,
            markers: 1,
            heap_bytes: 0,
            check: outcome.check,
            time_ms: milliseconds(outcome.nanos),
            cycles: Spread::default(),
            pauses: Spread::default(),
            side_table_bytes: 0,
            mark_stack_bytes: 0,
            allocation_stack_bytes: 0,
        }
    }

    pub(crate) fn new(settings: &Settings, outcome: Outcome, runtime: &Runtime<Recorder>) -> Self {
        let (options, recorder, heap) = (&runtime.options, &runtime.gc.observer, runtime.heap());
        let cycles = recorder.cycles.lock();
        let entries =
            recorder.largest_mark_stack.load(Relaxed).max(mark_stack_capacity(options.scale));
        Self {
            collector: Some(options.collector.name()),
            android: Some(options.android.name()),
            markers: options.markers,
            heap_bytes: options.capacity.into(),
            cycles: Spread::of(cycles.iter().map(|cycle| cycle.duration)),
            pauses: Spread::of(cycles.iter().flat_map(|cycle| cycle.pauses.iter().copied())),
            side_table_bytes: heap.side_table_bytes(),
            mark_stack_bytes: (options.markers * entries) as u64 * u64::from(REFERENCE_SIZE),
            allocation_stack_bytes: heap.allocation_stack_bytes(),
            ..Self::without_runtime(settings, outcome)
        }
    }
}
