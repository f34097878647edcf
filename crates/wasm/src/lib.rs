//! Internal: the wasm-bindgen surface. `pkg/src/engine/types.ts` describes what crosses it.
#![cfg(target_arch = "wasm32")]

use wasm_bindgen::prelude::*;

#[cfg(feature = "threads")]
pub use wasm_bindgen_rayon::init_thread_pool;

/// Whether this module's linear memory really is a `SharedArrayBuffer`.
#[wasm_bindgen(js_name = memoryIsShared)]
pub fn memory_is_shared() -> bool {
    let memory: js_sys::WebAssembly::Memory = wasm_bindgen::memory().unchecked_into();
    !memory.buffer().is_instance_of::<js_sys::ArrayBuffer>()
}
