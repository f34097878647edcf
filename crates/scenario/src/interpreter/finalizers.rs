//! The finalizer daemon, as a virtual thread that runs when the scenario says so.

use std::cell::{Cell, RefCell};
use std::collections::BTreeMap;

use heapglass_language::{Holder, Span};
use heapglass_runtime::ThreadState;

use super::{Machine, Outcome, Stop, audit, mutation, threads};
use crate::recording::{Action, ObjectId};

const THREAD_NAME: &str = "FinalizerDaemon";

#[derive(Default)]
pub(super) struct Finalizers {
    /// For each object that has one, an index into `Program::finalizers`.
    pub bodies: RefCell<BTreeMap<ObjectId, usize>>,
    is_running: Cell<bool>,
}

/// False if there were none. A finalizer's body never starts others.
pub(super) async fn run_finalizers(machine: &Machine, span: Span) -> Outcome<bool> {
    if !machine.runtime().has_pending_finalizers() || machine.finalizers.is_running.replace(true) {
        return Ok(false);
    }
    let daemon = threads::thread_named(machine, THREAD_NAME, span).await?;
    let caller = machine.current_thread.replace(daemon);
    while run_next_finalizer(machine).await? {
        machine.recording().line = span.line;
    }
    machine.thread().run(async |daemon| daemon.block(ThreadState::Waiting).await).await;
    machine.current_thread.set(caller);
    machine.finalizers.is_running.set(false);
    Ok(true)
}

async fn run_next_finalizer(machine: &Machine) -> Outcome<bool> {
    let (thread, this) = (machine.thread(), machine.program.this);
    let begun = thread.run(async |daemon| {
        audit::repair_for_program(machine);
        let (finalizing, object) = daemon.begin_finalizer()?;
        machine.recording().graph.distrust_last_search();
        Some((finalizing, mutation::bind(machine, daemon, Holder::LOCAL, this, object)?))
    });
    let Some((finalizing, id)) = begun.await else { return Ok(false) };
    machine.recording().finalized.push(id);
    machine.take_step(Action::Finalizing(id)).await;

    let body = machine.finalizers.bodies.borrow_mut().remove(&id);
    // Android logs what a finalizer throws, and goes on.
    if let Err(stop @ Stop::Wrong(_)) =
        super::block(machine, body.map_or(&[], |index| &machine.program.finalizers[index])).await
    {
        return Err(stop);
    }
    let end = async |daemon: &_| {
        audit::repair_for_program(machine);
        mutation::drop_locals(machine, daemon);
        daemon.end_finalizer(finalizing);
    };
    thread.run(end).await;
    Ok(true)
}
