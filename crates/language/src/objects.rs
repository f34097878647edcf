//! The program's own statements: classes, locals and roots.

use indexmap::IndexSet;

use crate::cursor::{Cursor, Parsed, quoted};
use crate::parser::Parser;
use crate::vocabulary::root_holders;
use crate::{ClassDeclaration, Holder, Integer, Mutation, StatementKind};

pub(crate) const MAX_LENGTH: u64 = i32::MAX as u64;
const MAX_DATA_BYTES: u64 = 1 << 30;
const MAX_FIELDS: usize = u16::MAX as usize;

impl Parser {
    pub(crate) fn class(&mut self, line: &mut Cursor) -> Parsed<()> {
        let name = line.name(&mut self.names)?;
        let twice = |name: crate::Name, names: &IndexSet<String>| {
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

    pub(crate) fn root(&mut self, line: &mut Cursor) -> Parsed<StatementKind> {
        let holder = line.one_of(&root_holders())?;
        let name = self.assigned_name(line)?;
        let value = self.value(line)?;
        Ok(self.assign(holder, name, value))
    }

    fn assigned_name(&mut self, line: &mut Cursor) -> Parsed<crate::Name> {
        line.name(&mut self.names).and_then(|name| line.require("=").map(|()| name))
    }

    pub(crate) fn local(&mut self, line: &mut Cursor) -> Parsed<StatementKind> {
        let name = self.assigned_name(line)?;
        let value = self.value(line)?;
        Ok(self.assign(Holder::LOCAL, name, value))
    }

    pub(crate) fn integer(&mut self, line: &mut Cursor) -> Parsed<Mutation> {
        let name = self.assigned_name(line)?;
        let value = if line.eat("address") {
            Integer::AddressOf(self.path(line)?)
        } else {
            Integer::Literal(line.number(u32::MAX.into())? as u32)
        };
        Ok(Mutation::Integer { name, value })
    }
}
