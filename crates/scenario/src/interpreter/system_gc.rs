//! `System.gc()` and `System.runFinalization()`, as libcore has them.
//!
//! From Android 5 on, `System.gc()` collects only next to a `System.runFinalization()`: at once if
//! that came before it, and otherwise when that comes.

use std::cell::Cell;

use heapglass_language::{ProcessEvent, Span};
use heapglass_text::Text;

use super::{Machine, Outcome, collector, process};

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

pub(super) async fn system_gc(machine: &Machine, span: Span) {
    let defers = machine.program.options.version().defers_system_gc;
    if machine.system_gc.just_ran_finalization.take() || !defers {
        collector::explicit_gc(machine, false).await;
    } else {
        machine.system_gc.deferred.set(Some(span));
        machine.say(deferral()).await;
    }
}

pub(super) async fn run_finalization(machine: &Machine, span: Span) -> Outcome {
    if machine.system_gc.deferred.take().is_some() {
        collector::explicit_gc(machine, false).await;
    }
    process::process_event(machine, span, ProcessEvent::Finalize).await?;
    machine.system_gc.just_ran_finalization.set(true);
    Ok(())
}

pub(super) fn warn_of_deferred_gc(machine: &Machine) {
    let deferred = machine.system_gc.deferred.get();
    machine.diagnostics.borrow_mut().warnings.extend(deferred.map(|span| span.warning(deferral())));
}
