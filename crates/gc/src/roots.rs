//! References that are held outside the heap.

use std::collections::BTreeSet;
use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::{AcqRel, Acquire};

use heapglass_heap::{Address, AddressTable, Lock, OwnEntries, Plain, ReserveError};

use crate::ThreadId;

/// ART's `RootType`. Collectors treat all alike; the kind says who holds the root.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RootKind {
    JavaFrame,
    JniLocal,
    NativeStack,
    ThreadBlock,
    ThreadObject,
    Monitor,
    JniMonitor,
    PendingException,
    JniGlobal,
    JniPin,
    StickyClass,
    InternedString,
    Debugger,
    VmInternal,
}

impl RootKind {
    pub const NAMES: [(&str, Self); 14] = [
        ("local", Self::JavaFrame),
        ("jni-local", Self::JniLocal),
        ("native-stack", Self::NativeStack),
        ("thread-block", Self::ThreadBlock),
        ("thread-object", Self::ThreadObject),
        ("monitor", Self::Monitor),
        ("jni-monitor", Self::JniMonitor),
        ("pending-exception", Self::PendingException),
        ("jni-global", Self::JniGlobal),
        ("jni-pin", Self::JniPin),
        ("sticky-class", Self::StickyClass),
        ("interned-string", Self::InternedString),
        ("debugger", Self::Debugger),
        ("vm-internal", Self::VmInternal),
    ];

    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize].0
    }

    /// Whether it is in a thread's table rather than the runtime's.
    pub fn belongs_to_thread(self) -> bool {
        (self as usize) < Self::JniGlobal as usize
    }
}

/// Where a root is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Root {
    /// `None` for the runtime's table.
    pub thread: Option<ThreadId>,
    pub index: u32,
}

/// A thread's stack, or one of the runtime's tables. Null entries are unused.
pub struct RootTable {
    thread: Option<ThreadId>,
    entries: AddressTable,
    /// No entry from here on has ever been set.
    len: AtomicU32,
    /// `len` for a thread's table, which others read only at its safepoints; else 0.
    own_len: AtomicU32,
    /// The register map: which entries hold integers. Such an entry never holds a reference.
    integers: Lock<BTreeSet<u32>>,
    /// Entries below this are set by index; those above are handed out by `add`.
    indexed: u32,
    capacity: u32,
    /// The next entry never handed out, and those given back.
    unused: Lock<(u32, Vec<u32>)>,
}

impl RootTable {
    pub fn new(thread: Option<ThreadId>, indexed: u32, added: u32) -> Result<Self, ReserveError> {
        Ok(Self {
            thread,
            entries: AddressTable::new(indexed + added)?,
            len: AtomicU32::new(0),
            own_len: AtomicU32::new(0),
            integers: Lock::default(),
            indexed,
            capacity: indexed + added,
            unused: Lock::new((indexed, Vec::new())),
        })
    }

    #[inline]
    pub fn get(&self, index: u32) -> Address {
        self.entries.get(index)
    }

    #[inline(always)]
    pub fn set(&self, index: u32, object: Address) {
        if index < self.own_len.read() {
            self.entries.set_own(index, object);
        } else {
            self.set_and_publish(index, object);
        }
    }

    #[cold]
    #[inline(never)]
    fn set_and_publish(&self, index: u32, object: Address) {
        if index >= self.len.load(Acquire) {
            self.len.fetch_max(index + 1, AcqRel);
        }
        self.entries.set(index, object);
        if self.thread.is_some() {
            self.entries.commit(0..index + 1);
            self.own_len.write(index + 1);
        }
    }

    /// The first `N` entries of a thread's table, for that thread alone. All count as set.
    pub fn frames<const N: usize>(&self) -> OwnEntries<'_, N> {
        assert!(self.thread.is_some(), "other threads may read this table at any time");
        self.len.fetch_max(N as u32, AcqRel);
        self.entries.own_entries()
    }

    /// No entry from here on has ever been set.
    pub fn extent(&self) -> u32 {
        self.len.load(Acquire)
    }

    /// Only by the table's own thread.
    pub fn set_integer(&self, index: u32, value: u32) {
        self.integers.lock().insert(index);
        self.set(index, Address(value));
    }

    /// Returns its index; `None` if the table is full.
    pub fn add(&self, object: Address) -> Option<u32> {
        let (next, given_back) = &mut *self.unused.lock();
        let index = given_back
            .pop()
            .or_else(|| (*next < self.capacity).then(|| std::mem::replace(next, *next + 1)));
        index.inspect(|&index| self.set(index, object))
    }

    pub fn remove(&self, root: Root) {
        self.set(root.index, Address::NULL);
        self.unused.lock().1.extend(Some(root.index).filter(|&index| index >= self.indexed));
    }

    /// Does nothing if a mutator has changed the root meanwhile.
    pub(crate) fn replace(&self, index: u32, old: Address, new: Address) {
        self.entries.replace(index, old, new);
    }

    fn non_null(
        &self,
        indexes: impl Iterator<Item = u32>,
    ) -> impl Iterator<Item = (Root, Address)> {
        indexes
            .map(|index| (Root { thread: self.thread, index }, self.get(index)))
            .filter(|(_, it)| !it.is_null())
    }

    /// The references. Reads each entry only when the iterator gets to it.
    pub fn roots(&self) -> impl Iterator<Item = (Root, Address)> {
        let integers = self.integers.lock().clone();
        self.non_null((0..self.len.load(Acquire)).filter(move |index| !integers.contains(index)))
    }

    /// Lists the roots that came by `add`.
    pub fn added(&self) -> impl Iterator<Item = (Root, Address)> {
        self.non_null(self.indexed..self.len.load(Acquire))
    }

    /// What only a conservative scan looks at.
    pub(crate) fn integers(&self) -> impl Iterator<Item = (Root, Address)> {
        self.non_null(self.integers.lock().clone().into_iter())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_are_in_the_order_of_the_kinds() {
        RootKind::NAMES.iter().for_each(|&(name, kind)| assert_eq!(kind.name(), name));
    }
}
