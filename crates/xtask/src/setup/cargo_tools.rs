//! Test tools that cargo compiles. They go to `target/tools`, so the user's own stay as they are.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};

use crate::project::Project;
use crate::shell;

struct Tool {
    package: &'static str,
    version: &'static str,
    /// All lie in one folder. The first is asked for the version.
    programs: &'static [&'static str],
    install_args: &'static [&'static str],
}

const WASM_PACK: Tool = Tool {
    package: "wasm-pack",
    version: "0.15.1",
    programs: &["wasm-pack"],
    install_args: &["--locked"],
};

const WASM_BINDGEN: Tool = Tool {
    package: "wasm-bindgen-cli",
    version: "0.2.130",
    programs: &["wasm-bindgen", "wasm-bindgen-test-runner"],
    // The default feature is TLS, of no use on loopback. `--locked` fails on webpki-roots 1.0.11.
    install_args: &["--no-default-features"],
};

pub fn wasm_pack(project: &Project) -> Result<PathBuf> {
    let program = WASM_PACK.ensure(project)?;
    if program.starts_with(project.path("target/tools")) {
        // The version is pinned, and an empty stamp turns off wasm-pack's online search for updates.
        fs::write(program.with_extension("stamp"), "").context("cannot write to target/tools")?;
    }
    Ok(program)
}

/// The folder that holds `wasm-bindgen` and its test runner.
pub fn wasm_test_runner(project: &Project) -> Result<PathBuf> {
    let mut folder = WASM_BINDGEN.ensure(project)?;
    folder.pop();
    Ok(folder)
}

impl Tool {
    fn ensure(&self, project: &Project) -> Result<PathBuf> {
        if let Some(program) = self.find(project) {
            return Ok(program);
        }
        let Self { package, version, .. } = self;
        shell::announce(&format!("Installing {package} {version} into target/tools"));
        let mut cargo = project.command("cargo");
        // Optimising these tools takes longer than it would ever save.
        cargo.env("CARGO_PROFILE_DEV_DEBUG", "false").env("CARGO_INCREMENTAL", "0");
        cargo.args(["install", "--debug", "--force", package, "--version", version]);
        cargo.args(["--root", "target/tools", "--target-dir", "target/tools/build"]);
        cargo.args(self.install_args);
        cargo.args(self.programs.iter().flat_map(|program| ["--bin", program]));
        // With the folder on PATH, cargo does not advise the user to put it there.
        shell::run(cargo.env("PATH", shell::path_with(&[&project.path("target/tools/bin")])?))?;
        self.find(project).with_context(|| format!("{package} was installed but does not run"))
    }

    fn find(&self, project: &Project) -> Option<PathBuf> {
        let ours = which::which(project.path("target/tools/bin").join(self.programs[0]));
        [ours, which::which(self.programs[0])].into_iter().flatten().find(|path| self.is_at(path))
    }

    fn is_at(&self, program: &Path) -> bool {
        let banner = shell::probe(Command::new(program).arg("--version")).unwrap_or_default();
        banner.split_whitespace().nth(1) == Some(self.version)
            && self.programs.iter().all(|name| which::which(program.with_file_name(name)).is_ok())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_test_runner_has_the_version_of_the_locked_wasm_bindgen() {
        let lock = fs::read_to_string(Project::locate().path("Cargo.lock")).unwrap();
        let version = lock.lines().skip_while(|line| *line != r#"name = "wasm-bindgen""#).nth(1);
        assert_eq!(version.unwrap(), format!(r#"version = "{}""#, WASM_BINDGEN.version));
    }
}
