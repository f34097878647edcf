//! Chromium and its WebDriver, which only the tests need.

use std::env;
use std::path::PathBuf;

use anyhow::{Context, Result};

use super::apt;

struct Program {
    /// The environment variable that overrides the search.
    setting: &'static str,
    /// Names on `PATH`, or full paths.
    candidates: &'static [&'static str],
    /// The line that installs it where there is no apt.
    advice: &'static str,
}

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
    advice: "npx @puppeteer/browsers install chrome@stable",
};

const CHROMEDRIVER: Program = Program {
    setting: "CHROMEDRIVER",
    candidates: &["chromedriver"],
    advice: "npx @puppeteer/browsers install chromedriver@stable",
};

pub fn chromium() -> Result<PathBuf> {
    CHROMIUM.ensure()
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
            // Together, since their versions must match.
            apt::install(&["chromium", "chromium-driver"])?;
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
