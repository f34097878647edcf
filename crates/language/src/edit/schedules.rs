//! A scenario's text with its races decided, so that it runs one way only.

use crate::Program;
use crate::lexer::{Comments, Token, source_lines, statements};
use crate::parser::starts_an_assignment;

/// `gaps` has an entry for each of the program's races. Comments and layout stay as they are.
pub fn with_schedules(
    source: &str,
    program: &Program,
    gaps: &[Vec<u64>],
    collector: Option<&str>,
) -> String {
    let mut text = collector.map_or(String::new(), |name| format!("collector {name}\n"));
    let mut races = program.races.iter().zip(gaps).peekable();
    let mut comments = Comments::default();
    let is_replaced = |words: &[Token]| {
        let is = |keyword| words[0].text.eq_ignore_ascii_case(keyword);
        !starts_an_assignment(words) && (is("schedule") || is("collector") && collector.is_some())
    };
    for (line, number) in source_lines(source).zip(1..) {
        let code = comments.code_of(line, number);
        let mut all: Vec<_> = statements(&code, number).map(|it| it.tokens()).collect();
        all.retain(|words| !words.is_empty());
        let is_alone = all.len() == 1 && comments.open.is_none();
        if is_alone && is_replaced(&all[0]) && !line.contains("*/") {
            continue;
        }
        let (mut characters, mut written, mut next_line) = (line.chars(), 0, String::new());
        for words in &all {
            let span = words[0].span.through(words[words.len() - 1].span);
            let start = span.column as usize - 1;
            text.extend(characters.by_ref().take(start - written));
            let statement: String = characters.by_ref().take(span.length as usize).collect();
            written = start + span.length as usize;
            if !is_replaced(words) {
                text += &statement;
            }
            let race = races.next_if(|(race, _)| race.opening == span);
            if let Some((_, gaps)) = race.filter(|(_, gaps)| !gaps.is_empty()) {
                let gaps = gaps.iter().map(u64::to_string).collect::<Vec<_>>().join(" ");
                let indent = &line[..line.len() - line.trim_start().len()];
                if is_alone {
                    next_line = format!("{indent}  schedule {gaps}\n")
                } else {
                    text += &format!(" schedule {gaps};")
                }
            }
        }
        text.extend(characters.chain(['\n']));
        text += &next_line;
    }
    text
}
