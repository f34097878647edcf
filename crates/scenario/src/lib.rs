//! Internal: running a scenario, a step at a time.
//!
//! - [`interpreter`] runs its statements on the stepped driver, as the mutator.
//! - [`recording`] is the observer. It gives objects their labels, keeps the history of cycles, and
//!   has a shadow graph of what the program stored, so that it can tell when an object is lost.
//! - [`Run`] is one pass through a scenario.
//! - `checker` compares the heap with the shadow graph; [`explorer`] tries every schedule of a race.

#[macro_use]
extern crate heapglass_text;

mod checker;
pub mod explorer;
pub mod interpreter;
pub mod losses;
mod out_of_memory;
pub mod progress;
pub mod recording;
mod run;

pub use checker::{Rule, Violation};
pub use run::{Run, RunOptions};
