//! Chromium, its WebDriver and Firefox, which only the tests need.

use std::env;
use std::path::PathBuf;

use anyhow::{Context, Result};

use super::apt;

struct Program {
    /// The environment variable that overrides the search.
    setting: &'static str,
    /// Names on `PATH`, or full paths.
    candidates: &'static [&'static str],
    packages: &'static [&'static str],
    /// The line that installs it where there is no apt.
    advice: &'static str,
}

/// Together, since their versions must match.
const CHROMIUM_PACKAGES: &[&str] = &["chromium", "chromium-driver", HEADLESS_SHELL];
const HEADLESS_SHELL: &str = "chromium-headless-shell";

const CHROMIUM: Program = Program {
    setting: "HEAPGLASS_CHROMIUM",
    candidates: &[
        "chromium",
        "chromium-browser",
        "google-chrome",
        "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
        "/Applications/Chromium.app/Contents/MacOS/Chromium",
        r"C:\Program Files\Google\Chrome\Application\chrome.exe",
    ],
    packages: CHROMIUM_PACKAGES,
    advice: "npx @puppeteer/browsers install chrome@stable",
};

const CHROMEDRIVER: Program = Program {
    setting: "CHROMEDRIVER",
    candidates: &["chromedriver"],
    packages: CHROMIUM_PACKAGES,
    advice: "npx @puppeteer/browsers install chromedriver@stable",
};

const FIREFOX: Program = Program {
    setting: "HEAPGLASS_FIREFOX",
    candidates: &[
        "firefox-esr",
        "firefox",
        "/Applications/Firefox.app/Contents/MacOS/firefox",
        r"C:\Program Files\Mozilla Firefox\firefox.exe",
    ],
    packages: &["firefox-esr"],
    advice: "npx @puppeteer/browsers install firefox@stable",
};

pub fn firefox() -> Result<PathBuf> {
    FIREFOX.ensure()
}

pub fn chromium() -> Result<PathBuf> {
    CHROMIUM.ensure()
}

/// The headless shell, where there is one: it builds no browser window for each test.
pub fn chromium_for_many_tests() -> Result<PathBuf> {
    let whole = chromium()?;
    let shell = which::which(HEADLESS_SHELL).ok();
    Ok(shell.filter(|_| env::var_os(CHROMIUM.setting).is_none()).unwrap_or(whole))
}

pub fn chromedriver() -> Result<PathBuf> {
    CHROMEDRIVER.ensure()
}

impl Program {
    fn ensure(&self) -> Result<PathBuf> {
        let Self { setting, advice, .. } = self;
        if let Some(chosen) = env::var_os(setting) {
            return which::which(&chosen).with_context(|| {
                format!("{setting} is {}, which is not a program", chosen.display())
            });
        }
        if self.find().is_none() && apt::is_present() {
            apt::install(self.packages)?;
        }
        self.find().with_context(|| {
            let name = self.candidates[0];
            format!("{name} is missing. Run this, and set {setting} to the path it prints:\n\n  {advice}")
        })
    }

    fn find(&self) -> Option<PathBuf> {
        self.candidates.iter().find_map(|candidate| which::which(candidate).ok())
    }
}
