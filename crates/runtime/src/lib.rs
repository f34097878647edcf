//! Internal: the runtime around the collectors.
//!
//! - [`Runtime`] owns the heap, runs one cycle at a time, and resizes after each.
//! - [`Mutator`] is a thread's view of it: allocation, barriers, roots and safepoints.
//! - `ladder`, `policy`, `native` and `daemons` decide as each Android version does, and the
//!   [`Journal`] keeps their reasons.
//! - `thread_list` suspends threads and runs checkpoints.
//! - Every thread's work is a coroutine, and a driver decides where it runs: [`stepped`]
//!   interleaves them all on one thread, [`threaded`] gives each its own.

mod allocation;
mod classes;
mod clock;
mod daemons;
mod entry_points;
pub mod flags;
pub mod heat_map;
mod journal;
mod ladder;
mod log;
mod marker_pool;
mod monitors;
mod mutator;
mod native;
mod options;
mod policy;
pub mod properties;
mod resize;
mod runtime;
mod special_objects;
pub mod stepped;
mod thread;
mod thread_list;
pub mod threaded;
mod transitions;

pub use allocation::Placement;
pub use classes::{BOOT_CLASS_NAMES, BootClasses};
pub use entry_points::{AllocationRecord, AllocationStats, AllocatorType};
pub use journal::{Decision, Entry, Journal, NativeAction, Rung};
pub use ladder::OutOfMemory;
pub use monitors::{Identity, LockError};
pub use mutator::Mutator;
pub use options::RuntimeOptions;
pub use runtime::{GcActivity, HeapTask, Runtime};
pub use thread::{ThreadState, ThreadStatus};
