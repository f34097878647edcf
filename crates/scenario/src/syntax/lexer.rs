//! One line into tokens.

use crate::Span;

#[derive(Clone, Debug)]
pub(super) struct Token {
    /// A run of letters, digits, `_` and inner hyphens; or one other character.
    pub text: String,
    pub span: Span,
}

impl Token {
    pub fn is_word(&self) -> bool {
        self.text.starts_with(is_word_character)
    }
}

fn is_word_character(character: char) -> bool {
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

/// The characters before any comment or trailing semicolon.
pub(super) fn code_of(line: &str) -> Vec<char> {
    let mut code: Vec<char> = line.chars().map(normalize).take_while(|&it| it != '#').collect();
    while code.pop_if(|it| it.is_whitespace() || *it == ';').is_some() {}
    code
}

pub(super) fn tokens(code: &[char], line: u32) -> Vec<Token> {
    split(code, line, |at| {
        let joins = |at: usize| is_word_character(code[at - 1]) && is_word_character(code[at]);
        let is_inner_hyphen = |at: usize| {
            let between = at > 0 && at + 1 < code.len() && code[at] == '-';
            between && is_word_character(code[at - 1]) && is_word_character(code[at + 1])
        };
        joins(at) || is_inner_hyphen(at) || is_inner_hyphen(at - 1)
    })
}

/// Split at white space only, for flags and version numbers.
pub(super) fn raw_words(code: &[char], line: u32) -> Vec<Token> {
    split(code, line, |at| !code[at].is_whitespace())
}

fn split(code: &[char], line: u32, continues_at: impl Fn(usize) -> bool) -> Vec<Token> {
    let (mut tokens, mut at) = (Vec::new(), 0);
    while let Some(start) = (at..code.len()).find(|&at| !code[at].is_whitespace()) {
        at = (start + 1..code.len()).find(|&at| !continues_at(at)).unwrap_or(code.len());
        let span = Span { line, column: start as u32 + 1, length: (at - start) as u32 };
        tokens.push(Token { text: code[start..at].iter().collect(), span });
    }
    tokens
}
