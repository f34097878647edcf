//! How much one run may do.

use heapglass_language::{Mutation, Pace, Problem, Span, Statement, StatementKind, Type};
use heapglass_text::Text;

use super::Machine;
use crate::progress::Progress;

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

/// Refuses a loop that will pass a limit, unless an `OutOfMemoryError` may end it first.
pub(super) fn check_loop(machine: &Machine, repeat: &Statement) -> Result<(), Problem> {
    let mut work = Work::default();
    work.add(repeat, 1);
    // No cycle can free more than the whole heap.
    let needed_cycles = work.bytes / u64::from(machine.program.options.capacity);
    let limit = if work.links && work.objects > 0 {
        return Ok(());
    } else if work.objects > MAX_OBJECTS as u64 {
        too_many_objects()
    } else if work.statements > MAX_STATEMENTS {
        too_many_statements()
    } else if work.ordered_cycles.max(needed_cycles) > MAX_CYCLES as u64 {
        too_many_cycles()
    } else {
        return Ok(());
    };
    Err(repeat.span.wrong(text!("This loop would pass the limit of {limit}.", "这个循环会超过 {limit}的上限。"; limit)))
}

pub fn progress(machine: &Machine) -> Progress {
    let (recording, statements) = (machine.recording(), machine.statements_run.get());
    let cycles = recording.history.cycles.len() as u64;
    let shares = [
        statements * 100 / MAX_STATEMENTS,
        recording.history.steps * 100 / MAX_STEPS,
        (recording.graph.objects_ever() * 100 / MAX_OBJECTS) as u64,
        cycles * 100 / MAX_CYCLES as u64,
    ];
    let percent_of_limit = shares.into_iter().fold(0, u64::max).min(100);
    Progress { line: recording.line, statements, cycles, percent_of_limit }
}

pub(super) fn count_statement(machine: &Machine, span: Span) -> Result<(), Problem> {
    let recording = &mut *machine.recording();
    recording.line = span.line;
    machine.statements_run.set(machine.statements_run.get() + 1);
    let limit = if machine.statements_run.get() > MAX_STATEMENTS {
        too_many_statements()
    } else if recording.history.steps > MAX_STEPS {
        text!("{MAX_STEPS} steps", "{MAX_STEPS} 步")
    } else if recording.graph.objects_ever() > MAX_OBJECTS {
        too_many_objects()
    } else if recording.history.cycles.len() > MAX_CYCLES {
        too_many_cycles()
    } else {
        return Ok(());
    };
    Err(span.wrong(
        text!("The run has passed its limit of {limit}.", "运行已超过 {limit}的上限。"; limit),
    ))
}
