//! Which parts of a text an editor colours. No word is reserved, so only its position makes a keyword.

use std::ops::Range;

use serde::Serialize;
use ts_rs::TS;

use crate::completion::{Options, options_after};
use crate::lines::{Words, lines};
use crate::parser::starts_an_assignment;

/// Only a list of names or of flags is longer than this, and it has no keyword further on.
const TOKENS_BEFORE_AN_OPTION: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "lowercase")]
pub enum TokenKind {
    Comment,
    Keyword,
    Field,
    Option,
}

/// It has a line, which counts from 1, a range of code points in that line, and a kind.
pub type Highlight = (usize, usize, usize, TokenKind);

/// `wanted` counts lines from 1.
pub fn highlights(source: &str, wanted: Range<usize>) -> Vec<Highlight> {
    let mut found = Vec::new();
    for (line, number) in lines(source).zip(1..wanted.end).filter(|it| it.1 >= wanted.start) {
        let mut add =
            |range: Range<usize>, kind| found.push((number, range.start, range.end, kind));
        for comment in line.comments {
            add(comment, TokenKind::Comment);
        }
        for statement in &line.statements {
            for (index, token) in statement.tokens.iter().enumerate() {
                if let Some(kind) = kind_of(statement, index) {
                    add(token.range(), kind);
                }
            }
        }
    }
    found
}

fn kind_of(Words { tokens, setup }: &Words, index: usize) -> Option<TokenKind> {
    let (before, token) = (&tokens[..index], &tokens[index]);
    let Some(previous) = before.last() else {
        if setup.is_some() && token.text.starts_with('-') {
            return Some(TokenKind::Option);
        }
        return (token.is_word() && !starts_an_assignment(tokens)).then_some(TokenKind::Keyword);
    };
    if setup.is_some() || token.text.starts_with(|it: char| it.is_ascii_digit()) {
        return Some(TokenKind::Option);
    }
    if previous.is(".") {
        return token.is_word().then_some(TokenKind::Field);
    }
    if token.text == "new" && (previous.is("=") || previous.is("(")) {
        return Some(TokenKind::Keyword);
    }
    let is_listed = index < TOKENS_BEFORE_AN_OPTION
        && match options_after(before) {
            Options::Required(labels) | Options::Optional(labels) => labels.contains(&&*token.text),
            Options::None => false,
        };
    let is_modifier = token.text == "finalizable" && index > 1 && tokens[0].is("new");
    (is_listed || is_modifier || token.text == "null").then_some(TokenKind::Option)
}
