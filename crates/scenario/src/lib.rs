//! Internal: scenarios, from text to pictures.
//!
//! - `syntax` turns the text into a `Program`, or a [`Problem`].
//! - `interpreter` runs it on the stepped driver, as the mutator.
//! - `ledger` is the observer: it gives objects their labels, keeps the history of cycles, and
//!   knows what the program stored, so that it can tell when an object is lost.
//! - [`Run`] is one pass, a step at a time. [`Session`] adds going back, by running again.
//! - [`report`] is the JSON of `heapglass run`; [`view`] and `narration` serve the page.
//! - [`live`] runs a workload on the threaded driver; [`apps`] are workloads for both drivers.
//! - [`compare`] measures one scenario on several collectors.
//! - [`explain`] puts a real app's log into words.
//! - `checker` compares the heap with the ledger; [`explorer`] tries every schedule of a race.

#[macro_use]
mod text;

pub mod apps;
mod checker;
pub mod compare;
pub mod explain;
pub mod explorer;
mod interpreter;
mod ledger;
pub mod live;
mod narration;
mod problem;
pub mod progress;
pub mod report;
mod run;
mod session;
mod syntax;
pub mod view;

pub use heapglass_gc::CollectorType;
pub use problem::{Problem, ProblemKind, Span, Warning};
pub use run::{Run, RunOptions};
pub use session::Session;
pub use syntax::{MAX_SOURCE_BYTES, collector_named, setup_for, source_lines};
pub use text::Text;
