//! Internal: the scenario language.
//!
//! - `lexer` cuts a text into statements and tokens, and [`parse`] makes a [`Program`] of them, or a
//!   [`Problem`]. `tree` has a program's parts.
//! - `vocabulary` has the keywords. An editor gets its [`highlights`] and [`completions`] from them.
//! - [`edit`] changes a text for the page, which knows no grammar itself.
//! - [`apps`] are the seeded workloads that a `workload` statement writes out.

#[macro_use]
extern crate heapglass_text;

pub mod apps;
mod completion;
mod cursor;
pub mod edit;
mod expectation;
mod highlight;
mod java;
mod java_hints;
mod lexer;
mod lines;
mod new_objects;
mod objects;
mod orders;
mod parser;
mod problem;
mod properties;
mod setup;
mod tree;
mod values;
mod vocabulary;

pub use completion::{Completions, NameKind, completions};
pub use highlight::{Highlight, TokenKind, highlights};
pub use lexer::source_lines;
pub use lines::TextOutline;
pub use parser::{MAX_SOURCE_BYTES, parse};
pub use problem::{Problem, ProblemKind, Span, Warning, with_suggestion};
pub use setup::{collector_named, setup_for};
pub use tree::*;
