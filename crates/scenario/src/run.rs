//! One pass through a scenario, a step at a time.

use std::rc::Rc;

use heapglass_runtime::stepped::{Actor, Scheduler, StepKind};
use serde::Deserialize;

use crate::interpreter::Machine;
use crate::ledger::{Headline, Recorder, StepRecord};
use crate::syntax::{Choice, Program, parse};
use crate::{Problem, Text, narration};

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default)]
pub struct RunOptions {
    /// Overrides the scenario's `collector` statement.
    pub collector: Option<String>,
    /// Picks the schedule of each `gc race`, and the sizes in each `workload`.
    pub seed: u64,
}

impl RunOptions {
    pub(crate) fn choice(&self) -> Choice<'_> {
        Choice {
            collector: self.collector.as_deref(),
            seed: self.seed,
            skips_what_does_not_apply: false,
        }
    }
}

pub struct Run {
    pub(crate) machine: Rc<Machine>,
    scheduler: Scheduler<Recorder>,
    /// The last step, who took it, and at which line.
    pub(crate) last: StepRecord,
    actor: Actor,
    line: u32,
}

impl Run {
    /// At step 0.
    pub fn start(source: &str, options: &RunOptions) -> Result<Self, Problem> {
        Self::of(Rc::new(parse(source, options.choice())?), options.seed)
    }

    pub(crate) fn of(program: Rc<Program>, seed: u64) -> Result<Self, Problem> {
        let machine = Rc::new(Machine::new(program, seed)?);
        let scheduler = Scheduler::new(machine.threads.clone(), Box::pin(machine.clone().run()));
        Ok(Self { machine, scheduler, last: StepRecord::default(), actor: Actor::Program, line: 0 })
    }

    /// Takes one step; false if the scenario has ended instead.
    pub fn advance(&mut self) -> bool {
        let Self { machine, scheduler, last, actor, line } = self;
        scheduler.advance(|turn| {
            let (starts, ends) = match machine.ledger().pending.headline.as_ref()? {
                Headline::Started => (true, false),
                headline => (false, matches!(headline, Headline::Finished)),
            };
            if starts {
                machine.repair();
            } else if ends {
                machine.find_stale_references();
            }
            let ledger = &mut *machine.ledger();
            (*last, *line) = (ledger.end_turn()?, ledger.line);
            *actor = if turn == Actor::Program {
                Actor::Mutator(machine.current_thread.get())
            } else {
                turn
            };
            Some(match last.headline {
                Some(Headline::Statement(_)) => StepKind::Statement,
                _ => StepKind::Collector,
            })
        })
    }

    pub fn finish(&mut self) {
        while self.advance() {}
    }

    pub fn step(&self) -> u64 {
        self.machine.ledger().history.steps
    }

    /// The statement that is running or just ran; 0 before the first.
    pub fn line(&self) -> u32 {
        self.line
    }

    /// The thread that took the last step.
    pub fn actor(&self) -> String {
        match self.actor {
            Actor::Program => self.machine.thread_name(self.machine.current_thread.get()),
            Actor::Mutator(id) => self.machine.thread_name(id),
            Actor::Daemon => "GCDaemon".into(),
            Actor::Marker(index) => format!("Marker {index}"),
        }
    }

    /// What the last step did, and why.
    pub fn narration(&self) -> Text {
        narration::narrate(&self.machine, &self.last)
    }

    /// So far. The first decides the exit code.
    pub fn problems(&self) -> Vec<Problem> {
        self.machine.problems.borrow().clone()
    }

    /// How the heap differs from what the program stored. Meant for tests, between cycles.
    pub fn mismatches(&self) -> Vec<String> {
        let found = self.machine.mismatches(&self.machine.ledger().graph);
        found.iter().map(|mismatch| format!("{mismatch:?}")).collect()
    }
}
