//! The user's log. It stays here, and the page asks for the part that it shows.

use std::cell::RefCell;
use std::cmp::Reverse;

use heapglass_formats::logcat::{self, EventKind, Finding, FindingKind, Log};
use heapglass_scenario::Text;
use heapglass_scenario::explain::{self, FindingWords, explain_finding};
use js_sys::{Float64Array, Uint8Array};
use serde::Serialize;
use wasm_bindgen::prelude::*;

use crate::{JsResult, error, to_js};

thread_local! {
    static OPEN: RefCell<(Log, Vec<Finding>)> = RefCell::default();
}

#[wasm_bindgen]
extern "C" {
    type TextDecoder;
    #[wasm_bindgen(constructor)]
    fn new(encoding: &str) -> TextDecoder;
    #[wasm_bindgen(method)]
    fn decode(this: &TextDecoder, bytes: &Uint8Array) -> String;
}

/// Findings are in the order of their processes.
fn findings_of(findings: &[Finding], process: usize) -> &[Finding] {
    let start = findings.partition_point(|it| it.process < process);
    &findings[start..findings.partition_point(|it| it.process <= process)]
}

fn with_log<T>(ask: impl FnOnce(&Log, &[Finding]) -> Option<T>) -> JsResult<T> {
    OPEN.with_borrow(|(log, findings)| ask(log, findings))
        .ok_or_else(|| error("That log is no longer open"))
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
enum Opened {
    Refusal(Text),
    Summary {
        lines: usize,
        events: usize,
        unreadable: usize,
        processes: Vec<ProcessRow>,
        limits: Vec<Text>,
    },
}

#[derive(Serialize)]
struct ProcessRow {
    id: usize,
    name: Text,
    events: usize,
    findings: usize,
}

/// A refusal leaves the earlier log open.
#[wasm_bindgen(js_name = openLog)]
pub fn open_log(name: &str, file: &Uint8Array) -> JsResult {
    let bytes = file.to_vec();
    let log = match logcat::decode(&bytes, |_| TextDecoder::new("gb18030").decode(file)) {
        Ok(text) => Log::read(&text),
        Err(why) => return to_js(&Opened::Refusal(explain::refusal(name, why))),
    };
    if let Some(refusal) = explain::lack_of_events(name, &log) {
        return to_js(&Opened::Refusal(refusal));
    }
    let findings = log.findings();
    let row = |(id, process): (usize, &logcat::Process)| ProcessRow {
        id,
        name: explain::process_name(process),
        events: process.events.len(),
        findings: findings_of(&findings, id).len(),
    };
    let mut processes: Vec<_> = log.processes.iter().enumerate().map(row).collect();
    // Nearly every process of a device has a stall or an explicit cycle, so those do not rank.
    let gravest =
        |id| findings_of(&findings, id).first().map_or(FindingKind::LongPauses, |it| it.kind);
    processes.sort_by_key(|it| (gravest(it.id).min(FindingKind::LongPauses), Reverse(it.events)));
    let (lines, events, unreadable) = (log.lines, log.events.len(), log.unreadable.len());
    let summary =
        Opened::Summary { lines, events, unreadable, processes, limits: explain::limits(&log) };
    OPEN.set((log, findings));
    to_js(&summary)
}

#[derive(Serialize)]
struct Row<'a> {
    /// `None` for a line that could not be read.
    event: Option<usize>,
    line: usize,
    text: &'a str,
    /// Where its header ends, in UTF-16 units.
    start: usize,
}

fn row(log: &Log, event: usize) -> Row<'_> {
    let origin = &log.origins[event];
    let start = origin.text[..origin.message_start].encode_utf16().count();
    Row { event: Some(event), line: origin.line, text: &origin.text, start }
}

#[derive(Serialize)]
struct FindingRow<'a> {
    kind: FindingKind,
    words: FindingWords,
    lines: usize,
    support: Vec<Row<'a>>,
}

#[wasm_bindgen(js_name = logFindings)]
pub fn log_findings(process: usize) -> JsResult {
    with_log(|log, findings| {
        let finding = |it: &Finding| FindingRow {
            kind: it.kind,
            words: explain_finding(it),
            lines: it.events.len(),
            support: explain::chief_support(it, 2)
                .into_iter()
                .map(|event| row(log, event))
                .collect(),
        };
        Some(to_js(&findings_of(findings, process).iter().map(finding).collect::<Vec<_>>()))
    })?
}

/// Of a process, or of one of its findings; without a process, the unreadable ones.
#[wasm_bindgen(js_name = logRows)]
pub fn log_rows(
    process: Option<usize>,
    finding: Option<usize>,
    from: usize,
    count: usize,
) -> JsResult {
    with_log(|log, findings| {
        let Some(process) = process else {
            let lines = log.unreadable.iter().skip(from).take(count);
            let rows = lines.map(|it| Row { event: None, line: it.line, text: &it.text, start: 0 });
            return Some(to_js(&rows.collect::<Vec<_>>()));
        };
        let events = match finding {
            Some(finding) => &findings_of(findings, process).get(finding)?.events,
            None => &log.processes.get(process)?.events,
        };
        Some(to_js(
            &events.iter().skip(from).take(count).map(|&it| row(log, it)).collect::<Vec<_>>(),
        ))
    })?
}

#[wasm_bindgen(js_name = logLine)]
pub fn log_line(event: usize) -> JsResult {
    #[derive(Serialize)]
    struct Line {
        fields: Vec<explain::FieldWords>,
        demonstration: Option<explain::Demonstration>,
    }
    with_log(|log, _| {
        log.events.get(event)?;
        let fields = explain::explain_fields(log, event);
        Some(to_js(&Line { fields, demonstration: explain::demonstration(log, event) }))
    })?
}

#[derive(Serialize)]
struct Column(#[serde(with = "serde_wasm_bindgen::preserve")] Float64Array);

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Chart {
    is_timed: bool,
    at: Column,
    used: Column,
    footprint: Column,
    pause: Column,
    wait: Column,
    oom: Column,
}

/// One entry for each of the process's rows, and NaN where it has no such value.
#[wasm_bindgen(js_name = logChart)]
pub fn log_chart(process: usize) -> JsResult {
    with_log(|log, _| {
        let process = log.processes.get(process)?;
        let column = |value: &mut dyn FnMut(usize) -> Option<i64>| {
            let values =
                process.events.iter().map(|&it| value(it).map_or(f64::NAN, |it| it as f64));
            Column(values.collect::<Vec<_>>().as_slice().into())
        };
        let mut time = process.events.iter().find_map(|&it| log.origins[it].elapsed_us);
        let is = |event: usize, kind| log.events[event].kind == kind;
        Some(to_js(&Chart {
            is_timed: process.is_timed,
            at: column(&mut |it| {
                time = log.origins[it].elapsed_us.or(time);
                if process.is_timed {
                    Some(log.start_us + time?)
                } else {
                    Some(log.origins[it].line as i64)
                }
            }),
            used: column(&mut |it| log.events[it].used_bytes),
            footprint: column(&mut |it| {
                log.events[it].footprint_bytes.filter(|_| is(it, EventKind::Gc))
            }),
            pause: column(&mut |it| log.events[it].longest_pause_us()),
            wait: column(&mut |it| log.wait_us(it)),
            oom: column(&mut |it| is(it, EventKind::Oom).then_some(1)),
        }))
    })?
}

#[wasm_bindgen(js_name = logCsv)]
pub fn log_csv() -> JsResult<Vec<u8>> {
    with_log(|log, _| (log.lines > 0).then(|| log.csv().into_bytes()))
}
