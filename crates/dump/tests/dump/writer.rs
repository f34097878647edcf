//! A small hprof writer, for fixtures.
#![allow(dead_code)]

pub const OBJECT: u8 = 2;
pub const CHAR: u8 = 5;
pub const DOUBLE: u8 = 7;
pub const BYTE: u8 = 8;
pub const INT: u8 = 10;
pub const LONG: u8 = 11;

pub const JNI_GLOBAL: u8 = 0x01;
pub const JAVA_FRAME: u8 = 0x03;
pub const STICKY_CLASS: u8 = 0x05;
pub const THREAD_OBJECT: u8 = 0x08;

/// The classes that every fixture has. A `Node` has the references `left` and `right`.
pub const OBJECT_CLASS: u64 = 0x10;
pub const NODE: u64 = 0x20;
pub const ARRAY: u64 = 0x30;
pub const STRING: u64 = 0x40;
pub const REFERENCE: u64 = 0x50;
pub const SOFT: u64 = 0x60;
pub const WEAK: u64 = 0x70;
pub const FINALIZER: u64 = 0x80;
pub const PHANTOM: u64 = 0x90;
pub const BOOT_CLASSES: u32 = 9;

pub struct Writer {
    pub version: &'static str,
    id_size: usize,
    records: Vec<u8>,
    /// The heap records that are not in a segment yet.
    pub heap: Vec<u8>,
    names: u64,
}

impl Writer {
    pub fn new(id_size: usize) -> Self {
        let mut writer = Self::empty(id_size);
        writer.boot_classes();
        writer
    }

    pub fn empty(id_size: usize) -> Self {
        Self { version: "1.0.3", id_size, records: Vec::new(), heap: Vec::new(), names: 0 }
    }

    pub fn boot_classes(&mut self) {
        self.class(OBJECT_CLASS, "java.lang.Object", 0, &[]);
        self.class(NODE, "app.Node", OBJECT_CLASS, &[("left", OBJECT), ("right", OBJECT)]);
        self.class(ARRAY, "java.lang.Object[]", OBJECT_CLASS, &[]);
        self.class(STRING, "java.lang.String", OBJECT_CLASS, &[("value", OBJECT)]);
        let fields = [("queue", OBJECT), ("referent", OBJECT)];
        self.class(REFERENCE, "java.lang.ref.Reference", OBJECT_CLASS, &fields);
        self.class(SOFT, "java.lang.ref.SoftReference", REFERENCE, &[]);
        self.class(WEAK, "java.lang.ref.WeakReference", REFERENCE, &[]);
        self.class(FINALIZER, "java.lang.ref.FinalizerReference", REFERENCE, &[]);
        self.class(PHANTOM, "java.lang.ref.PhantomReference", REFERENCE, &[]);
        (1..=u64::from(BOOT_CLASSES)).for_each(|class| self.root(STICKY_CLASS, class * 0x10));
    }

    fn size(&self, value_type: u8) -> usize {
        [0, 0, self.id_size, 0, 1, 2, 4, 8, 1, 2, 4, 8][usize::from(value_type)]
    }

    fn bytes(&self, values: &[(u8, u64)]) -> Vec<u8> {
        let last = |&(of, bits): &(u8, u64)| bits.to_be_bytes().into_iter().skip(8 - self.size(of));
        values.iter().flat_map(last).collect()
    }

    pub fn put(&mut self, values: &[(u8, u64)]) {
        self.heap.extend(self.bytes(values));
    }

    pub fn record(&mut self, tag: u8, body: &[u8]) {
        self.records.extend(self.bytes(&[(BYTE, tag.into()), (INT, 0), (INT, body.len() as u64)]));
        self.records.extend(body);
    }

    pub fn end_segment(&mut self, tag: u8) {
        let body = std::mem::take(&mut self.heap);
        self.record(tag, &body);
    }

    fn name(&mut self, text: &str) -> u64 {
        self.names += 1;
        self.record(0x01, &[&self.bytes(&[(OBJECT, self.names)]), text.as_bytes()].concat());
        self.names
    }

    /// `b'I'`, `b'Z'` or `b'A'`.
    pub fn enter_heap(&mut self, heap: u8) {
        self.put(&[(BYTE, 0xFE), (INT, heap.into()), (OBJECT, 0)]);
    }

