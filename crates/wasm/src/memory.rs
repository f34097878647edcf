//! Looking closely at one moment.

use heapglass_present::view;
use heapglass_present::view::Question;
use js_sys::{Object, Reflect, Uint8Array, Uint32Array};
use wasm_bindgen::prelude::*;

use crate::session::Session;
use crate::{JsResult, refusal, to_js};

#[wasm_bindgen]
impl Session {
    pub fn memory(&mut self, step: f64, begin: u32, end: u32) -> JsResult<Object> {
        let window = view::memory(self.0.seek(step as u64).map_err(refusal)?, begin, end);
        let object = Object::new();
        for (key, value) in [
            ("begin", JsValue::from(window.begin)),
            ("end", window.end.into()),
            ("words", Uint32Array::from(&*window.words).into()),
            ("live", Uint8Array::from(&*window.live).into()),
            ("mark", Uint8Array::from(&*window.mark).into()),
            ("cards", Uint8Array::from(&*window.cards).into()),
        ] {
            Reflect::set(&object, &key.into(), &value)?;
        }
        Ok(object)
    }

    #[wasm_bindgen(js_name = heapMap)]
    pub fn heap_map(&mut self, step: f64) -> JsResult {
        to_js(&view::heap_map(self.0.seek(step as u64).map_err(refusal)?))
    }

    #[wasm_bindgen(js_name = objectWords)]
    pub fn object_words(&mut self, step: f64, id: u32) -> JsResult {
        to_js(&view::object_words(self.0.seek(step as u64).map_err(refusal)?, id))
    }

    #[wasm_bindgen(js_name = whyAlive)]
    pub fn why_alive(&mut self, step: f64, id: u32) -> JsResult {
        to_js(&view::why_alive(&mut self.0, step as u64, id).map_err(refusal)?)
    }

    /// `fate` is `survival`, `scan` or `move`.
    #[wasm_bindgen(js_name = whyFate)]
    pub fn why_fate(&mut self, step: f64, id: u32, fate: &str) -> JsResult {
        let question = match fate {
            "scan" => Question::Scan,
            "move" => Question::Move,
            _ => Question::Survival,
        };
        to_js(&view::why_fate(&mut self.0, step as u64, id, question).map_err(refusal)?)
    }

    #[cfg(feature = "playground")]
    #[wasm_bindgen(js_name = whyCollected)]
    pub fn why_collected(&mut self, cycle: usize) -> JsResult {
        to_js(&view::why_collected(&mut self.0, cycle).map_err(refusal)?)
    }
}
