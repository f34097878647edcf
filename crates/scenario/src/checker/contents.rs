//! Whatever the program can still get to has the bytes that it was given.

use heapglass_heap::{Address, Class, ClassKind, IMAGE_SPACE};
use heapglass_language::Holder;

use super::{Inspection, Rule};
use crate::interpreter::Machine;
use crate::recording::{Identity, ObjectId, Part, Tracked};

/// Of a long payload, this many words are compared after each step, and all after each cycle.
const SAMPLED_WORDS: usize = 16;

/// The whole words that are neither header nor reference.
fn payload(machine: &Machine, object: &Tracked, length: u32) -> std::ops::Range<u32> {
    let (layout, info) = (machine.heap().memory.layout, machine.classes.get(object.type_index));
    let (begin, bytes) = match info.kind {
        ClassKind::PrimitiveArray => (layout.array_data, length * info.data_bytes),
        ClassKind::String => (layout.header_size + 8, length * 2),
        _ => (layout.field(info.fields.len() as u32), info.data_bytes),
    };
    begin..begin + bytes / 4 * 4
}

/// Never zero, and different for each object and offset.
fn pattern(id: ObjectId, offset: u32) -> u32 {
    (id.0.wrapping_mul(0x9E37_79B9) ^ offset.wrapping_mul(0x85EB_CA6B)) | 1
}

pub(super) fn fill_payload(machine: &Machine, object: &Tracked, id: ObjectId, length: u32) {
    for offset in payload(machine, object, length).step_by(4) {
        machine.poke(object, offset, pattern(id, offset));
    }
}

impl Inspection<'_> {
    pub(super) fn check_contents(&mut self, every_word: bool) {
        let (graph, machine) = (self.graph, self.machine);
        for (&location, binding) in graph.roots() {
            let (value, name) = (machine.peek_root(location), machine.program.text(binding.name));
            let is_right = match binding.holder {
                Holder::Integer => true,
                Holder::Weak => value.is_null() || self.is_in_cycle() || graph.at(value).is_some(),
                _ => self.points_at(value, binding.target),
            };
            if !is_right {
                let message = text!(
                    "The root {name} holds {value}, which is not what was put there.",
                    "根 {name} 的值是 {value}，不是当初存入的对象。"
                );
                self.findings.push((Rule::Fields, (u32::MAX, binding.name.0), message));
            }
        }
        let held_by_runtime = self.in_heap().filter(|&id| {
            IMAGE_SPACE.contains(graph[id].address) && !graph[id].is_class()
                || matches!(graph[id].identity, Identity::PartOf(_, Part::Finalizer))
        });
        let starts = graph.roots().values().filter_map(|it| it.target).chain(held_by_runtime);
        let reachable = self.search(starts, |id, offset| self.still_holds(id, offset));
        for id in self.in_heap().filter(|id| reachable[id.0 as usize]) {
            self.check_fields(id);
            self.check_payload(id, every_word);
        }
    }

    fn is_in_cycle(&self) -> bool {
        self.recording.history.running().is_some()
    }

    /// While a cycle moves an object, either of its addresses will do.
    fn points_at(&self, value: Address, target: Option<ObjectId>) -> bool {
        let Some(target) = target.map(|id| &self.graph[id]) else { return value.is_null() };
        let is_other_address = || [target.old_address, target.relocation].contains(&value);
        !target.freed
            && !value.is_null()
            && (value == target.address || self.is_in_cycle() && is_other_address())
    }

    fn check_fields(&mut self, id: ObjectId) {
        let (object, length) = (&self.graph[id], self.notes(id).length);
        let layout = self.machine.heap().memory.layout;
        let info = self.machine.classes.get(object.type_index);

        let class = self.graph.at(self.word(id, 0));
        let has_its_class = match object.reference(0) {
            Some(loaded) => class == Some(loaded),
            None => class.is_some_and(|class| {
                self.graph[class].identity == Identity::Class { type_index: object.type_index }
            }),
        };
        if !has_its_class || info.kind.has_length() && self.word(id, layout.header_size).0 != length
        {
            let name = self.label(id);
            let message = text!(
                "{name} has lost its class or its length.",
                "{name} 的类指针或长度被破坏了。"
            );
            self.findings.push((Rule::Fields, (id.0, 0), message));
        }

        let (first, count) = match info.kind {
            ClassKind::Class => (Class::CLASS_LOADER_OFFSET, 1),
            kind if kind.has_table() => (layout.array_data, length),
            _ => (layout.header_size, info.fields.len() as u32),
        };
        for offset in (0..count).map(|index| first + 4 * index) {
            let value = self.word(id, offset);
            let is_cleared = value.is_null() && object.is_weak(offset);
            if !is_cleared && !self.points_at(value, object.reference(offset)) {
                let slot = self.slot(id, offset);
                let message = text!(
                    "{slot} holds {value}, which is not what was stored there.",
                    "{slot} 的值是 {value}，不是当初存入的对象。"
                );
                self.findings.push((Rule::Fields, (id.0, offset), message));
            }
        }
    }

    fn check_payload(&mut self, id: ObjectId, every_word: bool) {
        let words = payload(self.machine, &self.graph[id], self.notes(id).length).step_by(4);
        let stride = if every_word { 1 } else { words.len() / SAMPLED_WORDS + 1 };
        let mut compared = words.rev().step_by(stride);
        if let Some(offset) = compared.find(|&at| self.word(id, at).0 != pattern(id, at)) {
            let name = self.label(id);
            let message = text!(
                "The data of {name} has changed, at byte {offset}.",
                "{name} 的数据在第 {offset} 字节处被改动了。"
            );
            self.findings.push((Rule::Payload, (id.0, 0), message));
        }
    }
}
