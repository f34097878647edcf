//! The `heapglass` command.

mod account;
mod benchmark;
mod comparison;
mod diagnostic;
mod explanation;
mod exploration;
mod inspection;
mod progress;
mod source;

use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::{Args, Parser, Subcommand};
use heapglass_gc::CollectorType;
use heapglass_language::{Problem, ProblemKind, Warning};
use heapglass_present::compare::compare;
use heapglass_present::report;
use heapglass_present::report::State;
use heapglass_scenario::{Run, RunOptions};

/// Android's garbage collectors, run for real on a scenario.
#[derive(Parser)]
#[command(version)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Run a scenario, and say what became of its objects
    #[command(
        after_help = "Exit codes:\n  0  every expectation held\n  1  one failed, an object was lost, \
                            or an OutOfMemoryError went uncaught\n  2  the input is wrong"
    )]
    Run(RunArguments),
    /// Run a scenario on several collectors, and print a table
    Compare(CompareArguments),
    /// Try every schedule of a scenario's `gc race` blocks, and look for a lost object
    Explore(exploration::Arguments),
    /// Time a workload on real threads
    Bench(benchmark::Arguments),
    /// Explain the GC lines of a real app's logcat
    Explain(explanation::Arguments),
    /// Load an app's heap dump, and say what holds its objects
    Inspect(inspection::Arguments),
}

#[derive(Args)]
struct CompareArguments {
    /// A .heap file, or - for standard input
    file: PathBuf,
    /// Only these, separated by commas
    #[arg(long, value_name = "NAMES", value_delimiter = ',', value_parser = collector)]
    collectors: Vec<CollectorType>,
    /// Picks the schedule of each `gc race`, and the sizes in each `workload`
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Print the table as JSON
    #[arg(long)]
    json: bool,
    /// Print the table as CSV
    #[arg(long, conflicts_with = "json")]
    csv: bool,
}

fn collector_help(purpose: &str) -> String {
    format!("{purpose}: {}", CollectorType::names().join(", "))
}

fn collector(name: &str) -> Result<CollectorType, String> {
    heapglass_language::collector_named(name).map_err(|why| why.en)
}

#[derive(Args)]
struct RunArguments {
    /// A .heap file, or - for standard input
    file: PathBuf,
    #[arg(long, help = collector_help("Overrides the file's collector"), value_name = "NAME")]
    collector: Option<String>,
    /// Picks the schedule of each `gc race`, and the sizes in each `workload`
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Print the final state as JSON
    #[arg(long)]
    json: bool,
    /// Narrate every step as well
    #[arg(long, conflicts_with = "json")]
    steps: bool,
    /// Check the whole heap against a shadow graph after every step
    #[arg(long)]
    check: bool,
}

fn main() -> ExitCode {
    let (command, mut out) = (Cli::parse().command, BufWriter::new(io::stdout().lock()));
    match &command {
        Command::Run(it) => with_scenario(&mut out, &it.file, it.collector.as_deref(), it, run),
        Command::Compare(it) => with_scenario(&mut out, &it.file, None, it, run_comparison),
        Command::Explore(it) => {
            with_scenario(&mut out, &it.file, it.collector.as_deref(), it, exploration::run)
        }
        Command::Bench(it) => benchmark::run(&mut out, it),
        Command::Explain(it) => explanation::run(&mut out, it),
        Command::Inspect(it) => inspection::run(&mut out, it),
    }
}

/// Reads `file`, gives it to `command`, and reports the problems of either.
fn with_scenario<W: Write, A>(
    out: &mut W,
    file: &Path,
    chosen: Option<&str>,
    arguments: &A,
    command: impl FnOnce(&mut W, Result<&str, Problem>, &A) -> Done,
) -> ExitCode {
    // Checked apart from the scenario, so that it is not blamed on the first line.
    let input = match chosen.map(collector) {
        Some(Err(why)) => Err(source::refusal(format!("--collector: {why}"))),
        _ => source::read(file),
    };
    let text = input.as_deref().map_err(Problem::clone);
    progress::report_on_stderr();
    let Done { printed, problems, warnings, verdict } = command(out, text, arguments);
    // A reader that has seen enough, such as `head`, changes nothing about the run.
    if let Err(error) = printed.and_then(|()| out.flush())
        && error.kind() != io::ErrorKind::BrokenPipe
    {
        eprintln!("error: cannot write the output: {error}");
        return ExitCode::from(2);
    }
    let (name, source) = (source::display_name(file), input.as_deref().ok());
    warnings.iter().for_each(|warning| diagnostic::warn(warning, &name, source));
    problems.iter().for_each(|problem| diagnostic::print(problem, &name, source));
    ExitCode::from(match problems.first() {
        None => verdict,
        Some(Problem { kind: ProblemKind::Failure, .. }) => 1,
        Some(Problem { kind: ProblemKind::Input, .. }) => 2,
    })
}

struct Done {
    printed: io::Result<()>,
    problems: Vec<Problem>,
    warnings: Vec<Warning>,
    /// The exit code if there is no problem.
    verdict: u8,
}

impl Done {
    fn new(printed: io::Result<()>, problems: Vec<Problem>) -> Self {
        Self { printed, problems, warnings: Vec::new(), verdict: 0 }
    }
}

fn run(out: &mut impl Write, source: Result<&str, Problem>, arguments: &RunArguments) -> Done {
    let options = RunOptions {
        collector: arguments.collector.clone(),
        seed: arguments.seed,
        check: arguments.check,
    };
    match source.and_then(|source| Run::start(source, &options)) {
        Ok(mut run) => {
            let printed = print_run(out, &mut run, arguments);
            Done { warnings: run.warnings(), ..Done::new(printed, run.problems()) }
        }
        Err(problem) if arguments.json => {
            Done::new(print_json(out, &State::refused(&problem)), vec![problem])
        }
        Err(problem) => Done::new(Ok(()), vec![problem]),
    }
}

fn run_comparison(
    out: &mut impl Write,
    source: Result<&str, Problem>,
    arguments: &CompareArguments,
) -> Done {
    let collectors = if arguments.collectors.is_empty() {
        &Vec::from_iter(CollectorType::named())
    } else {
        &arguments.collectors
    };
    match source.and_then(|source| compare(source, collectors, arguments.seed)) {
        Ok(rows) if arguments.json => {
            Done::new(print_json(out, &serde_json::json!({ "collectors": rows })), Vec::new())
        }
        Ok(rows) if arguments.csv => Done::new(comparison::print_csv(out, &rows), Vec::new()),
        Ok(rows) => Done::new(comparison::print(out, &rows), Vec::new()),
        Err(problem) => Done::new(Ok(()), vec![problem]),
    }
}

fn print_run(out: &mut impl Write, run: &mut Run, arguments: &RunArguments) -> io::Result<()> {
    let narrated = if arguments.steps { account::print_steps(out, run) } else { Ok(()) };
    run.finish();
    narrated?;
    if arguments.json { print_json(out, &report::state(run)) } else { account::print(out, run) }
}

fn print_json(out: &mut impl Write, value: &impl serde::Serialize) -> io::Result<()> {
    serde_json::to_writer_pretty(&mut *out, value)?;
    writeln!(out)
}
