//! After marking: verify, free from-space, and sweep the rest.

use heapglass_heap::ReadBarrierState::{Black, White};
use heapglass_heap::space::{Region, RegionType};
use heapglass_heap::{Address, Retention, Space};

use super::ConcurrentCopying;
use crate::{Cycle, Event, Observer, Phase, Tally};

impl<O: Observer> ConcurrentCopying<O> {
    pub(super) fn verify_no_from_space_references(&self) {
        let (gc, heap, regions) = (&self.gc, &self.gc.heap, self.regions());
        let check = |reference: Address| {
            if regions.type_of(reference) == RegionType::FromSpace {
                // A stepped run may have a barrier disabled, and goes on to show the damage.
                assert!(O::STEPPED, "a reference to {reference} is left in from-space");
                gc.report(Event::FromSpaceReference(reference));
            }
        };
        let threads = gc.world.mutators();
        let tables = threads.iter().map(|thread| &thread.roots).chain([&gc.roots]);
        tables.flat_map(|table| table.roots()).for_each(|(_, object)| check(object));
        if !gc.options.verify_heap {
            return;
        }
        let to_space = regions.regions_of_type(RegionType::ToSpace).into_iter().map(|it| it.used);
        let tlabs = threads.iter().filter_map(|thread| thread.tlab.used());
        let marked = heap.spaces().iter().flat_map(|it| heap.mark_bitmap(it).objects(it.used()));
        let objects = to_space.chain(tlabs).flat_map(|range| heap.memory.walk(range));
        for object in objects.chain(marked).chain(heap.allocation_stack().objects()) {
            heap.memory.visit_references(object, |slot| check(heap.memory.load(slot)));
        }
    }

    pub(super) async fn reclaim_phase(&self, cycle: &Cycle<O>) {
        let (heap, regions) = (&self.gc.heap, self.regions());
        let unevacuated = regions.regions_of_type(RegionType::UnevacFromSpace);
        if !unevacuated.is_empty() {
            cycle.begin(Phase::CountLiveBytes).await;
        }
        for region in unevacuated {
            let marked = heap.mark_bitmap(heap.allocation_space()).objects(region.used);
            let live_bytes = marked.map(|object| heap.memory.size_of(object)).sum();
            regions.keep(&region, live_bytes);
            cycle.announce(Event::RegionKept { range: regions.extent(&region), live_bytes }).await;
        }

        cycle.begin(Phase::ClearFromSpace).await;
        self.clear_from_space(cycle).await;

        let whiten = || {
            let marked =
                heap.spaces().iter().flat_map(|it| heap.mark_bitmap(it).objects(it.used()));
            marked.for_each(|object| self.recolour(object, Black, White));
        };
        cycle.phase(Phase::WhitenObjects, whiten).await;

        let collected = |space: &Space| space.retention() == Retention::AlwaysCollect;
        cycle.begin(Phase::Sweep).await;
        for space in heap.spaces().iter().filter(|space| collected(space) && space.is_swept()) {
            cycle.sweep_space(space).await;
        }
        cycle.phase(Phase::SwapBitmaps, || cycle.swap_and_clear_bitmaps(collected)).await;
    }

    /// What counts as freed is from-space less the copies, fillers included.
    async fn clear_from_space(&self, cycle: &Cycle<O>) {
        let (heap, regions) = (&self.gc.heap, self.regions());
        let from_space = regions.regions_of_type(RegionType::FromSpace);
        let mut copies = std::mem::take(&mut *self.evacuation.lock()).in_non_moving_space;
        copies += tally(&regions.finish_evacuation(heap));
        let cleared = tally(&from_space);
        let freed = Tally {
            objects: cleared.objects - copies.objects,
            bytes: cleared.bytes - copies.bytes,
        };
        cycle.record_free(freed, false);
        for region in from_space {
            cycle.report(Event::FromSpaceCleared(regions.extent(&region)));
            regions.clear(heap, &region);
            cycle.step().await;
        }
    }
}

fn tally(regions: &[Region]) -> Tally {
    Tally {
        objects: regions.iter().map(|region| i64::from(region.objects)).sum(),
        bytes: regions.iter().map(|region| i64::from(region.charged)).sum(),
    }
}
