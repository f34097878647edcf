//! The check that no reference to from-space is left.

use std::sync::Arc;

use heapglass_heap::Address;
use heapglass_heap::space::RegionType;

use super::ConcurrentCopying;
use crate::{Checkpoint, Cycle, Event, Observer, Phase, RootTable, ThreadLocals, job};

impl<O: Observer> ConcurrentCopying<O> {
    /// Android 7 always pauses for this. Android 14 does so only in debug builds; to keep its two
    /// pauses, ours checks each thread at a checkpoint, and the rest while the program runs.
    pub(super) async fn verify_no_from_space_references(self: &Arc<Self>, cycle: &Cycle<O>) {
        if self.is_nougat() {
            let pause = cycle.pause().await;
            let verify = || {
                cycle.world.mutators().iter().for_each(|thread| self.verify_thread(thread));
                self.verify_heap(cycle);
            };
            cycle.phase(Phase::VerifyNoFromSpace, verify).await;
            cycle.resume(pause).await;
        } else if self.gc.options.verify_heap {
            let verify_thread =
                job(self, |this, at: Checkpoint| async move { this.verify_thread(&at.thread) });
            cycle.phase(Phase::VerifyNoFromSpace, || self.verify_heap(cycle)).await;
            cycle.world.run_checkpoint(verify_thread).await;
        }
    }

    fn verify_reference(&self, reference: Address) {
        if self.regions().type_of(reference) == RegionType::FromSpace {
            // A stepped run may have a barrier disabled, and goes on to show the damage.
            assert!(O::STEPPED, "a reference to {reference} is left in from-space");
            self.gc.report(Event::FromSpaceReference(reference));
        }
    }

    fn verify_roots(&self, table: &RootTable) {
        table.roots().for_each(|(_, object)| self.verify_reference(object));
    }

    fn verify_objects(&self, objects: impl Iterator<Item = Address>) {
        let memory = &self.gc.heap.memory;
        for object in objects {
            memory.visit_all_references(object, |slot| self.verify_reference(memory.load(slot)));
        }
    }

    fn verify_thread(&self, thread: &ThreadLocals) {
        self.verify_roots(&thread.roots);
        let tlab = thread.buffers.tlab.used().filter(|_| self.gc.options.verify_heap);
        self.verify_objects(tlab.into_iter().flat_map(|used| self.gc.heap.memory.walk(used)));
    }

    fn verify_heap(&self, cycle: &Cycle<O>) {
        let (heap, regions) = (&self.gc.heap, self.regions());
        [&self.gc.roots, &self.gc.class_loaders]
            .into_iter()
            .chain(self.gc.system_weaks.tables())
            .for_each(|table| self.verify_roots(table));
        if !self.gc.options.verify_heap || cycle.is_young() && !self.gc.options.verify_young_cycles
        {
            return;
        }
        // A running mutator may be halfway through an object in a region of its own.
        let mut to_space = regions.regions_of_type(RegionType::ToSpace);
        to_space.retain(|region| self.is_nougat() || !region.newly_allocated);
        self.verify_objects(to_space.into_iter().flat_map(|region| heap.memory.walk(region.used)));
        for space in heap.spaces() {
            let survivors = if cycle.is_immune(space) {
                heap.live_bitmap(space)
            } else {
                heap.mark_bitmap(space)
            };
            self.verify_objects(
                survivors
                    .objects(space.used())
                    .filter(|&it| regions.type_of(it) != RegionType::FromSpace),
            );
        }
        self.verify_objects(heap.allocation_stack().objects());
    }
}
