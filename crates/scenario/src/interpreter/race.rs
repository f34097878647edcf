//! `gc race`: how many collector steps come before each of the program's statements.

use std::cell::{Cell, OnceCell, RefCell};
use std::rc::Rc;

use heapglass_language::Race;
use heapglass_runtime::GcActivity;

use super::{Machine, Outcome, collector};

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

/// The cycle has just started.
pub(super) async fn race(machine: &Machine, race: usize) -> Outcome {
    let (line, objects) = {
        let recording = machine.recording();
        (
            recording.line,
            recording.graph.in_heap().filter(|&id| !recording.graph[id].is_class()).count(),
        )
    };
    let longest_gap = STEPS_PER_CYCLE + 2 * objects as u64;
    let outer = machine.races.running.replace(Some(Running { race, longest_gap }));
    let outcome = super::block(machine, &machine.program.races[race].body).await;
    machine.races.running.set(outer);
    outcome?;
    machine.recording().line = line;
    collector::finish_cycle(machine).await;
    Ok(())
}

pub(super) async fn let_racing_cycle_advance(machine: &Machine) {
    let Some(running) = machine.races.running.get() else { return };
    let Race { schedule, .. } = &machine.program.races[running.race];
    let before = machine.recording().history.collector_steps;
    match (machine.races.arbiter.get(), schedule) {
        (Some(arbiter), _) => {
            while wait_for_turn(machine).await && !arbiter.lets_statement_run(machine) {
                collector::advance_by(machine, 1).await;
            }
        }
        (None, Some(gaps)) => {
            let next = machine.races.gaps.borrow()[running.race].len();
            collector::advance_by(machine, gaps.get(next).copied().unwrap_or(0)).await;
            wait_for_turn(machine).await;
        }
        (None, None) => return collector::advance_by(machine, seeded_gap(machine, running)).await,
    }
    let gap = machine.recording().history.collector_steps - before;
    machine.races.gaps.borrow_mut()[running.race].push(gap);
}

/// Until the thread could run a statement at once. False if the cycle is over by then.
async fn wait_for_turn(machine: &Machine) -> bool {
    collector::advance_until(machine, |_| machine.thread().is_free()).await;
    machine.runtime().activity() != GcActivity::Idle
}

/// The first statement lands anywhere in the cycle. The others follow closely or loosely.
fn seeded_gap(machine: &Machine, running: Running) -> u64 {
    let random = &mut *machine.races.random.borrow_mut();
    let longest_gap = [0, 1, 2, 8][random.u32(..4) as usize];
    machine.races.running.set(Some(Running { longest_gap, ..running }));
    random.u64(..=running.longest_gap)
}
