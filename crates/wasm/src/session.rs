//! Moving through a scenario.

use wasm_bindgen::prelude::*;

use crate::{JsResult, from_js, refusal, state_to_js, to_js};

#[wasm_bindgen]
pub struct Session(pub(crate) heapglass_scenario::Session);

#[wasm_bindgen]
impl Session {
    #[wasm_bindgen(constructor)]
    pub fn new(source: &str, options: &JsValue) -> JsResult<Session> {
        heapglass_scenario::Session::open(source, &from_js("options", options)?)
            .map(Self)
            .map_err(refusal)
    }

    pub fn outline(&self) -> JsResult {
        to_js(self.0.outline())
    }

    pub fn frame(&mut self, step: f64) -> JsResult {
        to_js(&self.0.seek(step as u64).map_err(refusal)?.frame())
    }

    pub fn state(&mut self, step: f64) -> JsResult {
        state_to_js(&self.0.state(step as u64).map_err(refusal)?)
    }
}
