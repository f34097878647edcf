//! The second pass: every object's contents, into the heap and into the graph.

use heapglass_formats::hprof::{Id, Reader, Record, RootKind, ValueType};
use heapglass_gc::{CollectorType, RootTable};
use heapglass_heap::{Address, Class, ClassKind, ClassSpec, Heap, REFERENCE_SIZE, Retention};
use heapglass_runtime::{Mutator, Runtime};

use crate::index::{Index, NULL, Node};
use crate::labels::Labels;
use crate::types::{Place, Shape, Type};
use crate::{Source, Stage, Text, placement, values};

/// The dump in one collector's heap, as cuts and cycles have left it.
pub(crate) struct Loaded {
    /// One thread stands for all of the app's.
    pub mutator: Mutator<Labels>,
    /// Where each object is now. Null once it is freed.
    pub addresses: Vec<Address>,
    /// The graph: every object's slots, one after another.
    pub targets: Vec<Node>,
}

impl Loaded {
    pub fn new(index: &Index, source: &dyn Source, collector: CollectorType) -> Result<Self, Text> {
        let reader = crate::read(source, Stage::Loading)?;
        let name = collector.name();
        let no_room = || {
            text!(
                "The dump is too large for `{name}`: there is no room for that collector's spaces. `ms` and `cms` need the least.",
                "转储太大，内存不足以容纳 `{name}` 所需的各个空间。`ms` 和 `cms` 需要的内存最少。"
            )
        };
        let options = placement::options_for(index, collector).ok_or_else(no_room)?;
        let runtime = Runtime::new(options, Labels::default()).map_err(|_| no_room())?;
        let mutator = Mutator::attach(&runtime, "main").map_err(|_| no_room())?;
        let define = |element| {
            let spec = ClassSpec::new(ClassKind::PrimitiveArray, 0, element);
            runtime.classes.define_in_image(runtime.heap(), spec).expect("the image has room")
        };
        let arrays = [1, 2, 4, 8].map(define);
        let addresses = placement::place(index, runtime.heap(), &runtime.options);
        let targets = vec![NULL; index.first_slots[index.nodes().len()] as usize];
        let mut loaded = Self { mutator, addresses: addresses.ok_or_else(no_room)?, targets };

        let classes: Vec<_> = index.types.iter().map(|it| loaded.heap_class(it, arrays)).collect();
        loaded.write_classes(index);
        loaded.write_objects(index, reader, &classes)?;
        for (at, root) in (0..).zip(&index.roots) {
            loaded.root_table(root.kind).set(at, loaded.addresses[root.object as usize]);
        }
        Ok(loaded)
    }

    pub fn heap(&self) -> &Heap {
        self.mutator.runtime.heap()
    }

    /// A root has the same index there as in the [`Index`].
    pub fn root_table(&self, kind: RootKind) -> &RootTable {
        use RootKind::*;
        match kind {
            JniLocal | JavaFrame | NativeStack | ThreadBlock | MonitorUsed | ThreadObject
            | JniMonitor => self.mutator.roots(),
            JniGlobal | StickyClass | InternedString | Finalizing | Debugger | ReferenceCleanup
            | VmInternal | Unknown => &self.mutator.runtime.gc.roots,
        }
    }

    #[inline]
    pub fn slot_offset(&self, shape: &Shape, slot: u32) -> u32 {
        let layout = &self.heap().memory.layout;
        match (shape, slot) {
            (Shape::Class, 0) => Class::SUPER_CLASS_OFFSET,
            (Shape::Class, 1) => Class::CLASS_LOADER_OFFSET,
            (Shape::Class, _) => Class::static_offset(slot - 2),
            (Shape::ObjectArray, _) => layout.element(slot),
            _ => layout.field(slot),
        }
    }

    /// `arrays` are the classes for elements of 1, 2, 4 and 8 bytes.
    fn heap_class(&self, of: &Type, arrays: [Class; 4]) -> Class {
        let boot = &self.mutator.runtime.classes;
        match of.shape {
            _ if of.class != NULL => Class(self.addresses[of.class as usize]),
            Shape::PrimitiveArray(element) => arrays[element.size(REFERENCE_SIZE).ilog2() as usize],
            Shape::ObjectArray => boot.object_array,
            Shape::Class => boot.class,
            Shape::Opaque | Shape::Instance(_) => boot.byte_array,
        }
    }

