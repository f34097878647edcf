//! What the file says of its objects, apart from their contents. It never changes.

use std::fmt;
use std::hash::BuildHasher;
use std::ops::Range;
use std::str::FromStr;

use hashbrown::hash_table::Entry;
use hashbrown::{DefaultHashBuilder, HashTable};
use heapglass_formats::hprof::{Header, HeapId, Id, RootKind};
use heapglass_heap::{Class, OBJECT_ALIGNMENT, REFERENCE_SIZE, ReferenceKind};
use ts_rs::TS;

use crate::Text;
use crate::types::{ClassObject, Shape, Type};

/// An object's number: its place in the file.
pub(crate) type Node = u32;
pub(crate) const NULL: Node = Node::MAX;

const HEADER_SIZE: u32 = 8;
/// Where ART's elements start. Sizes are ART's under every collector, so that they compare.
const ART_ARRAY_DATA: u32 = 12;

/// An object's id in the file. It is written in hex, since JSON's numbers cannot hold 64 bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, TS)]
#[ts(rename = "DumpId", type = "string")]
pub struct ObjectId(pub u64);

impl fmt::Display for ObjectId {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{:#x}", self.0)
    }
}

impl serde::Serialize for ObjectId {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

/// Hex after `0x`, as MAT shows ids; else decimal, as Android Studio does.
impl FromStr for ObjectId {
    type Err = Text;

    fn from_str(text: &str) -> Result<Self, Text> {
        let hex = text.strip_prefix("0x").or_else(|| text.strip_prefix("0X"));
        hex.map_or_else(|| text.parse(), |hex| u64::from_str_radix(hex, 16)).map(Self).map_err(
            |_| {
                text!(
                    "`{text}` is not an object id, such as 0x12c00000.",
                    "`{text}` 不是对象 ID，ID 形如 0x12c00000。"
                )
            },
        )
    }
}

/// The ids in file order.
#[derive(Default)]
struct IdList {
    low: Vec<u32>,
    /// Ends with the last id that needs more than 32 bits, which none of Android's does.
    high: Vec<u32>,
}

impl IdList {
    fn push(&mut self, id: Id) {
        if id > u32::MAX.into() {
            self.high.resize(self.low.len(), 0);
            self.high.push((id >> 32) as u32);
        }
        self.low.push(id as u32);
    }

    #[inline]
    fn at(&self, node: Node) -> Id {
        let high = self.high.get(node as usize).copied().unwrap_or(0);
        Id::from(high) << 32 | Id::from(self.low[node as usize])
    }
}

/// The table holds only numbers, and finds their keys in the list.
#[derive(Default)]
pub(crate) struct Ids {
    list: IdList,
    table: HashTable<Node>,
    hasher: DefaultHashBuilder,
}

impl Ids {
    /// `Err` with the object that has this id already.
    pub fn add(&mut self, id: Id) -> Result<Node, Node> {
        let Self { list, table, hasher } = self;
        let hash = hasher.hash_one(id);
        match table.entry(hash, |&it| list.at(it) == id, |&it| hasher.hash_one(list.at(it))) {
            Entry::Occupied(first) => Err(*first.get()),
            Entry::Vacant(entry) => {
                let node = *entry.insert(list.low.len() as Node).get();
                list.push(id);
                Ok(node)
            }
        }
    }

    /// `NULL` for null, and for an id that no object has.
    #[inline]
    pub fn find(&self, id: Id) -> Node {
        if id == 0 {
            return NULL;
        }
        let found = self.table.find(self.hasher.hash_one(id), |&it| self.list.at(it) == id);
        found.copied().unwrap_or(NULL)
    }

    pub fn get(&self, node: Node) -> Option<Id> {
        ((node as usize) < self.list.low.len()).then(|| self.list.at(node))
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Root {
    pub object: Node,
    pub kind: RootKind,
    pub thread: Option<u32>,
}

pub(crate) struct Index {
    pub header: Header,
    pub ids: Ids,
    /// For each object, an index into `types`.
    pub type_indexes: Vec<u32>,
    /// An array's length, an instance's bytes in the file, or a class's index into `classes`.
    pub lengths: Vec<u32>,
    pub heaps: Vec<HeapId>,
    /// Where each object's references start in the list of all; then that list's length.
    pub first_slots: Vec<u32>,
    pub types: Vec<Type>,
    pub classes: Vec<ClassObject>,
    /// Sorted, and each only once.
    pub roots: Vec<Root>,
    pub roots_without_object: u32,
    pub repeated_objects: u32,
}

impl Index {
    pub fn nodes(&self) -> Range<Node> {
        0..self.type_indexes.len() as Node
    }

    pub fn id(&self, node: Node) -> ObjectId {
        ObjectId(self.ids.list.at(node))
    }

    pub fn node(&self, id: ObjectId) -> Result<Node, Text> {
        Some(self.ids.find(id.0))
            .filter(|&node| node != NULL)
            .ok_or_else(|| text!("The dump has no object {id}.", "转储中没有对象 {id}。"))
    }

    #[inline]
    pub fn type_of(&self, node: Node) -> &Type {
        &self.types[self.type_indexes[node as usize] as usize]
    }

    #[inline]
    pub fn length(&self, node: Node) -> u32 {
        self.lengths[node as usize]
    }

    #[inline]
    pub fn heap(&self, node: Node) -> HeapId {
        self.heaps[node as usize]
    }

    /// `node` must be a class.
    pub fn class_object(&self, node: Node) -> &ClassObject {
        &self.classes[self.length(node) as usize]
    }

    /// If it has one, the object's first slot is its referent.
    #[inline]
    pub fn reference_kind(&self, node: Node) -> Option<ReferenceKind> {
        self.type_of(node).layout()?.reference
    }

    #[inline]
    pub fn slots(&self, node: Node) -> Range<usize> {
        self.first_slots[node as usize] as usize..self.first_slots[node as usize + 1] as usize
    }

    pub fn count_slots(&self, node: Node) -> u32 {
        match &self.type_of(node).shape {
            Shape::Instance(layout) => layout.slots.len() as u32,
            Shape::ObjectArray => self.length(node),
            Shape::Class => self.class_object(node).slots.len() as u32,
            Shape::PrimitiveArray(_) | Shape::Opaque => 0,
        }
    }

    /// With 4-byte references, in a heap whose arrays have their elements at `array_data`.
    #[inline]
    pub fn size_with(&self, array_data: u32, node: Node) -> u64 {
        let array =
            |each: u32| u64::from(array_data) + u64::from(each) * u64::from(self.length(node));
        let size = match &self.type_of(node).shape {
            Shape::Instance(layout) => {
                u64::from(HEADER_SIZE + layout.data_bytes)
                    + u64::from(REFERENCE_SIZE) * layout.slots.len() as u64
            }
            Shape::ObjectArray => array(REFERENCE_SIZE),
            Shape::PrimitiveArray(element) => array(element.size(REFERENCE_SIZE)),
            Shape::Opaque => array(1),
            Shape::Class => Class::static_offset(self.class_object(node).statics()).into(),
        };
        size.next_multiple_of(OBJECT_ALIGNMENT.into())
    }

    #[inline]
    pub fn size(&self, node: Node) -> u64 {
        self.size_with(ART_ARRAY_DATA, node)
    }

    /// Gives the range of the node's entries in `roots`.
    pub fn roots_of(&self, node: Node) -> Range<usize> {
        let first_from = |node| self.roots.partition_point(|root| root.object < node);
        first_from(node)..first_from(node + 1)
    }
}
