//! `cargo xtask`: sets up, builds, serves and tests Heapglass. `docs/building.md` is the manual.

mod bench;
mod build;
mod checks;
mod licences;
mod project;
mod server;
mod setup;
mod shell;
mod wasm;

use std::process::ExitCode;

use anyhow::Result;
use clap::Parser;

use crate::checks::Check;
use crate::project::Project;
use crate::wasm::Flavour;

/// Builds, serves and tests Heapglass. Each command first installs the tools that it lacks.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Build the npm package (pkg/dist) and the static site (www/dist)
    #[command(alias = "package")]
    Build,
    /// Build only the engine: the wasm builds and their workers (pkg/wasm)
    Wasm {
        /// Only these builds
        #[arg(default_values = ["threaded", "unshared", "lean"])]
        flavours: Vec<Flavour>,
    },
    /// Build the site and serve it on loopback, with the headers that threads need
    Serve {
        /// Use exactly this port [default: 8080, or a free one if that is taken]
        #[arg(long)]
        port: Option<u16>,
        /// Serve what was built last
        #[arg(long)]
        no_build: bool,
    },
    /// Run every check but `install` and `tsan`, or those that are named. Try `quick`
    Test { checks: Vec<Check> },
    /// Time the collectors natively and in Chromium, in turn with Boehm GC, HotSpot and V8
    Bench {
        /// Only the workloads and ratios with this in their name
        only: Option<String>,
        #[arg(long, default_value_t = 5, value_parser = clap::value_parser!(u32).range(1..))]
        rounds: u32,
    },
    /// Check many more random programs than the tests do, on every collector
    Soak {
        #[arg(long, default_value_t = 1_000_000, value_parser = clap::value_parser!(u64).range(1..))]
        programs: u64,
    },
}

fn main() -> ExitCode {
    match perform(Task::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}

fn perform(task: Task) -> Result<()> {
    let project = Project::locate();
    match task {
        Task::Build => build::everything(&project),
        Task::Wasm { flavours } => build::engine(&project, &flavours),
        Task::Serve { port, no_build } => {
            if !no_build {
                build::everything(&project)?;
            }
            server::serve(&project.path("www/dist"), port)
        }
        Task::Test { checks } => checks::run(&project, &checks),
        Task::Bench { only, rounds } => bench::run(&project, only.as_deref(), rounds),
        Task::Soak { programs } => checks::soak(&project, programs),
    }
}
