//! The orders for the collector. The program gives it time by waiting.

use heapglass_gc::{Cause, GcType, Request};
use heapglass_runtime::stepped::until;
use heapglass_runtime::{GcActivity, HeapTask};

use super::{Machine, Outcome};
use crate::Span;
use crate::ledger::Ledger;
use crate::narration::phases;
use crate::syntax::{Pace, StepGoal};

/// How far a cycle that the runtime started gets with each statement. Less than a whole cycle:
/// one that nobody allocates during would size the heap below a single TLAB, and start the next.
const STEPS_PER_STATEMENT: u64 = 8;

impl Machine {
    pub(super) async fn advance_until(&self, reached: impl Fn(&Ledger) -> bool) {
        until(|| self.runtime().activity() == GcActivity::Idle || reached(&self.ledger())).await;
    }

    pub(super) async fn advance_by(&self, steps: u64) {
        let goal = self.ledger().history.collector_steps.saturating_add(steps);
        self.advance_until(|ledger| ledger.history.collector_steps >= goal).await;
    }

    pub(super) async fn finish_cycle(&self) {
        self.advance_until(|_| false).await;
    }

    pub(super) async fn let_triggered_cycle_advance(&self) {
        if self.runtime().activity() == GcActivity::Triggered {
            self.advance_by(STEPS_PER_STATEMENT).await;
        }
    }

    pub(super) async fn explicit_gc(&self, clear_soft: bool) {
        self.finish_cycle().await;
        self.thread().run(async |mutator| mutator.explicit_gc(clear_soft).await).await;
        if self.runtime().options.ignores_explicit_gc {
            self.say(text!(
                "-XX:+DisableExplicitGC is set, so nothing is collected.",
                "设置了 -XX:+DisableExplicitGC，所以不会回收。"
            ))
            .await;
        }
    }

    pub(super) async fn fork(&self, span: Span) -> Outcome {
        self.finish_cycle().await;
        let forked = self.thread().run(async |mutator| mutator.fork().await).await;
        Ok(forked.map_err(|error| {
            let (bytes, room) = (error.bytes, error.room);
            span.wrong(text!(
                "The zygote has {bytes} bytes to move, but the non-moving space has room for {room}.",
                "zygote 有 {bytes} 字节需要搬移，但 non-moving 空间只剩 {room} 字节。"
            ))
        })?)
    }

    pub(super) async fn order_gc(&self, gc_type: GcType, clear_soft: bool, pace: &Pace) -> Outcome {
        self.runtime()
            .order(HeapTask::Collect(Request { gc_type, cause: Cause::Background, clear_soft }))
            .await;
        self.advance_by(1).await;
        match pace {
            Pace::StartOnly => {}
            Pace::ToTheEnd => self.finish_cycle().await,
            Pace::Race(race) => self.race(*race).await?,
        }
        Ok(())
    }

    /// A goal that the cycle has passed is no order at all; one that it never meets ends it.
    pub(super) async fn step(&self, goal: &StepGoal) -> Outcome {
        match *goal {
            StepGoal::Count(steps) => self.advance_by(steps).await,
            StepGoal::End => self.finish_cycle().await,
            StepGoal::Phase(name) => {
                let reached = |ledger: &Ledger| {
                    ledger.history.running().is_some_and(|it| phases::has_reached(it, name))
                };
                self.advance_until(reached).await;
            }
            StepGoal::Scanned(name) => {
                let id = self.object_named(name)?;
                let scanned = |ledger: &Ledger| {
                    ledger.history.running().is_some()
                        && ledger.graph[id].scanned_in as usize == ledger.history.cycles.len()
                };
                self.advance_until(scanned).await;
            }
        }
        Ok(())
    }
}
