//! Runs other programs, with their output passed through.

use std::env;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};

pub fn announce(step: &str) {
    eprintln!("\n==> {step}");
}

pub fn run(command: &mut Command) -> Result<()> {
    let line = command_line(command);
    let status = command.status().with_context(|| format!("cannot start `{line}`"))?;
    ensure!(status.success(), "`{line}` failed ({status})");
    Ok(())
}

/// What a command prints, or `None` if it is missing or fails.
pub fn probe(command: &mut Command) -> Option<String> {
    let output = command.stdin(Stdio::null()).output().ok()?;
    output.status.success().then(|| String::from_utf8_lossy(&output.stdout).trim().to_owned())
}

/// The value of `PATH` with `folders` in front.
pub fn path_with(folders: &[&Path]) -> Result<OsString> {
    let inherited = env::var_os("PATH").unwrap_or_default();
    let all = folders.iter().map(PathBuf::from).chain(env::split_paths(&inherited));
    env::join_paths(all).context("a tool's folder cannot be put on PATH")
}

fn command_line(command: &Command) -> String {
    let words = [command.get_program()].into_iter().chain(command.get_args());
    words.map(|word| word.to_string_lossy()).collect::<Vec<_>>().join(" ")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_missing_program_is_named() {
        let error = run(Command::new("no-such-program").arg("--flag")).unwrap_err();
        assert_eq!(error.to_string(), "cannot start `no-such-program --flag`");
    }

    #[test]
    fn a_probe_gives_output_only_on_success() {
        let version = probe(Command::new(env!("CARGO")).arg("--version"));
        assert!(version.unwrap().starts_with("cargo 1."));
        assert_eq!(probe(Command::new(env!("CARGO")).arg("--no-such-flag")), None);
    }
}
