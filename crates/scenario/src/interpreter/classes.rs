//! The names of classes and fields, which the heap itself does not need.

use std::collections::BTreeMap;

use heapglass_heap::{
    ARRAY_DATA_OFFSET, Address, Class, ClassKind, HEADER_SIZE, Memory, REFERENCE_SIZE,
};
use heapglass_runtime::Runtime;
use indexmap::IndexSet;

use crate::ledger::{Identity, Recorder};
use crate::syntax::Program;
use crate::{Problem, Span};

struct Named {
    name: String,
    fields: IndexSet<String>,
}

pub(crate) struct Classes {
    /// One for each of the program's declarations.
    pub declared: Vec<Class>,
    /// Holds the statics.
    pub main: Class,
    named: BTreeMap<Address, Named>,
}

pub(super) fn image_is_full(span: Span) -> Problem {
    span.wrong(text!(
        "The image space is full: it holds 960 KiB.",
        "image 空间已满：它只能容纳 960 KiB。"
    ))
}

impl Classes {
    pub(super) fn load(program: &Program, runtime: &Runtime<Recorder>) -> Result<Self, Problem> {
        let (heap, boot) = (runtime.heap(), &runtime.classes);
        let mut named = BTreeMap::new();
        let mut add = |class: Class, name: &str, fields: Vec<&str>| {
            let size = heap.memory.size_of(class.0);
            runtime.gc.observer.0.lock().graph.track(Identity::Class, boot.class, class.0, size);
            let fields = fields.into_iter().map(String::from).collect();
            named.insert(class.0, Named { name: name.into(), fields });
            class
        };
        add(boot.class, "Class", vec!["superClass", "componentType"]);
        add(boot.object, "Object", vec![]);
        add(boot.string, "String", vec!["value"]);
        add(boot.byte_array, "byte[]", vec![]);
        add(boot.char_array, "char[]", vec![]);
        add(boot.int_array, "int[]", vec![]);
        add(boot.object_array, "Object[]", vec![]);
        let mut declared = Vec::new();
        for class in &program.classes {
            let defined = boot.define(heap, class.fields.len() as u32, class.data_bytes, 0);
            let defined = defined.ok_or_else(|| image_is_full(class.name.span))?;
            let fields = class.fields.iter().map(|&field| program.text(field)).collect();
            declared.push(add(defined, program.text(class.name.id), fields));
        }
        let main = boot.define(heap, 0, 0, program.statics.len() as u32);
        let main = add(main.ok_or_else(|| image_is_full(Span::START))?, "Main", vec![]);
        Ok(Self { declared, main, named })
    }

    pub fn name_of_class_at(&self, address: Address) -> &str {
        &self.named[&address].name
    }

    /// `Node`, `byte[100]`, `String[5]`.
    pub fn type_of(&self, memory: &Memory, object: Address) -> String {
        let class = memory.class_of(object);
        let name = self.name_of_class_at(class.0);
        match class.kind(memory) {
            ClassKind::Instance | ClassKind::Class => name.into(),
            _ => format!("{}[{}]", name.trim_end_matches("[]"), memory.length(object)),
        }
    }

    pub fn fields(&self, class: Class) -> &IndexSet<String> {
        &self.named[&class.0].fields
    }

    /// A field's name, or an element's index.
    pub fn slot_name(&self, memory: &Memory, class: Class, offset: u32) -> String {
        match class.kind(memory) {
            ClassKind::ObjectArray => ((offset - ARRAY_DATA_OFFSET) / REFERENCE_SIZE).to_string(),
            _ => self.fields(class)[((offset - HEADER_SIZE) / REFERENCE_SIZE) as usize].clone(),
        }
    }

    /// `.left` or `[3]`.
    pub fn selector(&self, memory: &Memory, class: Class, offset: u32) -> String {
        let name = self.slot_name(memory, class, offset);
        if class.kind(memory) == ClassKind::ObjectArray {
            format!("[{name}]")
        } else {
            format!(".{name}")
        }
    }
}
