//! The zygote fork (ART's `PreZygoteFork`, after its full collection).
//!
//! Android 4.4 cuts the allocation space in two where it stands. Later versions first pack the
//! survivors into the non-moving space with a semi-space pass, and cut that:
//!
//! 1. Pause. List the gaps between the non-moving objects.
//! 2. From the roots and the image's mod-union table, copy each region object into the smallest
//!    gap that fits, else to the end. Leave a forwarding address, and rewrite every reference.
//! 3. Free every region, and cut.

use std::collections::BTreeSet;
use std::sync::Arc;

use heapglass_heap::space::{RegionSpace, RegionState};
use heapglass_heap::{
    Address, AddressRange, Lock, LockWord, OBJECT_ALIGNMENT, Retention, Slot, Space, SpaceName,
};

use crate::cycle::Pause;
use crate::mark_stack::MarkStack;
use crate::mod_union::ModUnionVisitor;
use crate::{Cycle, Event, Marking, Observer, Phase, StackOwner, Tally};

/// The survivors would not fit in the non-moving space. Nothing has been changed.
#[derive(Debug)]
pub struct ZygoteTooLarge {
    pub bytes: u32,
    pub room: u32,
}

pub async fn fork<O: Observer>(cycle: &Arc<Cycle<O>>) -> Result<(), ZygoteTooLarge> {
    let heap = &cycle.heap;
    cycle.announce(Event::ForkStarted).await;
    let pause = cycle.pause().await;
    let result = match heap.allocation_space().regions() {
        Some(regions) => compact(cycle, &pause, regions).await,
        None => {
            cycle.phase(Phase::CreateZygoteSpace, || heap.create_zygote_space()).await;
            Ok(())
        }
    };
    cycle.resume(pause).await;
    cycle.announce(Event::ForkFinished).await;
    result
}

async fn compact<O: Observer>(
    cycle: &Arc<Cycle<O>>,
    pause: &Pause,
    regions: &RegionSpace,
) -> Result<(), ZygoteTooLarge> {
    let heap = &cycle.heap;
    cycle.world.mutators().iter().for_each(|thread| regions.revoke_tlab(&thread.tlab));
    let mut from_space = regions.regions();
    from_space.retain(|region| region.state != RegionState::LargeTail);
    let bytes = from_space.iter().map(|region| region.used.size()).sum();
    let target = heap.non_moving_space();
    let room = target.reserved().end - target.used().end.align_up(OBJECT_ALIGNMENT);
    if bytes > room {
        return Err(ZygoteTooLarge { bytes, room });
    }

    heap.mark_stack_as_live(heap.allocation_stack());
    let compactor = Compactor::new(cycle);
    cycle.show_marking(&compactor);
    cycle.phase(Phase::AgeCards, || cycle.age_cards(heap.image_space())).await;
    cycle.begin(Phase::MarkRoots).await;
    cycle.visit_all_roots(pause, |root| compactor.mark(root)).await;
    cycle.begin(Phase::MarkModUnion).await;
    cycle.mark_mod_union(heap.image_space(), &*compactor).await;
    cycle.begin(Phase::CompactZygote).await;
    while compactor.scan_next() {
        cycle.step().await;
    }

    cycle.begin(Phase::ClearFromSpace).await;
    for region in from_space {
        cycle.report(Event::FromSpaceCleared(regions.extent(&region)));
        // What has moved to the zygote space no longer counts as allocated.
        cycle.record_free(
            Tally { objects: region.objects.into(), bytes: region.charged.into() },
            false,
        );
        regions.clear(heap, &region);
        cycle.step().await;
    }
    heap.spaces().iter().skip(1).for_each(|space| heap.cards.clear(space.used()));

    cycle.phase(Phase::CreateZygoteSpace, || create_zygote_space(cycle)).await;
    let collected = |space: &Space| space.retention() != Retention::NeverCollect;
    for space in [heap.zygote_space(), heap.large_object_space()] {
        cycle.sweep_space(space).await;
    }
    cycle.swap_and_clear_bitmaps(collected);
    Ok(())
}

