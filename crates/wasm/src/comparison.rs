//! One scenario on several collectors.

use heapglass_language::collector_named;
use wasm_bindgen::prelude::*;

use crate::{JsResult, error, refusal, to_js};

#[wasm_bindgen]
pub fn compare(source: &str, collectors: Vec<String>, seed: f64) -> JsResult {
    let named = collectors.iter().map(|name| collector_named(name).map_err(|why| error(why.en)));
    let collectors = named.collect::<JsResult<Vec<_>>>()?;
    to_js(&heapglass_present::compare::compare(source, &collectors, seed as u64).map_err(refusal)?)
}
