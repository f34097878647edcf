//! Inserting statements so that they run at a given step of a line.

use serde::Serialize;
use ts_rs::TS;

use super::{EditedText, open_block, texts};
use crate::cursor::Cursor;
use crate::lines::{Line, lines};
use crate::vocabulary::{CLEAR_SOFT, CYCLE_TYPES};

/// How far a line has run.
#[derive(Clone, Copy)]
pub enum LineProgress {
    Done,
    /// It began a cycle, which has taken this many steps after its first.
    Collecting(u64),
    /// It has let a cycle that was running already take this many steps.
    Waiting(u64),
    /// It is in the middle of something else.
    Busy,
}

#[derive(Debug, PartialEq, Serialize, TS)]
#[serde(rename_all = "kebab-case")]
pub enum Insertion {
    Made(EditedText),
    /// A block decides for itself when its statements run.
    InBlock,
    Indivisible,
}

/// `number` counts lines from 1. A line that is under way is cut in two around `statements`.
pub fn insert_after(
    source: &str,
    number: usize,
    progress: LineProgress,
    statements: &str,
) -> Insertion {
    let all = Vec::from_iter(lines(source));
    let Some((through, following)) = all.split_at_checked(number) else {
        return Insertion::Indivisible;
    };
    if open_block(through).is_some() {
        return Insertion::InBlock;
    }
    let Some((line, earlier)) = through.split_last() else { return Insertion::Indivisible };
    let Some(Cut { done, steps, rest }) = cut(line, progress) else {
        return Insertion::Indivisible;
    };
    let steps = (steps > 0).then(|| format!("step {steps}"));
    let mut head = texts(earlier);
    head.extend(done.as_deref().into_iter().chain(steps.as_deref()).chain(statements.lines()));
    Insertion::Made(EditedText::join(head, rest.as_deref().into_iter().chain(texts(following))))
}

/// A line becomes `done`, then `step N`, then the new statements, and then `rest`.
struct Cut {
    done: Option<String>,
    steps: u64,
    rest: Option<String>,
}

fn cut(line: &Line, progress: LineProgress) -> Option<Cut> {
    match progress {
        LineProgress::Done | LineProgress::Collecting(_) if line.ends_in_comment => None,
        LineProgress::Done => Some(Cut { done: Some(line.text.into()), steps: 0, rest: None }),
        LineProgress::Collecting(steps) => {
            Some(Cut { done: Some(as_gc_start(line)?), steps, rest: Some("gc finish".into()) })
        }
        LineProgress::Waiting(steps) => Some(Cut {
            done: None,
            steps,
            rest: with_fewer_steps(line, steps).or(Some(line.text.into())),
        }),
        LineProgress::Busy => None,
    }
}

fn as_gc_start(line: &Line) -> Option<String> {
    let statement = line.only()?;
    let mut words = Cursor::new(&statement.tokens);
    words.require("gc").ok()?;
    let gc_type = CYCLE_TYPES.iter().map(|it| it.0).find(|it| words.eat(it)).unwrap_or("full");
    let clear_soft = if words.eat(CLEAR_SOFT) { " clear-soft" } else { "" };
    words.finish().ok()?;
    Some(line.replaced(statement.range(), &format!("gc start {gc_type}{clear_soft}")))
}

fn with_fewer_steps(line: &Line, taken: u64) -> Option<String> {
    let [_, count] = &line.only().filter(|it| it.starts_with(&["step"]))?.tokens[..] else {
        return None;
    };
    let left = count.text.parse::<u64>().ok()?.saturating_sub(taken);
    Some(line.replaced(count.range(), &left.to_string()))
}
