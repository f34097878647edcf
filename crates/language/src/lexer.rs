//! Lines into statements, and those into tokens.

use std::ops::Range;

use crate::Span;

#[derive(Clone, Debug)]
pub(crate) struct Token {
    /// A run of letters, digits, `_` and inner hyphens; or one other character.
    pub text: String,
    pub span: Span,
}

impl Token {
    pub fn is(&self, keyword: &str) -> bool {
        self.text.eq_ignore_ascii_case(keyword)
    }

    pub fn is_word(&self) -> bool {
        self.text.starts_with(is_word_character)
    }
}

pub(crate) fn is_word_character(character: char) -> bool {
    unicode_ident::is_xid_continue(character)
}

/// What a Chinese keyboard or a web page makes of ASCII, back to ASCII. One for one, so that
/// columns stay true.
fn normalize(character: char) -> char {
    match character {
        '\u{FF01}'..='\u{FF5E}' => char::from((character as u32 - 0xFEE0) as u8),
        '。' => '.',
        '【' => '[',
        '】' => ']',
        '「' | '『' => '{',
        '」' | '』' => '}',
        '\u{2010}'..='\u{2014}' | '\u{2212}' => '-',
        '\u{200B}' | '\u{2060}' | '\u{FEFF}' => ' ',
        _ => character,
    }
}

/// Lines as a `Span` counts them: each ends at LF, CRLF or a lone CR.
pub fn source_lines(source: &str) -> impl Iterator<Item = &str> {
    source.trim_start_matches('\u{FEFF}').lines().flat_map(|line| line.split('\r'))
}

/// Takes the comments out of one line after another.
#[derive(Default)]
pub(crate) struct Comments {
    /// Where the `/*` is that has no `*/` yet.
    pub open: Option<Span>,
    /// The characters of the last line that were comment.
    pub ranges: Vec<Range<usize>>,
}

impl Comments {
    /// The line's characters, up to a `#` or `//`, and with spaces for what is in `/* */`.
    pub fn code_of(&mut self, line: &str, number: u32) -> Vec<char> {
        let (mut code, mut rest) = (Vec::new(), line.chars().map(normalize).peekable());
        self.ranges.clear();
        let mut start = 0;
        while let Some(character) = rest.next() {
            match (self.open, character, rest.peek()) {
                (None, '#', _) | (None, '/', Some('/')) => {
                    self.ranges.push(code.len()..line.chars().count());
                    break;
                }
                (None, '/', Some('*')) => {
                    start = code.len();
                    self.open = Some(Span { line: number, column: start as u32 + 1, length: 2 });
                    rest.next();
                    code.extend([' ', ' ']);
                }
                (Some(_), '*', Some('/')) => {
                    self.open = None;
                    rest.next();
                    code.extend([' ', ' ']);
                    self.ranges.push(start..code.len());
                }
                (None, ..) => code.push(character),
                (Some(_), ..) => code.push(' '),
            }
        }
        if self.open.is_some() {
            self.ranges.push(start..code.len());
        }
        code
    }
}

/// The characters of one statement.
#[derive(Clone, Copy)]
pub(crate) struct Piece<'a> {
    code: &'a [char],
    line: u32,
    /// How many characters of the line come before it.
    offset: usize,
}

/// A statement ends at `;`, after `{`, and on both sides of `}`. Some pieces are blank.
pub(crate) fn statements(code: &[char], line: u32) -> impl Iterator<Item = Piece<'_>> {
    let go_together =
        |&left: &char, &right: &char| !matches!(left, ';' | '{' | '}') && right != '}';
    code.chunk_by(go_together).scan(0, move |next, code| {
        let offset = std::mem::replace(next, *next + code.len());
        Some(Piece { code: code.strip_suffix(&[';']).unwrap_or(code), line, offset })
    })
}

impl Piece<'_> {
    pub fn tokens(self) -> Vec<Token> {
        let code = self.code;
        self.split(|at| {
            let joins = |at: usize| is_word_character(code[at - 1]) && is_word_character(code[at]);
            let is_inner_hyphen = |at: usize| {
                let between = at > 0 && at + 1 < code.len() && code[at] == '-';
                between && is_word_character(code[at - 1]) && is_word_character(code[at + 1])
            };
            joins(at) || is_inner_hyphen(at) || is_inner_hyphen(at - 1)
        })
    }

    /// Split at white space only, for flags and version numbers.
    pub fn raw_words(self) -> Vec<Token> {
        self.split(|at| !self.code[at].is_whitespace())
    }

    fn split(self, continues_at: impl Fn(usize) -> bool) -> Vec<Token> {
        let (Self { code, line, offset }, mut tokens, mut at) = (self, Vec::new(), 0);
        while let Some(start) = (at..code.len()).find(|&at| !code[at].is_whitespace()) {
            at = (start + 1..code.len()).find(|&at| !continues_at(at)).unwrap_or(code.len());
            let (column, length) = ((offset + start) as u32 + 1, (at - start) as u32);
            let text = code[start..at].iter().collect();
            tokens.push(Token { text, span: Span { line, column, length } });
        }
        tokens
    }
}
