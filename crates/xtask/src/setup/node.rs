//! Node and the npm packages.

use std::fs;

use anyhow::{Context, Result, ensure};

use crate::project::Project;
use crate::shell;

/// A copy of the lock file that `node_modules` was installed from.
const INSTALLED_LOCK: &str = "node_modules/.heapglass-lock.json";

pub fn node_modules(project: &Project) -> Result<()> {
    let version = shell::probe(project.command("node").arg("--version"))
        .context("Node is missing; install version 20.19 or later")?;
    ensure!(is_supported(&version), "Node {version} is too old; Vite needs 20.19, 22.12 or later");
    if is_installed(project) {
        return Ok(());
    }
    shell::announce("Installing the npm packages");
    // On Windows it is `npm.cmd`, which `Command` does not find by itself.
    let npm = which::which("npm").context("npm is missing; it comes with Node")?;
    shell::run(project.command(npm).args(["ci", "--include=dev", "--no-audit", "--no-fund"]))?;
    fs::copy(project.path("package-lock.json"), project.path(INSTALLED_LOCK))
        .with_context(|| format!("cannot write {INSTALLED_LOCK}"))?;
    Ok(())
}

fn is_installed(project: &Project) -> bool {
    let read = |file| fs::read(project.path(file)).ok();
    read(INSTALLED_LOCK).is_some_and(|installed| Some(installed) == read("package-lock.json"))
}

fn is_supported(version: &str) -> bool {
    let mut numbers = version.trim_start_matches('v').split('.').map(|part| part.parse::<u32>());
    let (Some(Ok(major)), Some(Ok(minor))) = (numbers.next(), numbers.next()) else { return false };
    (major == 20 && minor >= 19) || (major, minor) >= (22, 12)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn node_versions_are_compared_as_numbers() {
        for version in ["v20.19.0", "v20.100.1", "v22.12.0", "v24.0.0"] {
            assert!(is_supported(version), "{version}");
        }
        for version in ["v18.20.4", "v20.9.0", "v21.7.3", "v22.2.0", ""] {
            assert!(!is_supported(version), "{version}");
        }
    }

    #[test]
    fn a_changed_lock_file_calls_for_a_new_install() {
        let folder = tempfile::tempdir().unwrap();
        let project = Project::at(folder.path());
        fs::write(project.path("package-lock.json"), "first").unwrap();
        assert!(!is_installed(&project));

        fs::create_dir(project.path("node_modules")).unwrap();
        fs::write(project.path(INSTALLED_LOCK), "first").unwrap();
        assert!(is_installed(&project));

        fs::write(project.path("package-lock.json"), "second").unwrap();
        assert!(!is_installed(&project));
    }
}
