//! Internal: the runtime around the collectors.
//!
//! - [`Runtime`] owns the heap, runs one cycle at a time, and resizes after each.
//! - [`Mutator`] is a thread's view of it: allocation, barriers, roots and safepoints.
//! - `thread_list` suspends threads and runs checkpoints.
//! - Every thread's work is a coroutine, and a driver decides where it runs: [`stepped`]
//!   interleaves them all on one thread, [`threaded`] gives each its own.

mod allocation;
mod classes;
mod clock;
pub mod flags;
mod log;
mod marker_pool;
mod mutator;
mod options;
mod policy;
mod runtime;
pub mod stepped;
mod thread;
mod thread_list;
pub mod threaded;

pub use allocation::{OutOfMemory, Placement};
pub use classes::BootClasses;
pub use mutator::Mutator;
pub use options::RuntimeOptions;
pub use runtime::{GcActivity, Runtime};
pub use thread::{ThreadState, ThreadStatus};
