//! ART 7's sliding mark-compact, in one pause. It keeps the objects' order, and needs no
//! second space.
//!
//! 1. Mark into a side bitmap. Process references, and sweep the other spaces.
//! 2. In address order, give each marked object its new address, in its lock word.
//! 3. Rewrite every reference to what its target's lock word says.
//! 4. Slide each object down, and give it back its lock word. Zero what is left above.

use std::collections::VecDeque;
use std::sync::Arc;

use heapglass_heap::{Address, LockWord};

use crate::marker::Marker;
use crate::mod_union::Updater;
use crate::{Cycle, Event, Observer, Phase, Tally};

pub(crate) async fn collect<O: Observer>(cycle: &Arc<Cycle<O>>) {
    let (heap, memory, marker) = (&cycle.heap, &cycle.heap.memory, Marker::new(cycle));
    let pause = cycle.pause().await;
    let bind_bitmaps = || {
        cycle.revoke_buffers_and_swap_stacks(&pause);
        cycle.bind_bitmaps(|space| cycle.is_immune(space));
        cycle.age_immune_cards_and_clear_others();
        cycle.show_marking(&marker);
    };
    cycle.phase(Phase::BindBitmaps, bind_bitmaps).await;
    marker.trace_from_roots(Some(&pause)).await;
    marker.drain_phase(Phase::Mark).await;
    marker.process_references().await;
    cycle.sweep_and_swap_bitmaps().await;

    let space = heap.allocation_space();
    let (used, marks) = (space.used(), heap.mark_bitmap(space));
    cycle.phase(Phase::AssignAddresses, || cycle.report(Event::UnmarkedAreDead(used))).await;
    // Lock words that hold something, in address order.
    let (mut saved, mut end, mut survivors) = (VecDeque::new(), used.begin, 0);
    for object in marks.objects(used) {
        saved.extend(
            Some((object, memory.lock_word(object))).filter(|it| it.1 != LockWord::default()),
        );
        memory.set_lock_word(object, memory.forwarding_word(end));
        cycle.announce(Event::Forwarded { from: object, to: end }).await;
        (end, survivors) = (end + memory.size_of(object), survivors + 1);
    }

    cycle.begin(Phase::UpdateReferences).await;
    let forward = |object: Address| {
        used.contains(object).then(|| memory.forwarding_address(object)).flatten().unwrap_or(object)
    };
    let updater = Updater { cycle, forward };
    updater.update_outside_references(&pause).await;
    updater.update(marks.objects(used)).await;

    cycle.begin(Phase::Slide).await;
    for from in marks.objects(used) {
        let to = forward(from);
        memory.copy_object(from.span(memory.size_of(from)), to);
        let own = saved.front().is_some_and(|it| it.0 == from).then(|| saved.pop_front()).flatten();
        memory.set_lock_word(to, own.map_or(LockWord::default(), |it| it.1));
        marks.clear(from);
        cycle.announce(Event::Slid { from, to }).await;
    }

    let bump = space.bump_pointer().expect("mark-compact needs a bump-pointer space");
    let dead = bump.objects() - survivors;
    memory.zero(end.to(used.end));
    bump.set_end(heap, space, end, dead);
    cycle.record_free(Tally { objects: dead.into(), bytes: (used.end - end).into() }, false);
    cycle.resume(pause).await;
}
