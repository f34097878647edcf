//! A workload on real threads.

use wasm_bindgen::prelude::*;

use crate::{JsResult, error, from_js, to_js};

#[wasm_bindgen]
pub struct Live(heapglass_scenario::live::Live);

#[wasm_bindgen]
impl Live {
    #[wasm_bindgen(constructor)]
    pub fn new(config: &JsValue) -> JsResult<Live> {
        heapglass_scenario::live::Live::start(&from_js("settings", config)?)
            .map(Self)
            .map_err(error)
    }

    pub fn sample(&self) -> JsResult {
        to_js(&self.0.sample())
    }

    pub fn stop(&mut self) -> JsResult {
        to_js(&self.0.stop())
    }
}
