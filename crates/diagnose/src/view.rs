//! An open log, in the parts that the page asks for.

use std::cmp::Reverse;

use heapglass_formats::logcat::{EventKind, Finding, FindingKind, Log, Process};
use heapglass_text::Text;
use serde::Serialize;
use ts_rs::TS;

use crate::{Demonstration, FieldExplanation, FindingExplanation};

#[derive(Default)]
pub struct OpenLog {
    pub log: Log,
    /// They are in the order of their processes.
    findings: Vec<Finding>,
}

#[derive(Serialize, TS)]
pub struct LogSummary {
    pub lines: usize,
    pub events: usize,
    pub unreadable: usize,
    /// The most troubled first.
    pub processes: Vec<LogProcess>,
    pub limits: Vec<Text>,
}

#[derive(Serialize, TS)]
pub struct LogProcess {
    pub id: usize,
    pub name: Text,
    pub events: usize,
    pub findings: usize,
}

#[derive(Serialize, TS)]
pub struct LogRow {
    /// Null for a line that could not be read.
    pub event: Option<usize>,
    pub line: usize,
    pub text: String,
    /// The runtime's own text begins here, in UTF-16 units.
    pub start: usize,
}

#[derive(Serialize, TS)]
pub struct LogFinding {
    #[ts(type = "string")]
    pub kind: FindingKind,
    pub explanation: FindingExplanation,
    /// How many support it.
    pub lines: usize,
    pub support: Vec<LogRow>,
}

#[derive(Serialize, TS)]
pub struct LogLine {
    pub fields: Vec<FieldExplanation>,
    /// A scenario that runs the same kind of cycle.
    pub demonstration: Option<Demonstration>,
}

/// Each column has an entry for each of a process's rows, in bytes and microseconds, or NaN.
#[derive(Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct LogChart<Column> {
    pub is_timed: bool,
    /// Counted from a midnight if `isTimed`, and otherwise the line's number.
    pub at: Column,
    pub used: Column,
    pub footprint: Column,
    pub pause: Column,
    pub wait: Column,
    pub oom: Column,
}

impl OpenLog {
    pub fn new(log: Log) -> Self {
        Self { findings: log.findings(), log }
    }

    fn findings_of(&self, process: usize) -> &[Finding] {
        let start = self.findings.partition_point(|it| it.process < process);
        &self.findings[start..self.findings.partition_point(|it| it.process <= process)]
    }

    pub fn summary(&self) -> LogSummary {
        let log = &self.log;
        let row = |(id, process): (usize, &Process)| LogProcess {
            id,
            name: crate::process_name(process),
            events: process.events.len(),
            findings: self.findings_of(id).len(),
        };
        let mut processes: Vec<_> = log.processes.iter().enumerate().map(row).collect();
        // Nearly every process of a device has a stall or an explicit cycle, so those do not rank.
        let gravest =
            |id| self.findings_of(id).first().map_or(FindingKind::LongPauses, |it| it.kind);
        processes
            .sort_by_key(|it| (gravest(it.id).min(FindingKind::LongPauses), Reverse(it.events)));
        let (lines, events, unreadable) = (log.lines, log.events.len(), log.unreadable.len());
        LogSummary { lines, events, unreadable, processes, limits: crate::limits(log) }
    }

    fn row(&self, event: usize) -> LogRow {
        let origin = &self.log.origins[event];
        let start = origin.text[..origin.message_start].encode_utf16().count();
        LogRow { event: Some(event), line: origin.line, text: origin.text.to_string(), start }
    }

    pub fn findings(&self, process: usize) -> Vec<LogFinding> {
        let finding = |it: &Finding| LogFinding {
            kind: it.kind,
            explanation: crate::explain_finding(it),
            lines: it.events.len(),
            support: crate::chief_support(it, 2).into_iter().map(|event| self.row(event)).collect(),
        };
        self.findings_of(process).iter().map(finding).collect()
    }

    /// The rows of a process, or of one of its findings. Without a process, they are the unreadable lines.
    pub fn rows(
        &self,
        process: Option<usize>,
        finding: Option<usize>,
        from: usize,
        count: usize,
    ) -> Option<Vec<LogRow>> {
        let Some(process) = process else {
            let lines = self.log.unreadable.iter().skip(from).take(count);
            return Some(
                lines
                    .map(|it| LogRow {
                        event: None,
                        line: it.line,
                        text: it.text.to_string(),
                        start: 0,
                    })
                    .collect(),
            );
        };
        let events = match finding {
            Some(finding) => &self.findings_of(process).get(finding)?.events,
            None => &self.log.processes.get(process)?.events,
        };
        Some(events.iter().skip(from).take(count).map(|&it| self.row(it)).collect())
    }

    pub fn line(&self, event: usize) -> Option<LogLine> {
        self.log.events.get(event)?;
        Some(LogLine {
            fields: crate::explain_fields(&self.log, event),
            demonstration: crate::demonstration(&self.log, event),
        })
    }

    pub fn chart<Column>(
        &self,
        process: usize,
        to_column: fn(&[f64]) -> Column,
    ) -> Option<LogChart<Column>> {
        let (log, process) = (&self.log, self.log.processes.get(process)?);
        let column = |value: &mut dyn FnMut(usize) -> Option<i64>| {
            let values =
                process.events.iter().map(|&it| value(it).map_or(f64::NAN, |it| it as f64));
            to_column(&Vec::from_iter(values))
        };
        let mut time = process.events.iter().find_map(|&it| log.origins[it].elapsed_us);
        let is = |event: usize, kind| log.events[event].kind == kind;
        Some(LogChart {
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
        })
    }
}

#[derive(Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub enum OpenedLog {
    Refusal(Text),
    Summary(LogSummary),
}
