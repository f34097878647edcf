//! One pass through a scenario, a step at a time.

use std::rc::Rc;

use heapglass_language::{Choice, Problem, Program, Span, Warning, parse};
use heapglass_runtime::stepped::{Actor, Scheduler, StepKind};
use serde::Deserialize;
use ts_rs::TS;

use crate::checker::{Checker, Violation};
use crate::interpreter::{self, Machine, audit, limits};
use crate::progress;
use crate::recording::{Headline, Recorder, StepRecord};

#[derive(Clone, Debug, Default, Deserialize, TS)]
#[serde(default)]
pub struct RunOptions {
    /// Overrides the scenario's `collector` statement.
    #[ts(optional)]
    pub collector: Option<String>,
    /// Picks the schedule of each `gc race`, and the sizes in each `workload`.
    #[ts(as = "Option<u64>", optional)]
    pub seed: u64,
    /// Has the checker look at everything after every step.
    #[ts(as = "Option<bool>", optional)]
    pub check: bool,
}

impl RunOptions {
    pub fn choice(&self) -> Choice<'_> {
        Choice {
            collector: self.collector.as_deref(),
            seed: self.seed,
            skips_what_does_not_apply: false,
        }
    }
}

pub struct Run {
    pub machine: Rc<Machine>,
    scheduler: Scheduler<Recorder>,
    /// The last step, who took it, and at which line.
    pub last: StepRecord,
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
    pub fn of(program: Rc<Program>, seed: u64) -> Result<Self, Problem> {
        let checker = program.disables.then(Checker::default);
        Ok(Self { checker, ..Self::unchecked(program, seed)? })
    }

    pub(crate) fn unchecked(program: Rc<Program>, seed: u64) -> Result<Self, Problem> {
        let machine = Rc::new(Machine::new(program, seed)?);
        let scheduler =
            Scheduler::new(machine.threads.clone(), Box::pin(interpreter::run(machine.clone())));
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
        if audit::has_lost_a_class(machine) {
            return false;
        }
        let has_stepped = scheduler.advance(|turn| {
            let (starts, ends) = match machine.recording().pending.headline.as_ref()? {
                Headline::Started => (true, false),
                headline => (false, matches!(headline, Headline::Finished)),
            };
            if starts {
                audit::repair(machine);
            } else if ends {
                machine.recording().find_instance_without_class();
                audit::find_stale_references(machine);
            }
            let recording = &mut *machine.recording();
            (*last, *line) = (recording.end_turn()?, recording.line);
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
        if has_stepped && machine.recording().history.steps % progress::STEPS_BETWEEN_REPORTS == 0 {
            progress::report(limits::progress(machine));
        }
        if audit::has_lost_a_class(machine) {
            audit::report_lost_class(machine);
        } else if let Some(checker) = checker.as_mut().filter(|_| has_stepped) {
            let known = checker.violations.len();
            checker.after_step(machine, last);
            for Violation { line, message, .. } in
                checker.violations[known..].iter().filter(|it| !it.is_provoked)
            {
                machine.diagnostics.borrow_mut().add(Span { line: *line, ..Span::START }.failed(
                    text!(
                        "The checker has found a bug in Heapglass. {message}",
                        "检查器发现了 Heapglass 自身的缺陷。{message}";
                        message
                    ),
                ));
            }
        }
        has_stepped
    }

    pub fn violations(&self) -> &[Violation] {
        self.checker.as_ref().map_or(&[], |checker| &checker.violations)
    }

    pub fn finish(&mut self) {
        while self.advance() {}
    }

    pub fn step(&self) -> u64 {
        self.machine.recording().history.steps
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

    /// So far. The first decides the exit code.
    pub fn problems(&self) -> Vec<Problem> {
        self.machine.diagnostics.borrow().problems.clone()
    }

    pub fn warnings(&self) -> Vec<Warning> {
        self.machine.diagnostics.borrow().warnings.clone()
    }

    pub fn expectations_checked(&self) -> u64 {
        self.machine.diagnostics.borrow().expectations_checked
    }

    /// How the heap differs from what the program stored. Meant for tests, between cycles.
    pub fn mismatches(&self) -> Vec<String> {
        let found = audit::mismatches(&self.machine, &self.machine.recording().graph);
        found.iter().map(|mismatch| format!("{mismatch:?}")).collect()
    }
}
