//! Marking objects that lie far apart, where the cost is in cache misses. Each kind of load is
//! done for a whole batch before anything depends on it, so that the misses overlap.

use std::hint::select_unpredictable;

use heapglass_heap::{Address, Bitmap, Class};

use super::{NEAR, Tracer};
use crate::mark_stack::BATCH;
use crate::{Event, Observer};

impl<O: Observer> Tracer<'_, O> {
    /// Pops a batch, if the stack has one that seems to lie far apart.
    pub(super) fn pop_scattered(&mut self) -> Option<[Address; BATCH]> {
        let &[.., a, b, top] = self.stack.entries().last_chunk::<BATCH>()?;
        let distance = top.0.abs_diff(a.0).max(top.0.abs_diff(b.0));
        (distance > NEAR).then(|| self.stack.pop_batch())?
    }

    /// ART's prefetch queue: each batch leaves the stack before the last one is scanned.
    pub(super) fn scan_scattered(&mut self, mut batch: [Address; BATCH], until_scanned: usize) {
        while self.scanned < until_scanned
            && let Some(next) = self.pop_scattered()
        {
            self.scan_batch(&batch, &next);
            batch = next;
        }
        self.scan_batch(&batch, &[]);
    }

    /// Scans the objects that start in `cards` and are in `marks`.
    pub fn scan_cards(&mut self, marks: &Bitmap, cards: impl Iterator<Item = Address>) {
        let mut objects = Vec::new();
        for card in cards {
            let marked = marks.objects(self.heap.cards.card_of(card));
            if O::STEPPED {
                marked.for_each(|object| self.scan(object))
            } else {
                objects.extend(marked)
            }
            self.cycle.report(Event::CardScanned(card));
        }
        for (at, batch) in objects.chunks(BATCH).enumerate() {
            self.scan_batch(batch, objects.get((at + 2) * BATCH..).unwrap_or_default());
        }
    }

    /// Scans up to `BATCH` objects.
    #[inline(never)]
    fn scan_batch(&mut self, batch: &[Address], to_prefetch: &[Address]) {
        let (memory, mut classes) = (&self.heap.memory, [Class(Address::NULL); BATCH]);
        classes.iter_mut().zip(batch).for_each(|(class, &it)| *class = memory.class_of(it));
        let (marks, mut outboxes) = (self.main_marks, std::mem::take(self.outboxes));
        for (at, (&object, class)) in batch.iter().zip(classes).enumerate() {
            to_prefetch.get(at).inspect(|&&it| memory.prefetch(it));
            let Some(count) = class.reference_fields_if_usual(memory) else {
                self.scan(object);
                continue;
            };
            self.cycle.report(Event::Scanned(object));
            self.scanned += 1;
            for target in memory.fields(object, count).filter(|it| !it.is_null()) {
                let is_own = outboxes.sort(target);
                marks.prefetch(select_unpredictable(is_own, target, Address::NULL));
            }
        }
        self.cycle.report(Event::BatchScanned);
        self.mark_all(outboxes.own());
        outboxes.own().clear();
        *self.outboxes = outboxes;
    }

    #[inline(never)]
    pub fn mark_all(&mut self, found: &[Address]) {
        let (space, marks) = (self.main_space, self.main_marks);
        for found in found.chunks(u64::BITS as usize) {
            // A bit for each, since a branch or a store would make each miss wait for the last.
            let may_be_new = |&it: &Address| u64::from(!(space.contains(it) & marks.test(it)));
            let mut left = found.iter().rev().fold(0, |bits, it| bits << 1 | may_be_new(it));
            while left != 0 {
                self.mark(found[left.trailing_zeros() as usize]);
                left &= left - 1;
            }
        }
    }
}
