//! A class is a heap object, and all that a collector knows of an object comes from it.
//!
//! ```text
//!  0 class    8 super class      16 kind         24 instance or element size
//!  4 lock    12 component type   20 class size   28 reference offsets
//! 32 reference field count       36 static count 40 the statics
//! ```

use crate::{Address, HEADER_SIZE, Memory, OBJECT_ALIGNMENT, REFERENCE_SIZE, Slot};

const SUPER_CLASS: u32 = 8;
const COMPONENT_TYPE: u32 = 12;
const KIND: u32 = 16;
const CLASS_SIZE: u32 = 20;
const OBJECT_SIZE: u32 = 24;
const REFERENCE_OFFSETS: u32 = 28;
const REFERENCE_FIELD_COUNT: u32 = 32;
const STATIC_COUNT: u32 = 36;
const STATICS: u32 = 40;

/// In place of the reference-offset map when the fields do not fit in its bits.
const TOO_MANY_FIELDS: u32 = 0xC000_0000;
const MAX_MAPPED_FIELDS: u32 = 30;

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
}

impl ClassSpec {
    pub fn new(kind: ClassKind, reference_fields: u32, data_bytes: u32) -> Self {
        let (super_class, component_type) = (None, None);
        Self { kind, super_class, component_type, reference_fields, data_bytes, statics: 0 }
    }

    /// The size of the class object itself.
    pub fn class_size(&self) -> u32 {
        (STATICS + self.statics * REFERENCE_SIZE).next_multiple_of(OBJECT_ALIGNMENT)
    }

    /// Fills in the class object at `at`, itself an instance of `java_lang_class`.
    pub fn write(&self, memory: &Memory, at: Address, java_lang_class: Class) -> Class {
        let fields = self.reference_fields;
        let object_size = match self.kind {
            ClassKind::Instance => HEADER_SIZE + fields * REFERENCE_SIZE + self.data_bytes,
            _ => self.data_bytes,
        };
        let offsets = if fields <= MAX_MAPPED_FIELDS { (1 << fields) - 1 } else { TOO_MANY_FIELDS };
        let address_of = |class: Option<Class>| class.map_or(0, |class| class.0.0);
        for (offset, value) in [
            (0, java_lang_class.0.0),
            (SUPER_CLASS, address_of(self.super_class)),
            (COMPONENT_TYPE, address_of(self.component_type)),
            (KIND, self.kind as u32),
            (CLASS_SIZE, self.class_size()),
            (OBJECT_SIZE, object_size),
            (REFERENCE_OFFSETS, offsets),
            (REFERENCE_FIELD_COUNT, fields),
            (STATIC_COUNT, self.statics),
        ] {
            memory.set_word(at + offset, value);
        }
        Class(at)
    }
}

impl Class {
    #[inline]
    pub fn kind(self, memory: &Memory) -> ClassKind {
        match memory.word(self.0 + KIND) {
            0 => ClassKind::Instance,
            1 => ClassKind::ObjectArray,
            2 => ClassKind::PrimitiveArray,
            3 => ClassKind::String,
            4 => ClassKind::Class,
            _ => panic!("{} is not a class", self.0),
        }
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

    pub(crate) fn static_count(self, memory: &Memory) -> u32 {
        memory.word(self.0 + STATIC_COUNT)
    }

    /// Bit `n` of the map says that the `n`th word after the header is a reference.
    #[inline]
    pub(crate) fn visit_fields(self, memory: &Memory, of: Address, visit: &mut impl FnMut(Slot)) {
        let field = |index: u32| of.slot(HEADER_SIZE + index * REFERENCE_SIZE);
        let mut offsets = memory.word(self.0 + REFERENCE_OFFSETS);
        if offsets == TOO_MANY_FIELDS {
            return (0..memory.word(self.0 + REFERENCE_FIELD_COUNT)).map(field).for_each(visit);
        }
        while offsets != 0 {
            visit(field(offsets.trailing_zeros()));
            offsets &= offsets - 1;
        }
    }
}
