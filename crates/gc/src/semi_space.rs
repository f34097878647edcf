//! ART 7's semi-space collector, in one pause.
//!
//! 1. Add a to-space. Fold the dirty cards into the tables, and wipe the card table.
//! 2. From the roots and the tables, copy each from-space object on its first visit, leave a
//!    forwarding address in its old lock word, and push the copy. Every visit rewrites the slot.
//!    Objects in other spaces are only marked.
//! 3. Process references. Empty from-space, and swap the two spaces.
//! 4. After the pause, sweep the spaces that do not move.
//!
//! Where the copies go is a [`Destination`], which makes the same code the generational
//! collector, homogeneous space compaction, a change of collector, and the zygote's compaction.

use std::collections::BTreeSet;
use std::sync::Arc;

use heapglass_heap::space::{Bracket, MovingKind};
use heapglass_heap::{
    Address, AddressRange, Heap, Lock, MIB, OBJECT_ALIGNMENT, PAGE_SIZE, Slot, Space, SpaceName,
};

use crate::cycle::Pause;
use crate::mark_stack::MarkStack;
use crate::mod_union::ModUnionVisitor;
use crate::{Cycle, Event, Marking, Observer, Phase, StackOwner, Tally};

const PROMOTED_BEFORE_WHOLE_HEAP: u64 = 4 * MIB as u64;
const LARGE_GROWTH_BEFORE_WHOLE_HEAP: u64 = 16 * MIB as u64;

pub(crate) enum Destination {
    Spare,
    /// A bump-pointer space; but the old generation for what lies below this address, and so
    /// has survived before.
    Generational(Address),
    /// The smallest of these gaps in the non-moving space that fits, else its end.
    Zygote(Lock<BTreeSet<(u32, Address)>>),
}

/// What the generational form keeps between cycles.
#[derive(Default)]
pub(crate) struct Generations {
    pub last_to_space_end: Address,
    promoted_since_whole_heap: u64,
    large_bytes_at_whole_heap: u64,
    pub wants_whole_heap: bool,
}

pub(crate) struct SemiSpace<O> {
    cycle: Arc<Cycle<O>>,
    destination: Destination,
    /// The allocation space; for the zygote, the old generation as well.
    from_space: AddressRange,
    progress: Lock<Progress>,
}

/// Locked once for a whole budget of objects.
struct Progress {
    stack: MarkStack,
    /// The bytes are those that the allocator charged.
    copied: Tally,
    promoted_bytes: u64,
    /// How much promotion may still add to the heap, by rounding objects up to slots and pages.
    headroom: u64,
}

impl Progress {
    /// False if promoting an object of `size` bytes would take the heap past its maximum.
    fn make_room(&mut self, size: u32) -> bool {
        let charged =
            Bracket::of(size).map_or(size.next_multiple_of(PAGE_SIZE), Bracket::slot_size);
        let rest = self.headroom.checked_sub((charged - size).into());
        self.headroom = rest.unwrap_or(self.headroom);
        rest.is_some()
    }
}

/// `before_resuming` runs once the spaces have changed.
pub(crate) async fn collect<O: Observer>(
    cycle: &Arc<Cycle<O>>,
    to: MovingKind,
    before_resuming: impl FnOnce(),
) {
    SemiSpace::new(cycle, Destination::Spare).collect(to, before_resuming).await;
}

pub(crate) async fn collect_generationally<O: Observer>(
    cycle: &Arc<Cycle<O>>,
    generations: &Lock<Generations>,
) {
    let collector =
        SemiSpace::new(cycle, Destination::Generational(generations.lock().last_to_space_end));
    let note_end =
        || generations.lock().last_to_space_end = cycle.heap.allocation_space().used().end;
    collector.collect(MovingKind::BumpPointer, note_end).await;

    let (state, large_bytes) =
        (&mut *generations.lock(), cycle.heap.large_object_space().footprint());
    if cycle.is_young() {
        state.promoted_since_whole_heap += collector.progress.lock().promoted_bytes;
    } else {
        (state.promoted_since_whole_heap, state.large_bytes_at_whole_heap) = (0, large_bytes);
    }
    state.wants_whole_heap = state.promoted_since_whole_heap >= PROMOTED_BEFORE_WHOLE_HEAP
        || large_bytes >= state.large_bytes_at_whole_heap + LARGE_GROWTH_BEFORE_WHOLE_HEAP;
}

