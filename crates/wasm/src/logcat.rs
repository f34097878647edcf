//! The user's log. It stays here, and the page asks for the part that it shows.

use std::cell::RefCell;

use heapglass_diagnose::view::{OpenLog, OpenedLog};
use heapglass_formats::logcat::{self, Log};
use js_sys::{Float64Array, Uint8Array};
use serde::Serialize;
use wasm_bindgen::prelude::*;

use crate::{JsResult, error, to_js};

thread_local! {
    static OPEN: RefCell<OpenLog> = RefCell::default();
}

#[wasm_bindgen]
extern "C" {
    type TextDecoder;
    #[wasm_bindgen(constructor)]
    fn new(encoding: &str) -> TextDecoder;
    #[wasm_bindgen(method)]
    fn decode(this: &TextDecoder, bytes: &Uint8Array) -> String;
}

fn with_log<T>(ask: impl FnOnce(&OpenLog) -> Option<T>) -> JsResult<T> {
    OPEN.with_borrow(ask).ok_or_else(|| error("That log is no longer open"))
}

/// A refusal leaves the earlier log open.
#[wasm_bindgen(js_name = openLog)]
pub fn open_log(name: &str, file: &Uint8Array) -> JsResult {
    let bytes = file.to_vec();
    let log = match logcat::decode(&bytes, |_| TextDecoder::new("gb18030").decode(file)) {
        Ok(text) => Log::read(&text),
        Err(why) => return to_js(&OpenedLog::Refusal(heapglass_diagnose::refusal(name, why))),
    };
    if let Some(refusal) = heapglass_diagnose::lack_of_events(name, &log) {
        return to_js(&OpenedLog::Refusal(refusal));
    }
    OPEN.set(OpenLog::new(log));
    to_js(&OpenedLog::Summary(OPEN.with_borrow(OpenLog::summary)))
}

#[wasm_bindgen(js_name = logFindings)]
pub fn log_findings(process: usize) -> JsResult {
    to_js(&OPEN.with_borrow(|open| open.findings(process)))
}

#[wasm_bindgen(js_name = logRows)]
pub fn log_rows(
    process: Option<usize>,
    finding: Option<usize>,
    from: usize,
    count: usize,
) -> JsResult {
    to_js(&with_log(|open| open.rows(process, finding, from, count))?)
}

#[wasm_bindgen(js_name = logLine)]
pub fn log_line(event: usize) -> JsResult {
    to_js(&with_log(|open| open.line(event))?)
}

#[derive(Serialize)]
struct Column(#[serde(with = "serde_wasm_bindgen::preserve")] Float64Array);

#[wasm_bindgen(js_name = logChart)]
pub fn log_chart(process: usize) -> JsResult {
    to_js(&with_log(|open| open.chart(process, |values| Column(values.into())))?)
}

#[wasm_bindgen(js_name = logCsv)]
pub fn log_csv() -> JsResult<Vec<u8>> {
    with_log(|OpenLog { log, .. }| (log.lines > 0).then(|| log.csv().into_bytes()))
}
