//! The set-ups that tests run under, from the table of collectors.

use heapglass_gc::Configuration;

/// The statements for each configuration that is `wanted`, with `; ` between them.
pub fn matching(wanted: impl Fn(Configuration) -> bool) -> Vec<&'static str> {
    let statements = |it| &*heapglass_language::setup_for(it).replace('\n', "; ").leak();
    Configuration::all().into_iter().filter(|&it| wanted(it)).map(statements).collect()
}
