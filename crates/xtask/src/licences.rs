//! The notices of the crates in the wasm files, which must travel with those files.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;
use std::process::Stdio;

use anyhow::{Context, Result};
use serde_json::Value;

use crate::project::Project;
use crate::shell;

/// Vite copies this folder into the package.
const FOLDER: &str = "pkg/wasm/notices";
const TARGET: &str = "wasm32-unknown-unknown";

pub fn write(project: &Project) -> Result<()> {
    let notices = notices(project)?;
    let folder = project.path(FOLDER);
    fs::create_dir_all(&folder)
        .and_then(|()| fs::write(folder.join("wasm-licences.txt"), notices))
        .with_context(|| format!("cannot write to {FOLDER}"))
}

fn notices(project: &Project) -> Result<String> {
    let cargo = |args: &[&str]| {
        let mut command = project.command("cargo");
        shell::probe(command.args(args).arg("--all-features").stderr(Stdio::inherit()))
            .with_context(|| format!("`cargo {}` failed", args.join(" ")))
    };
    let linked = ["--edges=normal,no-proc-macro", "--prefix=none", "--package=heapglass-wasm"];
    let tree = cargo(&[&["tree", "--target", TARGET], &linked[..]].concat())?;
    let linked: BTreeSet<_> = tree.lines().map(|line| line.trim_end_matches(" (*)")).collect();
    let metadata = cargo(&["metadata", "--format-version=1", "--filter-platform", TARGET])?;
    let metadata: Value = serde_json::from_str(&metadata)?;

    let mut notices = String::from(
        "The .wasm files contain Rust's standard library (MIT OR Apache-2.0) and these crates.\n\n",
    );
    let mut crates_by_text = BTreeMap::<String, Vec<&str>>::new();
    for package in metadata["packages"].as_array().context("cargo listed no packages")? {
        let field = |key| package[key].as_str().unwrap_or_default();
        // The line of one of our own crates also has a path, so it does not match.
        let title = format!("{} v{}", field("name"), field("version"));
        if linked.contains(title.as_str()) {
            notices += &format!("{title}: {}\n", field("license"));
            for text in licence_texts(&Path::new(field("manifest_path")).with_file_name(""))? {
                crates_by_text.entry(text).or_default().push(field("name"));
            }
        }
    }
    for (text, crates) in crates_by_text {
        notices += &format!("\n## {}\n\n{text}\n", crates.join(", "));
    }
    Ok(notices)
}

fn licence_texts(folder: &Path) -> Result<Vec<String>> {
    let mut texts = Vec::new();
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let name = entry.file_name().to_string_lossy().to_uppercase();
        let is_notice = ["LICEN", "COPYING", "NOTICE"].iter().any(|start| name.starts_with(start));
        if is_notice && entry.path().is_file() {
            texts.push(String::from_utf8_lossy(&fs::read(entry.path())?).trim().to_owned());
        }
    }
    Ok(texts)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_notices_cover_what_is_linked_and_nothing_else() {
        let notices = notices(&Project::locate()).unwrap();
        assert!(
            notices.contains("\nrayon v1.") && notices.contains("Permission is hereby granted")
        );
        for absent in ["\nheapglass", "\nclap", "\nserde_derive"] {
            assert!(!notices.contains(absent), "{absent}");
        }
    }
}
