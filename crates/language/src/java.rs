//! The statements that are written as in Java: declarations, assignments and a few calls.

use crate::cursor::{Cursor, Parsed, intern};
use crate::lexer::Token;
use crate::new_objects::BUILT_IN_TYPES;
use crate::orders::MAX_SLEEP_SECONDS;
use crate::parser::Parser;
use crate::values::Value;
use crate::vocabulary::is_keyword;
use crate::{Holder, Mutation, Name, Path, ProcessEvent, StatementKind};

const MODIFIERS: [&str; 6] = ["static", "final", "public", "protected", "private", "volatile"];
/// A declaration's type is not checked against its value, so these need mean nothing.
const VAGUE_TYPES: [&str; 4] = ["var", "val", "Reference", "let"];

/// Returns whether `static` was among them.
fn skip_modifiers(line: &mut Cursor) -> bool {
    let mut is_static = false;
    while let Some(modifier) = MODIFIERS.into_iter().find(|it| line.eat_before_word(it)) {
        is_static |= modifier == "static";
    }
    is_static
}

impl Parser {
    fn is_type(&self, word: &str) -> bool {
        self.declared(word).is_some()
            || BUILT_IN_TYPES.contains(&word)
            || VAGUE_TYPES.contains(&word)
    }

    /// `Type name = …`; or `Type name` alone, where the type is known and is no keyword.
    pub(crate) fn is_at_declaration(&self, tokens: &[Token]) -> bool {
        let mut line = Cursor::new(tokens);
        skip_modifiers(&mut line);
        let Some(of) = line.rest.first().filter(|it| it.is_word()) else { return false };
        line.skip_type();
        let is_plain = tokens.len() - line.rest.len() == 1;
        match line.rest {
            _ if is_plain && ["let", "int"].iter().any(|it| of.text.eq_ignore_ascii_case(it)) => {
                false
            }
            [name, equals, ..] if name.is_word() && equals.text == "=" => {
                self.is_type(&of.text) || !is_keyword(&of.text)
            }
            [name] => name.is_word() && self.is_type(&of.text) && !is_keyword(&of.text),
            _ => false,
        }
    }

    pub(crate) fn declaration(&mut self, line: &mut Cursor) -> Parsed<StatementKind> {
        let holder = if skip_modifiers(line) { Holder::Static } else { Holder::LOCAL };
        let of = &line.rest[0];
        if !self.is_type(&of.text) {
            return Err(self.no_such_class(of, &[&BUILT_IN_TYPES[..], &VAGUE_TYPES].concat()));
        }
        line.skip_type();
        let name = line.name(&mut self.names)?;
        let value = if line.eat("=") {
            self.value(line)?
        } else {
            let null = Name { id: intern(&mut self.names, "null"), ..name };
            Value::Path(Path { base: null, selectors: Vec::new() })
        };
        Ok(self.assign(holder, name, value))
    }

    /// `None` for a call whose result is thrown away, which leaves only its temporary to run.
    pub(crate) fn assignment_or_call(
        &mut self,
        line: &mut Cursor,
    ) -> Parsed<Option<StatementKind>> {
        if let Some(call) = library_call(line)? {
            return Ok(Some(call));
        }
        let mut holder = match self.value(line)? {
            Value::Path(path) => path,
            call => {
                self.as_path(call);
                return Ok(None);
            }
        };
        line.require("=")?;
        Ok(Some(match holder.selectors.pop() {
            Some(selector) => {
                StatementKind::Mutate(Mutation::Store { holder, selector, value: self.path(line)? })
            }
            None => {
                let (name, value) = (holder.base, self.value(line)?);
                self.assign(
                    self.named_roots.get(&name.id).copied().unwrap_or(Holder::LOCAL),
                    name,
                    value,
                )
            }
        }))
    }

    /// `new Node();`, which is garbage at once.
    pub(crate) fn discard_new(&mut self, line: &mut Cursor) -> Parsed<Option<StatementKind>> {
        let object = self.constructor(line)?;
        self.as_path(object);
        Ok(None)
    }
}

fn library_call(line: &mut Cursor) -> Parsed<Option<StatementKind>> {
    if line.eat_all(&["Thread", ".", "sleep", "("]) {
        let milliseconds = line.number(MAX_SLEEP_SECONDS * 1000)?;
        line.require(")")?;
        return Ok(Some(StatementKind::Process(ProcessEvent::Sleep(milliseconds))));
    }
    let mut is_call =
        |receiver: &[&str], method| line.eat_all(&[receiver, &[".", method, "(", ")"]].concat());
    let (system, runtime) = (&["System"], &["Runtime", ".", "getRuntime", "(", ")"]);
    Ok(if is_call(system, "gc") {
        Some(StatementKind::SystemGc)
    } else if is_call(system, "runFinalization") {
        Some(StatementKind::RunFinalization)
    } else if is_call(runtime, "gc") {
        Some(StatementKind::ExplicitGc { clear_soft: false })
    } else if is_call(runtime, "runFinalization") {
        Some(StatementKind::Process(ProcessEvent::Finalize))
    } else {
        None
    })
}
