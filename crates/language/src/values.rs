//! What can stand to the right of `=`: a path, a referent, or a new object in Java's form.
//!
//! The interpreter knows only statements that do one thing. So a value inside another goes into a
//! temporary local first, which is dropped when the whole statement is done.

use heapglass_heap::SpaceName;

use crate::cursor::{Cursor, Parsed, intern};
use crate::new_objects::{BUILT_IN_TYPES, REFERENCE_TYPES};
use crate::objects::MAX_LENGTH;
use crate::parser::{MAX_NESTING, Parser};
use crate::{
    Holder, Mutation, Name, NewObjects, Path, Selector, Span, Statement, StatementKind, Type,
};

pub(crate) enum Value {
    Path(Path),
    /// What this reference object, or weak root, refers to.
    Referent(Path),
    /// With the word that names its type.
    New(Type, Name),
}

#[derive(Default)]
pub(crate) struct Temporaries {
    /// What has to run before the statement being read.
    preparation: Vec<Mutation>,
    /// The locals to drop after it.
    names: Vec<Name>,
    count: u32,
    /// How many constructors are open.
    depth: usize,
}

impl Temporaries {
    pub fn are_in_use(&self) -> bool {
        !self.names.is_empty()
    }
}

/// After `new`: a type and its arguments or length, and not a list of names.
pub(crate) fn is_at_constructor(line: &Cursor) -> bool {
    line.rest.get(1).is_some_and(|token| matches!(&*token.text, "(" | "[" | "<"))
}

fn local(name: Name) -> Path {
    Path { base: name, selectors: Vec::new() }
}

fn into_local(name: Name, value: Value) -> Mutation {
    match value {
        Value::Path(value) => Mutation::Bind { holder: Holder::LOCAL, name, value },
        Value::Referent(reference) => Mutation::Get { name, reference },
        Value::New(of, _) => Mutation::New(NewObjects {
            names: vec![name],
            of,
            space: SpaceName::Allocation,
            finalizable: false,
            finalizer: None,
        }),
    }
}

impl Parser {
    pub(crate) fn path(&mut self, line: &mut Cursor) -> Parsed<Path> {
        let value = self.value(line)?;
        Ok(self.as_path(value))
    }

    pub(crate) fn value(&mut self, line: &mut Cursor) -> Parsed<Value> {
        // A cast changes nothing.
        if line.eat("(") {
            line.skip_type();
            line.require(")")?;
        }
        let is_get = line.eat_before_word("get");
        let mut value = if line.eat_before_word("new") {
            self.constructor(line)?
        } else {
            Value::Path(local(line.name(&mut self.names)?))
        };
        while line.is_at(".") || line.is_at("[") {
            let mut path = self.as_path(value);
            if line.eat_all(&[".", "get", "(", ")"]) {
                value = Value::Referent(path);
                continue;
            }
            path.selectors.push(self.selector(line)?);
            value = Value::Path(path);
        }
        Ok(if is_get { Value::Referent(self.as_path(value)) } else { value })
    }

    fn selector(&mut self, line: &mut Cursor) -> Parsed<Selector> {
        if line.eat(".") {
            return line.name(&mut self.names).map(Selector::Field);
        }
        line.require("[")?;
        let (span, index) = (line.span(), line.number(MAX_LENGTH)?);
        line.require("]").map(|()| Selector::Element(index as u32, span))
    }

    /// `Node()`, `byte[4 * 1024]` or `WeakReference<>(a)`.
    pub(crate) fn constructor(&mut self, line: &mut Cursor) -> Parsed<Value> {
        let (at_type, name) = (line.rest, line.name(&mut self.names)?);
        let word = &at_type[0];
        let (declared, is) =
            (self.declared(&word.text), |it: &str| word.text.eq_ignore_ascii_case(it));
        if declared.is_none() && !BUILT_IN_TYPES.into_iter().any(is) {
            return Err(self.no_such_class(word, &BUILT_IN_TYPES));
        }
        line.skip_type_arguments();
        if line.eat("[") {
            let length = array_length(line)?;
            let of = if is("byte") {
                Type::ByteArray(length)
            } else if is("int") {
                Type::IntArray(length)
            } else {
                Type::ObjectArray(length)
            };
            return Ok(Value::New(of, name));
        }
        let of = match (declared, REFERENCE_TYPES.iter().find(|it| is(it.0))) {
            (Some(class), _) => Type::Declared(class),
            (_, Some(&(_, kind))) => {
                return Ok(Value::New(Type::Reference(kind, self.referent(line)?), name));
            }
            _ if is("ClassLoader") => Type::ClassLoader,
            _ if is("Object") => Type::Object,
            _ if is("String") => Type::String(0),
            _ => return Err(line.expected(text!("`[`", " `[`"))),
        };
        if line.eat("(") && !line.eat(")") {
            return Err(line.span().wrong(text!(
                "A constructor takes no arguments here. Store into the fields afterwards.",
                "这里的构造函数不接受参数。请在创建之后再给字段赋值。"
            )));
        }
        Ok(Value::New(of, name))
    }

