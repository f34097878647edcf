//! What the engine answers when the page looks closely: why an object is alive, why a cycle ran,
//! and what is in memory.

mod alive;
mod collected;
mod fate;
mod memory;
#[path = "../shared/setups.rs"]
mod setups;

use heapglass_present::view::ObjectView;
use heapglass_present::{Session, view};
use heapglass_scenario::RunOptions;

const CMS_7: &str = "collector cms; android 7";
const GENERATIONAL_CMC: &str = "collector cmc; flags -Xgc:generational_cmc";

fn every_form() -> Vec<&'static str> {
    setups::matching(|_| true)
}

fn concurrent_forms() -> Vec<&'static str> {
    setups::matching(|it| it.collector.is_concurrent())
}

/// `;` stands for a new line.
fn open(form: &str, program: &str) -> Session {
    let source = format!("{form}\n{}", program.replace(';', "\n"));
    let session = Session::open(&source, &RunOptions::default()).unwrap();
    assert_eq!(session.outline().problem, None, "{source}");
    session
}

fn object(session: &mut Session, step: u64, label: &str) -> ObjectView {
    let objects = view::frame(session.seek(step).unwrap()).objects;
    objects.into_iter().find(|it| it.label == label).unwrap_or_else(|| panic!("no {label}"))
}
