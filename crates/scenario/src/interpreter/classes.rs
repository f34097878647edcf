//! The names of classes and fields, which the heap itself does not need.

use heapglass_heap::{Address, Class, ClassKind, ClassSpec, Layout, REFERENCE_SIZE, ReferenceKind};
use heapglass_language::{Problem, Program, Span, with_suggestion};
use heapglass_runtime::{BOOT_CLASS_NAMES, Runtime};
use heapglass_text::Text;
use indexmap::IndexSet;

use crate::recording::{Identity, Recorder};

pub struct TypeInfo {
    pub name: String,
    pub kind: ClassKind,
    pub fields: IndexSet<String>,
    /// What a declaration adds to its fields, or the size of a primitive array's element.
    pub data_bytes: u32,
    /// The program may store into its instances.
    pub is_writable: bool,
}

impl TypeInfo {
    /// Names the likely field, or else the declaration that would add this one.
    pub(super) fn no_such_field(&self, type_name: &str, word: &str) -> Text {
        const FIELDS_SHOWN: usize = 8;
        let plain =
            text!("`{type_name}` has no field `{word}`.", "`{type_name}` 没有字段 `{word}`。");
        let others = || self.fields.iter().map(|it| &**it).filter(|&it| it != word);
        let mut message = with_suggestion(plain.clone(), word, others());
        if message != plain {
            return message;
        }
        message.push(if self.is_writable && self.kind == ClassKind::Instance {
            let more = (self.fields.len() > FIELDS_SHOWN).then_some("…");
            let fields: Vec<_> = others().take(FIELDS_SHOWN).chain(more).chain([word]).collect();
            let fields = fields.join(" ");
            text!(
                "To give it one, declare `class {type_name} {fields}` before the first `new`. Fields hold references only.",
                "要添加这个字段，请在第一个 `new` 之前声明 `class {type_name} {fields}`。字段只能存放引用。"
            )
        } else {
            text!(
                "Declare a class that has one, such as `class Box {word}`.",
                "请声明一个带有该字段的类，例如 `class Box {word}`。"
            )
        });
        message
    }
}

pub struct Classes {
    /// For each of the program's declarations: its class, unless a loader is to define it.
    pub declared: Vec<(ClassSpec, Option<Class>)>,
    /// Holds the statics.
    pub main: Class,
    /// By type index.
    types: Vec<TypeInfo>,
    layout: Layout,
}

pub(super) fn image_is_full(span: Span) -> Problem {
    span.wrong(text!(
        "The image space is full: it holds 960 KiB.",
        "image 空间已满：它只能容纳 960 KiB。"
    ))
}

impl Classes {
    pub(super) fn load(program: &Program, runtime: &Runtime<Recorder>) -> Result<Self, Problem> {
        let (heap, boot, image) = (runtime.heap(), &runtime.classes, runtime.heap().image_space());
        let boot_type = |(class, name): (Address, &str)| {
            let kind = Class(class).kind(&heap.memory);
            let fields: &[&str] = match kind {
                ClassKind::Reference(ReferenceKind::Finalizer) => &["referent", "zombie"],
                ClassKind::Reference(_) => &["referent"],
                ClassKind::Instance if class == boot.string.0 => &["value"],
                _ => &[],
            };
            let fields = fields.iter().map(|&it| it.into()).collect();
            let data_bytes = match name {
                "byte[]" => 1,
                "char[]" => 2,
                "int[]" => 4,
                _ => 0,
            };
            TypeInfo {
                name: name.into(),
                kind,
                fields,
                data_bytes,
                is_writable: kind == ClassKind::ObjectArray,
            }
        };
        let mut types: Vec<_> =
            heap.memory.walk(image.used()).zip(BOOT_CLASS_NAMES).map(boot_type).collect();
        let mut declare = |name: &str, fields: IndexSet<String>, data_bytes| {
            let spec = boot.instance_spec(types.len() as u32, fields.len() as u32, data_bytes);
            types.push(TypeInfo {
                name: name.into(),
                kind: ClassKind::Instance,
                fields,
                data_bytes,
                is_writable: true,
            });
            spec
        };
        let define =
            |spec, span| boot.define_in_image(heap, spec).ok_or_else(|| image_is_full(span));
        let mut declared = Vec::new();
        for (index, class) in program.classes.iter().enumerate() {
            let fields = class.fields.iter().map(|&field| program.text(field).into()).collect();
            let spec = declare(program.text(class.name.id), fields, class.data_bytes);
            declared.push((
                spec,
                (!program.loaded_classes.contains(&index))
                    .then(|| define(spec, class.name.span))
                    .transpose()?,
            ));
        }
        let main = define(
            ClassSpec {
                statics: program.statics.len() as u32,
                ..declare("Main", IndexSet::new(), 0)
            },
            Span::START,
        )?;

        for class in heap.memory.walk(image.used()) {
            let identity = Identity::Class { type_index: Class(class).type_index(&heap.memory) };
            runtime.gc.observer.0.lock().graph.track(identity, &heap.memory, class);
        }
        Ok(Self { declared, main, types, layout: heap.memory.layout })
    }

    pub fn get(&self, type_index: u32) -> &TypeInfo {
        &self.types[type_index as usize]
    }

    /// `Node`, `byte[100]`, `String[5]`.
    pub fn type_name(&self, type_index: u32, length: impl FnOnce() -> u32) -> String {
        let TypeInfo { name, kind, .. } = self.get(type_index);
        match kind {
            ClassKind::ObjectArray | ClassKind::PrimitiveArray | ClassKind::String => {
                format!("{}[{}]", name.trim_end_matches("[]"), length())
            }
            _ => name.clone(),
        }
    }

    /// A field's name, or an element's index.
    pub fn slot_name(&self, type_index: u32, offset: u32) -> String {
        let info = self.get(type_index);
        match info.kind {
            _ if offset == 0 => "class".into(),
            ClassKind::Class => "classLoader".into(),
            kind if kind.has_table() => {
                ((offset - self.layout.array_data) / REFERENCE_SIZE).to_string()
            }
            _ => {
                info.fields[((offset - self.layout.header_size) / REFERENCE_SIZE) as usize].clone()
            }
        }
    }

    /// `.left` or `[3]`; `None` for a slot that only the runtime writes.
    pub fn selector(&self, type_index: u32, offset: u32) -> Option<String> {
        let (info, name) = (self.get(type_index), self.slot_name(type_index, offset));
        (info.is_writable && offset != 0)
            .then(|| if info.kind.has_table() { format!("[{name}]") } else { format!(".{name}") })
    }
}
