//! Lays out the dump's classes as our heap wants them: references first, a referent before all.

use std::rc::Rc;

use hashbrown::HashMap;
use heapglass_formats::hprof::{ClassDump, Id, Value, ValueType, source_name};
use heapglass_heap::ReferenceKind;

use crate::Text;
use crate::index::{Ids, NULL, Node, ObjectId};

/// Far more super classes than a runtime could load. A longer chain is a loop.
const MAX_DEPTH: usize = 1024;

pub(crate) type Name = Rc<str>;

#[derive(Default)]
pub(crate) struct Names {
    pub strings: HashMap<Id, Name>,
    pub of_classes: HashMap<Id, Id>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum TypeKey {
    Instance(Id),
    ObjectArray(Id),
    PrimitiveArray(ValueType),
    Class,
}

pub(crate) struct Type {
    pub name: String,
    /// `NULL` where the heap uses a boot class of its own.
    pub class: Node,
    pub shape: Shape,
}

pub(crate) enum Shape {
    Instance(Layout),
    ObjectArray,
    PrimitiveArray(ValueType),
    Class,
    /// An instance whose class the dump lacks. It is held as a `byte[]`.
    Opaque,
}

#[derive(Default)]
pub(crate) struct Layout {
    /// In the order of the file.
    pub fields: Vec<(Name, Place)>,
    pub slots: Vec<Name>,
    pub data_bytes: u32,
    pub reference: Option<ReferenceKind>,
    /// The file gives the class word as a field.
    pub has_class_field: bool,
}

#[derive(Clone, Copy)]
pub(crate) enum Place {
    Slot(u32),
    /// So many bytes after the last slot.
    Data(ValueType, u32),
    /// ART's dumps list the two header words as fields of `Object`.
    Header(ValueType),
}

pub(crate) struct ClassObject {
    pub name: String,
    /// The super class, the loader, the runtime's other references, and from `first_static` on
    /// the static fields.
    pub slots: Vec<(Name, Id)>,
    pub first_static: usize,
    pub primitives: Vec<(Name, ValueType, Value)>,
    /// The index of its instances' type, if there are any.
    pub instances: Option<u32>,
}

impl ClassObject {
    /// The slots that our class objects have no fixed place for.
    pub fn statics(&self) -> u32 {
        self.slots.len() as u32 - 2
    }
}

impl Type {
    #[inline]
    pub fn layout(&self) -> Option<&Layout> {
        if let Shape::Instance(layout) = &self.shape { Some(layout) } else { None }
    }
}

pub(crate) struct Linker<'a> {
    names: &'a Names,
    ids: &'a Ids,
    dumps: &'a [ClassDump],
    by_id: HashMap<Id, usize>,
    id_size: u32,
}

/// Makes names unique, so that a name is enough to cut a field: a second `x` becomes `x#2`.
#[derive(Default)]
struct Distinct(HashMap<Name, u32>);

impl Distinct {
    fn name(&mut self, name: Name) -> Name {
        let count = self.0.entry(name.clone()).and_modify(|count| *count += 1).or_insert(1);
        if *count == 1 { name } else { format!("{name}#{count}").into() }
    }
}

impl<'a> Linker<'a> {
    pub fn new(names: &'a Names, ids: &'a Ids, dumps: &'a [ClassDump], id_size: u32) -> Self {
        let by_id = dumps.iter().enumerate().map(|(at, class)| (class.id, at)).collect();
        Self { names, ids, dumps, by_id, id_size }
    }

    /// `shortest` has, for each key, the object with the least length.
    pub fn link(
        &self,
        keys: &[TypeKey],
        shortest: &[(u32, ObjectId)],
    ) -> Result<(Vec<Type>, Vec<ClassObject>), Text> {
        let mut classes: Vec<_> = self.dumps.iter().map(|it| self.class_object(it)).collect();
        let mut types = Vec::new();
        for (&key, &shortest) in keys.iter().zip(shortest) {
            let boot = |name, shape| Type { name, class: NULL, shape };
            let (id, is_array) = match key {
                TypeKey::Instance(id) => (id, false),
                TypeKey::ObjectArray(id) => (id, true),
                TypeKey::PrimitiveArray(element) => {
                    let name = format!("{}[]", element.name());
                    types.push(boot(name, Shape::PrimitiveArray(element)));
                    continue;
                }
                TypeKey::Class => {
                    types.push(boot("java.lang.Class".into(), Shape::Class));
                    continue;
                }
            };
            let Some(&at) = self.by_id.get(&id) else {
                let shape = if is_array { Shape::ObjectArray } else { Shape::Opaque };
                types.push(boot(self.class_name(id), shape));
                continue;
            };
            if classes[at].instances.replace(types.len() as u32).is_some() {
                return Err(text!(
                    "The dump is damaged: class {id:#x} has both arrays and plain instances.",
                    "转储已损坏：类 {id:#x} 既有数组实例，又有普通实例。"
                ));
            }
            let shape = if is_array {
                Shape::ObjectArray
            } else {
                Shape::Instance(self.layout(&self.dumps[at], shortest)?)
            };
            types.push(Type { name: self.class_name(id), class: self.ids.find(id), shape });
        }
        Ok((types, classes))
    }

