//! A class is a heap object, and all that a collector knows of an object comes from it.
//!
//! ```text
//! 12 fast path's size   24 class loader   36 instance or element size   48 static count
//! 16 super class        28 kind           40 reference offsets          52 type index
//! 20 component type     32 class size     44 reference field count      56 the statics
//! ```

use crate::{Address, IMAGE_SPACE, Memory, OBJECT_ALIGNMENT, REFERENCE_SIZE, Slot};

const SIZE_FOR_FAST_PATH: u32 = 12;
const SUPER_CLASS: u32 = 16;
const COMPONENT_TYPE: u32 = 20;
const CLASS_LOADER: u32 = 24;
const KIND: u32 = 28;
const CLASS_SIZE: u32 = 32;
const OBJECT_SIZE: u32 = 36;
const REFERENCE_OFFSETS: u32 = 40;
const REFERENCE_FIELD_COUNT: u32 = 44;
const STATIC_COUNT: u32 = 48;
const TYPE_INDEX: u32 = 52;
const STATICS: u32 = 56;

/// In place of the reference-offset map when the fields do not fit in its bits.
const TOO_MANY_FIELDS: u32 = 0xC000_0000;
const MAX_MAPPED_FIELDS: u32 = 30;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ReferenceKind {
    Soft,
    Weak,
    Finalizer,
    Phantom,
}

/// How instances are sized and scanned (ART's class flags).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ClassKind {
    Instance,
    ObjectArray,
    PrimitiveArray,
    /// A string that holds its own characters.
    String,
    /// `java.lang.Class`, whose instances have statics.
    Class,
    /// Has a table of its dex cache and the classes that it has defined.
    ClassLoader,
    /// Has a table of resolved types.
    DexCache,
    /// Its first field is the referent, which tracing leaves out.
    Reference(ReferenceKind),
}

const KINDS: [ClassKind; 11] = [
    ClassKind::Instance,
    ClassKind::ObjectArray,
    ClassKind::PrimitiveArray,
    ClassKind::String,
    ClassKind::Class,
    ClassKind::ClassLoader,
    ClassKind::DexCache,
    ClassKind::Reference(ReferenceKind::Soft),
    ClassKind::Reference(ReferenceKind::Weak),
    ClassKind::Reference(ReferenceKind::Finalizer),
    ClassKind::Reference(ReferenceKind::Phantom),
];

impl ClassKind {
    /// This is an instance's index in `KINDS`.
    const INSTANCE: u32 = 0;

    /// Whether instances have a length, and so each its own size.
    #[inline]
    pub fn has_length(self) -> bool {
        !matches!(self, Self::Instance | Self::Class | Self::Reference(_))
    }

