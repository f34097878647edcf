//! MkDocs, which builds `examples/mkdocs`, in a virtual environment of its own.

use std::fs;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};

use super::apt;
use crate::project::Project;
use crate::shell;

const REQUIREMENTS: &str = "examples/mkdocs/requirements.txt";
const VENV: &str = "target/mkdocs";
/// A copy of the requirements that it was installed from.
const INSTALLED: &str = "target/mkdocs/requirements.txt";

/// `tests/browser/examples.spec.ts` looks for it in the same place.
pub fn mkdocs(project: &Project) -> Result<()> {
    let programs = project.path(VENV).join(if cfg!(windows) { "Scripts" } else { "bin" });
    let read = |file| fs::read(project.path(file)).ok();
    // An environment breaks when it is moved, or when its Python is upgraded.
    let runs = || shell::probe(project.command(programs.join("mkdocs")).arg("--version")).is_some();
    if read(INSTALLED) == read(REQUIREMENTS) && runs() {
        return Ok(());
    }
    let python = python(project)?;
    shell::announce(&format!("Installing MkDocs into {VENV}"));
    shell::run(project.command(python).args(["-m", "venv", "--clear", VENV]))?;
    let install = ["install", "--quiet", "--disable-pip-version-check", "-r", REQUIREMENTS];
    shell::run(project.command(programs.join("pip")).args(install))?;
    fs::copy(project.path(REQUIREMENTS), project.path(INSTALLED))
        .with_context(|| format!("cannot write {INSTALLED}"))?;
    Ok(())
}

fn python(project: &Project) -> Result<PathBuf> {
    // Debian's Python lacks `ensurepip` until python3-venv is installed.
    let fit = ["-c", "import ensurepip, sys; assert sys.version_info >= (3, 8)"];
    let find = || {
        let candidates = ["python3", "python", "/usr/bin/python3"].into_iter();
        let mut found = candidates.filter_map(|name| which::which(name).ok());
        found.find(|python| shell::probe(project.command(python).args(fit)).is_some())
    };
    const NEED: &str = "the MkDocs example needs Python 3.8 or later, with venv";
    if let Some(python) = find() {
        return Ok(python);
    }
    ensure!(apt::is_present(), NEED);
    apt::install(&["python3-venv"]).context(NEED)?;
    find().context(NEED)
}
