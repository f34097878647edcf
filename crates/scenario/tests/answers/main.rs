//! What the engine answers when the page looks closely: why an object is alive, why a cycle ran,
//! and what is in memory.

mod alive;
mod collected;
mod fate;
mod memory;

use heapglass_scenario::view::ObjectView;
use heapglass_scenario::{RunOptions, Session};

const CMS_7: &str = "collector cms\nandroid 7";
const GENERATIONAL_CMC: &str = "collector cmc\nflags -Xgc:generational_cmc";
const CONCURRENT: [&str; 9] = [
    "collector dalvik",
    "collector cms",
    CMS_7,
    "collector cc",
    "collector cc\nbarrier brooks",
    "collector cc\nandroid 14",
    "collector gencc",
    "collector cmc",
    GENERATIONAL_CMC,
];
const PAUSING: [&str; 5] =
    ["collector ms", "collector ms\nandroid 7", "collector ss", "collector gss", "collector mc"];

fn every_form() -> impl Iterator<Item = &'static str> {
    CONCURRENT.into_iter().chain(PAUSING)
}

/// `;` stands for a new line.
fn open(form: &str, program: &str) -> Session {
    let source = format!("{form}\n{}", program.replace(';', "\n"));
    let session = Session::open(&source, &RunOptions::default()).unwrap();
    assert_eq!(session.outline().problem, None, "{source}");
    session
}

fn object(session: &mut Session, step: u64, label: &str) -> ObjectView {
    let objects = session.seek(step).unwrap().frame().objects;
    objects.into_iter().find(|it| it.label == label).unwrap_or_else(|| panic!("no {label}"))
}
