use std::io::Read;

use super::input::{BUFFER_BYTES, Input};
use super::{
    ClassDump, Damage, Error, Field, Foreign, HeapId, Id, Record, RootKind, Value, ValueType,
};

pub const MAX_FILE_BYTES: u64 = 2 << 30;
const MAX_NAME_BYTES: u64 = 1024;
const VERSIONS: [&str; 3] = ["1.0.1", "1.0.2", "1.0.3"];
const MAGIC: &[u8] = b"JAVA PROFILE ";

const STRING: u8 = 0x01;
const LOAD_CLASS: u8 = 0x02;
const HEAP_DUMP: u8 = 0x0C;
const HEAP_DUMP_SEGMENT: u8 = 0x1C;
const HEAP_DUMP_END: u8 = 0x2C;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Header {
    pub version: &'static str,
    pub id_size: u32,
    pub is_gzipped: bool,
}

pub struct Reader<'a> {
    pub header: Header,
    input: Input<'a>,
    /// Known only for a plain file.
    file_size: Option<u64>,
    /// Where the current top-level record ends. Nothing in it may be read past that.
    record_end: u64,
    /// Where the body of the last [`Record`] ends.
    body_end: u64,
    /// A run of segments has begun, and its end record has yet to come.
    in_segments: bool,
}

impl<'a> Reader<'a> {
    /// With `file_size`, a file that is too large or cut off is refused sooner.
    pub fn new(file: impl Read + 'a, file_size: Option<u64>) -> Result<Self, Error> {
        let mut input = Input::new(file)?;
        let version = Self::version(&mut input)?;
        if file_size.is_some_and(|size| size > MAX_FILE_BYTES) {
            return Err(Error::TooLarge);
        }
        let id_size = Value::from_be_bytes(input.take(4)?).0 as u32;
        if ![4, 8].contains(&id_size) {
            return Err(Error::Damaged { at: input.position(), damage: Damage::IdSize(id_size) });
        }
        let _timestamp = input.take(8)?;
        let header = Header { version, id_size, is_gzipped: input.is_gzipped };
        let file_size = file_size.filter(|_| !header.is_gzipped);
        Ok(Self { header, input, file_size, record_end: 0, body_end: 0, in_segments: false })
    }

