//! Every interleaving of a scenario's `gc race` blocks with the collector's steps.
//!
//! 1. Wherever a racing statement could run, there is a fork: it runs now, or the collector takes
//!    a step first. A coroutine cannot be copied, so each branch is a run from the start.
//! 2. A run follows the choices that lead to its branch, and from there runs every statement at
//!    once. The branches that it passes by join a queue.
//! 3. A run that comes to a state that was seen before ends there: the rest is known.
//! 4. Each branch in the queue has one more collector step than the run that passed it, so the
//!    first loss is in a schedule with the fewest.

mod fingerprint;
mod forks;

use std::cell::RefCell;
use std::rc::Rc;

use fingerprint::Trail;
use forks::{Branch, Forks, Next};
use heapglass_language::edit::with_schedules;
use heapglass_language::{Choice, Problem, ProblemKind, Program, Span, parse};
use serde::{Deserialize, Serialize};
use ts_rs::TS;

use crate::Run;
use crate::interpreter::{Arbiter, Machine};

pub const DEFAULT_BUDGET: u64 = 100_000;
/// What takes about as long as starting a run, and so counts as one more against the budget.
const STEPS_PER_RUN: u64 = 500;
const HASHED_BYTES_PER_RUN: u64 = 256 << 10;

#[derive(Clone, Debug, Deserialize)]
#[serde(default)]
pub struct ExploreOptions {
    /// Overrides the scenario's `collector` statement.
    pub collector: Option<String>,
    /// The most runs. A long run counts as several.
    pub budget: u64,
    /// Off only to test that pruning changes no answer.
    #[serde(skip)]
    pub prunes: bool,
}

impl Default for ExploreOptions {
    fn default() -> Self {
        Self { collector: None, budget: DEFAULT_BUDGET, prunes: true }
    }
}

/// What `heapglass explore --json` prints. Its keys are public: add, but never change.
#[derive(Debug, Default, Serialize, TS)]
pub struct Exploration {
    /// How many interleavings the runs stand for.
    pub schedules: u64,
    pub runs: u64,
    /// False if the budget ran out before there was an answer.
    pub complete: bool,
    /// A scenario that loses an object.
    pub counterexample: Option<String>,
}

pub fn explore(source: &str, options: &ExploreOptions) -> Result<Exploration, Problem> {
    let collector = options.collector.as_deref();
    let program = Rc::new(parse(source, Choice { collector, ..Choice::default() })?);
    if program.races.is_empty() {
        return Err(Span::START.wrong(text!(
            "There is nothing to explore: put the program's statements in a `gc race full {{ … }}` block.",
            "没有可以探索的内容：请把程序语句写进 `gc race full {{ … }}` 代码块。"
        )));
    }
    let search = Rc::new(RefCell::new(Search { prunes: options.prunes, ..Search::default() }));
    let mut answer = Exploration { complete: true, ..Exploration::default() };
    let mut branch = Some(Branch::Start);
    while let Some(next) = branch {
        if search.borrow().spent(answer.runs) >= options.budget {
            answer.complete = false;
            break;
        }
        answer.runs += 1;
        let run = follow(&program, &search, next)?;
        let gaps = run.machine.races.gaps.borrow();
        if !run.machine.recording().lost.is_empty() {
            answer.counterexample = Some(with_schedules(source, &program, &gaps, collector));
            break;
        }
        if let Some(wrong) = run.problems().into_iter().find(|it| it.kind == ProblemKind::Input) {
            return Err(if answer.runs == 1 { wrong } else { in_schedule(wrong, &gaps) });
        }
        branch = search.borrow_mut().forks.untried.pop_front();
    }
    Ok(Exploration { schedules: search.borrow().forks.schedules(), ..answer })
}

fn in_schedule(mut problem: Problem, gaps: &[Vec<u64>]) -> Problem {
    let gaps = gaps.concat().iter().map(u64::to_string).collect::<Vec<_>>().join(" ");
    problem
        .message
        .push(text!("It happens with `schedule {gaps}`.", "这发生在 `schedule {gaps}` 的调度下。"));
    problem
}

/// Runs `branch` to the scenario's end, or to a state that is known.
fn follow(
    program: &Rc<Program>,
    search: &Rc<RefCell<Search>>,
    branch: Branch,
) -> Result<Run, Problem> {
    let mut run = Run::unchecked(program.clone(), 0)?;
    _ = run.machine.races.arbiter.set(search.clone());
    search.borrow_mut().begin(branch);
    while search.borrow().at.is_some() && run.advance() {
        search.borrow_mut().trail.extend(&run.machine, &run.last);
    }
    let search = &mut *search.borrow_mut();
    search.steps += run.step();
    if let Some(last) = search.at {
        search.forks.link(last, Next::End);
    }
    Ok(run)
}

#[derive(Default)]
struct Search {
    forks: Forks,
    prunes: bool,
    /// The choices that this run has yet to repeat, the next one last.
    to_repeat: Vec<bool>,
    /// The branch that this run is on after those; `None` once it has met a known state.
    at: Option<Branch>,
    trail: Trail,
    steps: u64,
    hashed_bytes: u64,
}

impl Search {
    fn begin(&mut self, branch: Branch) {
        (self.to_repeat, self.at) = (self.forks.choices_back_from(branch), Some(branch));
        self.trail = Trail::default();
    }

    fn spent(&self, runs: u64) -> u64 {
        runs + self.steps / STEPS_PER_RUN + self.hashed_bytes / HASHED_BYTES_PER_RUN
    }
}

impl Arbiter for RefCell<Search> {
    fn lets_statement_run(&self, machine: &Machine) -> bool {
        let search = &mut *self.borrow_mut();
        if let Some(choice) = search.to_repeat.pop() {
            return choice;
        }
        let Some(from) = search.at else { return true };
        let state = search.prunes.then(|| search.trail.fingerprint(machine));
        search.hashed_bytes += fingerprint::hashed_bytes(machine);
        let time = machine.statements_run() + machine.recording().history.collector_steps;
        search.at = search.forks.arrive(from, state, time);
        true
    }
}
