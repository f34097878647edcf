//! Finds each tool, and installs it only if it is missing.

mod apt;
mod browser;
mod cargo_tools;
mod mkdocs;
mod node;
mod rust;

pub use browser::{chromedriver, chromium, chromium_for_many_tests, firefox};
pub use cargo_tools::{wasm_pack, wasm_test_runner};
pub use mkdocs::mkdocs;
pub use node::node_modules;
pub use rust::{WasmToolchain, clippy, rustfmt};