/// The new table starts with every card, since a zygote object may point at a large object.
fn create_zygote_space(cycle: &Cycle<impl Observer>) {
    let heap = &cycle.heap;
    heap.create_zygote_space();
    if let Some(table) = cycle.mod_union_table(heap.zygote_space()) {
        let cards = heap.zygote_space().used().chunks(heap.cards.card_size());
        cards.for_each(|card| table.lock().add_card(card.begin));
    }
}

/// ART's `ZygoteCompactingCollector`.
struct Compactor<O> {
    cycle: Arc<Cycle<O>>,
    /// Gaps in the non-moving space, by size.
    bins: Lock<BTreeSet<(u32, Address)>>,
    stack: Lock<MarkStack>,
}

impl<O: Observer> Compactor<O> {
    fn new(cycle: &Arc<Cycle<O>>) -> Arc<Self> {
        let (heap, space) = (&cycle.heap, cycle.heap.non_moving_space());
        let (mut bins, mut gap) = (BTreeSet::new(), space.used().begin);
        for object in heap.live_bitmap(space).objects(space.used()) {
            bins.insert((object - gap, gap));
            gap = object + heap.memory.size_of(object);
        }
        bins.insert((space.used().end.align_up(OBJECT_ALIGNMENT) - gap, gap));
        let stack = Lock::new(MarkStack::new(heap.config.scale));
        Arc::new(Self { cycle: cycle.clone(), bins: Lock::new(bins), stack })
    }

    fn mark(&self, object: Address) -> Address {
        let (cycle, heap) = (&self.cycle, &self.cycle.heap);
        if object.is_null() || self.immune().contains(object) {
            return object;
        }
        let space = heap.space_of(object);
        if space.name != SpaceName::Allocation {
            if heap.mark_bitmap(space).set(object) {
                cycle.report(Event::Marked(object));
                self.stack.lock().push(cycle, object);
            }
            return object;
        }
        heap.memory.lock_word(object).forwarding_address().unwrap_or_else(|| self.copy(object))
    }

    fn copy(&self, from: Address) -> Address {
        let (heap, target) = (&self.cycle.heap, self.cycle.heap.non_moving_space());
        let size = heap.memory.size_of(from);
        let to = self.take_bin(size).unwrap_or(target.used().end.align_up(OBJECT_ALIGNMENT));
        heap.grow(target, to.span(size));
        heap.memory.copy(from.span(size), to);
        heap.memory.set_lock_word(from, LockWord::forwarding_to(to));
        heap.live_bitmap(target).set(to);
        heap.mark_bitmap(target).set(to);
        self.cycle.report(Event::Copied { from, to });
        self.stack.lock().push(&self.cycle, to);
        to
    }

    fn take_bin(&self, size: u32) -> Option<Address> {
        let mut bins = self.bins.lock();
        let (bin_size, bin) = *bins.range((size, Address::NULL)..).next()?;
        bins.remove(&(bin_size, bin));
        bins.insert((bin_size - size, bin + size));
        Some(bin)
    }

    fn scan_next(&self) -> bool {
        let next = self.stack.lock().pop();
        next.inspect(|&object| self.scan_object(object)).is_some()
    }
}

impl<O: Observer> ModUnionVisitor for Compactor<O> {
    fn visit_reference(&self, slot: Slot, target: Address) {
        self.cycle.heap.memory.store(slot, self.mark(target));
    }

    fn scan_object(&self, object: Address) {
        let memory = &self.cycle.heap.memory;
        self.cycle.report(Event::Scanned(object));
        memory.visit_references(object, |slot| self.visit_reference(slot, memory.load(slot)));
    }
}

impl<O: Observer> Marking for Compactor<O> {
    fn is_marked(&self, object: Address) -> bool {
        let heap = &self.cycle.heap;
        self.immune().contains(object) || heap.mark_bitmap(heap.space_of(object)).test(object)
    }

    fn immune(&self) -> AddressRange {
        self.cycle.heap.immune_range(false)
    }

    fn mark_stacks(&self) -> Vec<(StackOwner, Vec<Address>)> {
        vec![(StackOwner::Marker(0), self.stack.lock().entries().to_vec())]
    }
}
