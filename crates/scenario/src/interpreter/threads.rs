//! `thread`, `park`, `native` and `unpark`.

use heapglass_gc::ThreadId;
use heapglass_language::{Name, Problem, Span, with_suggestion};
use heapglass_runtime::{Mutator, ThreadState};

use super::machine::no_room;
use super::{Machine, Outcome};
use crate::recording::{Action, Recorder};

const MAX_THREADS: usize = 64;

fn find_thread(machine: &Machine, name: &str) -> Option<ThreadId> {
    machine.thread_names.borrow().iter().position(|it| it == name).map(|at| ThreadId(at as u32))
}

/// Starts it if there is none.
pub(super) async fn thread_named(
    machine: &Machine,
    name: &str,
    span: Span,
) -> Result<ThreadId, Problem> {
    if let Some(id) = find_thread(machine, name) {
        return Ok(id);
    }
    if machine.thread_names.borrow().len() == MAX_THREADS {
        return Err(span.wrong(text!(
            "There can be at most {MAX_THREADS} threads.",
            "最多只能有 {MAX_THREADS} 个线程。"
        )));
    }
    let thread = machine.threads.spawn(name).map_err(|error| no_room(span, error))?;
    machine.thread_names.borrow_mut().push(name.into());
    Ok(thread.run(async |mutator| mutator.id()).await)
}

pub(super) async fn switch_thread(machine: &Machine, name: Name) -> Outcome {
    let id = thread_named(machine, machine.program.text(name.id), name.span).await?;
    machine.current_thread.set(id);
    machine.take_step(Action::Switched(id)).await;
    Ok(())
}

pub(super) async fn set_state(
    machine: &Machine,
    name: Option<Name>,
    state: ThreadState,
) -> Outcome {
    let unknown = |name: Name| {
        let word = machine.program.text(name.id);
        let message = text!("There is no thread `{word}`.", "没有名为 `{word}` 的线程。");
        name.span.wrong(with_suggestion(
            message,
            word,
            machine.thread_names.borrow().iter().map(|it| &**it),
        ))
    };
    let named = name
        .map(|name| {
            find_thread(machine, machine.program.text(name.id)).ok_or_else(|| unknown(name))
        })
        .transpose()?;
    let id = named.unwrap_or(machine.current_thread.get());
    let change = async |mutator: &Mutator<Recorder>| {
        if state != ThreadState::Runnable {
            mutator.block(state).await;
        }
    };
    machine.threads.get(id).run(change).await;
    machine.take_step(Action::ChangedState(id, state)).await;
    Ok(())
}
