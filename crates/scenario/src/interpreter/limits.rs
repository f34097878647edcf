//! How much one run may do.

use super::Machine;
use crate::progress::Progress;
use crate::syntax::{Mutation, Pace, Statement, StatementKind, Type};
use crate::{Problem, Span, Text};

const MAX_STATEMENTS: u64 = 20_000_000;
const MAX_STEPS: u64 = 100_000_000;
/// Their records must fit in a threaded page's memory, beside the heap.
const MAX_OBJECTS: usize = 4_000_000;
const MAX_CYCLES: usize = 100_000;

fn too_many_objects() -> Text {
    text!("{MAX_OBJECTS} objects", "{MAX_OBJECTS} 个对象")
}

fn too_many_statements() -> Text {
    text!("{MAX_STATEMENTS} statements", "{MAX_STATEMENTS} 条语句")
}

fn too_many_cycles() -> Text {
    text!("{MAX_CYCLES} cycles", "{MAX_CYCLES} 次回收")
}

/// The least that some statements do, if they come to their end.
#[derive(Default)]
struct Work {
    statements: u64,
    objects: u64,
    /// In arrays and strings.
    bytes: u64,
    ordered_cycles: u64,
    /// They may hold on to more and more of their objects.
    links: bool,
}

impl Work {
    fn add(&mut self, statement: &Statement, times: u64) {
        self.statements = self.statements.saturating_add(times);
        match &statement.kind {
            StatementKind::Repeat(count, body) => {
                body.iter().for_each(|inner| self.add(inner, times.saturating_mul(*count)))
            }
            StatementKind::Mutate(Mutation::New(new)) => {
                let objects = times.saturating_mul(new.names.len() as u64);
                let bytes_each = match new.of {
                    Type::ByteArray(length) | Type::String(length) => u64::from(length),
                    Type::IntArray(length) | Type::ObjectArray(length) => 4 * u64::from(length),
                    _ => 0,
                };
                self.objects = self.objects.saturating_add(objects);
                self.bytes = self.bytes.saturating_add(objects.saturating_mul(bytes_each));
                self.links |=
                    new.finalizable || matches!(new.of, Type::Reference(..) | Type::ClassLoader);
            }
            StatementKind::Mutate(
                Mutation::Store { .. }
                | Mutation::LoadClass(..)
                | Mutation::Intern(_)
                | Mutation::Lock { .. },
            )
            | StatementKind::Gc { pace: Pace::Race(_), .. } => self.links = true,
            StatementKind::Gc { .. } => {
                self.ordered_cycles = self.ordered_cycles.saturating_add(times)
            }
            _ => {}
        }
    }
}

impl Machine {
    /// Refuses a loop that will pass a limit, unless an `OutOfMemoryError` may end it first.
    pub(super) fn check_loop(&self, repeat: &Statement) -> Result<(), Problem> {
        let mut work = Work::default();
        work.add(repeat, 1);
        // No cycle can free more than the whole heap.
        let needed_cycles = work.bytes / u64::from(self.program.options.capacity);
        let limit = match () {
            () if work.links && work.objects > 0 => return Ok(()),
            () if work.objects > MAX_OBJECTS as u64 => too_many_objects(),
            () if work.statements > MAX_STATEMENTS => too_many_statements(),
            () if work.ordered_cycles.max(needed_cycles) > MAX_CYCLES as u64 => too_many_cycles(),
            () => return Ok(()),
        };
        Err(repeat.span.wrong(text!("This loop would pass the limit of {limit}.", "这个循环会超过 {limit}的上限。"; limit)))
    }

    pub fn progress(&self) -> Progress {
        let (ledger, statements) = (self.ledger(), self.statements_run.get());
        let cycles = ledger.history.cycles.len() as u64;
        let shares = [
            statements * 100 / MAX_STATEMENTS,
            ledger.history.steps * 100 / MAX_STEPS,
            (ledger.graph.objects_ever() * 100 / MAX_OBJECTS) as u64,
            cycles * 100 / MAX_CYCLES as u64,
        ];
        let percent_of_limit = shares.into_iter().fold(0, u64::max).min(100);
        Progress { line: ledger.line, statements, cycles, percent_of_limit }
    }

    pub(super) fn count_statement(&self, span: Span) -> Result<(), Problem> {
        let ledger = &mut *self.ledger();
        ledger.line = span.line;
        self.statements_run.set(self.statements_run.get() + 1);
        let limit = match () {
            () if self.statements_run.get() > MAX_STATEMENTS => too_many_statements(),
            () if ledger.history.steps > MAX_STEPS => text!("{MAX_STEPS} steps", "{MAX_STEPS} 步"),
            () if ledger.graph.objects_ever() > MAX_OBJECTS => too_many_objects(),
            () if ledger.history.cycles.len() > MAX_CYCLES => too_many_cycles(),
            () => return Ok(()),
        };
        Err(span.wrong(
            text!("The run has passed its limit of {limit}.", "运行已超过 {limit}的上限。"; limit),
        ))
    }
}
