//! Tells whoever waits for a long run how far it has come.

use std::io::{self, Write};
use std::time::{Duration, Instant};

const FIRST_REPORT: Duration = Duration::from_millis(1500);
const LONGEST_SILENCE: Duration = Duration::from_secs(10);

/// Whole lines, which are as good in a log as on a terminal, and further apart as time goes on.
pub fn report_on_stderr() {
    let (start, mut due) = (Instant::now(), FIRST_REPORT);
    heapglass_scenario::progress::listen(move |progress| {
        let elapsed = start.elapsed();
        if elapsed >= due {
            due = elapsed + elapsed.min(LONGEST_SILENCE);
            let sentence = progress.sentence().en;
            // There is nowhere left to report a failure to write this.
            let _ = writeln!(io::stderr(), "Still running. {sentence} Ctrl-C stops it.");
        }
    });
}