    fn string(&self, id: Id) -> Name {
        self.names.strings.get(&id).cloned().unwrap_or_else(|| format!("<name {id:#x}>").into())
    }

    fn class_name(&self, class: Id) -> String {
        match self.names.of_classes.get(&class) {
            Some(&name) => source_name(&self.string(name)),
            None => format!("<class {class:#x}>"),
        }
    }

    fn class_object(&self, class: &ClassDump) -> ClassObject {
        let others = [("<signers>", class.signers), ("<domain>", class.protection_domain)];
        let constants = class.constant_pool.iter().map(|&id| ("<constant>", id));
        let others = others.into_iter().chain(constants).filter(|&(_, id)| id != 0);
        let own = [("<super>", class.super_class), ("<loader>", class.loader)].into_iter();
        let mut distinct = Distinct::default();
        let mut slots: Vec<_> =
            own.chain(others).map(|(name, id)| (distinct.name(name.into()), id)).collect();
        let (first_static, mut primitives) = (slots.len(), Vec::new());
        for &(field, value) in &class.statics {
            let name = distinct.name(self.string(field.name));
            match field.value_type {
                ValueType::Object => slots.push((name, value.0)),
                primitive => primitives.push((name, primitive, value)),
            }
        }
        let name = self.class_name(class.id);
        ClassObject { name, slots, first_static, primitives, instances: None }
    }

    fn layout(&self, class: &ClassDump, (bytes, id): (u32, ObjectId)) -> Result<Layout, Text> {
        let super_of = |it: &&ClassDump| self.by_id.get(&it.super_class).map(|&at| &self.dumps[at]);
        let chain: Vec<_> = std::iter::successors(Some(class), super_of).take(MAX_DEPTH).collect();
        if chain.len() == MAX_DEPTH {
            return Err(text!(
                "The dump is damaged: the super classes of object {id} have no end.",
                "转储已损坏：对象 {id} 的父类链没有尽头。"
            ));
        }
        let chain: Vec<_> = chain.into_iter().map(|it| (self.class_name(it.id), it)).collect();
        let reference = chain.iter().find_map(|(name, _)| reference_kind(name));
        let mut layout = Layout { reference, ..Layout::default() };
        // The collectors know these two by their places. HotSpot's finalizer has no zombie.
        let mut awaited = match reference {
            Some(ReferenceKind::Finalizer) => vec![Some("referent"), Some("zombie")],
            Some(_) => vec![Some("referent")],
            None => Vec::new(),
        };
        layout.slots.extend(awaited.iter().flatten().map(|&name| Name::from(name)));

        let (mut distinct, mut bytes_left) = (Distinct::default(), bytes);
        for (owner, class) in &chain {
            for field in &class.fields {
                let (name, size) = (self.string(field.name), field.value_type.size(self.id_size));
                bytes_left = bytes_left.checked_sub(size).ok_or_else(|| {
                    text!(
                        "The dump is damaged: object {id} is too short for the fields of its class.",
                        "转储已损坏：对象 {id} 太短，容纳不下它的类所声明的字段。"
                    )
                })?;
                let known = awaited.iter().position(|&it| it == Some(&*name));
                let place = match (field.value_type, known) {
                    (value_type, _)
                        if owner == "java.lang.Object" && name.starts_with("shadow$_") =>
                    {
                        layout.has_class_field |= value_type == ValueType::Object;
                        Place::Header(value_type)
                    }
                    (ValueType::Object, Some(slot)) if owner.starts_with("java.lang.ref.") => {
                        awaited[slot] = None;
                        Place::Slot(slot as u32)
                    }
                    (ValueType::Object, _) => {
                        layout.slots.push(name.clone());
                        Place::Slot(layout.slots.len() as u32 - 1)
                    }
                    (primitive, _) => {
                        layout.data_bytes += size;
                        Place::Data(primitive, layout.data_bytes - size)
                    }
                };
                let name = distinct.name(name);
                if let Place::Slot(slot) = place {
                    layout.slots[slot as usize] = name.clone();
                }
                layout.fields.push((name, place));
            }
        }
        // The collector reads a finalizer reference's third word.
        if reference == Some(ReferenceKind::Finalizer) && layout.slots.len() == 2 {
            layout.data_bytes = layout.data_bytes.max(4);
        }
        Ok(layout)
    }
}

fn reference_kind(class_name: &str) -> Option<ReferenceKind> {
    match class_name.strip_prefix("java.lang.ref.")? {
        "SoftReference" => Some(ReferenceKind::Soft),
        "WeakReference" => Some(ReferenceKind::Weak),
        "FinalizerReference" | "FinalReference" => Some(ReferenceKind::Finalizer),
        "PhantomReference" => Some(ReferenceKind::Phantom),
        _ => None,
    }
}
