//! The program's own statements: classes, allocations, loads and stores.

use heapglass_gc::RootKind;
use heapglass_heap::SpaceName;
use indexmap::IndexSet;

use super::cursor::{Cursor, Parsed, quoted};
use super::lexer::Token;
use super::parser::{Parser, not_built};
use super::{ClassDeclaration, Holder, Mutation, Path, Selector, Type};
use crate::problem::with_suggestion;

const MAX_LENGTH: u64 = i32::MAX as u64;
const MAX_DATA_BYTES: u64 = 1 << 30;
const MAX_FIELDS: usize = u16::MAX as usize;
const SIZED_TYPES: [&str; 4] = ["byte", "int", "Object", "String"];
const REFERENCE_TYPES: [&str; 3] = ["SoftReference", "WeakReference", "PhantomReference"];

impl Parser {
    pub(super) fn class(&mut self, line: &mut Cursor) -> Parsed<()> {
        let name = line.name(&mut self.names)?;
        let twice = |name: super::Name, names: &IndexSet<String>| {
            let word = quoted(&names[name.id.0 as usize]);
            name.span.wrong(text!("{word} is declared twice.", "{word} 重复声明了。"))
        };
        // The built-in `Node` may be replaced.
        if self.classes[1..].iter().any(|class| class.name.id == name.id) {
            return Err(twice(name, &self.names));
        }
        let mut fields = IndexSet::new();
        if !line.rest.is_empty() && !line.is_at("+") {
            for field in line.names(&mut self.names)? {
                if !fields.insert(field.id) {
                    return Err(twice(field, &self.names));
                }
            }
        }
        if fields.len() > MAX_FIELDS {
            return Err(name.span.wrong(text!(
                "A class has at most {MAX_FIELDS} fields.",
                "一个类最多有 {MAX_FIELDS} 个字段。"
            )));
        }
        let data_bytes = if line.eat("+") { line.number(MAX_DATA_BYTES)? as u32 } else { 0 };
        self.classes.push(ClassDeclaration { name, fields, data_bytes });
        Ok(())
    }

    fn declared(&self, name: &str) -> Option<Type> {
        let named = |class: &ClassDeclaration| self.names[class.name.id.0 as usize] == name;
        self.classes.iter().rposition(named).map(Type::Declared)
    }

    pub(super) fn new_objects(&mut self, line: &mut Cursor) -> Parsed<Mutation> {
        // No word is reserved, so `in` is a modifier only where a name precedes it and one word follows.
        let is = |token: &Token, word: &str| token.text.eq_ignore_ascii_case(word);
        let mut modifiers: &[Token] = &[];
        if let [_, .., keyword, place] = line.rest
            && is(keyword, "in")
            && (is(place, "image")
                || place.text.contains('-')
                || line.rest.iter().any(|it| is(it, ":")))
        {
            (line.rest, modifiers) = line.rest.split_at(line.rest.len() - 2);
        }
        if let Some(word) = line.rest.iter().skip(1).find(|token| is(token, "finalizable")) {
            return Err(not_built(word.span, &word.text));
        }
        let names = line.names(&mut self.names)?;
        let of = match line.eat(":") {
            true => self.type_of(line)?,
            false => self.declared("Node").expect("Node is built in"),
        };
        line.finish()?;
        line.rest = modifiers;
        let places = [("image", SpaceName::Image), ("non-moving", SpaceName::NonMoving)];
        let space = if line.eat("in") { line.one_of(&places)? } else { SpaceName::Allocation };
        Ok(Mutation::New { names, of, space })
    }

    fn type_of(&mut self, line: &mut Cursor) -> Parsed<Type> {
        let word = line.rest.first().filter(|token| token.is_word());
        let word = word.ok_or_else(|| line.expected(text!("a type", "一个类型")))?;
        let is_sized = line.rest.get(1).is_some_and(|token| token.text == "[");
        if let Some(declared) = self.declared(&word.text).filter(|_| !is_sized) {
            line.rest = &line.rest[1..];
            return Ok(declared);
        }
        if REFERENCE_TYPES.iter().any(|name| line.is_at(name)) {
            return Err(not_built(word.span, &word.text));
        }
        if !is_sized && line.eat("Object") {
            return Ok(Type::Object);
        }
        if !is_sized && !SIZED_TYPES.iter().any(|name| line.is_at(name)) {
            let name = quoted(&word.text);
            let message = text!("There is no class {name}.", "没有名为 {name} 的类。");
            let declared = self.classes.iter().map(|class| &*self.names[class.name.id.0 as usize]);
            return Err(word.span.wrong(with_suggestion(
                message,
                &word.text,
                declared.chain(SIZED_TYPES),
            )));
        }
        let types: [fn(u32) -> Type; 4] =
            [Type::ByteArray, Type::IntArray, Type::ObjectArray, Type::String];
        let of_length = line.one_of(&SIZED_TYPES.into_iter().zip(types).collect::<Vec<_>>())?;
        line.require("[")?;
        let length = line.number(MAX_LENGTH)?;
        line.require("]")?;
        Ok(of_length(length as u32))
    }

    fn path(&mut self, line: &mut Cursor) -> Parsed<Path> {
        if let [get, next, ..] = line.rest
            && line.is_at("get")
            && next.is_word()
        {
            return Err(not_built(get.span, &get.text));
        }
        let (base, mut selectors) = (line.name(&mut self.names)?, Vec::new());
        loop {
            if line.eat(".") {
                selectors.push(Selector::Field(line.name(&mut self.names)?));
            } else if line.eat("[") {
                let span = line.span();
                selectors.push(Selector::Element(line.number(MAX_LENGTH)? as u32, span));
                line.require("]")?;
            } else {
                return Ok(Path { base, selectors });
            }
        }
    }

    pub(super) fn store(&mut self, line: &mut Cursor) -> Parsed<Mutation> {
        let mut holder = self.path(line)?;
        let selector = holder.selectors.pop().expect("a store's second token starts a selector");
        line.require("=")?;
        Ok(Mutation::Store { holder, selector, value: self.path(line)? })
    }

    pub(super) fn root(&mut self, line: &mut Cursor) -> Parsed<Mutation> {
        let roots = RootKind::NAMES.map(|(name, kind)| (name, Holder::Root(kind)));
        let holder = line.one_of(&[&[("static", Holder::Static)][..], &roots].concat())?;
        self.bind(holder, line)
    }

    pub(super) fn bind(&mut self, holder: Holder, line: &mut Cursor) -> Parsed<Mutation> {
        let name = line.name(&mut self.names)?;
        if holder == Holder::Static {
            self.statics.insert(name.id);
        }
        line.require("=")?;
        Ok(Mutation::Bind { holder, name, value: self.path(line)? })
    }
}
