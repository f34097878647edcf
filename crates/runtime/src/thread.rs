use std::sync::Arc;
use std::sync::atomic::Ordering::{Relaxed, Release};
#[cfg(not(loom))]
use std::sync::atomic::{AtomicU8, AtomicU32};

use heapglass_gc::{ThreadId, ThreadLocals};
use heapglass_heap::Plain;
#[cfg(loom)]
use loom::sync::atomic::{AtomicU8, AtomicU32};

use crate::entry_points::EntryPoints;

/// Only a runnable thread may touch the heap, so no other is ever waited for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ThreadState {
    Runnable,
    /// Stopped at a safepoint.
    Suspended,
    /// In a JNI call.
    Native,
    /// Parked, or in `Object.wait()`.
    Waiting,
    WaitingForGcToComplete,
    WaitingPerformingGc,
}

/// A snapshot of one thread.
#[derive(Clone, Debug)]
pub struct ThreadStatus {
    pub id: ThreadId,
    pub name: String,
    pub state: ThreadState,
    pub suspend_count: u32,
    pub checkpoint_requested: bool,
}

const SUSPEND_REQUEST: u32 = 1;
const CHECKPOINT_REQUEST: u32 = 2;

pub(crate) struct Thread {
    pub name: String,
    pub locals: Arc<ThreadLocals>,
    /// All that a safepoint poll reads. Written, and acted on, only under the thread list's lock.
    flags: AtomicU32,
    entry_points: AtomicU8,
    quick_entry_point: AtomicU8,
}

impl Thread {
    pub fn new(name: &str, locals: ThreadLocals) -> Self {
        Self {
            name: name.into(),
            locals: Arc::new(locals),
            flags: AtomicU32::new(0),
            entry_points: AtomicU8::new(0),
            quick_entry_point: AtomicU8::new(0),
        }
    }

    #[inline(always)]
    pub fn entry_points(&self) -> EntryPoints {
        EntryPoints::from_byte(self.entry_points.read())
    }

    /// A `QuickEntryPoint`.
    #[inline(always)]
    pub fn quick_entry_point(&self) -> u8 {
        self.quick_entry_point.read()
    }

    pub fn reset_entry_points(&self, to: EntryPoints) {
        self.entry_points.store(to.to_byte(), Relaxed);
        self.quick_entry_point.store(to.quick() as u8, Relaxed);
    }

    #[inline(always)]
    pub fn has_request(&self) -> bool {
        self.flags.read() != 0
    }

    pub fn set_requests(&self, suspend: bool, checkpoint: bool) {
        let flags =
            u32::from(suspend) * SUSPEND_REQUEST + u32::from(checkpoint) * CHECKPOINT_REQUEST;
        self.flags.store(flags, Release);
    }
}