    fn referent(&mut self, line: &mut Cursor) -> Parsed<Path> {
        line.require("(")?;
        self.temporaries.depth += 1;
        if self.temporaries.depth > MAX_NESTING {
            return Err(line.span().wrong(text!(
                "Constructors nest at most {MAX_NESTING} deep.",
                "构造函数最多嵌套 {MAX_NESTING} 层。"
            )));
        }
        let referent = self.path(line)?;
        self.temporaries.depth -= 1;
        if line.is_at(",") {
            return Err(line.span().wrong(text!(
                "Leave the queue out: every reference has one here, and `expect enqueued` checks it.",
                "请去掉队列参数：这里每个引用都自带队列，可以用 `expect enqueued` 检查。"
            )));
        }
        line.require(")").map(|()| referent)
    }

    pub(crate) fn as_path(&mut self, value: Value) -> Path {
        let (stem, span) = match value {
            Value::Path(path) => return path,
            Value::Referent(ref reference) => ("referent".into(), reference.base.span),
            Value::New(_, word) => (self.names[word.id.0 as usize].clone(), word.span),
        };
        let name = self.fresh_name(&stem, span);
        self.hold_for_now(name, value)
    }

    fn fresh_name(&mut self, stem: &str, span: Span) -> Name {
        loop {
            self.temporaries.count += 1;
            let text = format!("{stem}_{}", self.temporaries.count);
            if !self.names.contains(&text) {
                return Name { id: intern(&mut self.names, &text), span };
            }
        }
    }

    fn hold_for_now(&mut self, name: Name, value: Value) -> Path {
        self.temporaries.preparation.push(into_local(name, value));
        self.temporaries.names.push(name);
        local(name)
    }

    pub(crate) fn assign(&mut self, holder: Holder, name: Name, value: Value) -> StatementKind {
        if holder == Holder::LOCAL {
            self.named_roots.remove(&name.id);
            return StatementKind::Mutate(into_local(name, value));
        }
        self.named_roots.insert(name.id, holder);
        self.statics.extend((holder == Holder::Static).then_some(name.id));
        let value = match value {
            // As with a local, the object is labelled with the name that it is assigned to.
            Value::New(..) => self.hold_for_now(name, value),
            Value::Path(_) | Value::Referent(_) => self.as_path(value),
        };
        StatementKind::Mutate(Mutation::Bind { holder, name, value })
    }

    /// One statement that prepares the temporaries, does `kind`, and drops them.
    pub(crate) fn with_temporaries(
        &mut self,
        span: Span,
        kind: Option<StatementKind>,
    ) -> Option<StatementKind> {
        if !self.temporaries.are_in_use() {
            return kind;
        }
        let drop =
            StatementKind::Mutate(Mutation::Drop(std::mem::take(&mut self.temporaries.names)));
        let preparation = self.temporaries.preparation.drain(..).map(StatementKind::Mutate);
        let all = preparation.chain(kind).chain([drop]);
        Some(StatementKind::Repeat(
            1,
            all.map(|kind| Statement { span, kind, catches_oom: None }).collect(),
        ))
    }
}

/// After `[`: a number or a product of numbers, and `]`.
fn array_length(line: &mut Cursor) -> Parsed<u32> {
    let mut length = line.number(MAX_LENGTH)?;
    while line.eat("*") {
        length *= line.number(MAX_LENGTH / length.max(1))?;
    }
    line.require("]").map(|()| length as u32)
}