    /// Whether that many references follow the length.
    #[inline]
    pub fn has_table(self) -> bool {
        matches!(self, Self::ObjectArray | Self::ClassLoader | Self::DexCache)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Class(pub Address);

#[derive(Clone, Copy, Debug)]
pub struct ClassSpec {
    pub kind: ClassKind,
    pub super_class: Option<Class>,
    pub component_type: Option<Class>,
    /// They follow the header, before any other field.
    pub reference_fields: u32,
    /// Other bytes of an instance; for an array or string, the bytes of one element.
    pub data_bytes: u32,
    pub statics: u32,
    /// Stands for the class's name, which collectors do not need.
    pub type_index: u32,
}

impl ClassSpec {
    pub fn new(kind: ClassKind, reference_fields: u32, data_bytes: u32) -> Self {
        let (super_class, component_type) = (None, None);
        Self {
            kind,
            super_class,
            component_type,
            reference_fields,
            data_bytes,
            statics: 0,
            type_index: 0,
        }
    }

    /// The size of the class object itself.
    pub fn class_size(&self) -> u32 {
        (STATICS + self.statics * REFERENCE_SIZE).next_multiple_of(OBJECT_ALIGNMENT)
    }

    /// Fills in the class object at `at`, itself an instance of `java_lang_class`.
    pub fn write(&self, memory: &Memory, at: Address, java_lang_class: Class) -> Class {
        let fields = self.reference_fields;
        let fixed_part = if self.kind.has_length() { 0 } else { memory.layout.field(fields) };
        let offsets = match self.kind {
            _ if fields > MAX_MAPPED_FIELDS => TOO_MANY_FIELDS,
            ClassKind::Reference(_) => (1 << fields) - 2,
            _ => (1 << fields) - 1,
        };
        let address_of = |class: Option<Class>| class.map_or(0, |class| class.0.0);
        let size_for_fast_path = match self.kind {
            ClassKind::Instance => {
                (fixed_part + self.data_bytes).next_multiple_of(OBJECT_ALIGNMENT)
            }
            _ => Class::NO_FAST_PATH,
        };
        for (offset, value) in [
            (SIZE_FOR_FAST_PATH, size_for_fast_path),
            (SUPER_CLASS, address_of(self.super_class)),
            (COMPONENT_TYPE, address_of(self.component_type)),
            (KIND, KINDS.iter().take_while(|&&kind| kind != self.kind).count() as u32),
            (CLASS_SIZE, self.class_size()),
            (OBJECT_SIZE, fixed_part + self.data_bytes),
            (REFERENCE_OFFSETS, offsets),
            (REFERENCE_FIELD_COUNT, fields),
            (STATIC_COUNT, self.statics),
            (TYPE_INDEX, self.type_index),
        ] {
            memory.set_word(at + offset, value);
        }
        memory.write_header(at, java_lang_class);
        Class(at)
    }
}

impl Class {
    /// A size that fits in no buffer.
    pub const NO_FAST_PATH: u32 = u32::MAX;
    pub const SUPER_CLASS_OFFSET: u32 = SUPER_CLASS;
    pub const CLASS_LOADER_OFFSET: u32 = CLASS_LOADER;

    #[inline]
    pub fn kind(self, memory: &Memory) -> ClassKind {
        KINDS[memory.word(self.0 + KIND) as usize]
    }

    pub fn type_index(self, memory: &Memory) -> u32 {
        memory.word(self.0 + TYPE_INDEX)
    }

    /// The size of an instance, or of one element of an array or string.
    #[inline]
    pub(crate) fn object_size(self, memory: &Memory) -> u32 {
        memory.word(self.0 + OBJECT_SIZE)
    }

    pub(crate) fn class_size(self, memory: &Memory) -> u32 {
        memory.word(self.0 + CLASS_SIZE)
    }

    pub fn static_offset(index: u32) -> u32 {
        STATICS + index * REFERENCE_SIZE
    }

    /// The references in the class object itself.
    pub(crate) fn visit_own_references(self, memory: &Memory, visit: &mut impl FnMut(Slot)) {
        let statics = (0..memory.word(self.0 + STATIC_COUNT)).map(Self::static_offset);
        let offsets = [SUPER_CLASS, COMPONENT_TYPE, CLASS_LOADER].into_iter().chain(statics);
        offsets.for_each(|offset| visit(self.0.slot(offset)));
    }

    /// Bit `n` of the map says that the `n`th word after the header is a reference.
    #[inline]
    pub(crate) fn visit_fields(self, memory: &Memory, of: Address, visit: &mut impl FnMut(Slot)) {
        let field = |index: u32| of.slot(memory.layout.field(index));
        let mut offsets = memory.word(self.0 + REFERENCE_OFFSETS);
        if offsets == TOO_MANY_FIELDS {
            return (0..memory.word(self.0 + REFERENCE_FIELD_COUNT)).map(field).for_each(visit);
        }
        while offsets != 0 {
            visit(field(offsets.trailing_zeros()));
            offsets &= offsets - 1;
        }
    }

    /// The aligned size of a plain instance, and otherwise `NO_FAST_PATH`
    /// (ART's `object_size_alloc_fast_path_`).
    #[inline(always)]
    pub fn size_for_fast_path(self, memory: &Memory) -> u32 {
        memory.word(self.0 + SIZE_FOR_FAST_PATH)
    }

    /// How many there are, if they are all there is to scan: in a plain instance of a boot class.
    #[inline(always)]
    pub fn reference_fields_if_usual(self, memory: &Memory) -> Option<u32> {
        let is_usual =
            self.0 < IMAGE_SPACE.end && memory.word(self.0 + KIND) == ClassKind::INSTANCE;
        is_usual.then(|| memory.word(self.0 + REFERENCE_FIELD_COUNT))
    }
}
