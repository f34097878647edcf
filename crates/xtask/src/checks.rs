//! The checks of `cargo xtask test`.

use std::path::PathBuf;
use std::process::{Child, Stdio};
use std::time::Instant;
use std::{env, fs};

use anyhow::{Context, Result, ensure};
use clap::ValueEnum;

use crate::project::Project;
use crate::setup::{self, WasmToolchain};
use crate::wasm::Flavour;
use crate::{build, shell};

/// In the order they run: the quick ones first.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd, ValueEnum)]
pub enum Check {
    /// rustfmt
    Fmt,
    /// Biome's formatter and linter
    Biome,
    /// TypeScript in strict mode
    Tsc,
    /// Vitest on the TypeScript that needs no browser
    Unit,
    /// Clippy on the native code, tests included
    Clippy,
    /// The native tests
    Native,
    /// loom's models of the atomics and locks that threads meet on
    Loom,
    /// Clippy on the wasm builds, tests included
    ClippyWasm,
    /// wasm-pack test in headless Chrome, on shared memory
    Wasm,
    /// Playwright on the built package and site
    Browser,
    /// A smoke test of the built site in Firefox
    Firefox,
    /// npm and cargo installs from this repository's git URL. Cold builds, so run only when named
    Install,
    /// The threaded stress under ThreadSanitizer. It rebuilds `std`, so run only when named
    Tsan,
    /// All from fmt to native, for a quick look at a change
    Quick,
}

/// Pages, Node and service workers each have globals of their own.
const TS_PROJECTS: [&str; 3] = [".", "tsconfig.node.json", "www/hosting/service-worker"];

const DENY_WARNINGS: [&str; 4] = ["--all-targets", "--", "--deny", "warnings"];

/// Runs all of `named`, or every usual check if it is empty, whether or not some fail.
pub fn run(project: &Project, named: &[Check]) -> Result<()> {
    let mut summary = Vec::new();
    let (mut failed, mut errors) = (Vec::new(), Vec::new());
    let checks = selection(named);
    let mut head_start = HeadStart::if_worthwhile(project, &checks);
    for check in checks {
        let name = check.name();
        shell::announce(&format!("Check: {name}"));
        let started = Instant::now();
        if check.runs_wasm() {
            drop(head_start.take());
        }
        let result = check.perform(project);
        let verdict = if result.is_ok() { "ok" } else { "FAILED" };
        summary.push(format!("{name:<12} {verdict:<6} {:>4} s", started.elapsed().as_secs()));
        if let Err(error) = result {
            eprintln!("error: {error:#}");
            errors.push(format!("{name}: {error:#}"));
            failed.push(name);
        }
    }
    shell::announce("Summary");
    // The errors are repeated, since a CI log may keep only its end.
    eprintln!("{}", [errors, summary].concat().join("\n"));
    ensure!(failed.is_empty(), "some checks failed; repeat: cargo xtask test {}", failed.join(" "));
    Ok(())
}

pub fn soak(project: &Project, programs: u64) -> Result<()> {
    let mut cargo = project.command("cargo");
    cargo
        .env("SOAK_PROGRAMS", programs.to_string())
        .args(["test", "--release", "--package", "heapglass-scenario", "--test", "scenario"])
        .args(["random_programs", "--", "--nocapture"]);
    shell::run(&mut cargo)
}

fn selection(named: &[Check]) -> Vec<Check> {
    let all = Check::value_variants().iter().copied();
    let is_wanted = |&check: &Check| match check {
        Check::Quick => false,
        Check::Install | Check::Tsan => named.contains(&check),
        _ => {
            named.is_empty()
                || named.contains(&check)
                || named.contains(&Check::Quick) && check <= Check::Native
        }
    };
    all.filter(is_wanted).collect()
}

/// The wasm builds, made beside the native checks, which often leave a core idle. It is silent,
/// because the check that needs them builds again and shows any error. Dropping it waits.
struct HeadStart(Child);

impl HeadStart {
    fn if_worthwhile(project: &Project, checks: &[Check]) -> Option<Self> {
        if !(checks.contains(&Check::Native) && checks.contains(&Check::Browser)) {
            return None;
        }
        // Here, so that two processes never install at once.
        setup::node_modules(project).and_then(|()| WasmToolchain::ensure(project)).ok()?;
        let mut xtask = project.command(env::current_exe().ok()?);
        xtask.arg("wasm").stdout(Stdio::null()).stderr(Stdio::null()).spawn().ok().map(Self)
    }
}

