//! A heap dump. A refusal's message is JSON, so that it can hold both languages.

use std::io::{self, Read};

use heapglass_dump::{CollectorType, Cut, Dump, GcType, HeapId, ObjectId, Source, Stage, Text};
use serde::Serialize;
use wasm_bindgen::prelude::*;

use crate::{JsResult, error, to_js};

#[wasm_bindgen]
extern "C" {
    /// `DumpSource` in `pkg/src/engine/types.ts`.
    pub type DumpSource;

    #[wasm_bindgen(method, getter, js_name = size)]
    fn file_size(this: &DumpSource) -> f64;

    #[wasm_bindgen(method, catch, js_name = read)]
    fn read_at(this: &DumpSource, offset: f64, into: &mut [u8]) -> Result<usize, js_sys::Error>;

    #[wasm_bindgen(method, js_name = begin)]
    fn begin_stage(this: &DumpSource, stage: u8);
}

struct Cursor<'a>(&'a DumpSource, u64);

impl Read for Cursor<'_> {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        let count = self.0.read_at(self.1 as f64, into).map_err(read_error)?;
        self.1 += count as u64;
        Ok(count)
    }
}

/// A browser's `File` stands for the file as it was when chosen, which any change on disk ends.
fn read_error(why: js_sys::Error) -> io::Error {
    match String::from(why.name()).as_str() {
        "NotReadableError" | "NotFoundError" => io::ErrorKind::NotFound.into(),
        _ => io::Error::other(String::from(why.message())),
    }
}

impl Source for DumpSource {
    fn open(&self) -> io::Result<Box<dyn Read + '_>> {
        Ok(Box::new(Cursor(self, 0)))
    }

    fn size(&self) -> u64 {
        self.file_size() as u64
    }

    fn begin(&self, stage: Stage) {
        self.begin_stage(stage as u8);
    }
}

fn refusal(problem: Text) -> JsValue {
    serde_json::to_string(&problem).map_or_else(error, error)
}

fn collector_named(name: &str) -> JsResult<CollectorType> {
    CollectorType::from_name(name).ok_or_else(|| error(format!("No collector is named {name}")))
}

/// `None` for all heaps.
fn heap_named(name: &str) -> Option<HeapId> {
    HeapId::ALL.into_iter().find(|heap| heap.name() == name)
}

fn object_id(id: &str) -> JsResult<ObjectId> {
    id.parse().map_err(refusal)
}

#[wasm_bindgen]
pub struct HeapDump(Dump, DumpSource);

#[wasm_bindgen]
impl HeapDump {
    #[wasm_bindgen(constructor)]
    pub fn new(source: DumpSource, collector: &str) -> JsResult<HeapDump> {
        Ok(Self(Dump::load(&source, collector_named(collector)?).map_err(refusal)?, source))
    }

    pub fn restart(&mut self, collector: &str, keep_cuts: bool) -> JsResult<()> {
        self.0.restart(&self.1, collector_named(collector)?, keep_cuts).map_err(refusal)
    }

    pub fn summary(&self) -> JsResult {
        to_js(&self.0.summary())
    }

    pub fn collectors(&self) -> JsResult {
        to_js(&heapglass_present::view::CollectorChoice::all())
    }

    pub fn histogram(&self, heap: &str) -> JsResult {
        to_js(&self.0.histogram(heap_named(heap), usize::MAX))
    }

    pub fn retainers(&self, heap: &str, limit: usize) -> JsResult {
        to_js(&self.0.retainers(heap_named(heap), limit))
    }

    pub fn search(&self, query: &str, heap: &str, limit: usize) -> JsResult {
        to_js(&self.0.search(query, heap_named(heap), limit))
    }

    #[wasm_bindgen(js_name = countInOtherHeaps)]
    pub fn count_in_other_heaps(&self, query: &str, heap: &str) -> usize {
        self.0.count_in_other_heaps(query, heap_named(heap))
    }

    pub fn object(&self, id: &str, limit: usize) -> JsResult {
        to_js(&self.0.object(object_id(id)?, limit).map_err(refusal)?)
    }

    #[wasm_bindgen(js_name = heatMaps)]
    pub fn heat_maps(&self) -> JsResult {
        to_js(&self.0.heat_maps())
    }

    #[wasm_bindgen(js_name = cutReference)]
    pub fn cut_reference(&mut self, holder: &str, field: String) -> JsResult<u32> {
        self.0.cut(Cut::Reference { holder: object_id(holder)?, field }).map_err(refusal)
    }

    #[wasm_bindgen(js_name = cutRoot)]
    pub fn cut_root(&mut self, id: &str) -> JsResult<u32> {
        self.0.cut(Cut::Root { object: object_id(id)? }).map_err(refusal)
    }

    #[wasm_bindgen(js_name = cutOff)]
    pub fn cut_off(&mut self, id: &str) -> JsResult<u32> {
        self.0.cut(Cut::Object { object: object_id(id)? }).map_err(refusal)
    }

    pub fn collect(&mut self, gc_type: &str, clear_soft: bool, limit: usize) -> JsResult {
        #[derive(Serialize)]
        #[serde(rename_all = "camelCase")]
        struct Cycle<R, M> {
            report: R,
            after_marking: M,
        }
        let known = GcType::ALL.into_iter().find(|it| it.name() == gc_type);
        let gc_type = known.ok_or_else(|| error(format!("No type of cycle is named {gc_type}")))?;
        let report = self.0.collect(gc_type, clear_soft, limit);
        to_js(&Cycle { report: &report, after_marking: &report.after_marking })
    }
}
