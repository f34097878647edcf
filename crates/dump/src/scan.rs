//! The first pass: which objects there are. Each list grows only by records that have been read.

use hashbrown::HashMap;
use heapglass_formats::hprof::{self, ClassDump, Foreign, HeapId, Id, Reader, Record, RootKind};
use heapglass_heap::REFERENCE_SIZE;

use crate::Text;
use crate::index::{Ids, Index, NULL, Node, ObjectId, Root};
use crate::types::{Linker, Names, TypeKey};

/// This limit counts objects, roots and names together.
const MAX_RECORDS: u32 = 40_000_000;

#[derive(Default)]
struct Scan {
    names: Names,
    ids: Ids,
    type_indexes: Vec<u32>,
    lengths: Vec<u32>,
    heaps: Vec<HeapId>,
    type_keys: Vec<TypeKey>,
    type_index_by_key: HashMap<TypeKey, u32>,
    classes: Vec<ClassDump>,
    roots: Vec<(Id, RootKind, Option<u32>)>,
    /// The first object of the heap dump that is being read.
    first_of_dump: Node,
    repeated_objects: u32,
}

fn too_large(most_bytes: u32) -> Text {
    let most = most_bytes >> 20;
    text!(
        "The dump is too large: its objects take more than {most} MiB, the most that a heap can hold here.",
        "转储太大：其中的对象超过了 {most} MiB，这是这里的堆所能容纳的上限。"
    )
}

pub(crate) fn scan(mut reader: Reader, most_bytes: u32) -> Result<Index, Text> {
    let (mut scan, mut heap, mut records) = (Scan::default(), HeapId::App, 0);
    // Too low, but it stops a far too large dump before all of it is read.
    let mut bytes_at_least = 0;
    while let Some(record) = reader.next_record()? {
        records += 1;
        if records > MAX_RECORDS {
            let most = MAX_RECORDS / 1_000_000;
            return Err(text!(
                "The dump is too large: it has over {most} million objects, roots and names.",
                "转储太大：对象、根和名称合计超过了 {MAX_RECORDS} 个。"
            ));
        }
        let mut count =
            |length: u32, each: u32| bytes_at_least += u64::from(length) * u64::from(each);
        match record {
            Record::String { id, text } => _ = scan.names.strings.insert(id, text.into()),
            Record::LoadClass { class, name } => _ = scan.names.of_classes.insert(class, name),
            Record::DumpBegins => scan.first_of_dump = scan.heaps.len() as Node,
            Record::Heap(next) => heap = next,
            Record::Root { kind, object, thread } => scan.roots.push((object, kind, thread)),
            Record::Class(class) => {
                if scan.add(class.id, TypeKey::Class, scan.classes.len() as u32, heap)? {
                    scan.classes.push(*class);
                }
            }
            Record::Instance { id, class, bytes } => {
                count(bytes / 2, 1);
                scan.add(id, TypeKey::Instance(class), bytes, heap)?;
            }
            Record::ObjectArray { id, class, length } => {
                count(length, REFERENCE_SIZE);
                scan.add(id, TypeKey::ObjectArray(class), length, heap)?;
            }
            Record::PrimitiveArray { id, element, length } => {
                count(length, element.size(REFERENCE_SIZE));
                scan.add(id, TypeKey::PrimitiveArray(element), length, heap)?;
            }
        }
        if bytes_at_least > most_bytes.into() {
            return Err(too_large(most_bytes));
        }
    }
    if scan.heaps.is_empty() {
        return Err(hprof::Error::Foreign(Foreign::NoHeap).into());
    }
    let mut index = scan.link(reader.header)?;
    number_slots(&mut index, most_bytes)?;
    Ok(index)
}

impl Scan {
    /// False if the id is null or taken. Some versions of ART write an object twice.
    fn add(&mut self, id: Id, key: TypeKey, length: u32, heap: HeapId) -> Result<bool, Text> {
        match (id != 0).then(|| self.ids.add(id)) {
            Some(Ok(_)) => {}
            Some(Err(first)) if first < self.first_of_dump => {
                return Err(text!(
                    "The file holds several snapshots of one heap. Only a file with one can be read.",
                    "文件里有同一个堆的多份快照，只能读取只含一份快照的文件。"
                ));
            }
            _ => {
                self.repeated_objects += 1;
                return Ok(false);
            }
        }
        let type_index = self.type_index_by_key.entry(key).or_insert_with(|| {
            self.type_keys.push(key);
            self.type_keys.len() as u32 - 1
        });
        self.type_indexes.push(*type_index);
        self.lengths.push(length);
        self.heaps.push(heap);
        Ok(true)
    }

    fn link(self, header: hprof::Header) -> Result<Index, Text> {
        let Self { names, ids, type_indexes, lengths, heaps, repeated_objects, .. } = self;
        // An instance must have all its fields, which bounds the layouts by the size of the file.
        let mut shortest = vec![(u32::MAX, ObjectId(0)); self.type_keys.len()];
        for (node, (&type_index, &length)) in (0..).zip(type_indexes.iter().zip(&lengths)) {
            let so_far = &mut shortest[type_index as usize];
            *so_far = (*so_far).min((length, ObjectId(ids.get(node).unwrap_or_default())));
        }
        let linker = Linker::new(&names, &ids, &self.classes, header.id_size);
        let (types, classes) = linker.link(&self.type_keys, &shortest)?;

        let root = |&(id, kind, thread)| Root { object: ids.find(id), kind, thread };
        let mut roots: Vec<_> = self.roots.iter().map(root).collect();
        roots.retain(|root| root.object != NULL);
        let roots_without_object = (self.roots.len() - roots.len()) as u32;
        roots.sort_unstable();
        roots.dedup();
        Ok(Index {
            header,
            ids,
            type_indexes,
            lengths,
            heaps,
            first_slots: Vec::new(),
            types,
            classes,
            roots,
            roots_without_object,
            repeated_objects,
        })
    }
}

/// From here on, every sum of sizes or of slots fits in 32 bits.
fn number_slots(index: &mut Index, most_bytes: u32) -> Result<(), Text> {
    if index.nodes().map(|node| index.size(node)).sum::<u64>() > most_bytes.into() {
        return Err(too_large(most_bytes));
    }
    let mut next = 0;
    let counts = index.nodes().map(|node| index.count_slots(node)).chain([0]);
    index.first_slots = counts.map(|count| (next, next += count).0).collect();
    Ok(())
}
