//! Where things lie in the checkout.

use std::env;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::Command;

pub struct Project {
    root: PathBuf,
}

impl Project {
    pub fn locate() -> Self {
        // The value at run time stays right when the checkout has moved since xtask was compiled.
        let manifest_dir = env::var_os("CARGO_MANIFEST_DIR")
            .map_or_else(|| env!("CARGO_MANIFEST_DIR").into(), PathBuf::from);
        let root = manifest_dir.ancestors().nth(2).expect("xtask lies in crates/xtask");
        Self::at(root)
    }

    pub fn at(root: &Path) -> Self {
        Self { root: root.to_owned() }
    }

    /// `relative` uses `/` on every system.
    pub fn path(&self, relative: &str) -> PathBuf {
        relative.split('/').fold(self.root.clone(), |path, part| path.join(part))
    }

    /// A command that runs at the top of the checkout.
    pub fn command(&self, program: impl AsRef<OsStr>) -> Command {
        let mut command = Command::new(program);
        command.current_dir(&self.root);
        command
    }

    /// Runs a tool from `node_modules` by its script, since the launchers in `.bin` differ by system.
    pub fn node_tool(&self, script: &str) -> Command {
        let mut command = self.command("node");
        command.arg(self.path("node_modules").join(script));
        command
    }
}
