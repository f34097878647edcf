//! What may come next in a statement.

use heapglass_gc::{CollectorType, ReadBarrier, Safeguard, phase_info};
use heapglass_runtime::flags;
use heapglass_text::Text;
use serde::Serialize;
use ts_rs::TS;

use crate::apps::App;
use crate::expectation::FORMS;
use crate::lexer::{Token, is_word_character};
use crate::lines::{Words, lines};
use crate::new_objects::BUILT_IN_TYPES;
use crate::setup::SetupKeyword;
use crate::vocabulary::*;

#[derive(Debug, Default, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct Completions {
    /// What has been typed of the word, which a completion replaces.
    pub typed: String,
    pub keywords: Vec<Completion>,
    /// What else fits, which only the run knows.
    pub names: Option<NameKind>,
    /// The list opens by itself. Where a line may end or a new name begin, it waits to be asked.
    pub is_offered: bool,
}

#[derive(Debug, Serialize, TS)]
pub struct Completion {
    pub label: &'static str,
    pub detail: Option<Text>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "lowercase")]
pub enum NameKind {
    Variable,
    Field,
    /// A version of Android that the collector has.
    Version,
}

pub(crate) enum Options {
    /// One of these must follow.
    Required(Vec<&'static str>),
    Optional(Vec<&'static str>),
    None,
}

fn names_of<T>(table: &[(&'static str, T)]) -> Vec<&'static str> {
    table.iter().map(|it| it.0).collect()
}

/// The keywords that may follow the first tokens of a statement.
pub(crate) fn options_after(tokens: &[Token]) -> Options {
    let lower = Vec::from_iter(tokens.iter().map(|it| it.text.to_ascii_lowercase()));
    let words = Vec::from_iter(lower.iter().map(String::as_str));
    let is_type = |word: &&str| names_of(&CYCLE_TYPES).contains(word);
    Options::Required(match &words[..] {
        ["gc"] => [&names_of(&CYCLE_TYPES)[..], &PACES, &[CLEAR_SOFT]].concat(),
        ["gc", "start" | "race"] => names_of(&CYCLE_TYPES),
        ["gc", .., last] if is_type(last) => return Options::Optional(vec![CLEAR_SOFT]),
        ["step"] => vec!["to", "until"],
        ["step", "to"] => names_of(&phase_info::names()),
        ["step", "until"] => vec!["scanned"],
        ["collector" | "switch"] => CollectorType::names(),
        ["scale"] => names_of(&SCALES),
        ["barrier"] => names_of(&ReadBarrier::NAMES),
        ["flags"] => flags::completions(),
        ["flags", ..] => return Options::Optional(flags::completions()),
        [flag, ..] if flag.starts_with('-') => return Options::Optional(flags::completions()),
        ["track"] => names_of(&ON_OR_OFF),
        ["workload"] => names_of(&App::NAMES),
        ["root"] => names_of(&root_holders()),
        ["let", _, "="] => return Options::Optional(vec!["get"]),
        ["int", _, "="] => vec!["address"],
        ["load", _] => vec!["by"],
        ["disable" | "enable"] => names_of(&Safeguard::NAMES),
        ["expect"] => names_of(&FORMS),
        ["expect", "card", _] => names_of(&cards()),
        ["expect", "space", _] => names_of(&spaces()),
        ["new", _, .., "in"] => names_of(&SPACES_FOR_NEW),
        ["new", .., ":"] => [&["Node"][..], &BUILT_IN_TYPES].concat(),
        ["new", ..] if words.contains(&":") && !matches!(words[words.len() - 1], "(" | "[") => {
            return Options::Optional(vec!["finalizable", "in"]);
        }
        _ => return Options::None,
    })
}

/// `before` is the text up to the caret. The result is `None` in a comment.
pub fn completions(before: &str) -> Option<Completions> {
    let line = lines(before).last()?;
    let length = line.text.chars().count();
    if line.comments.last().is_some_and(|it| it.end == length) {
        return None;
    }
    let is_open = |it: &&Words| {
        let rest = line.slice(it.range().end..length);
        !rest.contains([';', '；']) && !it.tokens.iter().any(|it| it.is("{") || it.is("}"))
    };
    let statement = line.statements.last().filter(is_open);
    let is_flags = statement.is_some_and(|it| it.setup == Some(SetupKeyword::Flags));
    let typed = line
        .text
        .rsplit(
            |it: char| {
                if is_flags { it.is_whitespace() } else { !is_word_character(it) && it != '-' }
            },
        )
        .next()?;
    let start = length - typed.chars().count();
    let tokens = statement.map_or(&[][..], |it| &it.tokens);
    let earlier = &tokens[..tokens.partition_point(|it| it.range().end <= start)];

    let is_typing = !typed.is_empty();
    let plain = |labels: Vec<_>| {
        let detail = |label| CollectorType::from_name(label).map(|it| it.spec().title.into());
        labels.into_iter().map(|label| Completion { label, detail: detail(label) }).collect()
    };
    let (keywords, names, is_offered) = match (earlier, options_after(earlier)) {
        ([], _) if is_flags && typed.starts_with('-') => (plain(flags::completions()), None, true),
        ([], _) => {
            let statement =
                |&(label, help): &(_, [_; 2])| Completion { label, detail: Some(help.into()) };
            (STATEMENTS.iter().map(statement).collect(), Some(NameKind::Variable), is_typing)
        }
        ([.., last], _) if last.is(".") => (Vec::new(), Some(NameKind::Field), true),
        ([only], _) if only.is("android") => (Vec::new(), Some(NameKind::Version), true),
        (_, Options::Required(labels)) => (plain(labels), None, true),
        ([first, ..], Options::Optional(labels)) => {
            (plain(labels), first.is("let").then_some(NameKind::Variable), is_typing)
        }
        ([first, ..], Options::None) => {
            let declares = first.is("new") || first.is("class");
            (Vec::new(), Some(NameKind::Variable), is_typing && !declares)
        }
    };
    Some(Completions { typed: typed.into(), keywords, names, is_offered })
}
