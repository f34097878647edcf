//! The same tests as natively, on shared memory in a browser.
#![cfg(all(target_arch = "wasm32", feature = "threads"))]

#[path = "../../scenario/tests/shared/scenario_files.rs"]
mod scenario_files;
#[path = "../../scenario/tests/shared/stress.rs"]
mod stress;

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::SeqCst;

use wasm_bindgen_test::*;

wasm_bindgen_test_configure!(run_in_dedicated_worker);

/// Tests run one at a time, and rayon's pool can be made only once.
async fn start_pool() {
    static STARTED: AtomicBool = AtomicBool::new(false);
    if !STARTED.swap(true, SeqCst) {
        let pool = heapglass_wasm::init_thread_pool(
            (stress::MOST_MUTATORS + stress::MARKERS).max(1 + stress::MOST_MARKERS)
                + heapglass_runtime::threaded::OTHER_DAEMONS,
        );
        wasm_bindgen_futures::JsFuture::from(pool).await.unwrap();
    }
}

#[wasm_bindgen_test]
fn the_memory_is_shared() {
    assert!(heapglass_wasm::memory_is_shared());
}

/// Twice, because the second time every heap is made of pages that another has used.
#[wasm_bindgen_test]
fn scenarios_give_the_same_json_as_natively() {
    scenario_files::assert_results_are_as_recorded();
    let pages = core::arch::wasm32::memory_size::<0>();
    scenario_files::assert_results_are_as_recorded();
    assert!(core::arch::wasm32::memory_size::<0>() - pages < 256, "a heap was not reused");
}

macro_rules! declare {
    ($name:ident) => {
        #[wasm_bindgen_test]
        async fn $name() {
            start_pool().await;
            stress::$name();
        }
    };
}
stress::for_each_stress_test!(declare);