    /// Those of a thread are of thread 1.
    pub fn root(&mut self, tag: u8, object: u64) {
        self.put(&[(BYTE, tag.into()), (OBJECT, object)]);
        match tag {
            0x01 => self.put(&[(OBJECT, 0)]),
            0x02 | 0x03 | 0x08 | 0x8E => self.put(&[(INT, 1), (INT, 0)]),
            0x04 | 0x06 => self.put(&[(INT, 1)]),
            _ => {}
        }
    }

    pub fn class(&mut self, id: u64, name: &str, parent: u64, fields: &[(&str, u8)]) {
        self.full_class(id, name, [parent, 0], &[], fields);
    }

    pub fn full_class(
        &mut self,
        id: u64,
        name: &str,
        [parent, loader]: [u64; 2],
        statics: &[(&str, u8, u64)],
        fields: &[(&str, u8)],
    ) {
        let name = self.name(name);
        self.record(0x02, &self.bytes(&[(INT, 0), (OBJECT, id), (INT, 0), (OBJECT, name)]));
        self.put(&[(BYTE, 0x20), (OBJECT, id), (INT, 0), (OBJECT, parent), (OBJECT, loader)]);
        self.put(&[(OBJECT, 0); 4]);
        // The instance size, and a constant pool of one `long`.
        self.put(&[(INT, 0), (CHAR, 1), (CHAR, 7), (BYTE, LONG.into()), (LONG, 1)]);
        self.put(&[(CHAR, statics.len() as u64)]);
        for &(name, of, bits) in statics {
            let name = self.name(name);
            self.put(&[(OBJECT, name), (BYTE, of.into()), (of, bits)]);
        }
        self.put(&[(CHAR, fields.len() as u64)]);
        for &(name, of) in fields {
            let name = self.name(name);
            self.put(&[(OBJECT, name), (BYTE, of.into())]);
        }
    }

    pub fn instance(&mut self, id: u64, class: u64, values: &[(u8, u64)]) {
        let length = values.iter().map(|it| self.size(it.0) as u64).sum();
        self.put(&[(BYTE, 0x21), (OBJECT, id), (INT, 0), (OBJECT, class), (INT, length)]);
        self.put(values);
    }

    pub fn node(&mut self, id: u64, left: u64, right: u64) {
        self.instance(id, NODE, &[(OBJECT, left), (OBJECT, right)]);
    }

    pub fn reference(&mut self, id: u64, class: u64, referent: u64) {
        self.instance(id, class, &[(OBJECT, 0), (OBJECT, referent)]);
    }

    pub fn array(&mut self, id: u64, elements: &[u64]) {
        let length = elements.len() as u64;
        self.put(&[(BYTE, 0x22), (OBJECT, id), (INT, 0), (INT, length), (OBJECT, ARRAY)]);
        elements.iter().for_each(|&element| self.put(&[(OBJECT, element)]));
    }

    pub fn primitives(&mut self, id: u64, of: u8, elements: impl IntoIterator<Item = u64>) {
        let values: Vec<_> = elements.into_iter().map(|bits| (of, bits)).collect();
        let length = values.len() as u64;
        self.put(&[(BYTE, 0x23), (OBJECT, id), (INT, 0), (INT, length), (BYTE, of.into())]);
        self.put(&values);
    }

    pub fn primitives_without_data(&mut self, id: u64, of: u8, length: u64) {
        self.put(&[(BYTE, 0xC3), (OBJECT, id), (INT, 0), (INT, length), (BYTE, of.into())]);
    }

    /// Its characters are the object `id + 1`.
    pub fn string(&mut self, id: u64, text: &str) {
        self.instance(id, STRING, &[(OBJECT, id + 1)]);
        self.primitives(id + 1, CHAR, text.encode_utf16().map(u64::from));
    }

    pub fn finish(mut self) -> Vec<u8> {
        if self.version == "1.0.1" {
            self.end_segment(0x0C);
        } else {
            self.end_segment(0x1C);
            self.record(0x2C, &[]);
        }
        let mut file = format!("JAVA PROFILE {}\0", self.version).into_bytes();
        file.extend(self.bytes(&[(INT, self.id_size as u64), (LONG, 0)]));
        file.extend(self.records);
        file
    }
}
