//! `System.gc()` and `System.runFinalization()`, as libcore has them.
//!
//! From Android 5 on, `System.gc()` collects only next to a `System.runFinalization()`: at once if
//! that came before it, and otherwise when that comes.

use std::cell::Cell;

use super::{Machine, Outcome};
use crate::syntax::ProcessEvent;
use crate::{Span, Text};

#[derive(Default)]
pub(super) struct SystemGc {
    /// libcore's `runGC`, as the call that set it.
    deferred: Cell<Option<Span>>,
    just_ran_finalization: Cell<bool>,
}

fn deferral() -> Text {
    text!(
        "`System.gc()` collects nothing by itself from Android 5 on: it waits for `System.runFinalization()`. `Runtime.getRuntime().gc()` collects at once.",
        "从 Android 5 起，单独调用 `System.gc()` 不会触发回收，要等到 `System.runFinalization()` 才执行。`Runtime.getRuntime().gc()` 则会立即回收。"
    )
}

impl Machine {
    pub(super) async fn system_gc(&self, span: Span) {
        let defers = self.program.options.version().defers_system_gc;
        if self.system_gc.just_ran_finalization.take() || !defers {
            self.explicit_gc(false).await;
        } else {
            self.system_gc.deferred.set(Some(span));
            self.say(deferral()).await;
        }
    }

    pub(super) async fn run_finalization(&self, span: Span) -> Outcome {
        if self.system_gc.deferred.take().is_some() {
            self.explicit_gc(false).await;
        }
        self.process_event(span, ProcessEvent::Finalize).await?;
        self.system_gc.just_ran_finalization.set(true);
        Ok(())
    }

    pub(super) fn warn_of_deferred_gc(&self) {
        let deferred = self.system_gc.deferred.get();
        self.warnings.borrow_mut().extend(deferred.map(|span| span.warning(deferral())));
    }
}
