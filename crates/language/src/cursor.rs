//! Reading one line's tokens, with an error for whatever is not there.

use heapglass_text::Text;
use indexmap::IndexSet;

use crate::lexer::Token;
use crate::{Name, NameId, Problem, Span, with_suggestion};

pub(crate) type Parsed<T> = Result<T, Problem>;

pub(crate) struct Cursor<'a> {
    pub rest: &'a [Token],
    /// Just past the last token.
    end: Span,
}

/// A user's word, fit to stand in a message: short, and with no control characters.
pub(crate) fn quoted(word: &str) -> String {
    let printable = |it: char| match it {
        '\'' | '"' | '\\' => it.to_string(),
        _ if unicode_ident::is_xid_continue(it) => it.to_string(),
        _ => it.escape_debug().to_string(),
    };
    let shown: String = word.chars().take(40).map(printable).collect();
    format!("`{shown}{}`", if word.chars().nth(40).is_some() { "…" } else { "" })
}

pub(crate) fn intern(names: &mut IndexSet<String>, text: &str) -> NameId {
    NameId(names.get_index_of(text).unwrap_or_else(|| names.insert_full(text.into()).0) as u32)
}

impl<'a> Cursor<'a> {
    pub fn new(tokens: &'a [Token]) -> Self {
        let last = tokens.last().map_or(Span::START, |token| token.span);
        Self { rest: tokens, end: Span { column: last.column + last.length, length: 0, ..last } }
    }

    pub fn span(&self) -> Span {
        self.rest.first().map_or(self.end, |token| token.span)
    }

    pub fn is_at(&self, keyword: &str) -> bool {
        self.rest.first().is_some_and(|token| token.text.eq_ignore_ascii_case(keyword))
    }

    pub fn eat(&mut self, keyword: &str) -> bool {
        self.is_at(keyword) && self.rest.split_off_first().is_some()
    }

    /// No word is reserved, so one that stands alone is a name.
    pub fn eat_before_word(&mut self, keyword: &str) -> bool {
        self.rest.get(1).is_some_and(Token::is_word) && self.eat(keyword)
    }

    /// All of `tokens` in a row, or nothing.
    pub fn eat_all(&mut self, tokens: &[&str]) -> bool {
        let before = self.rest;
        let is_there = tokens.iter().all(|token| self.eat(token));
        if !is_there {
            self.rest = before;
        }
        is_there
    }

    /// A Java type, such as `Node`, `byte[]` or `WeakReference<Node>`.
    pub fn skip_type(&mut self) {
        self.rest.split_off_first();
        self.skip_type_arguments();
        while self.eat_all(&["[", "]"]) {}
    }

    pub fn skip_type_arguments(&mut self) {
        let mut depth = usize::from(self.eat("<"));
        while depth > 0
            && let Some(token) = self.rest.split_off_first()
        {
            depth = depth + usize::from(token.text == "<") - usize::from(token.text == ">");
        }
    }

    pub fn eat_any<T: Copy>(&mut self, choices: &[(&str, T)]) -> Option<T> {
        choices.iter().find(|(keyword, _)| self.eat(keyword)).map(|&(_, value)| value)
    }

    pub fn expected(&self, what: Text) -> Problem {
        self.span().wrong(match self.rest.first().map(|token| quoted(&token.text)) {
            Some(found) => text!("Expected {what}, but found {found}.", "这里应该是{what}，却是 {found}。"; what),
            None => text!("Expected {what}, but the line ends here.", "这里应该是{what}，但这一行已经结束了。"; what),
        })
    }

    pub fn require(&mut self, token: &str) -> Parsed<()> {
        self.one_of(&[(token, ())])
    }

    pub fn finish(&self) -> Parsed<()> {
        match self.rest {
            [] => Ok(()),
            _ => Err(self.expected(text!("the end of the line", "行尾"))),
        }
    }

    /// One of a few keywords; the error lists them.
    pub fn one_of<T: Copy>(&mut self, choices: &[(&str, T)]) -> Parsed<T> {
        if let Some(value) = self.eat_any(choices) {
            return Ok(value);
        }
        let keywords: Vec<_> = choices.iter().map(|(keyword, _)| format!("`{keyword}`")).collect();
        let (en, zh) = (keywords.join(", "), keywords.join("、"));
        let mut problem = self.expected(match keywords.len() {
            1 => text!("{en}", " {zh}"),
            _ => text!("one of {en}", " {zh} 之一"),
        });
        if let (Some(found), 2..) = (self.rest.first(), choices.len()) {
            problem.message =
                with_suggestion(problem.message, &found.text, choices.iter().map(|it| it.0));
        }
        Err(problem)
    }

    pub fn name(&mut self, names: &mut IndexSet<String>) -> Parsed<Name> {
        let Some(token) = self.rest.first().filter(|token| token.is_word()) else {
            return Err(self.expected(text!("a name", "一个名字")));
        };
        if token.text.starts_with(char::is_numeric) || token.text.contains('-') {
            let word = quoted(&token.text);
            return Err(token.span.wrong(text!(
                "{word} cannot be a name: use letters, digits and `_`, and do not start with a digit.",
                "{word} 不能作为名字：名字由字母、数字和 `_` 组成，且不能以数字开头。"
            )));
        }
        self.rest = &self.rest[1..];
        Ok(Name { id: intern(names, &token.text), span: token.span })
    }

    /// One or more, up to the first token that is neither a word nor a comma.
    pub fn names(&mut self, names: &mut IndexSet<String>) -> Parsed<Vec<Name>> {
        let mut list = vec![self.name(names)?];
        while self.eat(",") || self.rest.first().is_some_and(Token::is_word) {
            list.push(self.name(names)?);
        }
        Ok(list)
    }

    pub fn number(&mut self, maximum: u64) -> Parsed<u64> {
        let digits = self.rest.first().filter(|it| it.text.bytes().all(|it| it.is_ascii_digit()));
        let token = digits.ok_or_else(|| self.expected(text!("a whole number", "一个非负整数")))?;
        self.rest = &self.rest[1..];
        token.text.parse().ok().filter(|&number| number <= maximum).ok_or_else(|| {
            let number = quoted(&token.text);
            token.span.wrong(text!(
                "{number} is too large: the most is {maximum}.",
                "{number} 太大了，最大是 {maximum}。"
            ))
        })
    }
}
