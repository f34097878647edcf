//! White, grey and black; young and old.

use heapglass_gc::{GcType, Phase, Reclaim, Young};
use heapglass_heap::{Address, ReadBarrierState};
use heapglass_scenario::recording::{CycleRecord, ObjectId, ShadowGraph};

use super::ObjectPainter;

/// Where a cycle keeps its verdict once marking is over, if it still has to act on it.
#[derive(Clone, Copy)]
pub(super) enum Verdict {
    /// Dalvik swaps the bitmaps before it sweeps.
    LiveBits,
    /// A compacting cycle has swept the other spaces, and not yet given up the dead of its own.
    MarkBits,
    /// It has, so whatever is left has survived.
    Survival,
}

impl Verdict {
    pub fn of(cycle: &CycleRecord) -> Option<Self> {
        let has_begun = |phase| cycle.has_begun(phase);
        if !has_begun(Phase::SwapBitmaps) {
            return None;
        }
        let is_compacting =
            has_begun(Phase::AssignAddresses) || has_begun(Phase::PrepareCompaction);
        match cycle.collector().spec().reclaim {
            Reclaim::Sweep | Reclaim::Copy => None,
            Reclaim::SweepAfterSwap => Some(Self::LiveBits),
            Reclaim::Slide | Reclaim::CompactByPage if is_compacting => Some(Self::Survival),
            Reclaim::Slide | Reclaim::CompactByPage => Some(Self::MarkBits),
        }
    }
}

impl ObjectPainter<'_> {
    pub(super) fn colour(&self, graph: &ShadowGraph, id: ObjectId) -> Option<&'static str> {
        let (heap, address) = (self.machine.heap(), graph[id].address);
        if graph[id].freed {
            return (self.marking.is_some() || self.verdict.is_some()).then_some("white");
        }
        let Some(marking) = &self.marking else {
            let space = heap.space_of(address);
            let survives = match self.verdict? {
                Verdict::LiveBits => heap.live_bitmap(space).test(address),
                Verdict::MarkBits => {
                    let black_begin = self.machine.runtime().collectors.black_begin();
                    space.bump_pointer().is_none()
                        || heap.mark_bitmap(space).test(address)
                        || black_begin.is_some_and(|begin| address >= begin)
                }
                Verdict::Survival => true,
            };
            return Some(if survives { "black" } else { "white" });
        };
        if marking.marked(address).is_none() {
            return Some("white");
        }
        let awaits_scan = self.grey.contains(&address)
            || self.machine.peek_lock_word(&graph[id]).colour() == ReadBarrierState::Grey
            || marking.finger().is_some_and(|walked| address >= walked);
        Some(if awaits_scan { "grey" } else { "black" })
    }

    pub(super) fn is_young(&self, address: Address) -> bool {
        let (heap, space) = (self.machine.heap(), self.machine.heap().space_of(address));
        if space.bump_pointer().is_some() {
            return match self.machine.runtime().collector().spec().young {
                Young::InNursery => true,
                // Only the old keep a mark between cycles. A full cycle clears those too.
                Young::UntilSecondSurvival => {
                    self.running.is_none_or(|it| it == GcType::Sticky && self.verdict.is_none())
                        && !heap.mark_bitmap(space).test(address)
                }
                Young::None | Young::SinceLastCycle => false,
            };
        }
        let region = self.young_regions.partition_point(|region| region.end <= address);
        self.young_regions.get(region).is_some_and(|region| region.contains(address))
            || self.young.contains(&address)
    }
}
