//! Rust's components, and a toolchain that can rebuild `std` for wasm.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, bail};

use super::apt;
use crate::project::Project;
use crate::shell;

const DEBIAN_BIN: &str = "/usr/bin";
const DEBIAN_RUST: &[&str] =
    &["rustc-web", "cargo-web", "rust-web-src", "rust-web-clippy", "lld-22"];
/// Debian's Rust comes without `rust-lld`.
const DEBIAN_LINKER: &str = "wasm-ld-22";

/// The user's own toolchain if it has the source of `std` or can get it, else Debian's.
pub struct WasmToolchain {
    /// The folder of its `cargo` and `rustc`.
    bin: PathBuf,
    /// `None` is the toolchain's own `rust-lld`.
    linker: Option<PathBuf>,
    search_path: OsString,
}

impl WasmToolchain {
    pub fn ensure(project: &Project) -> Result<Self> {
        let own = || Self::inspect(project, &which::which("rustc").ok()?);
        let debian = || Self::inspect(project, &Path::new(DEBIAN_BIN).join("rustc"));
        if let Some(toolchain) = own().or_else(debian) {
            return Ok(toolchain);
        }
        if add_component(project, "rust-src")
            && let Some(toolchain) = own()
        {
            return Ok(toolchain);
        }
        if !apt::is_present() {
            bail!("wasm threads need the source of std. Run:\n\n  rustup component add rust-src");
        }
        apt::install(DEBIAN_RUST)
            .context("without `rustup component add rust-src`, wasm needs Debian's Rust")?;
        debian().context("Debian's Rust is installed, but lacks the source of std or a wasm linker")
    }

    fn inspect(project: &Project, rustc: &Path) -> Option<Self> {
        let ask = |what| shell::probe(project.command(rustc).args(["--print", what]));
        let sysroot = PathBuf::from(ask("sysroot")?);
        if !sysroot.join("lib/rustlib/src/rust/library/std").is_dir() {
            return None;
        }
        let own_linker = Path::new(&ask("target-libdir")?).with_file_name("bin").join("rust-lld");
        let linker = match which::which(own_linker) {
            Ok(_) => None,
            Err(_) => Some(which::which(DEBIAN_LINKER).or_else(|_| which::which("wasm-ld")).ok()?),
        };
        let bin = rustc.parent()?.to_owned();
        which::which(bin.join("cargo")).ok()?;
        Some(Self { search_path: shell::path_with(&[&bin]).ok()?, bin, linker })
    }

    pub fn cargo(&self) -> PathBuf {
        self.bin.join("cargo")
    }

    pub fn add_to_path(&mut self, folder: &Path) -> Result<()> {
        self.search_path = shell::path_with(&[folder, &self.bin])?;
        Ok(())
    }

    /// Makes `command` and its children use this toolchain.
    pub fn select_for(&self, command: &mut Command) {
        command.env("PATH", &self.search_path);
        // These name the toolchain that runs xtask, which may be another.
        command.env_remove("CARGO").env_remove("RUSTC").env_remove("RUSTDOC");
        if let Some(linker) = &self.linker {
            command.env("CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER", linker);
        }
    }

    pub fn ensure_clippy(&self, project: &Project) -> Result<()> {
        if self.bin == Path::new(DEBIAN_BIN) && apt::is_present() {
            let present = self.bin.join("cargo-clippy").is_file();
            return if present { Ok(()) } else { apt::install(&["rust-web-clippy"]) };
        }
        clippy(project)
    }
}

pub fn rustfmt(project: &Project) -> Result<()> {
    ensure_subcommand(project, "fmt", "rustfmt", "rustfmt-web")
}

pub fn clippy(project: &Project) -> Result<()> {
    ensure_subcommand(project, "clippy", "clippy", "rust-web-clippy")
}

fn ensure_subcommand(project: &Project, name: &str, component: &str, debian: &str) -> Result<()> {
    let works = || shell::probe(project.command("cargo").args([name, "--version"])).is_some();
    if works() {
        return Ok(());
    }
    // Debian's package would not be found behind rustup's launcher of the same name.
    if !add_component(project, component) && !uses_rustup() && apt::is_present() {
        apt::install(&[debian])?;
    }
    if !works() {
        bail!("`cargo {name}` is missing. Run:\n\n  rustup component add {component}");
    }
    Ok(())
}

fn uses_rustup() -> bool {
    which::which("rustup").is_ok()
}

/// Whether rustup is there and added it.
fn add_component(project: &Project, component: &str) -> bool {
    uses_rustup() && {
        shell::announce(&format!("Adding {component} with rustup"));
        shell::run(project.command("rustup").args(["component", "add", component])).is_ok()
    }
}