impl<O: Observer> SemiSpace<O> {
    pub fn new(cycle: &Arc<Cycle<O>>, destination: Destination) -> Arc<Self> {
        let heap = &cycle.heap;
        let from_space = match destination {
            Destination::Zygote(_) => heap
                .non_moving_space()
                .reserved()
                .end
                .to(heap.large_object_space().reserved().begin),
            _ => heap.allocation_space().reserved(),
        };
        let stack = MarkStack::new(heap.config.scale);
        let headroom = u64::from(heap.config.capacity).saturating_sub(heap.bytes_allocated());
        let progress = Progress { stack, copied: Tally::default(), promoted_bytes: 0, headroom };
        let progress = Lock::new(progress);
        Arc::new(Self { cycle: cycle.clone(), destination, from_space, progress })
    }

    async fn collect(self: &Arc<Self>, to: MovingKind, before_resuming: impl FnOnce()) {
        let (cycle, heap) = (&self.cycle, &self.cycle.heap);
        let pause = cycle.pause().await;
        heap.reset_space(heap.spare_space(), to);
        self.evacuate(&pause, Phase::Evacuate).await;

        let swap_semi_spaces = || {
            let ((objects, bytes), copies) =
                (heap.allocation_space().contents(heap), self.progress.lock().copied);
            cycle.record_free(
                Tally {
                    objects: objects as i64 - copies.objects,
                    bytes: bytes as i64 - copies.bytes,
                },
                false,
            );
            cycle.report(Event::FromSpaceCleared(self.from_space));
            heap.reset_space(heap.allocation_space(), MovingKind::Removed);
            heap.swap_semi_spaces();
            before_resuming();
        };
        cycle.phase(Phase::SwapSemiSpaces, swap_semi_spaces).await;
        cycle.resume(pause).await;

        if cycle.is_young() {
            cycle.swap_and_clear_bitmaps(|_| false);
        } else {
            cycle.sweep_and_swap_bitmaps().await;
        }
    }

    /// Ends with every survivor out of from-space.
    pub async fn evacuate(self: &Arc<Self>, pause: &Pause, phase: Phase) {
        let (cycle, heap) = (&self.cycle, &self.cycle.heap);
        let remembered =
            [heap.old_generation(), Some(heap.non_moving_space())].into_iter().flatten();
        let remembered: Vec<_> = remembered
            .filter(|_| matches!(self.destination, Destination::Generational(_)))
            .collect();
        let prepare = || {
            cycle.revoke_buffers_and_swap_stacks(pause);
            heap.mark_stack_as_live(heap.live_stack());
            cycle.bind_bitmaps(|space| cycle.is_young() || cycle.is_immune(space));
            cycle.immune_spaces().for_each(|space| cycle.age_cards(space));
            remembered.iter().for_each(|space| cycle.age_cards_remembering(space, true));
            heap.spaces().iter().for_each(|space| heap.cards.clear(space.used()));
            cycle.show_marking(self);
        };
        cycle.phase(Phase::PrepareToSpace, prepare).await;

        cycle.begin(Phase::MarkRoots).await;
        cycle.visit_all_roots(pause, |root| self.mark_root(root)).await;
        cycle.begin(Phase::MarkModUnion).await;
        cycle.visit_mod_union_tables(&**self).await;
        if cycle.is_young() {
            cycle.begin(Phase::RememberedSets).await;
            for space in remembered {
                cycle.visit_table(space, &**self).await;
            }
        }
        cycle.begin(phase).await;
        self.process_mark_stack().await;
        cycle
            .process_references(
                &**self,
                |object| self.mark_root(object),
                async || self.process_mark_stack().await,
            )
            .await;
    }

    async fn process_mark_stack(&self) {
        while let scanned @ 1.. = self.scan_grey_objects(Cycle::<O>::BUDGET) {
            self.cycle.totals.lock().scanned_by_marker[0] += scanned as u64;
            self.cycle.step().await;
        }
    }

    /// Returns how many there were.
    fn scan_grey_objects(&self, budget: usize) -> usize {
        let progress = &mut *self.progress.lock();
        (0..budget).map_while(|_| progress.stack.pop().map(|it| self.scan(progress, it))).count()
    }

    fn scan(&self, progress: &mut Progress, object: Address) {
        let memory = &self.cycle.heap.memory;
        self.cycle.report(Event::Scanned(object));
        let reference = memory.visit_references(object, |slot| {
            if let target @ Address(1..) = memory.load(slot) {
                memory.store_unshared(slot, self.mark(progress, target));
            }
        });
        if let Some(kind) = reference {
            self.cycle.delay_reference_referent(object, kind, |referent| self.marked(referent));
        }
    }

