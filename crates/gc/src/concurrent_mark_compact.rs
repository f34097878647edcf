//! Concurrent mark-compact, as in Android 14. No read barrier, no forwarding words, and the
//! objects keep their order.
//!
//! 1. Mark while the program runs, as concurrent mark-sweep does, and set a live-words bit for
//!    every 8 bytes of each marked object.
//! 2. Pause. Finish marking. Whatever is allocated from here on is black: live without a mark.
//! 3. Process references and sweep. Sum the live words of each chunk, which gives every object's
//!    new address.
//! 4. Pause. Rewrite the references from outside the space, and move its pages aside to the
//!    from-space alias. Every thread now holds new addresses, of pages that are not there yet.
//! 5. Build the pages, from the highest down. A thread that touches a missing page faults, and
//!    builds it itself. Here an access check stands in for the fault.
//!
//! Android 16's generational form lays the space out as old, mid, young. A young cycle keeps the
//! old objects' marks, finds their references by card, and compacts only mid and young.

mod forwarding;
mod pages;

use std::sync::Arc;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicU32, AtomicU64};

use forwarding::Forwarding;
use heapglass_heap::space::BumpPointer;
use heapglass_heap::{Address, AddressRange, AddressTable, Card, Lock, ReserveError};
use pages::Plan;

use crate::cycle::Pause;
use crate::marker::Marker;
use crate::mod_union::Updater;
use crate::{CollectorType, Cycle, Event, Gc, Observer, Phase, Tally};

/// Page states, kept in an address table for its compare-and-swap.
const UNPROCESSED: Address = Address(0);
const PROCESSING: Address = Address(1);
const PROCESSED: Address = Address(2);

/// Offsets into the space. Both stay 0 unless the collector is generational.
#[derive(Clone, Copy, Default)]
struct Generations {
    old_end: u32,
    mid_end: u32,
}

pub(crate) struct ConcurrentMarkCompact<O> {
    gc: Arc<Gc<O>>,
    /// The range whose pages may be missing. Its size is 0 unless compaction is under way.
    missing_begin: AtomicU32,
    missing_size: AtomicU32,
    page_states: AddressTable,
    plan: Lock<Option<Arc<Plan>>>,
    faults: AtomicU64,
    /// Whatever lies above this in the space was born black. It outlasts the marker, for observers.
    black_begin: AtomicU32,
    generations: Lock<Generations>,
}

impl<O: Observer> ConcurrentMarkCompact<O> {
    pub fn new(gc: &Arc<Gc<O>>) -> Result<Self, ReserveError> {
        let pages = gc.heap.allocation_space().reserved().size()
            / gc.heap.config.compaction_page_size()
            + 1;
        Ok(Self {
            gc: gc.clone(),
            missing_begin: 0.into(),
            missing_size: 0.into(),
            page_states: AddressTable::new(pages)?,
            plan: Lock::default(),
            faults: 0.into(),
            black_begin: 0.into(),
            generations: Lock::default(),
        })
    }

    #[inline(always)]
    pub fn is_compacting(&self) -> bool {
        self.missing_size.load(Acquire) != 0
    }

    pub fn black_begin(&self) -> Address {
        Address(self.black_begin.load(Relaxed))
    }

    /// The access check: must precede every access to `address`.
    #[inline(always)]
    pub fn touch(&self, address: Address) {
        if let Some(page) = self.missing_page(address) {
            self.process_page(page, true);
        }
    }

    #[inline(always)]
    fn missing_page(&self, address: Address) -> Option<u32> {
        let size = self.missing_size.load(Acquire);
        let offset = address.0.wrapping_sub(self.missing_begin.load(Relaxed));
        let page = (offset < size).then(|| offset / self.gc.heap.config.compaction_page_size());
        page.filter(|&page| self.page_states.get(page) != PROCESSED)
    }

    /// While `address`'s page is missing: what to add to an old address to get its alias.
    pub fn alias_offset_if_missing(&self, address: Address) -> Option<u32> {
        self.missing_page(address).and_then(|_| Some(self.plan.lock().as_ref()?.alias_offset))
    }