impl Drop for HeadStart {
    fn drop(&mut self) {
        let _ = self.0.wait();
    }
}

impl Check {
    fn runs_wasm(self) -> bool {
        matches!(self, Self::Wasm | Self::Browser | Self::Firefox)
    }

    fn name(self) -> String {
        self.to_possible_value().expect("no check is hidden").get_name().to_owned()
    }

    fn perform(self, project: &Project) -> Result<()> {
        match self {
            Self::Fmt => {
                setup::rustfmt(project)?;
                shell::run(project.command("cargo").args(["fmt", "--all", "--check"]))
            }
            Self::Biome => {
                setup::node_modules(project)?;
                let mut biome = project.node_tool("@biomejs/biome/bin/biome");
                shell::run(biome.args(["check", "--error-on-warnings"]))
            }
            Self::Tsc => {
                setup::node_modules(project)?;
                TS_PROJECTS.into_iter().try_for_each(|config| {
                    shell::run(project.node_tool(build::TSC).args(["--project", config]))
                })
            }
            Self::Clippy => {
                setup::clippy(project)?;
                let mut cargo = project.command("cargo");
                shell::run(cargo.args(["clippy", "--workspace"]).args(DENY_WARNINGS))
            }
            Self::Unit => {
                setup::node_modules(project)?;
                build_command(project)?;
                shell::run(project.node_tool("vitest/vitest.mjs").arg("run"))
            }
            Self::Native => native_tests(project),
            Self::Loom => loom_models(project),
            Self::ClippyWasm => {
                let toolchain = WasmToolchain::ensure(project)?;
                toolchain.ensure_clippy(project)?;
                // Only features select a flavour's source, so one `std` does for linting all.
                Flavour::ALL.into_iter().try_for_each(|flavour| {
                    let mut cargo = Flavour::Threaded.cargo(project, &toolchain, "clippy");
                    shell::run(cargo.args(flavour.feature_args()).args(DENY_WARNINGS))
                })
            }
            Self::Wasm => wasm_tests(project),
            Self::Browser => browser_tests(project),
            Self::Firefox => firefox_test(project),
            Self::Install => {
                shell::run(project.command("node").args(["--test", "tests/install/from-source.js"]))
            }
            Self::Tsan => stress_under_thread_sanitizer(project),
            Self::Quick => unreachable!("it stands for other checks"),
        }
    }
}

fn native_tests(project: &Project) -> Result<()> {
    // With the folder and profile of the `cargo xtask` alias, its dependencies are already built.
    let xtask = ["test", "--package", "xtask", "--profile", "dev", "--target-dir", "target/xtask"];
    let product = ["test", "--workspace", "--exclude", "xtask", "--no-fail-fast"];
    let xtask_result = shell::run(project.command("cargo").args(xtask));
    let mut cargo = project.command("cargo");
    cargo.args(product);
    // The tests that read real logs and dumps show as ignored where those are missing.
    let shared =
        env::var_os("HEAPGLASS_SHARED").map_or_else(|| project.path("../shared"), PathBuf::from);
    if shared.join("hprof").exists() {
        cargo.args(["--", "--include-ignored"]);
    }
    shell::run(&mut cargo).and(xtask_result)
}

/// Tests in TypeScript compare with the native command. This profile shares the native tests' build.
fn build_command(project: &Project) -> Result<()> {
    shell::run(project.command("cargo").args([
        "build",
        "--package",
        "heapglass",
        "--profile",
        "test",
    ]))
}

fn loom_models(project: &Project) -> Result<()> {
    let mut cargo = project.command("cargo");
    // A folder of its own, since other flags would make cargo rebuild everything in the usual one.
    cargo.env("RUSTFLAGS", "--cfg loom").args(["test", "--target-dir", "target/loom", "--lib"]);
    for package in ["heapglass-heap", "heapglass-gc", "heapglass-runtime"] {
        cargo.args(["--package", package]);
    }
    shell::run(cargo.args(["--no-fail-fast", "loom_models"]))
}

