//! `gc race`: how many collector steps come before each of the program's statements.

use std::cell::{Cell, OnceCell, RefCell};
use std::rc::Rc;

use heapglass_runtime::GcActivity;

use super::{Machine, Outcome};
use crate::syntax::Race;

/// About the steps of a cycle in an empty heap.
const STEPS_PER_CYCLE: u64 = 16;

/// Decides every race of a run, in place of the seed and any `schedule`.
pub(crate) trait Arbiter {
    /// Asked whenever both could go next: the waiting statement, or else the collector.
    fn lets_statement_run(&self, machine: &Machine) -> bool;
}

#[derive(Clone, Copy)]
struct Running {
    race: usize,
    /// For a seeded race: the most collector steps that may precede the next statement.
    longest_gap: u64,
}

pub(crate) struct Races {
    pub arbiter: OnceCell<Rc<dyn Arbiter>>,
    /// For each block, the gap before each statement so far: what its `schedule` would say.
    pub gaps: RefCell<Vec<Vec<u64>>>,
    running: Cell<Option<Running>>,
    random: RefCell<fastrand::Rng>,
}

impl Races {
    pub(super) fn new(blocks: usize, seed: u64) -> Self {
        Self {
            arbiter: OnceCell::new(),
            gaps: RefCell::new(vec![Vec::new(); blocks]),
            running: Cell::new(None),
            random: RefCell::new(fastrand::Rng::with_seed(seed)),
        }
    }
}

impl Machine {
    /// The cycle has just started.
    pub(super) async fn race(&self, race: usize) -> Outcome {
        let (line, objects) = {
            let ledger = self.ledger();
            (ledger.line, ledger.graph.in_heap().filter(|&id| !ledger.graph[id].is_class()).count())
        };
        let longest_gap = STEPS_PER_CYCLE + 2 * objects as u64;
        let outer = self.races.running.replace(Some(Running { race, longest_gap }));
        let outcome = self.block(&self.program.races[race].body).await;
        self.races.running.set(outer);
        outcome?;
        self.ledger().line = line;
        self.finish_cycle().await;
        Ok(())
    }

    pub(super) async fn let_racing_cycle_advance(&self) {
        let Some(running) = self.races.running.get() else { return };
        let Race { schedule, .. } = &self.program.races[running.race];
        let before = self.ledger().history.collector_steps;
        match (self.races.arbiter.get(), schedule) {
            (Some(arbiter), _) => {
                while self.wait_for_turn().await && !arbiter.lets_statement_run(self) {
                    self.advance_by(1).await;
                }
            }
            (None, Some(gaps)) => {
                let next = self.races.gaps.borrow()[running.race].len();
                self.advance_by(gaps.get(next).copied().unwrap_or(0)).await;
                self.wait_for_turn().await;
            }
            (None, None) => return self.advance_by(self.seeded_gap(running)).await,
        }
        let gap = self.ledger().history.collector_steps - before;
        self.races.gaps.borrow_mut()[running.race].push(gap);
    }

    /// Until the thread could run a statement at once. False if the cycle is over by then.
    async fn wait_for_turn(&self) -> bool {
        self.advance_until(|_| self.thread().is_free()).await;
        self.runtime().activity() != GcActivity::Idle
    }

    /// The first statement lands anywhere in the cycle. The others follow closely or loosely.
    fn seeded_gap(&self, running: Running) -> u64 {
        let random = &mut *self.races.random.borrow_mut();
        let longest_gap = [0, 1, 2, 8][random.u32(..4) as usize];
        self.races.running.set(Some(Running { longest_gap, ..running }));
        random.u64(..=running.longest_gap)
    }
}
