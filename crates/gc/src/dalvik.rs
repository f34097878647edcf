//! Dalvik's mark-sweep. It has no mod-union tables and no allocation stack.
//!
//! 1. Pause. Copy the live bits of what is immune into the mark bitmap, and mark the roots
//!    without pushing them. A concurrent cycle clears the cards and resumes.
//! 2. Walk the mark bitmap from low addresses to high, scanning each marked object. A newly
//!    marked object is pushed only if the walk's finger has passed it. Then drain the stack.
//! 3. A concurrent cycle pauses again, and marks from the roots and the dirty cards.
//! 4. Process references, and swap the bitmaps. A concurrent cycle resumes.
//! 5. Sweep what was live and is no longer.

use std::sync::Arc;

use heapglass_heap::{Address, Bitmap, OBJECT_ALIGNMENT};

use crate::cycle::Pause;
use crate::marker::Marker;
use crate::mod_union::ModUnionVisitor;
use crate::{Cycle, Event, GcSpec, Observer, Phase, Safeguard};

const END_OF_MEMORY: Address = Address(u32::MAX);

pub(crate) async fn collect<O: Observer>(cycle: &Arc<Cycle<O>>) {
    let (heap, marker) = (&cycle.heap, Marker::new(cycle));
    let is_concurrent = GcSpec::of(cycle.request).is_concurrent;

    let mut pause = cycle.pause().await;
    let copy_live_bits = || {
        for space in cycle.immune_spaces() {
            heap.mark_bitmap(space).copy_from(heap.live_bitmap(space), space.used());
        }
        marker.set_finger(Address::NULL, Address::NULL);
        cycle.show_marking(&marker);
    };
    cycle.phase(Phase::CopyLiveBits, copy_live_bits).await;
    cycle.begin(Phase::MarkRoots).await;
    marker.mark_roots(Some(&pause)).await;
    mark_conservatively(&marker, &pause).await;

    if is_concurrent {
        cycle
            .phase(Phase::ClearCards, || {
                heap.spaces().iter().for_each(|it| heap.cards.clear(it.used()))
            })
            .await;
        cycle.resume(pause).await;
        trace(&marker).await;
        pause = cycle.pause().await;
        marker.remark(&pause).await;
        if !cycle.is_disabled(Safeguard::Remark) {
            mark_conservatively(&marker, &pause).await;
            marker.process_mark_stack().await;
        }
    } else {
        trace(&marker).await;
    }

    marker.process_references().await;
    let swap_bitmaps = || {
        cycle.hide_marking();
        heap.spaces().iter().for_each(|space| space.swap_bitmaps());
    };
    cycle.phase(Phase::SwapBitmaps, swap_bitmaps).await;
    if is_concurrent {
        cycle.resume(pause).await;
        sweep(cycle).await;
    } else {
        sweep(cycle).await;
        cycle.resume(pause).await;
    }
}

/// Without register maps, any word of a frame that is a live object's address is a root.
async fn mark_conservatively(marker: &Marker<impl Observer>, _: &Pause) {
    let (cycle, heap) = (&marker.cycle, &marker.cycle.heap);
    let is_object = |word: Address| {
        let space = heap.spaces().iter().find(|space| space.used().contains(word));
        word.0.is_multiple_of(OBJECT_ALIGNMENT)
            && space.is_some_and(|space| heap.live_bitmap(space).test(word))
    };
    for thread in cycle.world.mutators().iter().filter(|_| cycle.options.conservative_stacks) {
        for (root, object) in thread.roots.integers().filter(|&(_, word)| is_object(word)) {
            marker.mark_root(object);
            cycle.announce(Event::ConservativeRoot { root, object }).await;
        }
    }
}

async fn trace<O: Observer>(marker: &Arc<Marker<O>>) {
    let (cycle, heap) = (&marker.cycle, &marker.cycle.heap);
    cycle.begin(Phase::FingerWalk).await;
    for space in heap.spaces() {
        // The end is read anew each time: the space can grow, and what is there be marked.
        let mut word = space.used().begin.span(Bitmap::WORD_SPAN);
        while word.begin < space.used().end {
            // The word is read once, so what gets marked within it has to be pushed.
            for object in heap.mark_bitmap(space).objects(word) {
                marker.set_finger(word.end, object + OBJECT_ALIGNMENT);
                marker.scan_object(object);
                cycle.step().await;
            }
            word = word.end.span(Bitmap::WORD_SPAN);
        }
    }
    marker.set_finger(END_OF_MEMORY, END_OF_MEMORY);
    marker.drain_phase(Phase::Mark).await;
}

/// The bitmaps have been swapped, so the mark bitmap holds what was live before.
async fn sweep(cycle: &Cycle<impl Observer>) {
    let heap = &cycle.heap;
    cycle.begin(Phase::Sweep).await;
    for space in cycle.collected_spaces() {
        cycle
            .free_in_batches(
                space,
                heap.mark_bitmap(space).garbage(heap.live_bitmap(space), space.used()),
            )
            .await;
    }
    cycle.swap_and_clear_bitmaps(|_| false);
}
