//! A text as lines of statements, for whatever must make sense of one that may not parse.

use std::ops::Range;

use serde::Serialize;
use ts_rs::TS;

use crate::cursor::Cursor;
use crate::lexer::{self, Comments, Token};
use crate::parser::{set_up_keyword, starts_an_assignment};
use crate::setup::SetupKeyword;

pub(crate) struct Line<'a> {
    pub text: &'a str,
    pub statements: Vec<Words>,
    /// These count characters, as do all ranges here.
    pub comments: Vec<Range<usize>>,
    /// A new line after this one would be inside a `/* */`.
    pub ends_in_comment: bool,
}

/// One statement's tokens, of which there is at least one. Set-up is split at white space only.
pub(crate) struct Words {
    pub tokens: Vec<Token>,
    pub setup: Option<SetupKeyword>,
}

/// A text that ends with a line break ends with an empty line, so that joining them gives it back.
pub(crate) fn lines(source: &str) -> impl Iterator<Item = Line<'_>> {
    let mut comments = Comments::default();
    source.split('\n').zip(1..).map(move |(text, number)| {
        let code = comments.code_of(text, number);
        let statements = lexer::statements(&code, number).filter_map(|piece| {
            let tokens = piece.tokens();
            tokens.first()?;
            let setup = set_up_keyword(&mut Cursor::new(&tokens))
                .filter(|_| !starts_an_assignment(&tokens));
            Some(Words { tokens: if setup.is_some() { piece.raw_words() } else { tokens }, setup })
        });
        Line {
            text,
            statements: statements.collect(),
            comments: comments.ranges.clone(),
            ends_in_comment: comments.open.is_some(),
        }
    })
}

impl Token {
    pub(crate) fn range(&self) -> Range<usize> {
        let start = self.span.column as usize - 1;
        start..start + self.span.length as usize
    }
}

impl Words {
    /// Whether it is a statement that starts with `keywords`. No word is reserved, so a store may too.
    pub fn starts_with(&self, keywords: &[&str]) -> bool {
        !starts_an_assignment(&self.tokens) && Cursor::new(&self.tokens).eat_all(keywords)
    }

    pub fn range(&self) -> Range<usize> {
        self.tokens[0].range().start..self.tokens[self.tokens.len() - 1].range().end
    }

    /// The safeguard that a `disable` or an `enable` names, and whether it is disabled.
    pub fn switch(&self) -> Option<(String, bool)> {
        let [_, safeguard] = &self.tokens[..] else { return None };
        let disables = self.starts_with(&["disable"]);
        (disables || self.starts_with(&["enable"]))
            .then(|| (safeguard.text.to_ascii_lowercase(), disables))
    }
}

impl Line<'_> {
    fn offset(&self, characters: usize) -> usize {
        self.text.char_indices().nth(characters).map_or(self.text.len(), |it| it.0)
    }

    pub fn slice(&self, range: Range<usize>) -> &str {
        &self.text[self.offset(range.start)..self.offset(range.end)]
    }

    pub fn replaced(&self, range: Range<usize>, with: &str) -> String {
        [self.slice(0..range.start), with, self.slice(range.end..usize::MAX)].concat()
    }

    pub fn has(&self, keywords: &[&str]) -> bool {
        self.statements.iter().any(|it| it.starts_with(keywords))
    }

    /// Its statement, if it has exactly one.
    pub fn only(&self) -> Option<&Words> {
        self.statements.first().filter(|_| self.statements.len() == 1)
    }
}

/// What the page shows of a text beside its run. Lines count from 1.
#[derive(Default, Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct TextOutline {
    /// The line of the first `gc race`.
    pub race: Option<u32>,
    /// The lines that start with `expect`.
    pub expectations: Vec<u32>,
    /// For each line that ends in a comment, the line and how many code points come before that.
    pub comments: Vec<(u32, usize)>,
    /// Each `disable` and `enable` has its line, its safeguard, and whether it disables that.
    pub switches: Vec<(u32, String, bool)>,
}

impl TextOutline {
    pub fn of(source: &str) -> Self {
        let mut outline = Self::default();
        for (line, number) in lines(source).zip(1..) {
            if line.has(&["gc", "race"]) {
                outline.race.get_or_insert(number);
            }
            if line.statements.first().is_some_and(|it| it.starts_with(&["expect"])) {
                outline.expectations.push(number);
            }
            let last =
                line.comments.last().filter(|it| line.slice(it.end..usize::MAX).trim().is_empty());
            outline.comments.extend(last.map(|it| (number, it.start)));
            let switches = line.statements.iter().filter_map(Words::switch);
            outline.switches.extend(switches.map(|(name, disables)| (number, name, disables)));
        }
        outline
    }
}
