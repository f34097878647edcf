//! After marking: free from-space, and sweep the rest.

use heapglass_heap::ReadBarrierState::{Black, White};
use heapglass_heap::space::{Region, RegionType};

use super::ConcurrentCopying;
use crate::{Cycle, Event, Observer, Phase, Tally};

impl<O: Observer> ConcurrentCopying<O> {
    pub(super) async fn reclaim_phase(&self, cycle: &Cycle<O>) {
        let (heap, region_space) = (&self.gc.heap, self.gc.heap.allocation_space());
        let mut from_space = self.regions().regions_of_type(RegionType::FromSpace);
        from_space.extend(self.keep_unevacuated_regions(cycle).await);
        cycle.begin(Phase::ClearFromSpace).await;
        self.clear_from_space(cycle, from_space).await;

        if self.is_nougat() {
            let whiten = || {
                let marked =
                    heap.spaces().iter().flat_map(|it| heap.mark_bitmap(it).objects(it.used()));
                marked.for_each(|object| _ = self.recolour(object, Black, White));
            };
            cycle.phase(Phase::WhitenObjects, whiten).await;
        }
        cycle.sweep_and_swap_bitmaps().await;
        if !self.is_generational {
            heap.mark_bitmap(region_space).clear_range(region_space.used());
            if !self.is_nougat() {
                heap.cards.clear(region_space.used());
            }
        }
    }

    /// Returns those that Android 14 frees instead, having found nothing live in them.
    async fn keep_unevacuated_regions(&self, cycle: &Cycle<O>) -> Vec<Region> {
        let (heap, regions) = (&self.gc.heap, self.regions());
        if cycle.is_young() {
            regions.keep_all_but_empty();
        }
        let unevacuated = regions.regions_of_type(RegionType::UnevacFromSpace).into_iter();
        let (empty, kept): (Vec<_>, Vec<_>) =
            unevacuated.partition(|it| !self.is_nougat() && it.live_bytes == Some(0));
        if !kept.is_empty() {
            cycle.begin(Phase::CountLiveBytes).await;
            for region in kept {
                if self.is_nougat() {
                    let marked = heap.mark_bitmap(heap.allocation_space()).objects(region.used);
                    marked.for_each(|object| {
                        regions.add_live_bytes(object, heap.memory.size_of(object))
                    });
                }
                regions.keep(&region);
                let live_bytes = regions.live_bytes(region.used.begin).unwrap_or(0);
                cycle
                    .announce(Event::RegionKept { range: regions.extent(&region), live_bytes })
                    .await;
            }
        }
        empty
    }

    /// What counts as freed is from-space less the copies, fillers included.
    async fn clear_from_space(&self, cycle: &Cycle<O>, from_space: Vec<Region>) {
        let (heap, regions) = (&self.gc.heap, self.regions());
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
