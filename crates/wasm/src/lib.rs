//! Internal: the wasm-bindgen surface. `pkg/src/engine/types.ts` describes what crosses it.
#![cfg(target_arch = "wasm32")]

use heapglass_scenario::report::State;
use heapglass_scenario::{Problem, RunOptions};
use js_sys::{Object, Reflect, Uint8Array, Uint32Array};
use serde::Serialize;
use wasm_bindgen::prelude::*;
#[cfg(feature = "threads")]
pub use wasm_bindgen_rayon::init_thread_pool;

type JsResult<T = JsValue> = Result<T, JsValue>;

fn error(message: impl std::fmt::Display) -> JsValue {
    JsError::new(&message.to_string()).into()
}

fn refusal(problem: Problem) -> JsValue {
    error(problem.message.en)
}

fn to_js(value: &impl Serialize) -> JsResult {
    let serializer = serde_wasm_bindgen::Serializer::new().serialize_missing_as_null(true);
    Ok(value.serialize(&serializer.serialize_maps_as_objects(true))?)
}

/// Through JSON, because its keys are users' names: assigning `__proto__` would not make a key.
fn state_to_js(state: &State) -> JsResult {
    js_sys::JSON::parse(&serde_json::to_string(state).map_err(error)?)
}

/// Through JSON too, which gives `undefined` its usual meaning.
fn from_js<T: serde::de::DeserializeOwned>(what: &str, value: &JsValue) -> JsResult<T> {
    let json = js_sys::JSON::stringify(value)?.as_string().unwrap_or_else(|| "{}".into());
    serde_json::from_str(&json).map_err(|why| error(format!("Wrong {what} {json}: {why}")))
}

/// A bare trap says only "unreachable". This is the same kind of error, with the panic's message.
#[wasm_bindgen(start)]
fn start() {
    std::panic::set_hook(Box::new(|panic| {
        wasm_bindgen::throw_val(js_sys::WebAssembly::RuntimeError::new(&panic.to_string()).into())
    }));
}

/// Whether this module's linear memory really is a `SharedArrayBuffer`.
#[wasm_bindgen(js_name = memoryIsShared)]
pub fn memory_is_shared() -> bool {
    let memory: js_sys::WebAssembly::Memory = wasm_bindgen::memory().unchecked_into();
    !memory.buffer().is_instance_of::<js_sys::ArrayBuffer>()
}

#[wasm_bindgen]
pub fn run(source: &str, options: &JsValue) -> JsResult {
    state_to_js(&State::of(source, &from_js::<RunOptions>("options", options)?))
}

#[wasm_bindgen]
pub struct Session(heapglass_scenario::Session);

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

    pub fn memory(&mut self, step: f64, begin: u32, end: u32) -> JsResult<Object> {
        let window = self.0.seek(step as u64).map_err(refusal)?.memory(begin, end);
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
}

#[cfg(feature = "threads")]
#[wasm_bindgen]
pub struct Live(heapglass_scenario::live::Live);

#[cfg(feature = "threads")]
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
