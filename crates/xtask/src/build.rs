//! The two stages of a build. The second includes the first.

use std::thread;

use anyhow::Result;

use crate::project::Project;
use crate::setup::{self, WasmToolchain};
use crate::wasm::Flavour;
use crate::{licences, shell};

const VITE: &str = "vite/bin/vite.js";
pub const TSC: &str = "typescript/bin/tsc";

/// `pkg/wasm`: for each flavour, the wasm module and the worker script that runs it.
pub fn engine(project: &Project, flavours: &[Flavour]) -> Result<()> {
    setup::node_modules(project)?;
    let toolchain = WasmToolchain::ensure(project)?;
    let build = |flavour: &Flavour| {
        shell::announce(&format!("Building the {} engine", flavour.name()));
        flavour.build(project, &toolchain)?;
        let config = "pkg/vite.worker.config.ts";
        let args = ["build", "--config", config, "--mode", flavour.name()];
        shell::run(project.node_tool(VITE).args(args))
    };
    // Side by side, since each spends much of its time on one core.
    thread::scope(|scope| {
        let builds = Vec::from_iter(flavours.iter().map(|it| scope.spawn(|| build(it))));
        builds.into_iter().try_for_each(|it| it.join().expect("a build panicked"))
    })?;
    licences::write(project)
}

/// `www/dist`, and `pkg/dist` with a copy of it.
pub fn everything(project: &Project) -> Result<()> {
    engine(project, &Flavour::ALL)?;
    shell::announce("Building the package");
    shell::run(project.node_tool(VITE).args(["build", "pkg"]))?;
    shell::run(project.node_tool(TSC).args(["--project", "pkg/tsconfig.types.json"]))?;
    shell::run(project.node_tool(VITE).args(["build", "--config", "pkg/vite.bin.config.ts"]))?;
    shell::announce("Building the site");
    shell::run(project.node_tool(VITE).args(["build", "www"]))?;
    shell::run(project.command("node").arg("pkg/scripts/stage.js"))
}
