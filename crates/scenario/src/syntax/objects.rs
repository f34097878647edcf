//! The program's own statements: classes, locals and roots.

use heapglass_gc::RootKind;
use indexmap::IndexSet;

use super::cursor::{Cursor, Parsed, quoted};
use super::parser::Parser;
use super::{ClassDeclaration, Holder, Integer, Mutation, StatementKind};

pub(super) const MAX_LENGTH: u64 = i32::MAX as u64;
const MAX_DATA_BYTES: u64 = 1 << 30;
const MAX_FIELDS: usize = u16::MAX as usize;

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

    pub(super) fn root(&mut self, line: &mut Cursor) -> Parsed<StatementKind> {
        let roots = RootKind::NAMES.map(|(name, kind)| (name, Holder::Root(kind)));
        let holder = line.one_of(
            &[&[("static", Holder::Static), ("jni-weak", Holder::Weak)][..], &roots].concat(),
        )?;
        let name = self.assigned_name(line)?;
        let value = self.value(line)?;
        Ok(self.assign(holder, name, value))
    }

    fn assigned_name(&mut self, line: &mut Cursor) -> Parsed<super::Name> {
        line.name(&mut self.names).and_then(|name| line.require("=").map(|()| name))
    }

    pub(super) fn local(&mut self, line: &mut Cursor) -> Parsed<StatementKind> {
        let name = self.assigned_name(line)?;
        let value = self.value(line)?;
        Ok(self.assign(Holder::LOCAL, name, value))
    }

    pub(super) fn integer(&mut self, line: &mut Cursor) -> Parsed<Mutation> {
        let name = self.assigned_name(line)?;
        let value = match line.eat("address") {
            true => Integer::AddressOf(self.path(line)?),
            false => Integer::Literal(line.number(u32::MAX.into())? as u32),
        };
        Ok(Mutation::Integer { name, value })
    }
}
