use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::{AcqRel, Acquire, Release};

use crate::memory::{Mapping, Word};
use crate::{Address, Plain, ReserveError};

/// Addresses that threads share without a lock. Entries begin null, and cost nothing until set.
pub struct AddressTable(Mapping<AtomicU32>);

impl AddressTable {
    pub fn new(capacity: u32) -> Result<Self, ReserveError> {
        Mapping::new(capacity as usize).map(Self)
    }

    #[inline]
    pub fn get(&self, index: u32) -> Address {
        Address(self.0.cells()[index as usize].consume())
    }

    #[inline]
    pub fn set(&self, index: u32, value: Address) {
        self.0.committed(index as usize).store(value.0, Release);
    }

    /// Must precede `set_own` of these entries.
    pub fn commit(&self, indexes: std::ops::Range<u32>) {
        self.0.commit(indexes.start as usize..indexes.end as usize);
    }

    /// For an entry that no other thread reads before it has met this one at a safepoint.
    #[inline(always)]
    pub fn set_own(&self, index: u32, value: Address) {
        self.0.writable(index as usize).write(value.0);
    }

    /// The first `N` entries, on the terms of `set_own`.
    pub fn own_entries<const N: usize>(&self) -> OwnEntries<'_, N> {
        self.0.commit(0..N);
        OwnEntries(self.0.cells().first_chunk().expect("the table has that many entries"))
    }

    pub(crate) fn committed_bytes(&self) -> u64 {
        self.0.committed_bytes()
    }

    /// Does nothing if another thread has changed the entry meanwhile.
    pub fn replace(&self, index: u32, old: Address, new: Address) -> bool {
        self.0.committed(index as usize).compare_exchange(old.0, new.0, AcqRel, Acquire).is_ok()
    }

    pub fn clear_first(&self, count: u32) {
        self.0.zero(0..count as usize);
    }
}

/// One pointer, which can stay in a register as a frame pointer does.
#[derive(Clone, Copy)]
pub struct OwnEntries<'a, const N: usize>(&'a [Word; N]);

impl<const N: usize> OwnEntries<'_, N> {
    #[inline(always)]
    pub fn get(self, index: u32) -> Address {
        Address(self.0[index as usize].read())
    }

    #[inline(always)]
    pub fn set(self, index: u32, value: Address) {
        self.0[index as usize].write(value.0);
    }
}
