//! Copying one object, which any number of threads may try at once.

use std::collections::BTreeSet;

use heapglass_heap::ReadBarrierState::Grey;
use heapglass_heap::{Address, AddressRange};

use super::ConcurrentCopying;
use crate::{Event, Observer, Tally};

/// The rare outcomes of one cycle's copying.
#[derive(Default)]
pub(super) struct Evacuation {
    /// Copies that lost their race, by size. Each holds a filler.
    skipped_blocks: BTreeSet<(u32, Address)>,
    /// Copies for which the region space had no room.
    pub in_non_moving_space: Tally,
}

/// A copy that no other thread knows of yet.
struct Candidate {
    from: Address,
    copy: AddressRange,
}

impl<O: Observer> ConcurrentCopying<O> {
    /// Returns the one copy of `from`. Only the thread that made it calls `push`.
    #[inline]
    pub(super) fn copy(&self, from: Address, push: impl FnOnce(Address)) -> Address {
        self.publish(self.prepare(from), push)
    }

    #[inline(always)]
    fn prepare(&self, from: Address) -> Candidate {
        let heap = &self.gc.heap;
        let size = heap.memory.size_of(from);
        let in_region = self.regions().allocate_for_evacuation(heap, size);
        let to = in_region.unwrap_or_else(|| self.allocate_elsewhere(size));
        // No thread writes to from-space, so all but the lock word can be read at leisure.
        heap.memory.copy_object(from.span(size), to);
        Candidate { from, copy: to.span(size) }
    }

    #[inline(always)]
    fn publish(&self, candidate: Candidate, push: impl FnOnce(Address)) -> Address {
        let (memory, from, to) = (&self.gc.heap.memory, candidate.from, candidate.copy.begin);
        loop {
            let word = memory.lock_word(from);
            if let Some(winner) = word.forwarding_address(memory.layout.forwarding_shift) {
                self.discard(candidate);
                return winner;
            }
            memory.set_lock_word(to, word.with_colour(Grey));
            if memory.replace_lock_word(from, word, memory.forwarding_word(to)) {
                self.gc.report(Event::Copied { from, to });
                push(to);
                return to;
            }
        }
    }

    #[cold]
    fn allocate_elsewhere(&self, size: u32) -> Address {
        let (heap, evacuation) = (&self.gc.heap, &mut *self.evacuation.lock());
        // What is left of a block must hold a filler.
        let fits = |&(block, _): &(u32, Address)| {
            block == size || block - size >= heap.memory.layout.header_size
        };
        let smallest_fit =
            evacuation.skipped_blocks.range((size, Address::NULL)..).copied().find(fits);
        if let Some((block_size, block)) = smallest_fit {
            evacuation.skipped_blocks.remove(&(block_size, block));
            if block_size > size {
                self.skip((block + size).to(block + block_size), evacuation);
            }
            return block;
        }
        let space = heap.non_moving_space();
        let allocation = space.allocate(heap, size).expect("no room to evacuate an object");
        if self.is_nougat() {
            heap.mark_bitmap(space).set(allocation.address);
        }
        evacuation.in_non_moving_space += Tally { objects: 1, bytes: allocation.charged.into() };
        allocation.address
    }

    #[cold]
    fn discard(&self, Candidate { from, copy }: Candidate) {
        let (heap, evacuation) = (&self.gc.heap, &mut *self.evacuation.lock());
        let space = heap.space_of(copy.begin);
        if space.is_swept() {
            heap.mark_bitmap(space).clear(copy.begin);
            let bytes = space.free(heap, &[copy.begin]) as i64;
            evacuation.in_non_moving_space += Tally { objects: -1, bytes: -bytes };
        } else {
            self.skip(copy, evacuation);
        }
        self.gc.report(Event::CopyDiscarded { from, filler: copy.begin });
    }

    /// A bump pointer cannot go back, so the block becomes an object that nobody points at.
    fn skip(&self, block: AddressRange, evacuation: &mut Evacuation) {
        let (memory, fillers) = (&self.gc.heap.memory, self.gc.fillers);
        memory.zero(block);
        if block.size() == memory.layout.header_size {
            memory.initialize(block.begin, fillers.object, 0);
        } else {
            memory.initialize(
                block.begin,
                fillers.int_array,
                (block.size() - memory.layout.array_data) / 4,
            );
        }
        evacuation.skipped_blocks.insert((block.size(), block.begin));
    }
}

#[cfg(test)]
#[path = "copy_tests.rs"]
mod tests;
