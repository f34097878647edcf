//! How much one run may do.

use super::Machine;
use crate::syntax::{Mutation, Pace, Statement, StatementKind};
use crate::{Problem, Span, Text};

const MAX_STATEMENTS: u64 = 20_000_000;
const MAX_STEPS: u64 = 100_000_000;
/// Their records must fit in a threaded page's memory, beside the heap.
const MAX_OBJECTS: usize = 4_000_000;
const MAX_CYCLES: usize = 100_000;

fn too_many_statements() -> Text {
    text!("{MAX_STATEMENTS} statements", "{MAX_STATEMENTS} 条语句")
}

/// `None` if an `OutOfMemoryError` may end it early.
fn statements_in(statement: &Statement) -> Option<u64> {
    match &statement.kind {
        StatementKind::Mutate(Mutation::New(_) | Mutation::LoadClass(..) | Mutation::Intern(_)) => {
            None
        }
        StatementKind::Gc { pace: Pace::Race(_), .. } => None,
        StatementKind::Repeat(count, body) => {
            let each = body
                .iter()
                .try_fold(0u64, |sum, it| Some(sum.saturating_add(statements_in(it)?)))?;
            Some(each.saturating_mul(*count).saturating_add(1))
        }
        _ => Some(1),
    }
}

impl Machine {
    /// A loop that is sure to pass the limit is refused before it starts.
    pub(super) fn check_loop(&self, repeat: &Statement) -> Result<(), Problem> {
        if statements_in(repeat).is_none_or(|count| count <= MAX_STATEMENTS) {
            return Ok(());
        }
        let limit = too_many_statements();
        Err(repeat.span.wrong(text!("This loop would pass the limit of {limit}.", "这个循环会超过 {limit}的上限。"; limit)))
    }

    pub(super) fn count_statement(&self, span: Span) -> Result<(), Problem> {
        let ledger = &mut *self.ledger();
        ledger.line = span.line;
        self.statements_run.set(self.statements_run.get() + 1);
        let limit = match () {
            () if self.statements_run.get() > MAX_STATEMENTS => too_many_statements(),
            () if ledger.history.steps > MAX_STEPS => text!("{MAX_STEPS} steps", "{MAX_STEPS} 步"),
            () if ledger.graph.objects_ever() > MAX_OBJECTS => {
                text!("{MAX_OBJECTS} objects", "{MAX_OBJECTS} 个对象")
            }
            () if ledger.history.cycles.len() > MAX_CYCLES => {
                text!("{MAX_CYCLES} cycles", "{MAX_CYCLES} 次回收")
            }
            () => return Ok(()),
        };
        Err(span.wrong(
            text!("The run has passed its limit of {limit}.", "运行已超过 {limit}的上限。"; limit),
        ))
    }
}
