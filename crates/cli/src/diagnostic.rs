//! A problem or a warning, with its line and a caret, on standard error.

use std::io::Write;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use heapglass_language::{Problem, Span, Warning, source_lines};

/// One for one, so that columns stay true: nothing in a file may steer the terminal.
pub fn printable(text: &str) -> String {
    text.chars()
        .map(|it| if it.is_control() && it != '\t' { char::REPLACEMENT_CHARACTER } else { it })
        .collect()
}

/// Without `source`, only the message.
pub fn print(problem: &Problem, file: &str, source: Option<&str>) {
    print_at(Level::ERROR, &problem.message.en, problem.span, file, source);
}

pub fn warn(warning: &Warning, file: &str, source: Option<&str>) {
    print_at(Level::WARNING, &warning.message.en, warning.span, file, source);
}

fn print_at(level: Level, message: &str, span: Span, file: &str, source: Option<&str>) {
    let Span { line: number, column, length } = span;
    let line =
        source.and_then(|source| source_lines(source).nth(number as usize - 1)).map(printable);
    let mut group = Group::with_title(level.primary_title(message));
    if let Some(line) = &line {
        let offset = |column: u32| {
            line.char_indices().nth(column as usize - 1).map_or(line.len(), |it| it.0)
        };
        let caret = AnnotationKind::Primary.span(offset(column)..offset(column + length));
        group = group.element(
            Snippet::source(line).path(file).line_start(number as usize).annotation(caret),
        );
    }
    // There is nowhere left to report a failure to write this.
    let _ = writeln!(anstream::stderr(), "{}", Renderer::styled().render(&[group]));
}
