//! One pass through a scenario, a step at a time.

use std::rc::Rc;

use heapglass_runtime::stepped::{Actor, Scheduler, StepKind};
use serde::Deserialize;

use crate::checker::{Checker, Violation};
use crate::interpreter::Machine;
use crate::ledger::{Headline, Recorder, StepRecord};
use crate::syntax::{Choice, Program, parse};
use crate::{Problem, Span, Text, Warning, narration, progress};

#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default)]
pub struct RunOptions {
    /// Overrides the scenario's `collector` statement.
    pub collector: Option<String>,
    /// Picks the schedule of each `gc race`, and the sizes in each `workload`.
    pub seed: u64,
    /// Has the checker look at everything after every step.
    pub check: bool,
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
    checker: Option<Checker>,
}

impl Run {
    /// At step 0.
    pub fn start(source: &str, options: &RunOptions) -> Result<Self, Problem> {
        let mut run = Self::of(Rc::new(parse(source, options.choice())?), options.seed)?;
        if options.check {
            run.checker = Some(Checker::thorough());
        }
        Ok(run)
    }

    /// Whoever disables something is shown which invariant that breaks.
    pub(crate) fn of(program: Rc<Program>, seed: u64) -> Result<Self, Problem> {
        let checker = program.disables.then(Checker::default);
        Ok(Self { checker, ..Self::unchecked(program, seed)? })
    }

    pub(crate) fn unchecked(program: Rc<Program>, seed: u64) -> Result<Self, Problem> {
        let machine = Rc::new(Machine::new(program, seed)?);
        let scheduler = Scheduler::new(machine.threads.clone(), Box::pin(machine.clone().run()));
        Ok(Self {
            machine,
            scheduler,
            last: StepRecord::default(),
            actor: Actor::Program,
            line: 0,
            checker: None,
        })
    }

    /// Takes one step; false if the scenario has ended instead.
    pub fn advance(&mut self) -> bool {
        let Self { machine, scheduler, last, actor, line, checker } = self;
        if machine.has_lost_a_class() {
            return false;
        }
        let has_stepped = scheduler.advance(|turn| {
            let (starts, ends) = match machine.ledger().pending.headline.as_ref()? {
                Headline::Started => (true, false),
                headline => (false, matches!(headline, Headline::Finished)),
            };
            if starts {
                machine.repair();
            } else if ends {
                machine.ledger().find_instance_without_class();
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
        });
        if has_stepped && machine.ledger().history.steps % progress::STEPS_BETWEEN_REPORTS == 0 {
            progress::report(machine.progress());
        }
        if machine.has_lost_a_class() {
            machine.report_lost_class();
        } else if let Some(checker) = checker.as_mut().filter(|_| has_stepped) {
            let known = checker.violations.len();
            checker.after_step(machine, last);
            for Violation { line, message, .. } in
                checker.violations[known..].iter().filter(|it| !it.is_provoked)
            {
                machine.add_problem(Span { line: *line, ..Span::START }.failed(text!(
                    "The checker has found a bug in Heapglass. {message}",
                    "检查器发现了 Heapglass 自身的缺陷。{message}";
                    message
                )));
            }
        }
        has_stepped
    }

    pub(crate) fn violations(&self) -> &[Violation] {
        self.checker.as_ref().map_or(&[], |checker| &checker.violations)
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

    pub fn warnings(&self) -> Vec<Warning> {
        self.machine.warnings.borrow().clone()
    }

    pub fn expectations_checked(&self) -> u64 {
        self.machine.expectations_checked.get()
    }

    /// How the heap differs from what the program stored. Meant for tests, between cycles.
    pub fn mismatches(&self) -> Vec<String> {
        let found = self.machine.mismatches(&self.machine.ledger().graph);
        found.iter().map(|mismatch| format!("{mismatch:?}")).collect()
    }
}
