//! References that are held outside the heap.

use std::sync::atomic::Ordering::{AcqRel, Acquire, Release};
use std::sync::atomic::{AtomicU32, AtomicUsize};

use heapglass_heap::Address;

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

/// A thread's stack, or the runtime's tables. Null entries are unused.
pub struct RootTable {
    thread: Option<ThreadId>,
    entries: Box<[AtomicU32]>,
    /// No entry from here on has ever been set.
    len: AtomicUsize,
}

impl RootTable {
    pub fn new(thread: Option<ThreadId>, capacity: usize) -> Self {
        let entries = (0..capacity).map(|_| AtomicU32::new(0)).collect();
        Self { thread, entries, len: AtomicUsize::new(0) }
    }

    #[inline]
    pub fn get(&self, index: u32) -> Address {
        Address(self.entries[index as usize].load(Acquire))
    }

    #[inline]
    pub fn set(&self, index: u32, object: Address) {
        if index as usize >= self.len.load(Acquire) {
            self.len.fetch_max(index as usize + 1, AcqRel);
        }
        self.entries[index as usize].store(object.0, Release);
    }

    /// Does nothing if a mutator has changed the root meanwhile.
    pub(crate) fn replace(&self, index: u32, old: Address, new: Address) {
        let _ = self.entries[index as usize].compare_exchange(old.0, new.0, AcqRel, Acquire);
    }

    /// Reads each entry only when the iterator gets to it.
    pub fn roots(&self) -> impl Iterator<Item = (Root, Address)> {
        (0..self.len.load(Acquire) as u32)
            .map(|index| (Root { thread: self.thread, index }, self.get(index)))
            .filter(|(_, object)| !object.is_null())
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
