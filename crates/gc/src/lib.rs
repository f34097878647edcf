//! Internal: the collectors.
//!
//! Each is an `async fn` used as a coroutine. Whoever polls it decides whether it runs a step
//! at a time or flat out, so there is one implementation for both drivers.
//!
//! - [`mark_sweep`]: ART 4.4's sticky, partial and full collectors, concurrent or not.
//! - [`concurrent_copying`]: ART 7's region-based copying collector and its read barrier.
//! - [`zygote`]: the fork, which from Android 5 on compacts.
//! - [`Gc`] is what they share between cycles, and [`Cycle`] what one cycle uses.
//! - [`World`] is what they need of the threads; an [`Observer`] is told each [`Event`].

pub mod concurrent_copying;
mod cycle;
mod event;
mod gc;
mod kind;
mod mark_stack;
pub mod mark_sweep;
mod mod_union;
mod monitor;
mod roots;
mod sweep;
mod work_queues;
mod world;
pub mod zygote;

pub use cycle::{Cycle, Report, Tally};
pub use event::{Event, Observer, Phase, Unobserved};
pub use gc::{Fault, Fillers, Gc, GcOptions, Marking, StackOwner};
pub use kind::{Cause, CollectorType, GcType, Request};
pub use mod_union::ModUnionTable;
pub use monitor::{Monitor, yield_now};
pub use roots::{Root, RootKind, RootTable};
pub use world::{Checkpoint, Job, Task, ThreadId, ThreadLocals, World, job};