    /// Before any other object, since an instance may come before its class.
    fn write_classes(&mut self, index: &Index) {
        for node in index.nodes().filter(|&it| matches!(index.type_of(it).shape, Shape::Class)) {
            let class = index.class_object(node);
            let spec = match class.instances.map(|it| &index.types[it as usize].shape) {
                Some(Shape::Instance(layout)) => ClassSpec::new(
                    layout.reference.map_or(ClassKind::Instance, ClassKind::Reference),
                    layout.slots.len() as u32,
                    layout.data_bytes,
                ),
                Some(_) => ClassSpec::new(ClassKind::ObjectArray, 0, REFERENCE_SIZE),
                None => ClassSpec::new(ClassKind::Instance, 0, 0),
            };
            let (at, meta) = (self.addresses[node as usize], self.mutator.runtime.classes.class);
            ClassSpec { statics: class.statics(), ..spec }.write(&self.heap().memory, at, meta);
            for (slot, &(_, target)) in (0..).zip(&class.slots) {
                self.link(index, node, slot, target);
            }
        }
    }

    fn write_objects(
        &mut self,
        index: &Index,
        mut reader: Reader,
        classes: &[Class],
    ) -> Result<(), Text> {
        let changed =
            || text!("The file has changed since it was opened.", "文件在打开之后被改动过。");
        let mut node = 0;
        while let Some(record) = reader.next_record()? {
            let (id, length, element) = match record {
                Record::Class(class) => (class.id, None, None),
                Record::Instance { id, bytes: length, .. }
                | Record::ObjectArray { id, length, .. } => (id, Some(length), None),
                Record::PrimitiveArray { id, length, element } => (id, Some(length), Some(element)),
                _ => continue,
            };
            // Any other is a repeat, which the first pass left out.
            if index.ids.get(node) != Some(id) {
                continue;
            }
            let indexed = match index.type_of(node).shape {
                Shape::Class => (None, None),
                Shape::PrimitiveArray(element) => (Some(index.length(node)), Some(element)),
                _ => (Some(index.length(node)), None),
            };
            if indexed != (length, element) {
                return Err(changed());
            }
            if length.is_some() {
                let class = classes[index.type_indexes[node as usize] as usize];
                self.write_object(index, node, class, &mut reader)?;
            }
            node += 1;
        }
        if node == index.nodes().end { Ok(()) } else { Err(changed()) }
    }

    fn write_object(
        &mut self,
        index: &Index,
        node: Node,
        class: Class,
        reader: &mut Reader,
    ) -> Result<(), Text> {
        let (object, layout) = (self.addresses[node as usize], self.heap().memory.layout);
        self.heap().memory.initialize(object, class, index.length(node));
        self.dirty_card_if_needed(object, class.0);
        match &index.type_of(node).shape {
            Shape::Instance(fields) => {
                let data = object + layout.field(fields.slots.len() as u32);
                for &(_, place) in &fields.fields {
                    match place {
                        Place::Slot(slot) => {
                            self.link(index, node, slot, reader.value(ValueType::Object)?.0);
                        }
                        Place::Data(value_type, offset) => {
                            let value = reader.value(value_type)?;
                            values::write(&self.heap().memory, data + offset, value_type, value);
                        }
                        Place::Header(value_type) => _ = reader.value(value_type)?,
                    }
                }
            }
            Shape::ObjectArray => {
                for slot in 0..index.length(node) {
                    self.link(index, node, slot, reader.value(ValueType::Object)?.0);
                }
            }
            Shape::PrimitiveArray(_) => {
                let mut at = object + layout.array_data;
                while let bytes @ [_, ..] = reader.body_chunk()? {
                    values::write_bytes(&self.heap().memory, at, bytes);
                    at = at + bytes.len() as u32;
                }
            }
            Shape::Class | Shape::Opaque => {}
        }
        Ok(())
    }

    /// A reference to an object that the dump lacks becomes null.
    #[inline]
    fn link(&mut self, index: &Index, holder: Node, slot: u32, target: Id) {
        let target = index.ids.find(target);
        if target != NULL {
            self.targets[index.slots(holder).start + slot as usize] = target;
            let [object, target] = [holder, target].map(|it| self.addresses[it as usize]);
            let offset = self.slot_offset(&index.type_of(holder).shape, slot);
            self.heap().memory.set_word(object + offset, target.0);
            self.dirty_card_if_needed(object, target);
        }
    }

    /// The write barrier has dirtied every holder's card at some time. Left dirty are those that a
    /// cycle still needs: from an immune space to a later one, and from old objects to young.
    #[inline]
    fn dirty_card_if_needed(&self, holder: Address, target: Address) {
        let heap = self.heap();
        if heap.allocation_space().reserved().contains(holder) {
            return;
        }
        let space = heap.space_of(holder);
        let is_needed = match space.retention() {
            Retention::AlwaysCollect => !heap.space_of(target).is_swept(),
            _ => target >= space.reserved().end,
        };
        if is_needed {
            heap.cards.mark_dirty(holder);
        }
    }
}
