//! Internal: what the page and the command show of a run.
//!
//! - [`narration()`] puts a step into words, and [`view`] has what the page draws.
//! - [`report`] is the JSON of `heapglass run`; [`compare`] measures a scenario on several collectors.
//! - [`Session`] gives any step of a run, by running again to go back.

#[macro_use]
extern crate heapglass_text;

pub mod compare;
mod narration;
pub mod report;
mod session;
pub mod view;

pub use narration::narration;
pub use session::Session;