    fn version(input: &mut Input) -> Result<&'static str, Error> {
        let start = input.peek(512)?;
        let length = MAGIC.len() + VERSIONS[0].len() + 1;
        if !start.is_empty() && start.len() < length && start.iter().zip(MAGIC).all(|(a, b)| a == b)
        {
            return Err(input.cut_off());
        }
        let Some(rest) = start.strip_prefix(MAGIC) else {
            return Err(Error::Foreign(Foreign::of(start)));
        };
        let named = rest.iter().take(40).take_while(|byte| (b' '..=b'~').contains(byte));
        let named: String = named.map(|&byte| char::from(byte)).collect();
        let version = VERSIONS.into_iter().find(|&it| it == named && rest[it.len()] == 0);
        let version = version.ok_or_else(|| Error::Version(format!("JAVA PROFILE {named}")))?;
        input.take(length).map(|_| version)
    }

    /// `None` at the end of a whole file. Skips what is unread of the last record's body.
    pub fn next_record(&mut self) -> Result<Option<Record>, Error> {
        loop {
            self.input.skip_to(self.body_end)?;
            let record = if self.input.position() < self.record_end {
                self.heap_record()?
            } else if !self.input.peek(1)?.is_empty() {
                self.top_level_record()?
            } else {
                return if self.in_segments { Err(self.input.cut_off()) } else { Ok(None) };
            };
            if record.is_some() {
                return Ok(record);
            }
        }
    }

    /// The next value in the last record's body.
    #[inline]
    pub fn value(&mut self, value_type: ValueType) -> Result<Value, Error> {
        let size = value_type.size(self.header.id_size);
        self.take_before(self.body_end, size as usize).map(Value::from_be_bytes)
    }

    /// The next piece of the last record's body; empty after the last.
    pub fn body_chunk(&mut self) -> Result<&[u8], Error> {
        let left = self.body_end.saturating_sub(self.input.position());
        self.input.take(left.min(BUFFER_BYTES as u64) as usize)
    }

    fn damaged(&self, damage: Damage) -> Error {
        Error::Damaged { at: self.input.position(), damage }
    }

    #[inline]
    fn take_before(&mut self, end: u64, count: usize) -> Result<&[u8], Error> {
        if self.input.position() + count as u64 > end {
            return Err(self.damaged(Damage::Overrun));
        }
        self.input.take(count)
    }

    #[inline]
    fn number(&mut self, bytes: u32) -> Result<u64, Error> {
        self.take_before(self.record_end, bytes as usize).map(|it| Value::from_be_bytes(it).0)
    }

    #[inline]
    fn id(&mut self) -> Result<Id, Error> {
        self.number(self.header.id_size)
    }

    #[inline]
    fn u32(&mut self) -> Result<u32, Error> {
        self.number(4).map(|it| it as u32)
    }

    fn value_type(&mut self) -> Result<ValueType, Error> {
        let tag = self.number(1)? as u8;
        ValueType::from_tag(tag).ok_or_else(|| self.damaged(Damage::ValueType(tag)))
    }

    fn begin_body(&mut self, count: u32, each: u32) -> Result<(), Error> {
        self.body_end = self.input.position() + u64::from(count) * u64::from(each);
        if self.body_end > self.record_end { Err(self.damaged(Damage::Overrun)) } else { Ok(()) }
    }

    fn top_level_record(&mut self) -> Result<Option<Record>, Error> {
        let head = self.input.take(9)?;
        let (tag, length) = (head[0], Value::from_be_bytes(&head[5..]).0);
        // Other kinds of record are skipped. But zeros are what a full disk leaves.
        if tag == 0 {
            return Err(self.damaged(Damage::RecordTag(tag)));
        }
        self.record_end = self.input.position() + length;
        match self.file_size {
            Some(at) if self.record_end > at => return Err(Error::CutOff { at }),
            _ if self.record_end > MAX_FILE_BYTES => return Err(Error::TooLarge),
            _ => {}
        }
        let record = match tag {
            HEAP_DUMP => return Ok(Some(Record::DumpBegins)),
            HEAP_DUMP_SEGMENT => {
                let is_first = !std::mem::replace(&mut self.in_segments, true);
                return Ok(is_first.then_some(Record::DumpBegins));
            }
            STRING => {
                let id = self.id()?;
                let length = (self.record_end - self.input.position()).min(MAX_NAME_BYTES);
                let bytes = self.input.take(length as usize)?;
                let text = cesu8::from_java_cesu8(bytes);
                let text = text.unwrap_or_else(|_| String::from_utf8_lossy(bytes)).into_owned();
                Some(Record::String { id, text })
            }
            LOAD_CLASS => {
                let (_serial, class, _trace) = (self.u32()?, self.id()?, self.u32()?);
                Some(Record::LoadClass { class, name: self.id()? })
            }
            _ => {
                self.in_segments &= tag != HEAP_DUMP_END;
                None
            }
        };
        self.body_end = self.record_end;
        Ok(record)
    }

    fn heap_record(&mut self) -> Result<Option<Record>, Error> {
        let (tag, id_size) = (self.number(1)? as u8, self.header.id_size);
        Ok(Some(match tag {
            0x20 => Record::Class(Box::new(self.class_dump()?)),
            0x21 => {
                let (id, _trace, class, bytes) = (self.id()?, self.u32()?, self.id()?, self.u32()?);
                self.begin_body(bytes, 1)?;
                Record::Instance { id, class, bytes }
            }
            0x22 => {
                let (id, _trace, length) = (self.id()?, self.u32()?, self.u32()?);
                let class = self.id()?;
                self.begin_body(length, id_size)?;
                Record::ObjectArray { id, class, length }
            }
            0x23 | 0xC3 => {
                let (id, _trace, length) = (self.id()?, self.u32()?, self.u32()?);
                let element = self.value_type()?;
                if element == ValueType::Object {
                    return Err(self.damaged(Damage::ValueType(2)));
                }
                self.begin_body(if tag == 0x23 { length } else { 0 }, element.size(id_size))?;
                Record::PrimitiveArray { id, element, length }
            }
            0xFE => {
                let (heap, _name) = (self.u32()?, self.id()?);
                Record::Heap(match char::from_u32(heap) {
                    Some('I') => HeapId::Image,
                    Some('Z') => HeapId::Zygote,
                    _ => HeapId::App,
                })
            }
            // Written among the roots, to say that an object has none.
            0x90 => return self.id().map(|_| None),
            _ => self.root(tag)?,
        }))
    }

    fn root(&mut self, tag: u8) -> Result<Record, Error> {
        use RootKind::*;
        let (kind, has_thread, more_bytes) = match tag {
            0x01 => (JniGlobal, false, self.header.id_size),
            0x02 => (JniLocal, true, 4),
            0x03 => (JavaFrame, true, 4),
            0x04 => (NativeStack, true, 0),
            0x05 => (StickyClass, false, 0),
            0x06 => (ThreadBlock, true, 0),
            0x07 => (MonitorUsed, false, 0),
            0x08 => (ThreadObject, true, 4),
            0x89 => (InternedString, false, 0),
            0x8A => (Finalizing, false, 0),
            0x8B => (Debugger, false, 0),
            0x8C => (ReferenceCleanup, false, 0),
            0x8D => (VmInternal, false, 0),
            0x8E => (JniMonitor, true, 4),
            0xFF => (Unknown, false, 0),
            _ => return Err(self.damaged(Damage::RecordTag(tag))),
        };
        let (object, thread) = (self.id()?, has_thread.then(|| self.u32()).transpose()?);
        self.number(more_bytes)?;
        Ok(Record::Root { kind, object, thread })
    }

    /// A 16-bit count, and that many. The list grows only by what has been read.
    fn list<T>(&mut self, item: impl Fn(&mut Self) -> Result<T, Error>) -> Result<Vec<T>, Error> {
        (0..self.number(2)?).map(|_| item(self)).collect()
    }

    fn class_dump(&mut self) -> Result<ClassDump, Error> {
        let id_size = self.header.id_size;
        let (id, _trace, super_class, loader) = (self.id()?, self.u32()?, self.id()?, self.id()?);
        let (signers, protection_domain) = (self.id()?, self.id()?);
        let (_reserved, _instance_size) = ([self.id()?, self.id()?], self.u32()?);
        let field = |it: &mut Self| Ok(Field { name: it.id()?, value_type: it.value_type()? });
        let constants = self.list(|it| {
            let (_index, value_type) = (it.number(2)?, it.value_type()?);
            Ok(Some(it.number(value_type.size(id_size))?)
                .filter(|_| value_type == ValueType::Object))
        })?;
        let statics = self.list(|it| {
            let field = field(it)?;
            Ok((field, Value(it.number(field.value_type.size(id_size))?)))
        })?;
        Ok(ClassDump {
            id,
            super_class,
            loader,
            signers,
            protection_domain,
            constant_pool: constants.into_iter().flatten().collect(),
            statics,
            fields: self.list(field)?,
        })
    }
}
