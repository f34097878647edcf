//! `heapglass explain`: a real app's log.

use std::cmp::Reverse;
use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use base64::Engine;
use clap::Args;
use heapglass_diagnose as explain;
use heapglass_diagnose::{Demonstration, duration, explain_finding, size};
use heapglass_formats::logcat::{self, Finding, FindingKind, Log, MAX_LOG_BYTES};
use heapglass_language::Problem;
use serde::Serialize;

use crate::account::print_table;
use crate::{diagnostic, source};

const PROCESSES_SHOWN: usize = 30;
const FINDINGS_SHOWN_OF_A_KIND: usize = 10;
const SUPPORT_SHOWN: usize = 3;
const UNREADABLE_SHOWN: usize = 20;
/// So few are a question about those lines, and each is explained unasked.
const MOST_EXPLAINED: usize = 5;
/// A paste that has lost its line breaks can have a whole log in one line.
const MOST_EXPLAINED_IN_A_LINE: usize = 20;
/// Where `cargo xtask serve` puts it.
const PLAYGROUND: &str = "http://127.0.0.1:8080/";

#[derive(Args)]
pub struct Arguments {
    /// A log in any layout, or - for standard input
    file: PathBuf,
    /// Print the events and the findings as JSON
    #[arg(long)]
    json: bool,
    /// Print the events as CSV
    #[arg(long, conflicts_with = "json")]
    csv: bool,
    /// Explain each field of this line
    #[arg(long, value_name = "N", conflicts_with_all = ["json", "csv"])]
    line: Option<usize>,
}

pub fn run(out: &mut impl Write, arguments: &Arguments) -> ExitCode {
    let Err(problem) = explain(out, arguments) else { return ExitCode::SUCCESS };
    diagnostic::print(&problem, "", None);
    ExitCode::from(2)
}

fn explain(out: &mut impl Write, arguments: &Arguments) -> Result<(), Problem> {
    let name = source::display_name(&arguments.file);
    let bytes = source::read_bytes(&arguments.file, MAX_LOG_BYTES)?;
    let text = logcat::decode(&bytes, source::decode_gbk)
        .map_err(|why| source::refusal(explain::refusal(&name, why).en))?;
    let log = Log::read(&text);
    let printed = if arguments.json {
        crate::print_json(out, &Report::of(&log))
    } else if arguments.csv {
        // The table has no place for them.
        let _ = print_unreadable(&mut io::stderr(), &log);
        out.write_all(log.csv().as_bytes())
    } else if let Some(line) = arguments.line {
        let events: Vec<_> =
            (0..log.events.len()).filter(|&it| log.origins[it].line == line).collect();
        if events.is_empty() {
            return Err(source::refusal(format!(
                "Line {line} of {name} is no GC line that can be read."
            )));
        }
        print_line(out, &log, &events)
    } else {
        print(out, &log)
    };
    match printed.and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(source::refusal(format!("Cannot write the output: {error}.")))
        }
        _ => Ok(()),
    }
}

#[derive(Serialize)]
struct Report<'a> {
    findings: Vec<FindingReport>,
    limits: Vec<String>,
    #[serde(flatten)]
    log: &'a Log,
}

#[derive(Serialize)]
struct FindingReport {
    kind: FindingKind,
    process: usize,
    message: String,
    advice: String,
    lines: Vec<usize>,
}

impl<'a> Report<'a> {
    fn of(log: &'a Log) -> Self {
        let report = |finding: &Finding| {
            let words = explain_finding(finding);
            FindingReport {
                kind: finding.kind,
                process: finding.process,
                message: words.message.en,
                advice: words.advice.en,
                lines: finding.events.iter().map(|&event| log.origins[event].line).collect(),
            }
        };
        let limits = explain::limits(log).into_iter().map(|it| it.en).collect();
        Self { findings: log.findings().iter().map(report).collect(), limits, log }
    }
}

fn print(out: &mut impl Write, log: &Log) -> io::Result<()> {
    let (lines, events, unreadable) = (log.lines, log.events.len(), log.unreadable.len());
    writeln!(out, "Lines: {lines}. About GC: {events} read, {unreadable} unreadable.\n")?;
    if events > MOST_EXPLAINED {
        print_processes(out, log)?;
    } else {
        (0..events).try_for_each(|event| print_fields(out, log, event))?;
    }
    print_findings(out, log)?;
    print_unreadable(out, log)?;
    writeln!(out, "What a log cannot show")?;
    explain::limits(log).iter().try_for_each(|limit| writeln!(out, "  - {}", limit.en))?;
    if events > MOST_EXPLAINED {
        writeln!(out, "\n--line N explains each field of a line.")?;
    }
    Ok(())
}

