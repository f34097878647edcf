//! Writing the `disable` and `enable` statements behind the page's switches.

use serde::Serialize;
use ts_rs::TS;

use super::setup::with_setup_apart;
use super::{EditedText, open_block, texts};
use crate::lines::{Line, Words, lines};

#[derive(Debug, PartialEq, Serialize, TS)]
#[serde(rename_all = "lowercase")]
pub enum SwitchEdit {
    Made(EditedText),
    /// This statement has to run at the step that is on show.
    Insert(String),
}

fn is_disabled<'a>(lines: impl Iterator<Item = &'a Line<'a>>, safeguard: &str) -> bool {
    let switches = lines.flat_map(|line| &line.statements).filter_map(Words::switch);
    switches.filter(|it| it.0 == safeguard).last().is_some_and(|it| it.1)
}

/// A switch acts before the first race if there is one, and otherwise after `running_line`.
pub fn flip_switch(source: &str, running_line: usize, safeguard: &str) -> SwitchEdit {
    let all = Vec::from_iter(lines(source));
    let race = all.iter().position(|line| line.has(&["gc", "race"]));
    let (head, tail) = all.split_at(race.unwrap_or(running_line).min(all.len()));
    let was_disabled = is_disabled(head.iter(), safeguard);
    let statement = format!("{} {safeguard}", if was_disabled { "enable" } else { "disable" });

    // A switch that nothing has followed is taken back, if that is all that it takes.
    let switch_on = |line: &Line| line.only().and_then(Words::switch);
    let latest = head
        .iter()
        .enumerate()
        .rev()
        .take_while(|(_, line)| line.statements.is_empty() || switch_on(line).is_some())
        .find(|(_, line)| switch_on(line).is_some_and(|it| it.0 == safeguard));
    let mut kept = texts(head);
    match latest {
        Some((index, _)) if is_disabled(head[..index].iter(), safeguard) != was_disabled => {
            _ = kept.remove(index)
        }
        _ if race.is_some() => kept.push(&statement),
        _ => return SwitchEdit::Insert(statement),
    }
    SwitchEdit::Made(EditedText::join(kept, texts(tail)))
}

/// Puts `statement` before line `number`, or before the block that it is in.
pub fn insert_before(source: &str, number: usize, statement: &str) -> EditedText {
    let all = Vec::from_iter(lines(source));
    let index = number.clamp(1, all.len()) - 1;
    let index = open_block(&all[..index]).unwrap_or(index);
    let (line, mut head) = (&all[index], texts(&all[..index]));
    // Set-up on the same line must stay first.
    let mut pieces = with_setup_apart(line);
    let rest = pieces.pop();
    head.extend(pieces.into_iter().chain([statement]));
    EditedText::join(head, rest.into_iter().chain(texts(&all[index + 1..])))
}
