//! The three wasm builds of `crates/wasm`, and how cargo is told to make them.

use std::fs;
use std::io::Write;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result};
use lzma_rust2::{LzmaOptions, LzmaWriter};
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

const LEAN_PROFILE: [(&str, &str); 3] = [
    ("CARGO_PROFILE_RELEASE_OPT_LEVEL", "z"),
    ("CARGO_PROFILE_RELEASE_LTO", "fat"),
    ("CARGO_PROFILE_RELEASE_CODEGEN_UNITS", "1"),
];

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Flavour {
    Threaded,
    /// For pages that are not cross-origin isolated.
    Unshared,
    /// For `<heap-glass>`: unshared, made for size, and without what only the playground asks.
    Lean,
}

impl Flavour {
    pub const ALL: [Self; 3] = [Self::Threaded, Self::Unshared, Self::Lean];

    pub fn name(self) -> &'static str {
        match self {
            Self::Threaded => "threaded",
            Self::Unshared => "unshared",
            Self::Lean => "lean",
        }
    }

    pub fn feature_args(self) -> &'static [&'static str] {
        match self {
            Self::Threaded => &["--features", "threads"],
            Self::Unshared => &["--features", "dumps"],
            Self::Lean => &[],
        }
    }

    /// Other flags would rebuild `std`, so each flavour has a folder, for build, lint and test alike.
    fn target_dir(self) -> String {
        format!("target/wasm-{}", self.name())
    }

    /// Makes every cargo that `command` starts build this flavour.
    pub fn configure(self, command: &mut Command, project: &Project, toolchain: &WasmToolchain) {
        let rustflags = match self {
            Self::Threaded => THREADED_FLAGS,
            Self::Unshared => &[],
            Self::Lean => configure_for_size(command, project, toolchain),
        };
        command
            .env("CARGO_TARGET_DIR", project.path(&self.target_dir()))
            .env("CARGO_BUILD_TARGET", TARGET)
            // This form outranks any RUSTFLAGS that the user keeps for native code.
            .env("CARGO_ENCODED_RUSTFLAGS", rustflags.join("\x1f"))
            // The `std` that ships has no atomics, and rebuilding it is an unstable cargo feature.
            .env("RUSTC_BOOTSTRAP", "1")
            .env("CARGO_UNSTABLE_BUILD_STD", "std,panic_abort");
        toolchain.select_for(command);
    }

    /// `cargo SUBCOMMAND` on `crates/wasm`, with no feature chosen yet.
    pub fn cargo(self, project: &Project, toolchain: &WasmToolchain, subcommand: &str) -> Command {
        let mut command = project.command(toolchain.cargo());
        self.configure(&mut command, project, toolchain);
        command.args([subcommand, "--release", "--package", "heapglass-wasm"]);
        command
    }

    /// Leaves the module and its JavaScript glue in `pkg/wasm/FLAVOUR`.
    pub fn build(self, project: &Project, toolchain: &WasmToolchain) -> Result<()> {
        let mut cargo = self.cargo(project, toolchain, "rustc");
        shell::run(cargo.args(self.feature_args()).args(["--crate-type", "cdylib"]))?;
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
            .with_context(|| format!("wasm-bindgen failed on {module}"))?;
        if self == Self::Lean { shrink(project, &project.path(&module), &out) } else { Ok(()) }
    }
}

/// Returns the flags for rustc. A panic becomes a bare trap, which needs no message.
fn configure_for_size(
    command: &mut Command,
    project: &Project,
    toolchain: &WasmToolchain,
) -> &'static [&'static str] {
    // The hot paths insist on inlining for the threaded build's sake.
    const NO_FORCED_INLINING: &str = "-Cllvm-args=-force-remove-attribute=alwaysinline";
    const FLAGS: &[&str] = &[NO_FORCED_INLINING, "-Zunstable-options", "-Cpanic=immediate-abort"];
    let mut rustc = project.command(toolchain.cargo().with_file_name("rustc"));
    rustc.env("RUSTC_BOOTSTRAP", "1").args(FLAGS).args(["--print", "cfg"]);
    // Older toolchains have the trap as a feature of `std`.
    let (flags, features) = match shell::probe(&mut rustc) {
        Some(_) => (FLAGS, "optimize_for_size"),
        None => (&[NO_FORCED_INLINING][..], "optimize_for_size,panic_immediate_abort"),
    };
    command.envs(LEAN_PROFILE).env("CARGO_UNSTABLE_BUILD_STD_FEATURES", features);
    flags
}

/// Makes `lean.lzma.wasm`, unless it is newer than `compiled`, from which it comes.
fn shrink(project: &Project, compiled: &Path, out: &Path) -> Result<()> {
    // Hosts and their caches know what to do with this ending.
    let (shrunk, packed) = (out.join("lean_opt.wasm"), out.join("lean.lzma.wasm"));
    let modified = |file: &Path| fs::metadata(file).and_then(|it| it.modified()).ok();
    if modified(&packed) > modified(compiled) {
        return Ok(());
    }
    let mut wasm_opt = project.node_tool("binaryen/bin/wasm-opt");
    // Inlined code is smaller, but packs worse. The lowest addresses are the far end of the stack.
    let passes = ["-Oz", "--skip-pass=inlining-optimizing", "--low-memory-unused"];
    wasm_opt.arg(out.join("lean_bg.wasm")).args(passes).arg("--output").arg(&shrunk);
    shell::run(&mut wasm_opt)?;
    Ok(fs::write(packed, pack(&fs::read(shrunk)?)?)?)
}

/// `pkg/src/engine/worker/unpack.ts` knows the file by these parameters.
fn pack(module: &[u8]) -> Result<Vec<u8>> {
    // Wasm's instructions have no alignment, so a byte's position tells nothing about it.
    let options = LzmaOptions {
        lc: 4,
        lp: 0,
        pb: 0,
        nice_len: LzmaOptions::NICE_LEN_MAX,
        dict_size: 2 << 20,
        ..LzmaOptions::with_preset(9)
    };
    let mut writer = LzmaWriter::new_use_header(Vec::new(), &options, Some(module.len() as u64))?;
    writer.write_all(module)?;
    Ok(writer.finish()?)
}
