//! A workload on real threads.

use heapglass_live::LiveConfig;
use wasm_bindgen::prelude::*;

use crate::{JsResult, error, from_js, to_js};

#[wasm_bindgen(js_name = checkLive)]
pub fn check_live(config: &JsValue) -> JsResult {
    to_js(&from_js::<LiveConfig>("settings", config)?.check())
}

#[wasm_bindgen]
pub struct Live(heapglass_live::Live);

#[wasm_bindgen]
impl Live {
    #[wasm_bindgen(constructor)]
    pub fn new(config: &JsValue) -> JsResult<Live> {
        heapglass_live::Live::start(&from_js("settings", config)?).map(Self).map_err(error)
    }

    pub fn sample(&mut self) -> JsResult {
        to_js(&self.0.sample())
    }

    pub fn freeze(&self) {
        self.0.freeze();
    }

    #[wasm_bindgen(js_name = freezeAtNextPhase)]
    pub fn freeze_at_next_phase(&mut self) {
        self.0.freeze_at_next_phase();
    }

    pub fn resume(&mut self) {
        self.0.resume();
    }

    pub fn inspect(&self, address: u32) -> JsResult {
        to_js(&self.0.inspect(address).map_err(error)?)
    }

    pub fn stop(&mut self) -> JsResult {
        to_js(&self.0.stop())
    }
}
