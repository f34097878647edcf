//! Why the runtime did what it did, with the numbers; and what logcat would have shown.

use std::collections::VecDeque;

use serde::Serialize;
use ts_rs::TS;

/// Of each; older ones are forgotten.
const KEPT: usize = 1000;

/// One rung of the allocation ladder.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, TS)]
#[serde(rename_all = "kebab-case")]
pub enum Rung {
    Wait,
    Sticky,
    Partial,
    Full,
    Grow,
    ClearSoft,
    Compact,
    /// A large object gives up on its own space.
    NormalSpace,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum NativeAction {
    RequestCycle,
    Block,
}

/// Sizes are in bytes. These are keys of `heapglass run --json`: add, but never change.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(tag = "kind", rename_all = "kebab-case")]
pub enum Decision {
    ConcurrentStart {
        allocated: u64,
        threshold: u64,
        next_type: &'static str,
    },
    /// The numbers are those after the rung, when the allocation was tried again.
    Ladder {
        rung: Rung,
        requested: u64,
        allocated: u64,
        footprint: u64,
        growth_limit: u64,
        succeeded: bool,
    },
    OutOfMemory {
        requested: u64,
        allocated: u64,
        growth_limit: u64,
    },
    Resize {
        allocated: u64,
        target_utilization: f64,
        min_free: u64,
        max_free: u64,
        multiplier: f64,
        old_footprint: u64,
        footprint: u64,
        concurrent_start: Option<u64>,
        next_type: &'static str,
    },
    /// In Android 14, `pressure` is the weighted sum of Java and native bytes.
    Native {
        native_bytes: u64,
        pressure: u64,
        threshold: u64,
        action: NativeAction,
    },
    ExplicitGcIgnored,
    Trim {
        released: u64,
    },
    FinalizerTimeout {
        type_index: u32,
        seconds: u64,
    },
}

#[derive(Clone, Debug, PartialEq, Serialize, TS)]
// Programs have been written against this open type, so it stays one.
#[ts(
    rename = "Decision",
    type = "{ kind: string; after_cycles: number; [key: string]: string | number | boolean | null }"
)]
pub struct Entry {
    /// How many cycles had finished by then.
    pub after_cycles: u64,
    #[serde(flatten)]
    pub decision: Decision,
}

#[derive(Clone, Debug, Default)]
pub struct Journal {
    pub decisions: VecDeque<Entry>,
    /// Each line has the form `I/art: …`.
    pub logcat: VecDeque<String>,
    /// The same without tags, and with the cycles that Android finds too quick to mention.
    pub verbose: VecDeque<String>,
    pub(crate) cycles: u64,
}

fn push<T>(queue: &mut VecDeque<T>, item: T) {
    if queue.len() == KEPT {
        queue.pop_front();
    }
    queue.push_back(item);
}

impl Journal {
    pub(crate) fn decide(&mut self, decision: Decision) {
        push(&mut self.decisions, Entry { after_cycles: self.cycles, decision });
    }

    pub(crate) fn log_verbosely(&mut self, message: &str) {
        push(&mut self.verbose, message.into());
    }

    pub(crate) fn log(&mut self, line: String) {
        push(&mut self.logcat, line);
    }
}
