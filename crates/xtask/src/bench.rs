//! Builds what `tests/benchmarks/collectors` measures, and runs that.

use std::env;

use anyhow::Result;

use crate::project::Project;
use crate::{build, setup, shell};

pub fn run(project: &Project, only: Option<&str>, rounds: u32) -> Result<()> {
    let chromium = setup::chromium()?;
    build::everything(project)?;
    shell::run(project.command("cargo").args(["build", "--release", "--package", "heapglass"]))?;
    let mut playwright = project.node_tool("@playwright/test/cli.js");
    playwright
        .env("HEAPGLASS_CHROMIUM", chromium)
        .env("HEAPGLASS_XTASK", env::current_exe()?)
        .env("HEAPGLASS_BENCH_ONLY", only.unwrap_or_default())
        .env("HEAPGLASS_BENCH_ROUNDS", rounds.to_string())
        .args(["test", "--config", "tests/benchmarks", "collectors/report"]);
    shell::run(&mut playwright)
}
