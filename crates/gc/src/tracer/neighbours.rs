//! Depth-first marking of objects that lie close together, where the cost is in instructions.

use heapglass_heap::{Address, AddressRange, BitmapBuffer, Memory, Plain};

use super::{NEAR, Tracer};
use crate::{Cycle, Event, Observer};

/// In place of a number of reference fields.
const ANY: usize = usize::MAX;

const MIN_REACH: u32 = 512;
/// Four times the size of a small object, so that a window that was used up grows.
const REACH_PER_OBJECT: u32 = 64;

/// The marks near the object at hand, for one of several markers.
#[derive(Default)]
pub(crate) struct Window {
    buffer: BitmapBuffer,
    /// How far it extends each way. Filling it takes time, so this follows what the last ones gave.
    reach: u32,
}

/// Scans usual objects for as long as they are `near`.
struct Walk<'a, O, Set> {
    cycle: &'a Cycle<O>,
    memory: &'a Memory,
    near: AddressRange,
    /// Counts only when stepped. Otherwise the size of `near` is the budget.
    budget: usize,
    /// This sets a mark bit and tells whether it was clear, as `Bitmap::setter` does.
    set: Set,
    slots: &'a mut [Address],
    at: Progress,
}

#[derive(Clone, Copy)]
struct Progress {
    /// The top of the stack, kept out of its slots. Null if the stack is empty.
    top: Address,
    /// How many slots are in use.
    len: usize,
    scanned: usize,
    /// The last object scanned, if it has a reference that needs `Tracer::mark`.
    unfinished: Option<Address>,
}

impl<O: Observer> Tracer<'_, O> {
    /// Returns how many it scanned.
    pub(super) fn scan_neighbours(&mut self, budget: usize) -> usize {
        let (memory, marks, space) = (&self.heap.memory, self.main_marks, self.main_space);
        let Some(&top) = self.stack.entries().last().filter(|&&top| space.contains(top)) else {
            return 0;
        };
        let Some(fields) = memory.class_of(top).reference_fields_if_usual(memory) else { return 0 };
        let reach = if self.is_alone { NEAR } else { self.window.reach.max(MIN_REACH) };
        let near = Address(top.0.saturating_sub(reach))
            .max(space.begin)
            .to(Address(top.0.saturating_add(reach)).min(space.end));
        let (cycle, (slots, len)) = (self.cycle, self.stack.open());
        let mut at = Progress { top, len: *len - 1, scanned: 0, unfinished: None };
        if self.is_alone {
            at = Walk { cycle, memory, near, budget, set: marks.setter(space), slots, at }
                .run(fields);
        } else {
            self.window.buffer.fill(marks, near);
            let set = self.window.buffer.setter(marks);
            at = Walk { cycle, memory, near, budget, set, slots, at }.run(fields);
            self.window.buffer.flush(marks);
            self.window.reach = (at.scanned as u32 * REACH_PER_OBJECT).max(reach / 2).min(NEAR);
        }
        *len = at.len;
        self.scanned += at.scanned;
        if !at.top.is_null() {
            self.stack.push(cycle, at.top);
        }
        if let Some(object) = at.unfinished {
            self.mark_references_of(object);
        }
        at.scanned
    }
}

impl<O: Observer, Set: FnMut(Address) -> Option<bool>> Walk<'_, O, Set> {
    /// Neighbours tend to be alike, so the loop is unrolled for the commonest shapes.
    fn run(self, fields: u32) -> Progress {
        let rest = match fields {
            _ if O::STEPPED => self,
            1 => self.scan_while_shaped::<1>(),
            2 => self.scan_while_shaped::<2>(),
            3 => self.scan_while_shaped::<3>(),
            _ => self,
        };
        rest.scan_while_shaped::<ANY>().at
    }

    #[inline(never)]
    fn scan_while_shaped<const FIELDS: usize>(self) -> Self {
        // A copy that nothing points to can stay in registers.
        let mut walk = Self { ..self };
        while walk.near.contains(walk.at.top) && walk.at.unfinished.is_none() {
            let before = walk.at.scanned;
            walk.scan_instances::<FIELDS>();
            if walk.at.scanned == before {
                break;
            }
        }
        Self { ..walk }
    }

    /// Goes on for as long as the top object has the same class.
    #[inline(always)]
    fn scan_instances<const FIELDS: usize>(&mut self) {
        let class = self.memory.class_of(self.at.top);
        let count = match class.reference_fields_if_usual(self.memory) {
            Some(count) if FIELDS == ANY => count,
            Some(count) if count as usize == FIELDS => FIELDS as u32,
            _ => return,
        };
        let fields_of = self.memory.fields_of_instances(class, count, self.near);
        while let Some(fields) = fields_of(self.at.top) {
            if O::STEPPED && self.at.scanned == self.budget {
                return;
            }
            let object = std::mem::replace(&mut self.at.top, Address::NULL);
            self.at.scanned += 1;
            self.cycle.report(Event::Scanned(object));
            // All loads come first: a load may have to wait for the address of an earlier store.
            let is_done = match fields {
                [a, b] if FIELDS == 2 => {
                    let [a, b] = [a.consume(), b.consume()];
                    self.mark(a) && self.mark(b)
                }
                [a, b, c] if FIELDS == 3 => {
                    let [a, b, c] = [a.consume(), b.consume(), c.consume()];
                    self.mark(a) && self.mark(b) && self.mark(c)
                }
                _ => fields.iter().all(|field| self.mark(field.consume())),
            };
            if !is_done {
                self.at.unfinished = Some(object);
                return;
            }
            if self.at.top.is_null() {
                let Some(&next) = self.slots.get(self.at.len.wrapping_sub(1)) else { return };
                (self.at.top, self.at.len) = (next, self.at.len - 1);
            }
        }
    }

    /// False, with nothing done, if the slots are full or the bit is out of reach.
    #[inline(always)]
    fn mark(&mut self, reference: u32) -> bool {
        let (target, at) = (Address(reference), &mut self.at);
        if target.is_null() {
            return true;
        }
        let slot = match at.top {
            Address::NULL => None,
            _ if at.len >= self.slots.len() => return false,
            _ => Some(&mut self.slots[at.len]),
        };
        let Some(is_new) = (self.set)(target) else { return false };
        if is_new {
            self.cycle.report(Event::Marked(target));
            if let Some(slot) = slot {
                (*slot, at.len) = (at.top, at.len + 1);
            }
            at.top = target;
        }
        true
    }
}
