//! White, grey and black; young and old.

use heapglass_gc::{CollectorType, GcType, Phase};
use heapglass_heap::{Address, ReadBarrierState};

use super::ObjectPainter;
use crate::ledger::{CycleRecord, Graph, ObjectId};

/// Where a cycle keeps its verdict once marking is over, if it still has to act on it.
#[derive(Clone, Copy)]
pub(super) enum Verdict {
    /// Dalvik swaps the bitmaps before it sweeps.
    LiveBits,
    /// A compacting cycle has swept the other spaces, and not yet given up the dead of its own.
    MarkBits { allocates_black: bool },
    /// It has, so whatever is left has survived.
    Survival,
}

impl Verdict {
    pub fn of(cycle: &CycleRecord) -> Option<Self> {
        let has_begun = |phase| cycle.has_begun(phase);
        let compacts_in_pause = match cycle.collector() {
            _ if !has_begun(Phase::SwapBitmaps) => return None,
            CollectorType::Dalvik => return Some(Self::LiveBits),
            CollectorType::MarkCompact => true,
            CollectorType::ConcurrentMarkCompact | CollectorType::GenerationalMarkCompact => false,
            _ => return None,
        };
        Some(match has_begun(Phase::AssignAddresses) || has_begun(Phase::PrepareCompaction) {
            true => Self::Survival,
            false => Self::MarkBits { allocates_black: !compacts_in_pause },
        })
    }
}

impl ObjectPainter<'_> {
    pub(super) fn colour(&self, graph: &mut Graph, id: ObjectId) -> Option<&'static str> {
        let (heap, address) = (self.machine.heap(), graph[id].address);
        if graph[id].freed {
            return (self.marking.is_some() || self.verdict.is_some()).then_some("white");
        }
        let Some(marking) = &self.marking else {
            let space = heap.space_of(address);
            let survives = match self.verdict? {
                Verdict::LiveBits => heap.live_bitmap(space).test(address),
                // What was born black has no mark, and the marker that knew where it begins is gone.
                Verdict::MarkBits { allocates_black } => {
                    space.bump_pointer().is_none()
                        || heap.mark_bitmap(space).test(address)
                        || allocates_black && graph.is_reachable(id)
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
            return match self.machine.runtime().collector() {
                CollectorType::GenerationalSemiSpace => true,
                // Only the old keep a mark between cycles. A full cycle clears those too.
                CollectorType::GenerationalMarkCompact => {
                    self.running.is_none_or(|it| it == GcType::Sticky && self.verdict.is_none())
                        && !heap.mark_bitmap(space).test(address)
                }
                _ => false,
            };
        }
        let region = self.young_regions.partition_point(|region| region.end <= address);
        self.young_regions.get(region).is_some_and(|region| region.contains(address))
            || self.young.contains(&address)
    }
}
