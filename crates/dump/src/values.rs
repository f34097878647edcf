//! Primitive values in the heap. They are packed, and keep the file's byte order.

use heapglass_formats::hprof::{Value, ValueType};
use heapglass_heap::{Address, Memory};

use crate::Dump;
use crate::index::{NULL, Node};
use crate::types::{Place, Shape};

const PREVIEW_CHARS: u32 = 120;

/// Into zeroed memory.
#[inline]
pub(crate) fn write(memory: &Memory, at: Address, value_type: ValueType, value: Value) {
    write_bytes(memory, at, &value.0.to_be_bytes()[8 - value_type.size(0) as usize..]);
}

/// Into zeroed memory.
#[inline]
pub(crate) fn write_bytes(memory: &Memory, mut at: Address, mut bytes: &[u8]) {
    while let Some((&byte, rest)) = bytes.split_first() {
        if let Some((&word, rest)) = bytes.split_first_chunk().filter(|_| at.0.is_multiple_of(4)) {
            memory.set_word(at, u32::from_le_bytes(word));
            (at, bytes) = (at + 4, rest);
        } else {
            let word = at.align_down(4);
            memory.set_word(word, memory.word(word) | u32::from(byte) << (at.0 % 4 * 8));
            (at, bytes) = (at + 1, rest);
        }
    }
}

fn read(memory: &Memory, at: Address, value_type: ValueType) -> Value {
    let byte = |at: Address| memory.word(at.align_down(4)).to_le_bytes()[at.0 as usize % 4];
    Value((0..value_type.size(0)).fold(0, |bits, offset| bits << 8 | u64::from(byte(at + offset))))
}

/// As Java source would have it.
pub(crate) fn literal(value_type: ValueType, Value(bits): Value) -> String {
    match value_type {
        ValueType::Boolean => (bits != 0).to_string(),
        ValueType::Char => match char::from_u32(bits as u32).filter(|it| !it.is_control()) {
            Some(character) => format!("'{character}'"),
            None => format!("'\\u{bits:04x}'"),
        },
        ValueType::Float => format!("{:?}", f32::from_bits(bits as u32)),
        ValueType::Double => format!("{:?}", f64::from_bits(bits)),
        ValueType::Byte => (bits as i8).to_string(),
        ValueType::Short => (bits as i16).to_string(),
        ValueType::Int => (bits as i32).to_string(),
        ValueType::Long | ValueType::Object => (bits as i64).to_string(),
    }
}

/// Every `node` here must not be freed.
impl Dump {
    /// `offset` is that of a `Place::Data`.
    pub(crate) fn field_value(&self, node: Node, value_type: ValueType, offset: u32) -> Value {
        let memory = &self.loaded.heap().memory;
        let data = self.address(node) + memory.layout.field(self.index.count_slots(node));
        read(memory, data + offset, value_type)
    }

    pub(crate) fn element(&self, node: Node, value_type: ValueType, index: u32) -> Value {
        let memory = &self.loaded.heap().memory;
        let data = self.address(node) + memory.layout.array_data;
        read(memory, data + index * value_type.size(0), value_type)
    }

    fn place(&self, node: Node, name: &str) -> Option<Place> {
        self.index.type_of(node).layout()?.fields.iter().find(|it| &*it.0 == name).map(|it| it.1)
    }

    pub(crate) fn target_named(&self, node: Node, name: &str) -> Option<Node> {
        let Place::Slot(slot) = self.place(node, name)? else { return None };
        Some(self.targets(node)[slot as usize]).filter(|&target| target != NULL)
    }

    fn number_named(&self, node: Node, name: &str) -> Option<u32> {
        let Place::Data(value_type, offset) = self.place(node, name)? else { return None };
        Some(self.field_value(node, value_type, offset).0 as u32)
    }

    /// The start of a `String` or a `char[]`. A string's characters are a range of a `char[]` until
    /// Android 5, then Latin-1 bytes or a whole `char[]`; in HotSpot, bytes that its `coder` explains.
    pub(crate) fn text_of(&self, node: Node) -> Option<String> {
        let array = match &self.index.type_of(node).shape {
            Shape::PrimitiveArray(ValueType::Char) => node,
            _ if self.index.type_of(node).name == "java.lang.String" => {
                self.target_named(node, "value")?
            }
            _ => return None,
        };
        let Shape::PrimitiveArray(element @ (ValueType::Char | ValueType::Byte)) =
            self.index.type_of(array).shape
        else {
            return None;
        };
        let is_paired = element == ValueType::Byte && self.number_named(node, "coder") == Some(1);
        let length = self.index.length(array) >> u32::from(is_paired);
        let first = self.number_named(node, "offset").unwrap_or(0).min(length);
        let count = self.number_named(node, "count").unwrap_or(length).min(length - first);
        let at = |index| self.element(array, element, index).0 as u16;
        let unit =
            |index| if is_paired { at(2 * index) | at(2 * index + 1) << 8 } else { at(index) };
        let units: Vec<_> = (first..first + count.min(PREVIEW_CHARS)).map(unit).collect();
        // All zeros: an unused buffer, or a dump whose arrays were stripped.
        let is_blank = count > 0 && units.iter().all(|&unit| unit == 0);
        let ellipsis = if count > PREVIEW_CHARS { "…" } else { "" };
        (!is_blank).then(|| String::from_utf16_lossy(&units) + ellipsis)
    }
}