    /// Builds the page, or waits for whoever is building it. True for the one who builds it.
    #[cold]
    fn process_page(&self, index: u32, on_fault: bool) -> bool {
        if !self.page_states.replace(index, UNPROCESSED, PROCESSING) {
            while self.page_states.get(index) != PROCESSED {
                std::thread::yield_now();
            }
            return false;
        }
        let plan = self.plan.lock().clone().expect("the plan outlives its pages");
        plan.build(&self.gc.heap, index);
        self.faults.fetch_add(on_fault.into(), Relaxed);
        self.page_states.set(index, PROCESSED);
        self.gc.report(Event::PageCompacted { page: plan.page(index), on_fault });
        true
    }

    /// After the zygote's compaction has emptied the space.
    pub fn forget_generations(&self) {
        *self.generations.lock() = Generations::default();
    }

    fn bump(&self) -> &BumpPointer {
        self.gc
            .heap
            .allocation_space()
            .bump_pointer()
            .expect("compaction needs a bump-pointer space")
    }

    pub async fn collect(&self, cycle: &Arc<Cycle<O>>) {
        let (heap, space) = (&cycle.heap, cycle.heap.allocation_space());
        let old = space.used().begin.span(if cycle.is_young() {
            self.generations.lock().old_end
        } else {
            0
        });
        let (marked, dead) = self.mark(cycle, old).await;

        cycle.report(Event::Phase(Phase::PrepareCompaction));
        let mut plan = Plan::new(
            heap,
            Forwarding::new(&heap.scratch_bitmap, marked, heap.config.compaction_page_size()),
        );
        cycle.announce(Event::UnmarkedAreDead(marked)).await;

        let is_generational = cycle.collector == CollectorType::GenerationalMarkCompact;
        let mut moved = None;
        if plan.forwarding.slide() > 0 || !is_generational {
            let mut pause = cycle.pause().await;
            plan.add_black_objects(heap, space.used().end);
            let plan = moved.insert(Arc::new(plan));
            self.compaction_pause(cycle, &mut pause, plan, old).await;
            self.bump().set_end(heap, space, plan.compacted().end, dead);
            cycle.record_free(
                Tally { objects: dead.into(), bytes: plan.forwarding.slide().into() },
                false,
            );
            cycle.resume(pause).await;
            self.compact_pages(cycle, plan).await;
        }

        if is_generational {
            cycle.phase(Phase::Promote, || self.promote(old, marked, moved.as_deref())).await;
        } else {
            heap.mark_bitmap(space).clear_range(marked);
        }
        heap.scratch_bitmap.clear_range(marked);
        cycle.totals.lock().slow_paths = self.faults.swap(0, Relaxed);
    }

    /// Returns the range from `old` up to the black objects, and how many are dead in the space.
    async fn mark(&self, cycle: &Arc<Cycle<O>>, old: AddressRange) -> (AddressRange, u32) {
        let (heap, space, marker) =
            (&cycle.heap, cycle.heap.allocation_space(), Marker::new(cycle));
        let bind_bitmaps = || {
            heap.mark_bitmap(space).clear_range(old.end.to(space.used().end));
            cycle.bind_bitmaps(|space| cycle.is_young() || cycle.is_immune(space));
            cycle.show_marking(&marker);
        };
        cycle.phase(Phase::BindBitmaps, bind_bitmaps).await;
        let age_cards = || {
            if cycle.is_young() {
                heap.spaces().iter().for_each(|space| cycle.age_cards(space))
            } else {
                cycle.age_immune_cards_and_clear_others()
            }
        };
        cycle.phase(Phase::AgeCards, age_cards).await;
        marker.trace_from_roots(None).await;
        if cycle.is_young() {
            // No pre-cleaning follows: the compaction pause still needs these cards.
            cycle.begin(Phase::ScanOldObjects).await;
            marker.scan_cards(Card::Aged).await;
            marker.drain_phase(Phase::Mark).await;
        } else {
            marker.drain_phase(Phase::Mark).await;
            marker.pre_clean().await;
        }

        let pause = cycle.pause().await;
        marker.remark(&pause).await;
        cycle.report(Event::Phase(Phase::AllocateBlack));
        cycle.revoke_buffers_and_swap_stacks(&pause);
        let (top, objects) = (space.used().end, self.bump().objects());
        let black_begin = (old.end
            + (top - old.end).next_multiple_of(heap.config.compaction_page_size()))
        .min(space.reserved().end);
        self.bump().set_end(heap, space, black_begin, 0);
        heap.add_bytes_allocated((black_begin - top).into());
        marker.allocate_black_from(black_begin);
        self.black_begin.store(black_begin.0, Relaxed);
        cycle.disable_weak_access();
        cycle.step().await;
        cycle.resume(pause).await;

        marker.process_references().await;
        cycle.sweep_and_swap_bitmaps().await;
        (
            old.end.to(black_begin),
            objects - heap.mark_bitmap(space).count(old.begin.to(black_begin)),
        )
    }

