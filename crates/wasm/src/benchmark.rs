//! `heapglass bench`, on the pool's threads.

use wasm_bindgen::prelude::*;

use crate::{JsResult, error, from_js, to_js};

#[wasm_bindgen]
pub fn bench(settings: &JsValue) -> JsResult {
    to_js(&heapglass_bench::run(&from_js("settings", settings)?).map_err(error)?)
}
