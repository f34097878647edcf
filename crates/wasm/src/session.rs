//! Moving through a scenario.

use heapglass_present::view;
use wasm_bindgen::prelude::*;

use crate::{JsResult, error, refusal, run_options, to_js, to_js_through_json};

#[wasm_bindgen]
pub struct Session(pub(crate) heapglass_present::Session);

#[wasm_bindgen]
impl Session {
    #[wasm_bindgen(constructor)]
    pub fn new(source: &str, options: &JsValue) -> JsResult<Session> {
        heapglass_present::Session::open(source, &run_options(options)?).map(Self).map_err(refusal)
    }

    pub fn outline(&self) -> JsResult {
        to_js(self.0.outline())
    }

    /// As text, which is quicker to build and to post than the thousands of values in it.
    #[wasm_bindgen(js_name = frameJson)]
    pub fn frame_json(&mut self, step: f64) -> JsResult<String> {
        serde_json::to_string(&view::frame(self.0.seek(step as u64).map_err(refusal)?))
            .map_err(error)
    }

    #[wasm_bindgen(js_name = nextTouch)]
    pub fn next_touch(&mut self, step: f64, objects: &[u32]) -> JsResult {
        to_js(&self.0.next_touch(step as u64, objects).map_err(refusal)?)
    }

    #[cfg(feature = "playground")]
    #[wasm_bindgen(js_name = identityOf)]
    pub fn identity_of(&mut self, id: u32) -> JsResult {
        to_js(&self.0.identity_of(id).map_err(refusal)?)
    }

    #[cfg(feature = "playground")]
    #[wasm_bindgen(js_name = idOf)]
    pub fn id_of(&mut self, identity: &str) -> JsResult {
        to_js(&self.0.id_of(identity).map_err(refusal)?)
    }

    pub fn state(&mut self, step: f64) -> JsResult {
        to_js_through_json(&self.0.state(step as u64).map_err(refusal)?)
    }
}
