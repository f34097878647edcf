//! The hot loop of one marker.

use heapglass_heap::{
    Address, AddressRange, Bitmap, BitmapBuffer, Class, Heap, KIB, Memory, Plain,
};

use crate::mark_stack::{BATCH, MarkStack};
use crate::{Cycle, Event, Observer};

/// An object this close to one just scanned is likely to be in the cache, or on its way.
const NEAR: u32 = 128 * KIB;

/// A marker's stack, locked, with the usual bitmap at hand.
pub(crate) struct Tracer<'a, O> {
    pub cycle: &'a Cycle<O>,
    pub heap: &'a Heap,
    pub immune: AddressRange,
    pub main_space: AddressRange,
    pub main_marks: &'a Bitmap,
    pub finger: Address,
    /// For concurrent mark-compact: a bit for every word of each marked object.
    pub live_words: Option<&'a Bitmap>,
    /// There is one stack, so whoever holds it is the only one to write marks.
    pub is_alone: bool,
    pub stack: &'a mut MarkStack,
    pub buffer: &'a mut BitmapBuffer,
    pub scanned: u64,
}

impl<O: Observer> Tracer<'_, O> {
    #[inline(always)]
    pub fn mark(&mut self, object: Address) {
        let marks = if self.main_space.contains(object) {
            self.main_marks
        } else if object.is_null() || self.immune.contains(object) {
            return;
        } else {
            self.heap.mark_bitmap(self.heap.space_of(object))
        };
        let is_new = if self.is_alone { marks.set_exclusively(object) } else { marks.set(object) };
        if is_new {
            self.cycle.report(Event::Marked(object));
            if object < self.finger {
                self.stack.push(self.cycle, object);
            }
            if let Some(live_words) = self.live_words.filter(|_| self.main_space.contains(object)) {
                live_words.set_range(object.span(self.heap.memory.size_of(object)));
            }
        }
    }

    pub fn scan(&mut self, object: Address) {
        self.scan_as(object, self.heap.memory.class_of(object));
    }

    #[inline(always)]
    fn scan_as(&mut self, object: Address, class: Class) {
        let memory = &self.heap.memory;
        self.cycle.report(Event::Scanned(object));
        self.scanned += 1;
        match class.reference_fields_if_usual(memory) {
            Some(fields) => memory.fields(object, fields).for_each(|target| self.mark(target)),
            None => self.mark_references_of(object),
        }
    }

    #[inline(never)]
    fn mark_references_of(&mut self, object: Address) {
        let memory = &self.heap.memory;
        if let Some(kind) = memory.visit_references(object, |slot| self.mark(memory.load(slot))) {
            let is_marked = |&it: &Address| self.heap.mark_bitmap(self.heap.space_of(it)).test(it);
            self.cycle.delay_reference_referent(object, kind, |referent| {
                Some(referent).filter(is_marked)
            });
        }
    }

    /// False if there was nothing to scan.
    pub fn drain(&mut self, budget: usize) -> bool {
        let only_pushes = self.finger.0 == u32::MAX && self.live_words.is_none();
        let (mut objects, mut classes) = ([Address::NULL; BATCH], [Class(Address::NULL); BATCH]);
        let (memory, end) = (&self.heap.memory, self.scanned + budget as u64);
        let mut is_scattered = false;
        loop {
            if only_pushes && !is_scattered {
                self.scan_neighbours((end - self.scanned) as usize);
            }
            let batch =
                self.stack.pop_batch(&mut objects, end.saturating_sub(self.scanned) as usize);
            let (Some(first), Some(last)) = (batch.first(), batch.last()) else {
                return self.scanned > 0;
            };
            is_scattered = batch.len() == BATCH && first.0.abs_diff(last.0) > 8 * NEAR;
            classes.iter_mut().zip(batch).for_each(|(class, &it)| *class = memory.class_of(it));
            batch.iter().zip(classes).for_each(|(&object, class)| self.scan_as(object, class));
        }
    }

    fn scan_neighbours(&mut self, budget: usize) {
        let (memory, marks, space) = (&self.heap.memory, self.main_marks, self.main_space);
        let Some(&top) = self.stack.entries().last().filter(|&&top| space.contains(top)) else {
            return;
        };
        let near = Address(top.0.saturating_sub(NEAR))
            .max(space.begin)
            .to(Address(top.0.saturating_add(NEAR)).min(space.end));
        let (cycle, stack) = (self.cycle, self.stack.open());
        let (scanned, unfinished) = match self.is_alone {
            true => fast_path(cycle, memory, near, stack, budget, || marks.setter(space)),
            false => {
                self.buffer.fill(marks, near);
                let done =
                    fast_path(cycle, memory, near, stack, budget, || self.buffer.setter(marks));
                self.buffer.flush(marks);
                done
            }
        };
        self.scanned += scanned as u64;
        if let Some(object) = unfinished {
            self.mark_references_of(object);
        }
    }
}

/// Scans usual objects for as long as they are `near`. It calls next to nothing, and what it reads
/// comes as arguments, so that all of it stays in registers.
///
/// Returns how many it took, and the last of them if that has a reference that it cannot handle.
#[inline(never)]
fn fast_path<O: Observer, Set: FnMut(Address) -> Option<bool>>(
    cycle: &Cycle<O>,
    memory: &Memory,
    near: AddressRange,
    (slots, stack_len): (&mut [Address], &mut usize),
    budget: usize,
    setter: impl FnOnce() -> Set,
) -> (usize, Option<Address>) {
    let (mut len, mut scanned, mut set) = (*stack_len, 0, setter());
    let mut object = slots[len - 1];
    let unfinished = 'scan: loop {
        let class = memory.class_of(object);
        let Some(count) = class.reference_fields_if_usual(memory) else { break None };
        let (fields_of, before) = (memory.fields_of_instances(class, count, near), scanned);
        while let Some(fields) = fields_of(object) {
            // Unless stepped, the size of `near` is the budget.
            if O::STEPPED && scanned == budget {
                break 'scan None;
            }
            (len, scanned) = (len - 1, scanned + 1);
            cycle.report(Event::Scanned(object));
            for target in fields.iter().map(|it| Address(it.consume())).filter(|it| !it.is_null()) {
                let Some(slot) = slots.get_mut(len) else { break 'scan Some(object) };
                let Some(is_new) = set(target) else { break 'scan Some(object) };
                if is_new {
                    cycle.report(Event::Marked(target));
                    *slot = target;
                    len += 1;
                }
            }
            let Some(&next) = slots.get(len.wrapping_sub(1)) else { break 'scan None };
            object = next;
        }
        if scanned == before {
            break None;
        }
    };
    *stack_len = len;
    (scanned, unfinished)
}
