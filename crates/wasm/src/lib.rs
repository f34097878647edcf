//! Internal: the wasm-bindgen surface. `crates/wire` writes the types that cross it.
#![cfg(target_arch = "wasm32")]

#[cfg(feature = "threads")]
mod benchmark;
#[cfg(feature = "playground")]
mod comparison;
#[cfg(feature = "dumps")]
mod dump;
#[cfg(feature = "playground")]
mod exploration;
mod language;
#[cfg(feature = "threads")]
mod live;
#[cfg(feature = "playground")]
mod logcat;
mod memory;
mod session;

use heapglass_language::Problem;
use heapglass_scenario::RunOptions;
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

#[cfg(feature = "playground")]
fn to_js(value: &impl Serialize) -> JsResult {
    let serializer = serde_wasm_bindgen::Serializer::new().serialize_missing_as_null(true);
    Ok(value.serialize(&serializer.serialize_maps_as_objects(true))?)
}

/// An embed is sent no typed array this way, and so need not download a second serializer.
#[cfg(not(feature = "playground"))]
use to_js_through_json as to_js;

/// A state needs this, because its keys are users' names: assigning `__proto__` would not make a key.
fn to_js_through_json(value: &impl Serialize) -> JsResult {
    js_sys::JSON::parse(&serde_json::to_string(value).map_err(error)?)
}

/// Through JSON too, which gives `undefined` its usual meaning.
#[cfg(feature = "playground")]
fn from_js<T: serde::de::DeserializeOwned>(what: &str, value: &JsValue) -> JsResult<T> {
    let json = js_sys::JSON::stringify(value)?.as_string().unwrap_or_else(|| "{}".into());
    serde_json::from_str(&json).map_err(|why| error(format!("Wrong {what} {json}: {why}")))
}

#[cfg(feature = "playground")]
fn run_options(value: &JsValue) -> JsResult<RunOptions> {
    from_js("options", value)
}

/// An embed sets no other option, and so need not download a JSON parser.
#[cfg(not(feature = "playground"))]
fn run_options(value: &JsValue) -> JsResult<RunOptions> {
    let collector = js_sys::Reflect::get(value, &"collector".into())?.as_string();
    Ok(RunOptions { collector, ..RunOptions::default() })
}

/// A bare trap says only "unreachable". This is the same kind of error, with the panic's message.
#[wasm_bindgen(start)]
fn start() {
    std::panic::set_hook(Box::new(|panic| {
        wasm_bindgen::throw_val(js_sys::WebAssembly::RuntimeError::new(&panic.to_string()).into())
    }));
}

/// Calls `listener` with a sentence about a run, a few times a second while it goes on.
#[wasm_bindgen(js_name = onProgress)]
pub fn on_progress(listener: js_sys::Function) {
    const MILLISECONDS_APART: f64 = 250.0;
    let mut last = 0.0;
    heapglass_scenario::progress::listen(move |progress| {
        let now = js_sys::Date::now();
        if now - last >= MILLISECONDS_APART {
            last = now;
            // A run does not depend on being heard.
            let _ = to_js(&progress.sentence()).and_then(|it| listener.call1(&JsValue::NULL, &it));
        }
    });
}

/// Whether this module's linear memory really is a `SharedArrayBuffer`.
#[wasm_bindgen(js_name = memoryIsShared)]
pub fn memory_is_shared() -> bool {
    let memory: js_sys::WebAssembly::Memory = wasm_bindgen::memory().unchecked_into();
    !memory.buffer().is_instance_of::<js_sys::ArrayBuffer>()
}

/// By way of a session, so that the thorough checker is not part of the download.
#[cfg(not(feature = "playground"))]
#[wasm_bindgen]
pub fn run(source: &str, options: &JsValue) -> JsResult {
    session::Session::new(source, options)?.state(f64::INFINITY)
}

#[cfg(feature = "playground")]
#[wasm_bindgen]
pub fn run(source: &str, options: &JsValue) -> JsResult {
    to_js_through_json(&heapglass_present::report::State::of(source, &run_options(options)?))
}
