//! The three stages of a build. Each includes the ones before it.

use anyhow::Result;

use crate::project::Project;
use crate::setup::{self, WasmToolchain};
use crate::shell;
use crate::wasm::Flavour;

const VITE: &str = "vite/bin/vite.js";
pub const TSC: &str = "typescript/bin/tsc";

/// `pkg/wasm`: for each flavour, the wasm module and the worker script that runs it.
pub fn engine(project: &Project) -> Result<()> {
    setup::node_modules(project)?;
    let toolchain = WasmToolchain::ensure(project)?;
    for flavour in Flavour::ALL {
        shell::announce(&format!("Building the {} engine", flavour.name()));
        flavour.build(project, &toolchain)?;
        let config = "pkg/vite.worker.config.ts";
        let args = ["build", "--config", config, "--mode", flavour.name()];
        shell::run(project.node_tool(VITE).args(args))?;
    }
    Ok(())
}

/// `pkg/dist`.
pub fn package(project: &Project) -> Result<()> {
    engine(project)?;
    shell::announce("Building the package");
    shell::run(project.node_tool(VITE).args(["build", "pkg"]))?;
    shell::run(project.node_tool(TSC).args(["--project", "pkg/tsconfig.types.json"]))
}

/// `pkg/dist` and `www/dist`.
pub fn everything(project: &Project) -> Result<()> {
    package(project)?;
    shell::announce("Building the site");
    shell::run(project.node_tool(VITE).args(["build", "www"]))
}
