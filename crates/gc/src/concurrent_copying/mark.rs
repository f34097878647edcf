//! `Mark`, and its two callers: the collector's scan and the mutators' read barrier.

use std::sync::atomic::Ordering::Acquire;

use heapglass_heap::ReadBarrierState::{self, Black, Grey, White};
use heapglass_heap::space::RegionType;
use heapglass_heap::{Address, Retention, Slot};

use super::ConcurrentCopying;
use crate::{Event, Fault, Observer, ThreadLocals};

impl<O: Observer> ConcurrentCopying<O> {
    /// A reference load through the Baker read barrier.
    ///
    /// The holder's colour is read first: the collector fixes the fields and only then takes
    /// the grey away, so a holder that is not grey has no from-space reference.
    #[inline(always)]
    pub fn read_barrier(&self, thread: &ThreadLocals, holder: Address, slot: Slot) -> Address {
        let memory = &self.gc.heap.memory;
        let holder_is_grey = memory.lock_word(holder).colour() == Grey;
        let value = memory.load(slot);
        if holder_is_grey { self.read_barrier_for_root(thread, value) } else { value }
    }

    /// For a root that the thread did not flip itself. Also the barrier's slow path, which
    /// leaves the field as it is.
    pub fn read_barrier_for_root(&self, thread: &ThreadLocals, value: Address) -> Address {
        if self.is_marking.load(Acquire) && !self.gc.is_disabled(Fault::ReadBarrier) {
            self.mark_as(Some(thread), value)
        } else {
            value
        }
    }

    /// `mutator` is the calling thread, or `None` for the collector.
    pub(super) fn mark_as(&self, mutator: Option<&ThreadLocals>, object: Address) -> Address {
        self.mark(object, |grey| match mutator {
            Some(thread) => self.stacks.push_as_mutator(thread, grey),
            None => {
                self.stacks.push_as_collector(&self.gc, &mut self.stacks.collector.lock(), grey)
            }
        })
    }

    /// The address that a flipped thread may use for `object`.
    #[inline(always)]
    fn mark(&self, object: Address, push: impl FnOnce(Address)) -> Address {
        match self.regions().type_of(object) {
            RegionType::ToSpace => object,
            RegionType::FromSpace => {
                let forwarded = self.gc.heap.memory.lock_word(object).forwarding_address();
                forwarded.unwrap_or_else(|| self.copy(object, push))
            }
            _ if object.is_null() => object,
            RegionType::UnevacFromSpace | RegionType::None => {
                self.mark_in_place(object, push);
                object
            }
        }
    }

    fn mark_in_place(&self, object: Address, push: impl FnOnce(Address)) {
        let heap = &self.gc.heap;
        let space = heap.space_of(object);
        let can_be_newborn = space.is_swept() && space.retention() == Retention::AlwaysCollect;
        let marks = heap.mark_bitmap(space);
        if marks.test(object) || can_be_newborn && !heap.live_bitmap(space).test(object) {
            return;
        }
        // Grey before the bit, so that whoever sees the bit meets the barrier. A scanned object
        // ends black rather than white, so that a late thread cannot grey it again.
        self.recolour(object, White, Grey);
        if marks.set(object) {
            self.gc.report(Event::Marked(object));
            push(object);
        }
    }

    /// Does nothing unless the object is `from`. Retries if only its lock or hash changed.
    #[inline]
    pub(super) fn recolour(&self, object: Address, from: ReadBarrierState, to: ReadBarrierState) {
        let memory = &self.gc.heap.memory;
        loop {
            let word = memory.lock_word(object);
            if word.colour() != from || memory.replace_lock_word(object, word, word.with_colour(to))
            {
                return;
            }
        }
    }

    /// ART's `ProcessMarkStackRef`, for up to `budget` objects. Returns how many there were.
    pub(super) fn scan_grey_objects(&self, budget: usize) -> u64 {
        let memory = &self.gc.heap.memory;
        let own = &mut *self.stacks.collector.lock();
        self.stacks.fetch_shared(own);
        let mut scanned = 0;
        while scanned < budget {
            let Some(object) = own.pop() else { break };
            self.gc.report(Event::Scanned(object));
            memory.visit_references(object, |slot| {
                let old = memory.load(slot);
                let new = self.mark(old, |grey| self.stacks.push_as_collector(&self.gc, own, grey));
                if new != old {
                    // If this fails a mutator has stored here, and so a to-space reference.
                    memory.replace(slot, old, new);
                }
            });
            let is_copy = self.regions().type_of(object) == RegionType::ToSpace;
            self.recolour(object, Grey, if is_copy { White } else { Black });
            scanned += 1;
        }
        scanned as u64
    }
}
