//! The threaded driver on shared memory, in a browser.
#![cfg(all(target_arch = "wasm32", feature = "threads"))]

use wasm_bindgen_test::*;

wasm_bindgen_test_configure!(run_in_dedicated_worker);

#[wasm_bindgen_test]
async fn the_memory_is_shared() {
    wasm_bindgen_futures::JsFuture::from(heapglass_wasm::init_thread_pool(2)).await.unwrap();
    assert!(heapglass_wasm::memory_is_shared());
}
