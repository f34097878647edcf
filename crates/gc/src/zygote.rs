//! The zygote fork (ART's `PreZygoteFork`, after its full collection).
//!
//! Android 4.4 cuts the allocation space in two where it stands. Later versions first pack the
//! survivors into the non-moving space with a semi-space pass, and cut that.

use std::collections::BTreeSet;
use std::sync::Arc;

use heapglass_heap::space::{Allocator, MovingKind, RegionState};
use heapglass_heap::{Address, Heap, Lock, MainSpace, OBJECT_ALIGNMENT, Space, SpaceName};

use crate::cycle::Pause;
use crate::semi_space::{Destination, SemiSpace};
use crate::{Cycle, Event, Observer, Phase, Tally};

/// The survivors might not fit in the non-moving space. Nothing has been moved.
#[derive(Debug)]
pub struct ZygoteTooLarge {
    pub bytes: u64,
    pub room: u32,
}

pub(crate) async fn fork<O: Observer>(cycle: &Arc<Cycle<O>>) -> Result<(), ZygoteTooLarge> {
    let heap = &cycle.heap;
    cycle.announce(Event::ForkStarted).await;
    let pause = cycle.pause().await;
    let result = if heap.config.main_space == MainSpace::DlMalloc {
        cycle.phase(Phase::CreateZygoteSpace, || heap.create_zygote_space()).await;
        Ok(())
    } else {
        compact(cycle, &pause).await
    };
    cycle.resume(pause).await;
    cycle.announce(Event::ForkFinished).await;
    result
}

async fn compact<O: Observer>(cycle: &Arc<Cycle<O>>, pause: &Pause) -> Result<(), ZygoteTooLarge> {
    let (heap, target) = (&cycle.heap, cycle.heap.non_moving_space());
    cycle.revoke_buffers_and_swap_stacks(pause);
    heap.mark_stack_as_live(heap.live_stack());
    let from_spaces =
        || heap.spaces().iter().filter(|it| it.name == SpaceName::Allocation && !it.is_removed());
    let bytes = from_spaces().map(|space| space.contents(heap).1).sum();
    let room = target.reserved().end - target.used().end.align_up(OBJECT_ALIGNMENT);
    if bytes > room.into() {
        return Err(ZygoteTooLarge { bytes, room });
    }

    let compactor = SemiSpace::new(cycle, Destination::Zygote(Lock::new(gaps_in(heap, target))));
    compactor.evacuate(pause, Phase::CompactZygote).await;
    cycle
        .phase(Phase::ClearFromSpace, || from_spaces().for_each(|space| empty(cycle, space)))
        .await;
    cycle.phase(Phase::CreateZygoteSpace, || create_zygote_space(cycle)).await;
    for space in [heap.zygote_space(), heap.large_object_space()] {
        cycle.sweep_space(space).await;
    }
    cycle.swap_and_clear_bitmaps(|space| {
        matches!(space.name, SpaceName::Zygote | SpaceName::LargeObject)
    });
    if let (Allocator::LargeObjects(large), true) =
        (heap.large_object_space().allocator(), heap.config.version().keeps_zygote_large_objects)
    {
        large.lock().set_all_as_zygote_objects();
    }
    Ok(())
}

/// Between the live objects, by size.
fn gaps_in(heap: &Heap, space: &Space) -> BTreeSet<(u32, Address)> {
    let (mut gaps, mut gap) = (BTreeSet::new(), space.used().begin);
    for object in heap.live_bitmap(space).objects(space.used()) {
        gaps.insert((object - gap, gap));
        gap = object + heap.memory.size_of(object);
    }
    gaps.insert((space.used().end.align_up(OBJECT_ALIGNMENT) - gap, gap));
    gaps
}

/// What has moved to the zygote space no longer counts as allocated.
fn empty(cycle: &Cycle<impl Observer>, space: &Space) {
    let (heap, (objects, bytes)) = (&cycle.heap, space.contents(&cycle.heap));
    cycle.record_free(Tally { objects: objects as i64, bytes: bytes as i64 }, false);
    cycle.report(Event::FromSpaceCleared(space.reserved()));
    match space.allocator() {
        Allocator::Regions(regions) => {
            let firsts =
                regions.regions().into_iter().filter(|it| it.state != RegionState::LargeTail);
            firsts.for_each(|region| regions.clear(heap, &region));
        }
        Allocator::RosAlloc(_) => heap.reset_space(space, MovingKind::RosAlloc),
        _ => heap.reset_space(space, MovingKind::BumpPointer),
    }
}

/// In Android 7 the new table starts with every card, since a zygote object may point at a large
/// object. Later the large objects become permanent instead.
fn create_zygote_space(cycle: &Cycle<impl Observer>) {
    let heap = &cycle.heap;
    // The marks that it takes over are the non-moving space's, and are not its live bits.
    heap.zygote_space().unbind_bitmaps();
    heap.create_zygote_space();
    cycle.collected_spaces().for_each(|space| cycle.mod_union_table(space).lock().forget_cards());
    if !heap.config.version().keeps_zygote_large_objects {
        let mut table = cycle.mod_union_table(heap.zygote_space()).lock();
        heap.zygote_space()
            .used()
            .chunks(heap.cards.card_size())
            .for_each(|card| table.add_card(card.begin));
    }
}
