/// Of an object or a string. Zero is null.
pub type Id = u64;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ValueType {
    Object,
    Boolean,
    Char,
    Float,
    Double,
    Byte,
    Short,
    Int,
    Long,
}

impl ValueType {
    pub(super) fn from_tag(tag: u8) -> Option<Self> {
        use ValueType::*;
        match tag {
            2 => Some(Object),
            4..=11 => {
                Some([Boolean, Char, Float, Double, Byte, Short, Int, Long][usize::from(tag - 4)])
            }
            _ => None,
        }
    }

    /// In a file whose ids have `id_size` bytes.
    pub fn size(self, id_size: u32) -> u32 {
        match self {
            Self::Object => id_size,
            Self::Boolean | Self::Byte => 1,
            Self::Char | Self::Short => 2,
            Self::Float | Self::Int => 4,
            Self::Double | Self::Long => 8,
        }
    }

    pub fn name(self) -> &'static str {
        ["object", "boolean", "char", "float", "double", "byte", "short", "int", "long"]
            [self as usize]
    }
}

/// A value's bits, in the low end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Value(pub u64);

impl Value {
    #[inline]
    pub fn from_be_bytes(bytes: &[u8]) -> Self {
        match <[u8; 4]>::try_from(bytes) {
            Ok(word) => Self(u32::from_be_bytes(word).into()),
            Err(_) => Self(bytes.iter().fold(0, |bits, &byte| bits << 8 | u64::from(byte))),
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Field {
    pub name: Id,
    pub value_type: ValueType,
}

#[derive(Clone, Debug)]
pub struct ClassDump {
    pub id: Id,
    pub super_class: Id,
    pub loader: Id,
    pub signers: Id,
    pub protection_domain: Id,
    /// The objects among its constants.
    pub constant_pool: Vec<Id>,
    pub statics: Vec<(Field, Value)>,
    /// Those that it declares. An instance's values come in this order, then its super class's.
    pub fields: Vec<Field>,
}

/// Which of an Android process's heaps an object is in. Other dumps have only `App`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum HeapId {
    Image,
    Zygote,
    App,
}

impl HeapId {
    pub const ALL: [Self; 3] = [Self::Image, Self::Zygote, Self::App];

    pub fn name(self) -> &'static str {
        ["image", "zygote", "app"][self as usize]
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum RootKind {
    JniGlobal,
    JniLocal,
    JavaFrame,
    NativeStack,
    StickyClass,
    ThreadBlock,
    MonitorUsed,
    ThreadObject,
    InternedString,
    Finalizing,
    Debugger,
    ReferenceCleanup,
    VmInternal,
    JniMonitor,
    Unknown,
}

#[derive(Clone, Debug)]
pub enum Record {
    /// A name. A longer one than any that a runtime writes is cut short.
    String {
        id: Id,
        text: String,
    },
    LoadClass {
        class: Id,
        name: Id,
    },
    /// Objects and roots follow. Most files have one; some writers split theirs into several.
    DumpBegins,
    /// The objects that follow are in this heap.
    Heap(HeapId),
    /// `thread` is a serial number, which a `ThreadObject` root ties to its `Thread`.
    Root {
        kind: RootKind,
        object: Id,
        thread: Option<u32>,
    },
    Class(Box<ClassDump>),
    /// Its body is `bytes` of field values.
    Instance {
        id: Id,
        class: Id,
        bytes: u32,
    },
    /// Its body is `length` ids.
    ObjectArray {
        id: Id,
        class: Id,
        length: u32,
    },
    /// Its body is `length` elements, or nothing if the writer left them out.
    PrimitiveArray {
        id: Id,
        element: ValueType,
        length: u32,
    },
}
