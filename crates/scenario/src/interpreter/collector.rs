//! The orders for the collector. The program gives it time by waiting.

use heapglass_gc::{Cause, GcType, Request};
use heapglass_language::{Pace, Span, StepGoal};
use heapglass_runtime::stepped::until;
use heapglass_runtime::{GcActivity, HeapTask};

use super::{Machine, Outcome, expect, race};
use crate::recording::Recording;

/// How far a cycle that the runtime started gets with each statement. Less than a whole cycle:
/// one that nobody allocates during would size the heap below a single TLAB, and start the next.
const STEPS_PER_STATEMENT: u64 = 8;

pub(super) async fn advance_until(machine: &Machine, reached: impl Fn(&Recording) -> bool) {
    until(|| machine.runtime().activity() == GcActivity::Idle || reached(&machine.recording()))
        .await;
}

pub(super) async fn advance_by(machine: &Machine, steps: u64) {
    let goal = machine.recording().history.collector_steps.saturating_add(steps);
    advance_until(machine, |recording| recording.history.collector_steps >= goal).await;
}

pub(super) async fn finish_cycle(machine: &Machine) {
    advance_until(machine, |_| false).await;
}

pub(super) async fn let_triggered_cycle_advance(machine: &Machine) {
    if machine.runtime().activity() == GcActivity::Triggered {
        advance_by(machine, STEPS_PER_STATEMENT).await;
    }
}

pub(super) async fn explicit_gc(machine: &Machine, clear_soft: bool) {
    finish_cycle(machine).await;
    machine.thread().run(async |mutator| mutator.explicit_gc(clear_soft).await).await;
    if machine.runtime().options.ignores_explicit_gc {
        machine
            .say(text!(
                "-XX:+DisableExplicitGC is set, so nothing is collected.",
                "设置了 -XX:+DisableExplicitGC，所以不会回收。"
            ))
            .await;
    }
}

pub(super) async fn fork(machine: &Machine, span: Span) -> Outcome {
    finish_cycle(machine).await;
    let forked = machine.thread().run(async |mutator| mutator.fork().await).await;
    Ok(forked.map_err(|error| {
        let (bytes, room) = (error.bytes, error.room);
        span.wrong(text!(
            "The zygote has {bytes} bytes to move, but the non-moving space has room for {room}.",
            "zygote 有 {bytes} 字节需要搬移，但 non-moving 空间只剩 {room} 字节。"
        ))
    })?)
}

pub(super) async fn order_gc(
    machine: &Machine,
    gc_type: GcType,
    clear_soft: bool,
    pace: &Pace,
) -> Outcome {
    machine
        .runtime()
        .order(HeapTask::Collect(Request { gc_type, cause: Cause::Background, clear_soft }))
        .await;
    advance_by(machine, 1).await;
    match pace {
        Pace::StartOnly => {}
        Pace::ToTheEnd => finish_cycle(machine).await,
        Pace::Race(race) => race::race(machine, *race).await?,
    }
    Ok(())
}

/// A goal that the cycle has passed is no order at all; one that it never meets ends it.
pub(super) async fn step(machine: &Machine, goal: &StepGoal) -> Outcome {
    match *goal {
        StepGoal::Count(steps) => advance_by(machine, steps).await,
        StepGoal::End => finish_cycle(machine).await,
        StepGoal::Phase(name) => {
            let reached = |recording: &Recording| {
                recording.history.running().is_some_and(|it| it.has_reached(name))
            };
            advance_until(machine, reached).await;
        }
        StepGoal::Scanned(name) => {
            let id = expect::object_named(machine, name)?;
            let scanned = |recording: &Recording| {
                recording.history.running().is_some()
                    && recording.graph[id].scanned_in as usize == recording.history.cycles.len()
            };
            advance_until(machine, scanned).await;
        }
    }
    Ok(())
}