    async fn compaction_pause(
        &self,
        cycle: &Cycle<O>,
        pause: &mut Pause,
        plan: &Arc<Plan>,
        old: AddressRange,
    ) {
        let heap = &cycle.heap;
        let forward = |object| plan.forward(heap, object);
        let remap = || {
            // The kernel moves page table entries. Copying is our stand-in, so it is not timed.
            let (started, alias) = (cycle.world.now(), plan.old.begin + plan.alias_offset);
            heap.commit(alias.span(plan.old.size()));
            heap.memory.copy(plan.old, alias);
            heap.memory.zero(plan.old);
            pause.discount(cycle.world.now() - started);

            self.page_states.clear_first(plan.pages());
            *self.plan.lock() = Some(plan.clone());
            self.missing_begin.store(plan.old.begin.0, Relaxed);
            self.missing_size.store(plan.compacted().size(), Release);
            cycle
                .world
                .mutators()
                .iter()
                .for_each(|thread| thread.buffers.tlab.slide(plan.forwarding.slide()));
            cycle.report(Event::Remapped { range: plan.old, forward: &forward });
        };
        cycle.phase(Phase::Remap, remap).await;

        cycle
            .phase(Phase::UpdateReferences, || {
                cycle.immune_spaces().for_each(|it| cycle.age_cards(it))
            })
            .await;
        let updater = Updater { cycle, forward };
        updater.update_outside_references(pause).await;
        updater.update(self.old_objects_on_cards(old)).await;
    }

    fn old_objects_on_cards(&self, old: AddressRange) -> impl Iterator<Item = Address> {
        let heap = &self.gc.heap;
        let cards = heap
            .cards
            .at_least(Card::Aged, old)
            .map(move |card| card.to(heap.cards.card_of(card).end.min(old.end)));
        cards.flat_map(|card| heap.mark_bitmap(heap.allocation_space()).objects(card))
    }

    async fn compact_pages(&self, cycle: &Cycle<O>, plan: &Plan) {
        cycle.begin(Phase::CompactPages).await;
        for index in (0..plan.pages()).rev() {
            if self.process_page(index, false) {
                cycle.step().await;
            }
        }
        self.missing_size.store(0, Release);
        *self.plan.lock() = None;
        cycle.heap.memory.zero((plan.old.begin + plan.alias_offset).span(plan.old.size()));
    }

    /// Mid joins old, and young becomes mid. `plan` is how `marked` has moved, if it has.
    fn promote(&self, old: AddressRange, marked: AddressRange, plan: Option<&Plan>) {
        let (heap, generations) = (&self.gc.heap, &mut *self.generations.lock());
        let marks = heap.mark_bitmap(heap.allocation_space());
        let forward =
            |it| plan.map_or(it, |plan| plan.forwarding.new_address(&heap.scratch_bitmap, it));
        let mid = marked.begin.to(old.begin + generations.mid_end);
        // Only old objects keep a mark from one cycle to the next. None moves up, so none is seen twice.
        for object in marks.objects(marked) {
            marks.clear(object);
            if mid.contains(object) {
                marks.set(forward(object));
            }
        }
        let promoted = mid.begin.to(forward(mid.end));
        *generations = Generations {
            old_end: promoted.end - old.begin,
            mid_end: forward(marked.end) - old.begin,
        };

        // An old object's card must stay dirty for as long as it points at a younger one.
        let is_younger = |target: Address| {
            let space = heap.space_of(target);
            if space.is_swept() {
                !heap.live_bitmap(space).test(target)
            } else {
                target >= promoted.end
            }
        };
        let non_moving = heap.non_moving_space();
        let holders = self.old_objects_on_cards(old).chain(marks.objects(promoted));
        for holder in holders.chain(heap.live_bitmap(non_moving).objects(non_moving.used())) {
            heap.memory.visit_all_references(holder, |slot| {
                if Some(heap.memory.load(slot)).is_some_and(|it| !it.is_null() && is_younger(it)) {
                    heap.cards.mark_dirty(holder);
                }
            });
        }
    }
}
