//! Every schedule of a race.

use heapglass_language::Problem;
use heapglass_scenario::explorer::{self, Exploration};
use serde::Serialize;
use wasm_bindgen::prelude::*;

use crate::{JsResult, from_js, to_js};

#[derive(Serialize)]
struct Answer {
    #[serde(flatten)]
    exploration: Exploration,
    problem: Option<Problem>,
}

#[wasm_bindgen]
pub fn explore(source: &str, options: &JsValue) -> JsResult {
    let mut answer = match explorer::explore(source, &from_js("options", options)?) {
        Ok(exploration) => Answer { exploration, problem: None },
        Err(problem) => Answer { exploration: Exploration::default(), problem: Some(problem) },
    };
    // The most that a JavaScript number holds exactly.
    answer.exploration.schedules = answer.exploration.schedules.min((1 << 53) - 1);
    to_js(&answer)
}
