//! `Mark`, and the collector's scan.

use std::sync::atomic::Ordering::Acquire;

use heapglass_heap::ReadBarrierState::{self, Black, Grey, White};
use heapglass_heap::space::RegionType;
use heapglass_heap::{Address, Retention, Space};

use super::ConcurrentCopying;
use super::mark_stacks::CollectorStack;
use crate::{Event, Observer, ThreadLocals};

impl<O: Observer> ConcurrentCopying<O> {
    /// For a root or a barrier. `mutator` is the calling thread, or `None` for the collector.
    pub(super) fn mark_as(&self, mutator: Option<&ThreadLocals>, object: Address) -> Address {
        // A thread is about to hold the object, so it must be grey if its fields may be stale.
        let even_if_marked = !self.done_scanning.load(Acquire);
        self.mark(object, even_if_marked, |grey| match mutator {
            Some(thread) => self.stacks.push_as_mutator(thread, grey),
            None => {
                self.stacks.push_as_collector(&self.gc, &mut self.stacks.collector.lock(), grey)
            }
        })
    }

    /// The address that a flipped thread may use for `object`.
    #[inline(always)]
    fn mark(&self, object: Address, even_if_marked: bool, push: impl FnOnce(Address)) -> Address {
        let memory = &self.gc.heap.memory;
        match self.regions().type_of(object) {
            RegionType::ToSpace => object,
            RegionType::FromSpace => {
                let copy =
                    memory.forwarding_address(object).unwrap_or_else(|| self.copy(object, push));
                // By everyone, so that nobody writes to the copy while the pointer still says otherwise.
                memory.set_brooks_pointer(object, copy);
                copy
            }
            _ if object.is_null() => object,
            RegionType::UnevacFromSpace | RegionType::None => {
                if self.grey_in_place(object, even_if_marked) {
                    self.gc.report(Event::Marked(object));
                    push(object);
                }
                object
            }
        }
    }

    /// True for the one thread that is to push it.
    #[inline]
    fn grey_in_place(&self, object: Address, even_if_marked: bool) -> bool {
        let space = self.gc.heap.space_of(object);
        let marks = self.gc.heap.mark_bitmap(space);
        if marks.test(object) && !even_if_marked || self.needs_no_mark(space, object) {
            return false;
        }
        let greyed = self.recolour(object, White, Grey);
        // Android 14 leaves the bit to whoever pops the object. Android 7 sets it here, after the
        // grey, so that whoever sees the bit meets the barrier.
        if self.is_nougat() { marks.set(object) } else { greyed }
    }

    fn needs_no_mark(&self, space: &Space, object: Address) -> bool {
        let heap = &self.gc.heap;
        if space.retention() != Retention::AlwaysCollect {
            return !self.is_nougat();
        }
        // Born after the flip. Few such objects are outside the regions, so the search is short.
        space.is_swept()
            && !heap.live_bitmap(space).test(object)
            && heap.allocation_stack().objects().any(|it| it == object)
    }

    pub(super) fn marked_since_flip(&self, object: Address) -> Option<Address> {
        let (heap, memory) = (&self.gc.heap, &self.gc.heap.memory);
        match self.regions().type_of(object) {
            RegionType::ToSpace => Some(object),
            RegionType::FromSpace => memory.forwarding_address(object),
            RegionType::UnevacFromSpace | RegionType::None => {
                let space = heap.space_of(object);
                let is_marked = memory.lock_word(object).colour() == Grey
                    || heap.mark_bitmap(space).test(object);
                (is_marked || self.needs_no_mark(space, object)).then_some(object)
            }
        }
    }

    /// False unless the object was `from`. Retries if only its lock or hash changed.
    #[inline]
    pub(super) fn recolour(
        &self,
        object: Address,
        from: ReadBarrierState,
        to: ReadBarrierState,
    ) -> bool {
        let memory = &self.gc.heap.memory;
        loop {
            let word = memory.lock_word(object);
            if word.colour() != from {
                return false;
            }
            if memory.replace_lock_word(object, word, word.with_colour(to)) {
                return true;
            }
        }
    }

    /// Points every field at to-space. The colour is the caller's business.
    #[inline(always)]
    pub(super) fn scan(&self, own: &mut CollectorStack, object: Address) {
        let memory = &self.gc.heap.memory;
        self.gc.report(Event::Scanned(object));
        let reference = memory.visit_references(object, |slot| {
            let old = memory.load(slot);
            if old.is_null() {
                return;
            }
            let new =
                self.mark(old, false, |grey| self.stacks.push_as_collector(&self.gc, own, grey));
            if new != old {
                // If this fails a mutator has stored here, and so a to-space reference.
                memory.replace(slot, old, new);
            }
        });
        if let Some(kind) = reference {
            self.gc.delay_reference_referent(object, kind, |referent| {
                self.marked_since_flip(referent)
            });
        }
    }

    /// ART's `ProcessMarkStackRef`, for up to `budget` objects. Returns how many there were.
    pub(super) fn scan_grey_objects(&self, budget: usize) -> u64 {
        let own = &mut *self.stacks.collector.lock();
        self.stacks.fetch_shared(own);
        let mut popped = 0;
        while popped < budget {
            let Some(object) = own.pop() else { break };
            let is_copy = self.regions().type_of(object) == RegionType::ToSpace;
            if self.is_nougat() || self.set_mark_bit(object, is_copy) {
                self.scan(own, object);
            }
            // In Android 7 an unmoved object ends black, so that a late thread cannot grey it again.
            self.recolour(object, Grey, if self.is_nougat() && !is_copy { Black } else { White });
            popped += 1;
        }
        popped as u64
    }

    /// Android 14's. False if the object was marked before, and so needs no scan. Only the
    /// collector writes the regions' marks.
    #[inline]
    fn set_mark_bit(&self, object: Address, is_copy: bool) -> bool {
        let heap = &self.gc.heap;
        if is_copy {
            // The bitmap lists the old objects for the young cycles to come.
            return !self.is_generational
                || heap.mark_bitmap(heap.allocation_space()).set_exclusively(object);
        }
        let space = heap.space_of(object);
        let marks = heap.mark_bitmap(space);
        if space.is_swept() {
            return marks.set(object);
        }
        let is_new = marks.set_exclusively(object);
        if is_new {
            self.regions().add_live_bytes(object, heap.memory.size_of(object));
        }
        is_new
    }
}
