//! When two schedules have come to the same state.
//!
//! The heap, its side tables and the roots can be read. The local variables of a collector's
//! coroutine cannot, but they follow from its past: which steps it took in this cycle, and how far
//! the spaces and tables reached when a loop of this phase looked up their ends.

use std::hash::{DefaultHasher, Hash, Hasher};

use heapglass_gc::RootTable;
use heapglass_heap::{Address, Bitmap, Card, Heap, Space};

use crate::interpreter::Machine;
use crate::recording::{Headline, StepRecord};

#[derive(Default)]
pub(super) struct Trail {
    steps_of_cycle: DefaultHasher,
    ends_in_phase: DefaultHasher,
}

impl Trail {
    pub fn extend(&mut self, machine: &Machine, step: &StepRecord) {
        match &step.headline {
            None | Some(Headline::Statement(_)) => return,
            Some(Headline::Started) => *self = Self::default(),
            Some(Headline::Phase(_)) => self.ends_in_phase = DefaultHasher::new(),
            Some(_) => {}
        }
        let (steps, ends, gc) =
            (&mut self.steps_of_cycle, &mut self.ends_in_phase, &machine.runtime().gc);
        step.headline.as_ref().map(std::mem::discriminant).hash(steps);
        [&step.scanned, &step.marked, &step.copied, &step.freed].map(|it| &it.first).hash(steps);
        gc.heap.spaces().iter().for_each(|space| space.used().end.hash(ends));
        (gc.roots.extent(), gc.class_loaders.extent(), gc.heap.allocation_stack().size())
            .hash(ends);
    }

    pub fn fingerprint(&self, machine: &Machine) -> u64 {
        let (gc, heap, state) = (&machine.runtime().gc, machine.heap(), &mut DefaultHasher::new());
        (self.steps_of_cycle.finish(), self.ends_in_phase.finish()).hash(state);
        (machine.statements_run(), machine.recording().history.collector_steps).hash(state);
        heap.bytes_allocated().hash(state);
        for space in heap.spaces() {
            hash_space(heap, space, state);
            gc.mod_union_table(space).lock().hash(state);
        }
        for stack in [heap.allocation_stack(), heap.live_stack()] {
            Vec::from_iter(stack.objects()).hash(state);
        }
        for (_, grey) in gc.marking().iter().flat_map(|marking| marking.mark_stacks()) {
            grey.hash(state);
        }
        for thread in machine.threads.all() {
            hash_roots(thread.mutator.roots(), state);
            thread.mutator.tlab().map(|used| used.end).hash(state);
        }
        let global = [&gc.roots, &gc.class_loaders].into_iter().chain(gc.system_weaks.tables());
        global.for_each(|table| hash_roots(table, state));
        state.finish()
    }
}

pub(super) fn hashed_bytes(machine: &Machine) -> u64 {
    machine.heap().spaces().iter().map(|space| u64::from(space.used().size())).sum()
}

fn hash_roots(table: &RootTable, state: &mut impl Hasher) {
    Vec::from_iter(table.roots().map(|(root, object)| (root.index, object))).hash(state);
}

fn hash_space(heap: &Heap, space: &Space, state: &mut impl Hasher) {
    let used = space.used();
    let words = (used.begin.0..used.end.0).step_by(4).map(|at| (at, heap.memory.word(Address(at))));
    words.filter(|&(_, word)| word != 0).for_each(|word| word.hash(state));
    let bits = |bitmap: &Bitmap| Vec::from_iter(bitmap.objects(used));
    [heap.live_bitmap(space), heap.mark_bitmap(space), &heap.scratch_bitmap].map(bits).hash(state);
    [Card::Aged, Card::Dirty].map(|it| Vec::from_iter(heap.cards.at_least(it, used))).hash(state);
    if let Some(regions) = space.regions() {
        for region in regions.regions() {
            let kind = regions.type_of(region.used.begin) as u8;
            (region.used.end, kind, region.live_bytes, region.newly_allocated).hash(state);
        }
    }
}
