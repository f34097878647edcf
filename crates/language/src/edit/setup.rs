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

/// Gives each set-up statement that shares its line with others a line of its own.
pub(super) fn with_setup_apart<'a>(line: &'a Line) -> Vec<&'a str> {
    let count = line.statements.iter().take_while(|it| it.setup.is_some()).count();
    let (apart, rest) =
        line.statements.split_at(count.min(line.statements.len().saturating_sub(1)));
    if apart.is_empty() {
        return vec![line.text];
    }
    // The first and the last keep the ends of the line, where a comment may close or open.
    let starts = [0].into_iter().chain(apart[1..].iter().map(|it| it.range().start));
    let pieces = starts.zip(apart).map(|(start, it)| line.slice(start..it.range().end));
    pieces.chain([line.slice(rest[0].range().start..usize::MAX)]).collect()
}

/// Sets the `collector` and `android` statements, and adds those that are needed.
pub fn with_collector(source: &str, collector: CollectorType, android: &str) -> String {
    let apart =
        Vec::from_iter(lines(source).map(|line| with_setup_apart(&line).join("\n"))).join("\n");
    let is_default = collector.versions()[0].name() == android;
    let android_line = format!("android {android}");
    let mut rewritten = Vec::new();
    let (mut android_at, mut has_android, mut after_heading) = (None, false, 0);
    let mut is_in_heading = true;
    for line in lines(&apart) {
        let with_value = |value| match line.only().and_then(|it| it.tokens.get(1)) {
            Some(old) => line.replaced(old.range(), value),
            None => line.text.into(),
        };
        let text = match line.only().and_then(|it| it.setup) {
            Some(SetupKeyword::Collector) => {
                android_at.get_or_insert(rewritten.len() + usize::from(!line.ends_in_comment));
                with_value(collector.name())
            }
            Some(SetupKeyword::Android) => {
                has_android = true;
                with_value(android)
            }
            _ => line.text.into(),
        };
        is_in_heading &= line.statements.is_empty() && !line.comments.is_empty();
        if is_in_heading && !line.ends_in_comment {
            after_heading = rewritten.len() + 1;
        }
        // A bare line for the default version says nothing. One with a comment is the user's own.
        if !(is_default && text == android_line) {
            rewritten.push(text);
        }
    }
    let android_at = android_at.unwrap_or_else(|| {
        rewritten.insert(after_heading, format!("collector {}", collector.name()));
        after_heading + 1
    });
    if !is_default && !has_android {
        rewritten.insert(android_at, android_line);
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
    let statement = line.only()?;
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
            line.replaced(whole, "").trim().trim_start_matches(';').trim_start().into()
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
