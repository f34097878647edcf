//! The `heapglass` command.

mod account;
mod diagnostic;
mod source;

use std::io::{self, BufWriter, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Args, Parser, Subcommand};
use heapglass_scenario::report::State;
use heapglass_scenario::{Problem, ProblemKind, Run, RunOptions};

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
}

#[derive(Args)]
struct RunArguments {
    /// A .heap file, or - for standard input
    file: PathBuf,
    /// Overrides the file's collector: dalvik, ms, cms, ss, gss, mc, cc, gencc or cmc
    #[arg(long, value_name = "NAME")]
    collector: Option<String>,
    /// Picks the schedule of each `gc race`
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Print the final state as JSON
    #[arg(long)]
    json: bool,
    /// Narrate every step as well
    #[arg(long, conflicts_with = "json")]
    steps: bool,
}

fn main() -> ExitCode {
    let Command::Run(arguments) = Cli::parse().command;
    let mut out = BufWriter::new(io::stdout().lock());
    let options = RunOptions { collector: arguments.collector.clone(), seed: arguments.seed };
    let (source, started) =
        match source::read(&arguments.file).and_then(|source| check(&options).map(|()| source)) {
            Ok(source) => {
                let run = Run::start(&source, &options);
                (Some(source), run)
            }
            Err(problem) => (None, Err(problem)),
        };
    let (printed, problems) = match started {
        Ok(mut run) => (print_run(&mut out, &mut run, &arguments), run.problems()),
        Err(problem) if arguments.json => {
            (print_json(&mut out, &State::refused(&problem)), vec![problem])
        }
        Err(problem) => (Ok(()), vec![problem]),
    };
    // A reader that has seen enough, such as `head`, changes nothing about the run.
    if let Err(error) = printed.and_then(|()| out.flush())
        && error.kind() != io::ErrorKind::BrokenPipe
    {
        eprintln!("error: cannot write the output: {error}");
        return ExitCode::from(2);
    }
    for problem in &problems {
        diagnostic::print(problem, &source::display_name(&arguments.file), source.as_deref());
    }
    ExitCode::from(match problems.first() {
        None => 0,
        Some(Problem { kind: ProblemKind::Failure, .. }) => 1,
        Some(Problem { kind: ProblemKind::Input, .. }) => 2,
    })
}

/// Apart from the scenario, so that a wrong option is not blamed on its first line.
fn check(options: &RunOptions) -> Result<(), Problem> {
    let Some(name) = &options.collector else { return Ok(()) };
    heapglass_scenario::collector_named(name)
        .map(drop)
        .map_err(|why| source::refusal(format!("--collector: {}", why.en)))
}

fn print_run(out: &mut impl Write, run: &mut Run, arguments: &RunArguments) -> io::Result<()> {
    let narrated = if arguments.steps { account::print_steps(out, run) } else { Ok(()) };
    run.finish();
    narrated?;
    if arguments.json { print_json(out, &run.state()) } else { account::print(out, &run.state()) }
}

fn print_json(out: &mut impl Write, state: &State) -> io::Result<()> {
    serde_json::to_writer_pretty(&mut *out, state)?;
    writeln!(out)
}
