//! Runs a program's statements, as one coroutine under the stepped driver.

mod allocate;
pub(crate) mod audit;
mod classes;
mod collector;
mod diagnostics;
mod expect;
mod finalizers;
pub(crate) mod limits;
mod machine;
mod monitors;
mod mutation;
mod process;
mod race;
mod system_gc;
mod threads;
mod variables;
mod weaks;

use std::pin::Pin;
use std::rc::Rc;

pub use classes::Classes;
use heapglass_language::{Mutation, Problem, Span, Statement, StatementKind};
use heapglass_runtime::{Mutator, OutOfMemory};
pub use machine::Machine;
pub(crate) use race::Arbiter;
pub use variables::Variables;

use crate::out_of_memory;
use crate::recording::{Action, Recorder};

/// Why a statement did not complete.
enum Stop {
    Wrong(Problem),
    OutOfMemory(Span, OutOfMemory),
}

impl From<Problem> for Stop {
    fn from(problem: Problem) -> Self {
        Self::Wrong(problem)
    }
}

type Outcome<T = ()> = Result<T, Stop>;

pub(crate) async fn run(machine: Rc<Machine>) {
    machine.thread().run(async |_| {}).await;
    match block(&machine, &machine.program.statements).await {
        Ok(()) => system_gc::warn_of_deferred_gc(&machine),
        Err(Stop::Wrong(problem)) => machine.diagnostics.borrow_mut().add(problem),
        Err(Stop::OutOfMemory(span, error)) => {
            let error = out_of_memory::describe(&machine, &error);
            machine
                .diagnostics
                .borrow_mut()
                .add(span.failed(text!("Uncaught {error}", "未捕获的 {error}"; error)))
        }
    }
    expect::report_unexpected_losses(&machine);
}

fn block<'a>(
    machine: &'a Machine,
    statements: &'a [Statement],
) -> Pin<Box<dyn Future<Output = Outcome> + 'a>> {
    Box::pin(async move {
        for statement in statements {
            limits::count_statement(machine, statement.span)?;
            let outcome = run_statement(machine, statement).await;
            match statement.catches_oom {
                Some(expectation) => expect::expect_oom(machine, expectation, outcome).await?,
                None => outcome?,
            }
        }
        Ok(())
    })
}

async fn run_statement(machine: &Machine, statement: &Statement) -> Outcome {
    match &statement.kind {
        StatementKind::Mutate(mutation) => run_mutation(machine, mutation).await?,
        StatementKind::Repeat(count, body) => {
            for round in 0..if body.is_empty() { 0 } else { *count } {
                // By now it has shown that what it holds at once fits in the heap.
                if round == 2 {
                    limits::check_loop(machine, statement)?;
                }
                block(machine, body).await?;
            }
        }
        StatementKind::Thread(name) => threads::switch_thread(machine, *name).await?,
        StatementKind::SetState(name, state) => threads::set_state(machine, *name, *state).await?,
        StatementKind::SetDisabled(safeguard, disabled) => {
            machine.runtime().gc.set_disabled(*safeguard, *disabled);
            machine.recording().is_sabotaged = true;
            machine
                .recording()
                .stores
                .iter_mut()
                .for_each(|it| it.set_disabled(*safeguard, *disabled));
            machine.take_step(Action::SetDisabled(*safeguard, *disabled)).await;
        }
        StatementKind::Expect(expectation, names) => {
            expect::expect(machine, *expectation, names).await?
        }
        // These hold whole cycles, which would make every statement's coroutine large.
        StatementKind::Fork => Box::pin(collector::fork(machine, statement.span)).await?,
        StatementKind::ExplicitGc { clear_soft } => {
            Box::pin(collector::explicit_gc(machine, *clear_soft)).await
        }
        StatementKind::SystemGc => Box::pin(system_gc::system_gc(machine, statement.span)).await,
        StatementKind::RunFinalization => {
            Box::pin(system_gc::run_finalization(machine, statement.span)).await?
        }
        StatementKind::Gc { gc_type, clear_soft, pace } => {
            collector::order_gc(machine, *gc_type, *clear_soft, pace).await?
        }
        StatementKind::Process(event) => {
            process::process_event(machine, statement.span, *event).await?
        }
        StatementKind::Step(goal) => collector::step(machine, goal).await?,
    }
    Ok(())
}

async fn run_mutation(machine: &Machine, mutation: &Mutation) -> Outcome {
    race::let_racing_cycle_advance(machine).await;
    let mutate = async |mutator: &Mutator<Recorder>| {
        audit::repair_for_program(machine);
        mutation::mutate(machine, mutator, mutation).await
    };
    let action = machine.thread().run(mutate).await?;
    machine.recording().forget_lately_freed();
    machine.take_step(action).await;
    collector::let_triggered_cycle_advance(machine).await;
    Ok(())
}
