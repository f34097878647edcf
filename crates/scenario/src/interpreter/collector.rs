//! The orders for the collector. The program gives it time by waiting.

use heapglass_gc::{Cause, GcType, Request};
use heapglass_runtime::stepped::until;
use heapglass_runtime::{GcActivity, HeapTask};

use super::{Machine, Outcome};
use crate::Span;
use crate::ledger::Ledger;
use crate::narration::phases;
use crate::syntax::{Pace, Statement, StepGoal};

/// How far a cycle that the runtime started gets with each statement. Less than a whole cycle:
/// one that nobody allocates during would size the heap below a single TLAB, and start the next.
const STEPS_PER_STATEMENT: u64 = 8;
/// About the steps of a cycle in an empty heap.
const STEPS_PER_CYCLE: u64 = 16;

impl Machine {
    async fn advance_until(&self, reached: impl Fn(&Ledger) -> bool) {
        until(|| self.runtime().activity() == GcActivity::Idle || reached(&self.ledger())).await;
    }

    async fn advance_by(&self, steps: u64) {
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

    /// The first statement of a race lands anywhere in the cycle. The others follow closely or
    /// loosely, as the seed has it.
    pub(super) async fn let_racing_cycle_advance(&self) {
        let Some(gap) = self.race_gap.get() else { return };
        let steps = {
            let random = &mut *self.random.borrow_mut();
            self.race_gap.set(Some([0, 1, 2, 8][random.u32(..4) as usize]));
            random.u64(..=gap)
        };
        self.advance_by(steps).await;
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
            Pace::Race(body) => self.race(body).await?,
        }
        Ok(())
    }

    async fn race(&self, body: &[Statement]) -> Outcome {
        let (line, objects) = {
            let ledger = self.ledger();
            (ledger.line, ledger.graph.in_heap().filter(|&id| !ledger.graph[id].is_class()).count())
        };
        let outer = self.race_gap.replace(Some(STEPS_PER_CYCLE + 2 * objects as u64));
        let outcome = self.block(body).await;
        self.race_gap.set(outer);
        outcome?;
        self.ledger().line = line;
        self.finish_cycle().await;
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
