//! What the page needs to know of a scenario's text.

use heapglass_language::edit::{self, LineProgress};
use wasm_bindgen::prelude::*;

use crate::{JsResult, to_js};

#[wasm_bindgen]
pub fn highlights(source: &str, first_line: usize, last_line: usize) -> JsResult {
    to_js(&heapglass_language::highlights(source, first_line..last_line + 1))
}

#[wasm_bindgen]
pub fn completions(before: &str) -> JsResult {
    to_js(&heapglass_language::completions(before))
}

#[wasm_bindgen(js_name = insertAfter)]
pub fn insert_after(
    source: &str,
    line: usize,
    progress: &str,
    steps: u32,
    statements: &str,
) -> JsResult {
    let progress = match progress {
        "done" => LineProgress::Done,
        "collecting" => LineProgress::Collecting(steps.into()),
        "waiting" => LineProgress::Waiting(steps.into()),
        _ => LineProgress::Busy,
    };
    to_js(&edit::insert_after(source, line, progress, statements))
}

#[cfg(feature = "playground")]
#[wasm_bindgen(js_name = insertBefore)]
pub fn insert_before(source: &str, line: usize, statement: &str) -> JsResult {
    to_js(&edit::insert_before(source, line, statement))
}

#[cfg(feature = "playground")]
#[wasm_bindgen(js_name = flipSwitch)]
pub fn flip_switch(source: &str, running_line: usize, safeguard: &str) -> JsResult {
    to_js(&edit::flip_switch(source, running_line, safeguard))
}

#[cfg(feature = "playground")]
#[wasm_bindgen(js_name = changeCollector)]
pub fn change_collector(source: &str, collector: &str, android: &str) -> JsResult {
    let collector =
        heapglass_language::collector_named(collector).map_err(|why| crate::error(why.en))?;
    to_js(&edit::change_collector(source, collector, android))
}
