//! The hot loop of one marker. `mark` and `scan` are the algorithm; `neighbours` and `batch`
//! do the same faster, for objects that lie close together and for those that do not.

mod batch;
mod neighbours;
mod outboxes;

use heapglass_heap::{Address, AddressRange, Bitmap, Heap, KIB};
pub(crate) use neighbours::Window;
pub(crate) use outboxes::Outboxes;

use crate::mark_stack::{BATCH, MarkStack};
use crate::{Cycle, Event, Observer};

/// An object this close to one just scanned is likely to be in the cache, or on its way.
const NEAR: u32 = 128 * KIB;
/// Fewer neighbours than this in a row are chance.
const FEW: usize = 4;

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
    pub window: &'a mut Window,
    pub outboxes: &'a mut Outboxes,
    pub scanned: usize,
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
        let memory = &self.heap.memory;
        self.cycle.report(Event::Scanned(object));
        self.scanned += 1;
        match memory.class_of(object).reference_fields_if_usual(memory) {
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

    /// False if there was nothing to scan. Only a stepped budget is exact.
    pub fn drain(&mut self, budget: usize) -> bool {
        let only_pushes = self.finger.0 == u32::MAX && self.live_words.is_none();
        let end = self.scanned + budget;
        while self.scanned < end {
            let neighbours = if only_pushes { self.scan_neighbours(end - self.scanned) } else { 0 };
            // Batches give up the depth-first order, which is the faster while it finds neighbours.
            if neighbours < FEW
                && budget >= BATCH
                && let Some(batch) = self.pop_scattered()
            {
                self.scan_scattered(batch, end);
            } else if neighbours == 0 {
                let Some(object) = self.stack.pop() else { break };
                self.scan(object);
            }
        }
        self.scanned > 0
    }
}
