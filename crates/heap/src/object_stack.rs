use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};

use crate::memory::Mapping;
use crate::{Address, ReserveError};

/// A stack that many threads push on at once: the allocation stack, and the live stack.
pub struct ObjectStack {
    /// Zero from `len` on, and in an entry that a pusher has claimed but not yet written.
    entries: Mapping<AtomicU32>,
    len: AtomicU32,
    capacity: u32,
}

impl ObjectStack {
    /// Room past the capacity, for threads that all found the stack not quite full.
    const RESERVE: u32 = 1024;

    pub(crate) fn new(capacity: u32) -> Result<Self, ReserveError> {
        let entries = Mapping::new((capacity + Self::RESERVE) as usize)?;
        Ok(Self { entries, len: AtomicU32::new(0), capacity })
    }

    pub fn size(&self) -> u32 {
        self.len.load(Relaxed)
    }

    #[inline]
    pub fn is_full(&self) -> bool {
        self.size() >= self.capacity
    }

    #[inline]
    pub fn push(&self, object: Address) {
        let index = self.len.fetch_add(1, Relaxed) as usize;
        self.entries.commit(index..index + 1);
        self.entries.writable(index).store(object.0, Release);
    }

    /// Oldest first.
    pub fn objects(&self) -> impl DoubleEndedIterator<Item = Address> {
        let entries = &self.entries.cells()[..self.size() as usize];
        entries.iter().map(|entry| Address(entry.load(Acquire))).filter(|entry| !entry.is_null())
    }

    /// Nobody may be pushing.
    pub fn reset(&self) {
        self.entries.zero(0..self.len.swap(0, Relaxed) as usize);
    }
}
