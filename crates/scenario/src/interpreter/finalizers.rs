//! The finalizer daemon, as a virtual thread that runs when the scenario says so.

use heapglass_runtime::ThreadState;

use super::{Machine, Outcome, Stop};
use crate::Span;
use crate::ledger::Action;
use crate::syntax::Holder;

const THREAD_NAME: &str = "FinalizerDaemon";

impl Machine {
    /// False if there were none. A finalizer's body never starts others.
    pub(super) async fn run_finalizers(&self, span: Span) -> Outcome<bool> {
        if !self.runtime().has_pending_finalizers() || self.in_finalizer.replace(true) {
            return Ok(false);
        }
        let daemon = self.thread_named(THREAD_NAME, span).await?;
        let caller = self.current_thread.replace(daemon);
        while self.run_next_finalizer().await? {
            self.ledger().line = span.line;
        }
        self.thread().run(async |daemon| daemon.block(ThreadState::Waiting).await).await;
        self.current_thread.set(caller);
        self.in_finalizer.set(false);
        Ok(true)
    }

    async fn run_next_finalizer(&self) -> Outcome<bool> {
        let (thread, this) = (self.thread(), self.program.this);
        let begun = thread.run(async |daemon| {
            self.repair_for_program();
            let (finalizing, object) = daemon.begin_finalizer()?;
            self.ledger().graph.distrust_last_search();
            Some((finalizing, self.bind(daemon, Holder::LOCAL, this, object)?))
        });
        let Some((finalizing, id)) = begun.await else { return Ok(false) };
        self.ledger().finalized.push(id);
        self.take_step(Action::Finalizing(id)).await;

        let body = self.finalizer_bodies.borrow_mut().remove(&id);
        // Android logs what a finalizer throws, and goes on.
        if let Err(stop @ Stop::Wrong(_)) =
            self.block(body.map_or(&[], |index| &self.program.finalizers[index])).await
        {
            return Err(stop);
        }
        let end = async |daemon: &_| {
            self.repair_for_program();
            self.drop_locals(daemon);
            daemon.end_finalizer(finalizing);
        };
        thread.run(end).await;
        Ok(true)
    }
}