    fn mark_root(&self, object: Address) -> Address {
        self.mark(&mut self.progress.lock(), object)
    }

    fn mark(&self, progress: &mut Progress, object: Address) -> Address {
        let (cycle, heap) = (&self.cycle, &self.cycle.heap);
        if self.from_space.contains(object) {
            return heap
                .memory
                .forwarding_address(object)
                .unwrap_or_else(|| self.copy(progress, object));
        }
        let space = Some(object).filter(|it| !it.is_null()).map(|it| heap.space_of(it));
        if space.is_some_and(|space| {
            space.is_swept() && heap.mark_bitmap(space).set_exclusively(object)
        }) {
            cycle.report(Event::Marked(object));
            progress.stack.push(cycle, object);
        }
        object
    }

    fn copy(&self, progress: &mut Progress, from: Address) -> Address {
        let heap = &self.cycle.heap;
        let size = heap.memory.size_of(from);
        let (space, to) = match &self.destination {
            Destination::Zygote(bins) => {
                (heap.non_moving_space(), Self::place_in_zygote(heap, &mut bins.lock(), size))
            }
            Destination::Generational(survivors_end) if from < *survivors_end => {
                let old_generation = heap.old_generation().filter(|_| progress.make_room(size));
                self.allocate(progress, old_generation, size)
            }
            _ => self.allocate(progress, None, size),
        };
        heap.memory.copy_object(from.span(size), to);
        heap.memory.set_lock_word(from, heap.memory.forwarding_word(to));
        if space.is_swept() {
            heap.live_bitmap(space).set_exclusively(to);
            heap.mark_bitmap(space).set_exclusively(to);
            if matches!(self.destination, Destination::Generational(_)) {
                // It may point at young objects, and no write barrier has seen that.
                heap.cards.mark_dirty(to);
            }
        }
        self.cycle.report(Event::Copied { from, to });
        progress.stack.push(&self.cycle, to);
        to
    }

    /// In the old generation if given, else or failing that in to-space, else in the non-moving space.
    fn allocate<'a>(
        &'a self,
        progress: &mut Progress,
        old_generation: Option<&'a Space>,
        size: u32,
    ) -> (&'a Space, Address) {
        let heap = &self.cycle.heap;
        let mut spaces =
            old_generation.into_iter().chain([heap.spare_space(), heap.non_moving_space()]);
        let placed = spaces.find_map(|space| Some((space, space.allocate(heap, size)?)));
        let (space, allocation) = placed.expect("no room to evacuate an object");
        progress.copied += Tally { objects: 1, bytes: allocation.charged.into() };
        if old_generation.is_some_and(|old| std::ptr::eq(old, space)) {
            progress.promoted_bytes += u64::from(allocation.charged);
        }
        (space, allocation.address)
    }

    fn place_in_zygote(heap: &Heap, bins: &mut BTreeSet<(u32, Address)>, size: u32) -> Address {
        let space = heap.non_moving_space();
        let bin =
            bins.range((size, Address::NULL)..).next().copied().inspect(|&(bin_size, bin)| {
                bins.remove(&(bin_size, bin));
                bins.insert((bin_size - size, bin + size));
            });
        let to = bin.map_or(space.used().end.align_up(OBJECT_ALIGNMENT), |(_, bin)| bin);
        heap.grow(space, to.span(size));
        to
    }
}

impl<O: Observer> ModUnionVisitor for SemiSpace<O> {
    fn visit_reference(&self, slot: Slot, target: Address) {
        self.cycle.heap.memory.store_unshared(slot, self.mark_root(target));
    }

    fn scan_object(&self, object: Address) {
        self.scan(&mut self.progress.lock(), object);
    }

    fn remembers(&self, heap: &Heap, holder: &Space, target: Address) -> bool {
        match holder.name {
            SpaceName::Zygote => !self.immune().contains(target),
            _ => !heap.space_of(target).is_swept(),
        }
    }
}

impl<O: Observer> Marking for SemiSpace<O> {
    fn marked(&self, object: Address) -> Option<Address> {
        let (heap, space) = (&self.cycle.heap, self.cycle.heap.space_of(object));
        if self.from_space.contains(object) {
            return heap.memory.forwarding_address(object);
        }
        (!space.is_swept() || heap.mark_bitmap(space).test(object)).then_some(object)
    }

    fn immune(&self) -> AddressRange {
        self.cycle.heap.immune_range(true)
    }

    fn mark_stacks(&self) -> Vec<(StackOwner, Vec<Address>)> {
        vec![(StackOwner::Marker(0), self.progress.lock().stack.entries().to_vec())]
    }
}
