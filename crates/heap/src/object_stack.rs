use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

use crate::{Address, AddressTable, Plain, ReserveError};

const SEGMENT_ENTRIES: u32 = 128;
/// Room past the capacity, for threads that all found the stack not quite full.
const RESERVE: u32 = 128 * SEGMENT_ENTRIES;

/// A stack that many threads push on at once: the allocation stack, and the live stack.
pub struct ObjectStack {
    /// Null from `len` on, and in an entry that a thread has claimed but not yet written.
    entries: AddressTable,
    len: AtomicU32,
    capacity: u32,
}

/// A thread-local allocation stack: the next free one of the entries that a thread has claimed.
/// It has none left when that is at a segment's start.
#[derive(Default)]
pub struct StackSegment(AtomicU32);

impl StackSegment {
    /// Must come with every swap of the stacks.
    pub fn revoke(&self) {
        self.0.store(0, Relaxed);
    }
}

impl ObjectStack {
    pub(crate) fn new(capacity: u32) -> Result<Self, ReserveError> {
        Ok(Self {
            entries: AddressTable::new(capacity + RESERVE)?,
            len: AtomicU32::new(0),
            capacity,
        })
    }

    /// Claimed entries, used or not.
    #[inline]
    pub fn size(&self) -> u32 {
        self.len.read()
    }

    #[inline]
    pub fn is_full(&self) -> bool {
        self.size() >= self.capacity
    }

    #[inline]
    pub fn push(&self, object: Address) {
        self.entries.set(self.len.fetch_add(1, Relaxed), object);
    }

    /// Touches the shared length only once in 128 pushes. Not to be mixed with `push`.
    #[inline]
    pub fn push_in_segment(&self, segment: &StackSegment, object: Address) {
        let mut next = segment.0.read();
        if next.is_multiple_of(SEGMENT_ENTRIES) {
            next = self.claim_segment();
        }
        self.entries.set_own(next, object);
        segment.0.write(next + 1);
    }

    #[cold]
    fn claim_segment(&self) -> u32 {
        let first = self.len.fetch_add(SEGMENT_ENTRIES, Relaxed);
        self.entries.commit(first..first + SEGMENT_ENTRIES);
        first
    }

    pub(crate) fn committed_bytes(&self) -> u64 {
        self.entries.committed_bytes()
    }

    /// Oldest first, at least within each thread.
    pub fn objects(&self) -> impl DoubleEndedIterator<Item = Address> {
        (0..self.size()).map(|index| self.entries.get(index)).filter(|entry| !entry.is_null())
    }

    /// Nobody may be pushing.
    pub fn reset(&self) {
        self.entries.clear_first(self.len.swap(0, Relaxed));
    }
}