fn print_processes(out: &mut impl Write, log: &Log) -> io::Result<()> {
    let mut busiest: Vec<_> = log.processes.iter().collect();
    busiest.sort_by_key(|process| Reverse(process.events.len()));
    let header = ["process", "lines", "first in use", "last in use", "longest pause"];
    let mut rows = vec![header.map(String::from).to_vec()];
    for process in busiest.iter().take(PROCESSES_SHOWN) {
        let events = || process.events.iter().map(|&event| &log.events[event]);
        let figures = [
            events().find_map(|it| it.used_bytes).map(size),
            events().rev().find_map(|it| it.used_bytes).map(size),
            events().filter_map(|it| it.longest_pause_us()).max().map(duration),
        ];
        let mut row = vec![explain::process_name(process).en, process.events.len().to_string()];
        row.extend(figures.map(|figure| figure.unwrap_or("-".into())));
        rows.push(row);
    }
    print_table(out, &rows)?;
    match busiest.len().saturating_sub(PROCESSES_SHOWN) {
        0 => Ok(()),
        rest => writeln!(out, "… and {rest} more processes; --json has them all.\n"),
    }
}

/// The gravest kind comes first, and within a kind the finding that has the most lines.
fn print_findings(out: &mut impl Write, log: &Log) -> io::Result<()> {
    let mut findings = log.findings();
    findings.sort_by_key(|finding| (finding.kind, Reverse(finding.events.len())));
    if findings.is_empty() {
        writeln!(out, "No findings.\n")?;
    }
    for of_a_kind in findings.chunk_by(|a, b| a.kind == b.kind) {
        let (shown, rest) = of_a_kind.split_at(of_a_kind.len().min(FINDINGS_SHOWN_OF_A_KIND));
        shown.iter().try_for_each(|finding| print_finding(out, log, finding))?;
        if let Some(next) = rest.first() {
            let (count, title) = (rest.len(), explain_finding(next).title.en);
            writeln!(out, "… and {count} more of \"{title}\"; --json has them all.\n")?;
        }
    }
    Ok(())
}

fn print_finding(out: &mut impl Write, log: &Log, finding: &Finding) -> io::Result<()> {
    let (words, process) = (explain_finding(finding), &log.processes[finding.process]);
    writeln!(out, "{}: {}", words.title.en, explain::process_name(process).en)?;
    writeln!(out, "  {}\n  {}", words.message.en, words.advice.en)?;
    let support = explain::chief_support(finding, SUPPORT_SHOWN);
    for origin in support.iter().map(|&event| &log.origins[event]) {
        writeln!(out, "  {:>6} | {}", origin.line, origin.text)?;
    }
    match finding.events.len() - support.len() {
        0 => writeln!(out),
        rest => writeln!(out, "         … and {rest} more\n"),
    }
}

fn print_unreadable(out: &mut impl Write, log: &Log) -> io::Result<()> {
    if log.unreadable.is_empty() {
        return Ok(());
    }
    writeln!(out, "Lines that look like GC, but could not be read: {}", log.unreadable.len())?;
    for line in log.unreadable.iter().take(UNREADABLE_SHOWN) {
        writeln!(out, "  {:>6} | {}", line.line, line.text)?;
    }
    match log.unreadable.len().saturating_sub(UNREADABLE_SHOWN) {
        0 => writeln!(out),
        rest => writeln!(out, "         … and {rest} more; --json has them all.\n"),
    }
}

fn print_line(out: &mut impl Write, log: &Log, events: &[usize]) -> io::Result<()> {
    let (shown, rest) = events.split_at(events.len().min(MOST_EXPLAINED_IN_A_LINE));
    shown.iter().try_for_each(|&event| print_fields(out, log, event))?;
    match rest.len() {
        0 => Ok(()),
        rest => writeln!(out, "… and {rest} more messages in this line; --json has them all."),
    }
}

fn print_fields(out: &mut impl Write, log: &Log, event: usize) -> io::Result<()> {
    writeln!(out, "{} | {}", log.origins[event].line, log.origins[event].text)?;
    for field in explain::explain_fields(log, event) {
        writeln!(out, "  {}\n      {}", field.printed, field.meaning.en)?;
    }
    if let Some(demonstration) = explain::demonstration(log, event) {
        writeln!(out, "  {}\n      {}", demonstration.title.en, link(&demonstration))?;
    }
    writeln!(out)
}

/// A share link, as `docs/playground/keeping.md` describes it.
fn link(Demonstration { source, step, .. }: &Demonstration) -> String {
    let packed = miniz_oxide::deflate::compress_to_vec_zlib(source.en.as_bytes(), 9);
    let code = base64::engine::general_purpose::URL_SAFE_NO_PAD.encode(packed);
    format!("{PLAYGROUND}#v=1&step={step}&code={code}")
}
