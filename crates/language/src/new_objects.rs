//! `new`, its types, and `load`.

use heapglass_heap::{ReferenceKind, SpaceName};

use crate::cursor::{Cursor, Parsed, quoted};
use crate::lexer::Token;
use crate::objects::MAX_LENGTH;
use crate::parser::Parser;
use crate::vocabulary::SPACES_FOR_NEW;
use crate::{ClassDeclaration, Mutation, Name, NewObjects, Problem, Type, with_suggestion};

type OfLength = fn(u32) -> Type;

const SIZED_TYPES: [(&str, OfLength); 4] = [
    ("byte", Type::ByteArray),
    ("int", Type::IntArray),
    ("Object", Type::ObjectArray),
    ("String", Type::String),
];
pub(crate) const REFERENCE_TYPES: [(&str, ReferenceKind); 3] = [
    ("SoftReference", ReferenceKind::Soft),
    ("WeakReference", ReferenceKind::Weak),
    ("PhantomReference", ReferenceKind::Phantom),
];

pub(crate) const BUILT_IN_TYPES: [&str; 8] = [
    "byte",
    "int",
    "Object",
    "String",
    "SoftReference",
    "WeakReference",
    "PhantomReference",
    "ClassLoader",
];

/// No word is reserved, so these are modifiers only at the end of the line, and after a name.
fn modifiers_start(mut tokens: &[Token]) -> usize {
    let is = |token: &Token, word: &str| token.text.eq_ignore_ascii_case(word);
    let has_type = tokens.iter().any(|token| is(token, ":"));
    loop {
        let length = match tokens {
            [_, .., last] if is(last, "finalizable") => 1,
            [_, .., keyword, place]
                if is(keyword, "in")
                    && (has_type || is(place, "image") || place.text.contains('-')) =>
            {
                2
            }
            _ => return tokens.len(),
        };
        tokens = &tokens[..tokens.len() - length];
    }
}

impl Parser {
    pub(crate) fn declared(&self, name: &str) -> Option<usize> {
        self.classes
            .iter()
            .rposition(|class: &ClassDeclaration| self.names[class.name.id.0 as usize] == name)
    }

    pub(crate) fn no_such_class(&self, word: &Token, built_in: &[&str]) -> Problem {
        let name = quoted(&word.text);
        let declared = self.classes.iter().map(|class| &*self.names[class.name.id.0 as usize]);
        let plain = text!("There is no class {name}.", "没有名为 {name} 的类。");
        let known = declared.chain(built_in.iter().copied());
        let mut message = with_suggestion(plain.clone(), &word.text, known);
        if message == plain {
            let example = quoted(&format!("class {} next", word.text));
            message.push(text!(
                "Declare it first, with its fields, as in {example}.",
                "请先声明它和它的字段，例如 {example}。"
            ));
        }
        word.span.wrong(message)
    }

    pub(crate) fn new_objects(&mut self, line: &mut Cursor) -> Parsed<NewObjects> {
        let has_body = line.rest.last().is_some_and(|token| token.text == "{");
        line.rest = &line.rest[..line.rest.len() - usize::from(has_body)];
        let modifiers;
        (line.rest, modifiers) = line.rest.split_at(modifiers_start(line.rest));
        let names = line.names(&mut self.names)?;
        let of = if line.eat(":") {
            self.type_of(line)?
        } else {
            self.warn_of_class_as_name(&names);
            Type::Declared(self.declared("Node").expect("it is built in"))
        };
        line.finish()?;
        line.rest = modifiers;
        let (span, mut finalizable) = (line.span(), line.eat("finalizable"));

        let space =
            if line.eat("in") { line.one_of(&SPACES_FOR_NEW)? } else { SpaceName::Allocation };
        finalizable |= line.eat("finalizable");
        if finalizable && space == SpaceName::Image {
            return Err(span.wrong(text!(
                "An image object never dies, so it has no finalizer.",
                "image 中的对象永远不会死亡，所以没有终结器。"
            )));
        }
        if has_body && !finalizable {
            return Err(span.wrong(text!(
                "Only a `finalizable` object has a body: its finalizer.",
                "只有 `finalizable` 对象才能带代码块，也就是它的终结器。"
            )));
        }
        let finalizer = has_body.then_some(self.finalizers.len());
        self.finalizers.extend(has_body.then(Vec::new));
        Ok(NewObjects { names, of, space, finalizable, finalizer })
    }

    fn warn_of_class_as_name(&mut self, names: &[Name]) {
        let [first, second, ..] = names else { return };
        let [class, name] = [first, second].map(|it| self.names[it.id.0 as usize].clone());
        if self.declared(&class).is_some() || BUILT_IN_TYPES.contains(&&*class) {
            let count = names.len();
            self.warn(first.span.warning(text!(
                "This makes {count} objects, one of them called `{class}`. For a `{class}` called `{name}`, write `new {name} : {class}`.",
                "这会创建 {count} 个对象，其中一个就叫 `{class}`。要创建名为 `{name}` 的 `{class}`，请写 `new {name} : {class}`。"
            )));
        }
    }

    fn type_of(&mut self, line: &mut Cursor) -> Parsed<Type> {
        let word = line.rest.first().filter(|token| token.is_word());
        let word = word.ok_or_else(|| line.expected(text!("a type", "一个类型")))?;
        let is_sized = line.rest.get(1).is_some_and(|token| token.text == "[");
        if let Some(declared) = self.declared(&word.text).filter(|_| !is_sized) {
            line.rest = &line.rest[1..];
            return Ok(Type::Declared(declared));
        }
        if let Some(kind) = line.eat_any(&REFERENCE_TYPES) {
            line.require("(")?;
            let referent = self.path(line)?;
            return line.require(")").map(|()| Type::Reference(kind, referent));
        }
        if line.eat("ClassLoader") {
            return Ok(Type::ClassLoader);
        }
        if !is_sized && line.eat("Object") {
            return Ok(Type::Object);
        }
        if !is_sized && !SIZED_TYPES.iter().any(|(name, _)| line.is_at(name)) {
            return Err(self.no_such_class(word, &BUILT_IN_TYPES));
        }
        let of_length = line.one_of(&SIZED_TYPES)?;
        line.require("[")?;
        let length = line.number(MAX_LENGTH)?;
        line.require("]").map(|()| of_length(length as u32))
    }

    pub(crate) fn load_class(&mut self, line: &mut Cursor) -> Parsed<Mutation> {
        let word =
            line.rest.split_off_first().ok_or_else(|| line.expected(text!("a class", "一个类")))?;
        let class = self.declared(&word.text).ok_or_else(|| self.no_such_class(word, &[]))?;
        self.loaded_classes.insert(class);
        line.require("by")?;
        Ok(Mutation::LoadClass(class, self.path(line)?))
    }
}
