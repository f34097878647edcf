//! Internal: writes `pkg/src/engine/wire.ts`, the types of all that crosses the wasm boundary.
//!
//! The file is committed, so that the package builds without this crate. A test keeps it current.

use std::collections::BTreeMap;

use heapglass_diagnose::view as log;
use heapglass_dump::report as dump;
use heapglass_language::{self as language, edit};
use heapglass_present::{compare, report, view};
use ts_rs::{Config, TS, TypeVisitor};

const PATH: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../pkg/src/engine/wire.ts");
const HEADER: &str =
    "// Generated from the Rust types by `cargo run -p heapglass-wire`. Do not edit.\n";

struct Declarations {
    config: Config,
    /// Each name has the Rust type that it stands for, and its declaration.
    by_name: BTreeMap<String, (&'static str, String)>,
}

impl TypeVisitor for Declarations {
    fn visit<T: TS + 'static + ?Sized>(&mut self) {
        if T::output_path().is_some() {
            let (name, rust_type) =
                (T::ident(&self.config), std::any::type_name::<T::WithoutGenerics>());
            let declaration =
                format!("{}export {}\n", T::docs().unwrap_or_default(), T::decl(&self.config));
            if let Some((other, _)) = self.by_name.insert(name.clone(), (rust_type, declaration)) {
                assert_eq!(other, rust_type, "two types are called {name}");
                return;
            }
        }
        T::visit_dependencies(self);
        T::visit_generics(self);
    }
}

fn typescript() -> String {
    let config = Config::new().with_large_int("number");
    let mut all = Declarations { config, by_name: BTreeMap::new() };
    // What the engine's functions take and return. The rest is found from these.
    all.visit::<(heapglass_scenario::RunOptions, report::State, compare::Row)>();
    all.visit::<(view::Outline, view::Frame, view::MemoryWindow, view::HeapMap)>();
    all.visit::<(view::ObjectWords, view::Survival, view::Explanation, view::CycleReason)>();
    all.visit::<heapglass_scenario::explorer::Exploration>();
    all.visit::<(heapglass_live::LiveConfig, heapglass_live::LiveCheck)>();
    all.visit::<(heapglass_live::LiveSample, heapglass_live::LiveSummary, heapglass_live::Inspection)>();
    all.visit::<(log::OpenedLog, log::LogFinding, log::LogLine, log::LogChart<()>)>();
    all.visit::<(dump::Summary, dump::ObjectReport, dump::CycleReport)>();
    all.visit::<(heapglass_bench::Settings, heapglass_bench::Measurement)>();
    all.visit::<(language::Completions, language::TokenKind, edit::Insertion)>();
    all.visit::<(edit::SwitchEdit, edit::CollectorChange)>();
    let declarations = all.by_name.into_values().map(|(_, declaration)| declaration);
    let text = Vec::from_iter([HEADER.into()].into_iter().chain(declarations)).join("\n");
    text.replace(" \n", "\n")
}

fn main() -> std::io::Result<()> {
    std::fs::write(PATH, typescript())
}

#[test]
fn the_committed_types_are_current() {
    let committed = std::fs::read_to_string(PATH).unwrap().replace("\r\n", "\n");
    assert!(committed == typescript(), "a type has changed: run `cargo run -p heapglass-wire`");
}
