//! Reading the heap as an onlooker: with no barrier, and without faulting a page in.

use heapglass_heap::{Address, Class, ClassKind, LockWord, Slot};

use super::Machine;
use crate::ledger::{Location, Tracked};

impl Machine {
    pub(super) fn static_slot(&self, index: u32) -> Slot {
        self.classes.main.0.slot(Class::static_offset(index))
    }

    pub fn peek_root(&self, location: Location) -> Address {
        match location {
            Location::Static(index) => self.heap().memory.load(self.static_slot(index)),
            Location::Weak(index) => self.runtime().gc.system_weaks.jni_weak_globals.get(index),
            Location::Table(root) => self.with_table(location, |table| table.get(root.index)),
        }
    }

    /// Where the object's bytes at `offset` are: in the from-space alias while their page is missing.
    fn base_for(&self, object: &Tracked, offset: u32) -> Address {
        let alias_offset =
            self.runtime().collectors.alias_offset_if_missing(object.address + offset);
        alias_offset.map_or(object.address, |by| object.relocation + by)
    }

    pub fn peek(&self, object: &Tracked, offset: u32) -> u32 {
        self.heap().memory.word(self.base_for(object, offset) + offset)
    }

    /// For the checker's payloads, which no statement reads.
    pub fn poke(&self, object: &Tracked, offset: u32, word: u32) {
        self.heap().memory.set_word(self.base_for(object, offset) + offset, word);
    }

    pub fn peek_lock_word(&self, object: &Tracked) -> LockWord {
        LockWord(self.peek(object, 4))
    }

    pub fn type_name(&self, object: &Tracked) -> String {
        match object.freed {
            true => self.classes.get(object.type_index).name.clone(),
            false => self.classes.type_name(object.type_index, || {
                self.peek(object, self.heap().memory.layout.header_size)
            }),
        }
    }

    /// Each reference's offset and value. Of a class's own, only its loader is of interest.
    pub fn peek_references(&self, object: &Tracked, mut visit: impl FnMut(u32, Address)) {
        let (memory, length_offset) = (&self.heap().memory, self.heap().memory.layout.header_size);
        let kind = self.classes.get(object.type_index).kind;
        // The class says where the references are, and a barrier that is off can lose it.
        if self.program.disables && object.reference(0).is_some() && kind == ClassKind::Instance {
            let fields = self.classes.get(object.type_index).fields.len() as u32;
            let offsets = [0].into_iter().chain((0..fields).map(|it| memory.layout.field(it)));
            return offsets.for_each(|offset| visit(offset, Address(self.peek(object, offset))));
        }
        // The alias is whole, so if the header is partly missing its copy there serves.
        let shapes = [0, if kind.has_length() { length_offset } else { 0 }]
            .map(|offset| self.base_for(object, offset));
        let shape =
            shapes.into_iter().find(|&base| base != object.address).unwrap_or(object.address);
        memory.visit_all_references(shape, |slot| {
            let offset = slot.0 - shape;
            if kind != ClassKind::Class || offset == Class::CLASS_LOADER_OFFSET {
                visit(offset, Address(self.peek(object, offset)));
            }
        });
    }
}
