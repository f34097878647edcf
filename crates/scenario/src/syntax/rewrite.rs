//! A scenario's text with its races decided, so that it runs one way only.

use super::lexer::{code_of, source_lines, tokens};
use super::{Program, starts_a_store};

/// `gaps` has an entry for each of the program's races. Comments and layout stay as they are.
pub(crate) fn with_schedules(
    source: &str,
    program: &Program,
    gaps: &[Vec<u64>],
    collector: Option<&str>,
) -> String {
    let mut text = collector.map_or(String::new(), |name| format!("collector {name}\n"));
    let mut races = program.races.iter().zip(gaps).peekable();
    for (line, number) in source_lines(source).zip(1..) {
        let words = tokens(&code_of(line), number);
        let is = |keyword: &str| {
            !starts_a_store(&words)
                && words.first().is_some_and(|first| first.text.eq_ignore_ascii_case(keyword))
        };
        if is("schedule") || is("collector") && collector.is_some() {
            continue;
        }
        text.extend([line, "\n"]);
        if let Some((_, gaps)) = races.next_if(|(race, _)| race.line == number)
            && !gaps.is_empty()
        {
            let indent = &line[..line.len() - line.trim_start().len()];
            let gaps: Vec<_> = gaps.iter().map(u64::to_string).collect();
            text += &format!("{indent}  schedule {}\n", gaps.join(" "));
        }
    }
    text
}