fn stress_under_thread_sanitizer(project: &Project) -> Result<()> {
    // The sanitizer has to see the locks of `std`, whose source the wasm toolchain has.
    let toolchain = WasmToolchain::ensure(project)?;
    let mut rustc = project.command(toolchain.cargo().with_file_name("rustc"));
    let host =
        shell::probe(rustc.args(["--print", "host-tuple"])).context("rustc names no host")?;
    let mut cargo = project.command(toolchain.cargo());
    toolchain.select_for(&mut cargo);
    cargo
        .env("RUSTC_BOOTSTRAP", "1")
        .env("CARGO_ENCODED_RUSTFLAGS", "-Zsanitizer=thread")
        .env("CARGO_PROFILE_RELEASE_DEBUG", "line-tables-only")
        .env("TSAN_OPTIONS", "halt_on_error=1")
        .args(["test", "--release", "-Zbuild-std", "--target", &host])
        .args(["--target-dir", "target/tsan", "--package", "heapglass-scenario"])
        .args(["--test", "scenario", "--", "threads::"]);
    shell::run(&mut cargo)
}

fn wasm_tests(project: &Project) -> Result<()> {
    let mut toolchain = WasmToolchain::ensure(project)?;
    // The driver comes first, since installing it brings the browser that it matches.
    let chromedriver = setup::chromedriver()?;
    let chromium = setup::chromium()?;
    let wasm_pack = setup::wasm_pack(project)?;
    toolchain.add_to_path(&setup::wasm_test_runner(project)?)?;

    let capabilities = project.path("target/webdriver.json");
    let options = serde_json::json!({ "goog:chromeOptions": {
        "binary": chromium,
        "args": [
            "--disable-gpu",
            "--disable-quic",
            "--no-first-run",
            "--disable-background-networking",
            "--disable-component-update",
            "--disable-sync",
        ],
    }});
    fs::write(&capabilities, options.to_string())
        .with_context(|| format!("cannot write {}", capabilities.display()))?;

    let mut command = project.command(wasm_pack);
    Flavour::Threaded.configure(&mut command, project, &toolchain);
    command
        .env("WASM_BINDGEN_TEST_WEBDRIVER_JSON", capabilities)
        // Seconds for one test file. The default of 20 is too few on a busy machine.
        .env("WASM_BINDGEN_TEST_TIMEOUT", "300")
        .args(["test", "--headless", "--chrome", "--release", "--mode", "no-install"])
        .arg("--chromedriver")
        .arg(chromedriver)
        .arg("crates/wasm")
        .args(Flavour::Threaded.feature_args());
    shell::run(&mut command)
}

fn browser_tests(project: &Project) -> Result<()> {
    let chromium = setup::chromium_for_many_tests()?;
    setup::mkdocs(project)?;
    build::everything(project)?;
    build_command(project)?;
    let mut playwright = project.node_tool("@playwright/test/cli.js");
    playwright.env("HEAPGLASS_CHROMIUM", chromium).env("HEAPGLASS_XTASK", env::current_exe()?);
    shell::run(playwright.arg("test")).with_context(|| {
        fs::read_to_string(project.path("test-results/failures.txt")).unwrap_or_default()
    })
}

fn firefox_test(project: &Project) -> Result<()> {
    let firefox = setup::firefox()?;
    build::everything(project)?;
    let mut node = project.command("node");
    node.env("HEAPGLASS_FIREFOX", firefox).env("HEAPGLASS_XTASK", env::current_exe()?);
    shell::run(node.args(["--test", "tests/firefox/smoke.js"]))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_name_means_every_check_but_the_cold_builds() {
        assert_eq!(
            [selection(&[]), selection(&[Check::Install, Check::Tsan]), vec![Check::Quick]]
                .concat(),
            Check::value_variants()
        );
    }

    #[test]
    fn quick_ends_with_the_native_tests() {
        use Check::*;
        assert_eq!(selection(&[Quick, Loom]), [Fmt, Biome, Tsc, Unit, Clippy, Native, Loom]);
    }

    #[test]
    fn named_checks_run_once_each_and_the_quick_ones_first() {
        let named = [Check::Browser, Check::Fmt, Check::Browser];
        assert_eq!(selection(&named), [Check::Fmt, Check::Browser]);
    }
}
