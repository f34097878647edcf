//! The two wasm builds of `crates/wasm`, and how cargo is told to make them.

use std::fs;
use std::process::Command;

use anyhow::{Context, Result};
use wasm_bindgen_cli_support::Bindgen;

use crate::project::Project;
use crate::setup::WasmToolchain;
use crate::shell;

const TARGET: &str = "wasm32-unknown-unknown";

const THREADED_FLAGS: &[&str] = &[
    "-Ctarget-feature=+atomics,+bulk-memory,+simd128",
    "-Clink-arg=--shared-memory",
    "-Clink-arg=--import-memory",
    "-Clink-arg=--max-memory=1073741824",
    "-Clink-arg=--export=__wasm_init_tls",
    "-Clink-arg=--export=__tls_size",
    "-Clink-arg=--export=__tls_align",
    "-Clink-arg=--export=__tls_base",
];

#[derive(Clone, Copy)]
pub enum Flavour {
    Threaded,
    /// For pages that are not cross-origin isolated.
    Unshared,
}

impl Flavour {
    pub const ALL: [Self; 2] = [Self::Threaded, Self::Unshared];

    pub fn name(self) -> &'static str {
        match self {
            Self::Threaded => "threaded",
            Self::Unshared => "unshared",
        }
    }

    pub fn feature_args(self) -> &'static [&'static str] {
        match self {
            Self::Threaded => &["--features", "threads"],
            Self::Unshared => &["--features", "dumps"],
        }
    }

    fn rustflags(self) -> &'static [&'static str] {
        match self {
            Self::Threaded => THREADED_FLAGS,
            Self::Unshared => &[],
        }
    }

    /// Other flags would rebuild `std`, so each flavour has a folder, for build, lint and test alike.
    fn target_dir(self) -> String {
        format!("target/wasm-{}", self.name())
    }

    /// Makes every cargo that `command` starts build this flavour.
    pub fn configure(self, command: &mut Command, project: &Project, toolchain: &WasmToolchain) {
        command
            .env("CARGO_TARGET_DIR", project.path(&self.target_dir()))
            .env("CARGO_BUILD_TARGET", TARGET)
            // This form outranks any RUSTFLAGS that the user keeps for native code.
            .env("CARGO_ENCODED_RUSTFLAGS", self.rustflags().join("\x1f"))
            // The `std` that ships has no atomics, and rebuilding it is an unstable cargo feature.
            .env("RUSTC_BOOTSTRAP", "1")
            .env("CARGO_UNSTABLE_BUILD_STD", "std,panic_abort");
        toolchain.select_for(command);
    }

    /// `cargo SUBCOMMAND` on `crates/wasm`.
    pub fn cargo(self, project: &Project, toolchain: &WasmToolchain, subcommand: &str) -> Command {
        let mut command = project.command(toolchain.cargo());
        self.configure(&mut command, project, toolchain);
        command.args([subcommand, "--release", "--package", "heapglass-wasm"]);
        command.args(self.feature_args());
        command
    }

    /// Leaves the module and its JavaScript glue in `pkg/wasm/FLAVOUR`.
    pub fn build(self, project: &Project, toolchain: &WasmToolchain) -> Result<()> {
        shell::run(&mut self.cargo(project, toolchain, "build"))?;
        let module = format!("{}/{TARGET}/release/heapglass_wasm.wasm", self.target_dir());
        let out = project.path("pkg/wasm").join(self.name());
        fs::create_dir_all(&out).with_context(|| format!("cannot create {}", out.display()))?;
        Bindgen::new()
            .input_path(project.path(&module))
            .web(true)?
            .out_name(self.name())
            .omit_default_module_path(true)
            .remove_name_section(true)
            .generate(&out)
            .with_context(|| format!("wasm-bindgen failed on {module}"))
    }
}
