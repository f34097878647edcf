//! Debian's packages.

use std::process::Command;

use anyhow::{Result, bail};

use crate::shell;

/// Debian's Rust conflicts with its other Rust packages, which must not be removed unasked.
const INSTALL: [&str; 4] = ["install", "-y", "--no-remove", "--no-install-recommends"];

pub fn is_present() -> bool {
    which::which("apt-get").is_ok()
}

/// Installs as root. Anyone else gets the line to run, as the error: xtask never calls sudo.
pub fn install(packages: &[&str]) -> Result<()> {
    let names = packages.join(" ");
    if shell::probe(Command::new("id").arg("-u")).as_deref() != Some("0") {
        bail!("installing {names} needs root. Run this, then try again:\n\n  {}", line(packages));
    }
    shell::announce(&format!("Installing Debian's {names}"));
    // One unreachable source fails the update, though the others may have what is needed.
    if let Err(error) = shell::run(Command::new("apt-get").arg("update")) {
        eprintln!("warning: {error:#}");
    }
    let mut apt_get = Command::new("apt-get");
    shell::run(apt_get.env("DEBIAN_FRONTEND", "noninteractive").args(INSTALL).args(packages))
}

fn line(packages: &[&str]) -> String {
    format!("sudo apt-get update && sudo apt-get {} {}", INSTALL.join(" "), packages.join(" "))
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_advice_is_one_line_that_can_be_pasted() {
        assert_eq!(
            super::line(&["chromium", "chromium-driver"]),
            "sudo apt-get update && \
             sudo apt-get install -y --no-remove --no-install-recommends chromium chromium-driver"
        );
    }
}
