//! Internal: the collectors.
//!
//! Each is an `async fn` used as a coroutine. Whoever polls it decides whether it runs a step
//! at a time or flat out, so there is one implementation for both drivers.
//!
//! - `dalvik`, `mark_sweep`, `mark_compact` and `concurrent_mark_compact` mark with `marker`.
//! - `semi_space` also serves the generational form, heap transitions and the [`zygote`] fork.
//! - `concurrent_copying` is the region-based collector, generational or not.
//! - `collector_table` says what each collector is.
//! - [`phase_info`] has the names of each [`Phase`].
//! - [`Collectors`] picks among them, and holds the barriers that mutators go through.
//! - [`Gc`] is what they share between cycles, and [`Cycle`] what one cycle uses.
//! - [`World`] is what they need of the threads; an [`Observer`] is told each [`Event`].

mod collector_table;
mod collectors;
mod concurrent_copying;
mod concurrent_mark_compact;
mod configuration;
mod cycle;
mod dalvik;
mod event;
mod gc;
mod mark_compact;
mod mark_stack;
mod mark_sweep;
mod marker;
mod mod_union;
mod monitor;
pub mod phase_info;
mod phase_table;
mod references;
mod request;
mod roots;
mod semi_space;
mod sweep;
mod tracer;
mod work_queues;
mod world;
pub mod zygote;

pub use collector_table::{
    CollectorSpec, CollectorType, ReadBarrier, Reclaim, SoftReferences, Young,
};
pub use collectors::{Collectors, FastPath};
pub use configuration::Configuration;
pub use cycle::{Cycle, Report, Tally};
pub use event::{Event, Observer, Phase, Unobserved};
pub use gc::{Fillers, Gc, GcOptions, Marking, Safeguard, StackOwner};
pub use mark_stack::mark_stack_capacity;
pub use mod_union::ModUnionTable;
pub use monitor::{Monitor, yield_now};
pub use references::SystemWeaks;
pub use request::{Cause, GcSpec, GcType, Request};
pub use roots::{Root, RootKind, RootTable};
pub use world::{Checkpoint, Job, Task, ThreadId, ThreadLocals, World, job};
