//! Changes to a text that leave its comments and its layout as they are.

mod insert;
mod schedules;
mod setup;
mod switches;

pub use insert::{Insertion, LineProgress, insert_after};
pub use schedules::with_schedules;
use serde::Serialize;
pub use setup::{CollectorChange, change_collector, with_collector};
pub use switches::{SwitchEdit, flip_switch, insert_before};
use ts_rs::TS;

use crate::lines::Line;

#[derive(Debug, PartialEq, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct EditedText {
    pub source: String,
    /// The change has been made once this line has run.
    pub last_line: usize,
}

impl EditedText {
    fn join<'a>(mut head: Vec<&'a str>, tail: impl IntoIterator<Item = &'a str>) -> Self {
        let last_line = head.len();
        head.extend(tail);
        Self { source: head.join("\n"), last_line }
    }
}

fn texts<'a>(lines: &[Line<'a>]) -> Vec<&'a str> {
    lines.iter().map(|line| line.text).collect()
}

/// The index of the line that opens the outermost block that is still open after `lines`.
fn open_block(lines: &[Line]) -> Option<usize> {
    let (mut depth, mut opening) = (0, 0);
    for (index, line) in lines.iter().enumerate() {
        if depth == 0 {
            opening = index;
        }
        for token in line.statements.iter().flat_map(|it| &it.tokens) {
            depth += i32::from(token.is("{")) - i32::from(token.is("}"));
        }
    }
    (depth > 0).then_some(opening)
}
