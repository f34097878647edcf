//! The three read barriers.

use std::sync::atomic::Ordering::{Acquire, Relaxed};

use heapglass_heap::Address;
use heapglass_heap::ReadBarrierState::Grey;
use heapglass_heap::space::RegionType;

use super::ConcurrentCopying;
use crate::{Observer, ReadBarrier, Safeguard, ThreadLocals};

impl<O: Observer> ConcurrentCopying<O> {
    #[inline(always)]
    pub fn read_barrier(&self, thread: &ThreadLocals, holder: Address, offset: u32) -> Address {
        let (memory, slot) = (&self.gc.heap.memory, holder.slot(offset));
        match self.gc.options.read_barrier {
            // The colour is read first: the collector fixes the fields and only then takes the
            // grey away, so a holder that is not grey has no from-space reference.
            ReadBarrier::Baker => {
                let holder_is_grey = memory.lock_word(holder).colour() == Grey;
                let value = memory.load(slot);
                if holder_is_grey { self.slow_path(thread, value) } else { value }
            }
            ReadBarrier::TableLookup => {
                let value = memory.load(slot);
                if !self.may_be_white(value) {
                    return value;
                }
                let marked = self.slow_path(thread, value);
                memory.replace(slot, value, marked);
                marked
            }
            ReadBarrier::Brooks => memory.load(self.for_reading(holder).slot(offset)),
        }
    }

    /// ART's read barrier table has a byte for each region. Ours is the table of region types.
    #[inline(always)]
    fn may_be_white(&self, value: Address) -> bool {
        self.is_marking.load(Acquire)
            && !value.is_null()
            && self.regions().type_of(value) != RegionType::ToSpace
    }

    #[inline(always)]
    pub fn for_reading(&self, object: Address) -> Address {
        let follows = self.is_brooks() && !self.gc.is_disabled(Safeguard::ReadBarrier);
        if follows { self.gc.heap.memory.brooks_pointer(object) } else { object }
    }

    /// Only Brooks barriers let a thread hold from-space addresses, so only they have to keep those
    /// from being written to. A holder that does not move is left unmarked: it may be so new that
    /// it is on no allocation stack yet.
    #[inline(always)]
    pub fn for_writing(&self, thread: &ThreadLocals, holder: Address) -> Address {
        let is_old_copy =
            self.is_brooks() && self.regions().type_of(holder) == RegionType::FromSpace;
        if is_old_copy { self.slow_path(thread, holder) } else { holder }
    }

    /// And only they have to keep white objects from being stored in black ones.
    #[inline(always)]
    pub fn for_storing(&self, thread: &ThreadLocals, value: Address) -> Address {
        if self.is_brooks() && self.may_be_white(value) {
            self.slow_path(thread, value)
        } else {
            value
        }
    }

    #[inline(always)]
    pub(super) fn is_brooks(&self) -> bool {
        self.gc.options.read_barrier == ReadBarrier::Brooks
    }

    #[cold]
    fn slow_path(&self, thread: &ThreadLocals, value: Address) -> Address {
        self.slow_paths.fetch_add(self.is_active().into(), Relaxed);
        self.read_barrier_for_root(thread, value)
    }

    fn is_active(&self) -> bool {
        self.is_marking.load(Acquire) && !self.gc.is_disabled(Safeguard::ReadBarrier)
    }

    /// For a root that the thread did not flip itself.
    #[inline]
    pub fn read_barrier_for_root(&self, thread: &ThreadLocals, value: Address) -> Address {
        if self.is_active() { self.mark_as(Some(thread), value) } else { value }
    }
}
