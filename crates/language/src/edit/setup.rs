//! Rewriting a scenario's set-up for another collector.

use heapglass_gc::CollectorType;
use serde::Serialize;
use ts_rs::TS;

use crate::lines::{Line, lines};
use crate::setup::SetupKeyword;
use crate::{Choice, parse};

#[derive(Debug, PartialEq, Serialize, TS)]
pub struct CollectorChange {
    pub source: String,
    /// The flags and statements that the new collector refuses, and that have been taken out.
    pub removed: Vec<String>,
}

/// Sets the `collector` and `android` statements, and adds those that are needed.
pub fn with_collector(source: &str, collector: CollectorType, android: &str) -> String {
    let is_default = collector.versions()[0].name() == android;
    let (collector_line, android_line) =
        (format!("collector {}", collector.name()), format!("android {android}"));
    let mut rewritten = Vec::new();
    let (mut after_collector, mut has_android, mut after_heading) = (None, false, 0);
    for line in lines(source) {
        let mut text = line.text.to_owned();
        // The last goes first, so that the ranges of the others stay true.
        for statement in line.statements.iter().rev() {
            let value = match statement.setup {
                Some(SetupKeyword::Collector) => {
                    after_collector.get_or_insert(rewritten.len() + 1);
                    collector.name()
                }
                Some(SetupKeyword::Android) => {
                    has_android = true;
                    android
                }
                _ => continue,
            };
            if let Some(old) = statement.tokens.get(1) {
                text = Line { text: &text, statements: Vec::new(), comments: Vec::new() }
                    .replaced(old.range(), value);
            }
        }
        if after_heading == rewritten.len()
            && line.statements.is_empty()
            && !line.comments.is_empty()
        {
            after_heading += 1;
        }
        // A bare line for the default version says nothing. One with a comment is the user's own.
        if !(is_default && text == android_line) {
            rewritten.push(text);
        }
    }
    let after_collector = after_collector.unwrap_or_else(|| {
        rewritten.insert(after_heading, collector_line);
        after_heading + 1
    });
    if !is_default && !has_android {
        // It goes above a line that has other statements too, since those must follow all set-up.
        let is_shared = lines(&rewritten[after_collector - 1]).any(|it| it.statements.len() > 1);
        rewritten.insert(after_collector - usize::from(is_shared), android_line);
    }
    rewritten.join("\n")
}

/// Also takes out what the parser then refuses, so that no table of that is needed.
pub fn change_collector(source: &str, collector: CollectorType, android: &str) -> CollectorChange {
    let mut change =
        CollectorChange { source: with_collector(source, collector, android), removed: Vec::new() };
    while let Some(shorter) = without_refused_setting(&change.source, &mut change.removed) {
        change.source = shorter;
    }
    change
}

fn without_refused_setting(source: &str, removed: &mut Vec<String>) -> Option<String> {
    let mut texts = Vec::from_iter(source.split('\n'));
    // What follows the set-up can be long, and has no bearing on it.
    let has_setup = |line: &Line| line.statements.iter().any(|it| it.setup.is_some());
    let (last, _) = lines(source).enumerate().filter(|it| has_setup(&it.1)).last()?;
    let span = parse(&texts[..=last].join("\n"), Choice::default()).err()?.span;
    let index = span.line as usize - 1;
    let line = lines(source).nth(index)?;
    let statement = line.statements.iter().find(|it| it.tokens.iter().any(|it| it.span == span))?;
    let at = statement.tokens.iter().position(|it| it.span == span)?;
    let refused = &statement.tokens[at];
    let flags = statement.tokens.iter().filter(|it| it.text.starts_with('-')).count();

    let rest = match statement.setup? {
        // The options of one flag stand or fall separately.
        SetupKeyword::Flags
            if refused.text.to_ascii_lowercase().starts_with("-xgc:")
                && refused.text.contains(',') =>
        {
            line.replaced(refused.range(), &refused.text.replace(',', " -Xgc:"))
        }
        SetupKeyword::Flags if !refused.text.starts_with('-') => return None,
        SetupKeyword::Flags if flags > 1 => {
            removed.push(refused.text.clone());
            let range = match at {
                0 => refused.range().start..statement.tokens[1].range().start,
                _ => statement.tokens[at - 1].range().end..refused.range().end,
            };
            line.replaced(range, "")
        }
        keyword @ (SetupKeyword::Flags | SetupKeyword::Barrier) => {
            let whole = statement.range();
            let setting =
                if keyword == SetupKeyword::Flags { refused.range() } else { whole.clone() };
            removed.push(line.slice(setting).into());
            let next =
                line.statements.iter().map(|it| it.range().start).find(|&it| it > whole.start);
            line.replaced(whole.start..next.unwrap_or(whole.end), "")
                .trim()
                .trim_end_matches(';')
                .into()
        }
        _ => return None,
    };
    if rest.is_empty() {
        texts.remove(index);
    } else {
        texts[index] = &rest;
    }
    Some(texts.join("\n"))
}
