//! What a log holds, once it has been read.

use serde::Serialize;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum EventKind {
    #[default]
    Gc,
    Blocked,
    Oom,
    Grow,
    Clamp,
    ClearSoft,
}

impl EventKind {
    pub fn name(self) -> &'static str {
        match self {
            Self::Gc => "gc",
            Self::Blocked => "blocked",
            Self::Oom => "oom",
            Self::Grow => "grow",
            Self::Clamp => "clamp",
            Self::ClearSoft => "clear_soft",
        }
    }
}

/// What the runtime said. These keys are public, and each appears only if the line has its value.
/// A moving collector can free a negative amount, so all are signed.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
pub struct Event {
    pub kind: EventKind,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cause: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub collector: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub freed_objects: Option<i64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub freed_bytes: Option<i64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub los_freed_objects: Option<i64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub los_freed_bytes: Option<i64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub percent_free: Option<i64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub used_bytes: Option<i64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub footprint_bytes: Option<i64>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub pauses_us: Vec<i64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub total_us: Option<i64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub blocked_us: Option<i64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub requested_bytes: Option<i64>,
    #[serde(skip)]
    pub oom: Option<OomReason>,
}

/// What an `OutOfMemoryError` ran out of, as far as its message tells.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum OomReason {
    HeapFull,
    /// The request is a tenth of the heap's limit or more.
    HugeRequest,
    Fragmented,
    /// ART blames fragmentation, but names a free block that would have done.
    NotFragmented,
    Thread,
    /// Before Android 3, pixels and direct buffers had a budget of their own.
    External,
    Unstated,
}

impl Event {
    pub fn of(kind: EventKind) -> Self {
        Self { kind, ..Self::default() }
    }

    /// Spells the cause as Android 7 does, whichever runtime wrote the line.
    pub fn plain_cause(&self) -> Option<&str> {
        let printed = self.cause.as_deref()?;
        Some(match printed.strip_prefix("GcCause").unwrap_or(printed) {
            "ForAlloc" | "GC_FOR_ALLOC" | "GC_FOR_MALLOC" | "GC_BEFORE_OOM" => "Alloc",
            "GC_CONCURRENT" => "Background",
            "GC_EXPLICIT" => "Explicit",
            "ForNativeAlloc" => "NativeAlloc",
            other => other,
        })
    }

    /// It left the old objects alone, garbage or not.
    pub fn is_young(&self) -> bool {
        let collector = self.collector.as_deref().unwrap_or("");
        collector.split(' ').any(|word| matches!(word, "sticky" | "young" | "bps"))
    }

    /// The longest time for which all threads stood still. Early Dalvik stopped them throughout.
    pub fn longest_pause_us(&self) -> Option<i64> {
        let whole = self.total_us.filter(|_| self.used_bytes.is_none());
        self.pauses_us.iter().copied().max().or(whole)
    }
}

/// Where and when an event was logged.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
pub struct Origin {
    /// From 1.
    pub line: usize,
    /// An index into `Log::processes`.
    pub process: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tid: Option<u32>,
    /// The time is kept as it was printed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub time: Option<String>,
    /// Since the earliest event of the log.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub elapsed_us: Option<i64>,
    /// Free of control characters.
    pub text: String,
    /// The byte of `text` at which the runtime's own words begin.
    #[serde(skip)]
    pub message_start: usize,
}

/// One life of one process: a pid that is used again is another.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
pub struct Process {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub pid: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    /// Indexes into `Log::events`: by time if `is_timed`, and otherwise by line.
    #[serde(skip)]
    pub events: Vec<usize>,
    /// Every cycle has a time.
    #[serde(skip)]
    pub is_timed: bool,
}

/// A line that looks like GC, but could not be read.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct Unreadable {
    pub line: usize,
    pub text: String,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
pub struct Log {
    /// All of them, related or not.
    pub lines: usize,
    pub processes: Vec<Process>,
    pub events: Vec<Event>,
    /// One for each event.
    pub origins: Vec<Origin>,
    pub unreadable: Vec<Unreadable>,
    /// The time of day from which `elapsed_us` counts.
    #[serde(skip)]
    pub start_us: i64,
}

impl Log {
    pub fn is_on_main_thread(&self, event: usize) -> bool {
        let origin = &self.origins[event];
        origin.tid.is_some() && origin.tid == self.processes[origin.process].pid
    }

    /// How long one of the app's threads waited for the collector, pauses apart. The runtime's own
    /// threads wait for each other too, which nobody feels.
    pub fn wait_us(&self, index: usize) -> Option<i64> {
        let event = &self.events[index];
        let allocates = matches!(event.plain_cause(), Some("Alloc" | "NativeAllocBlocking"));
        let is_felt = allocates || self.is_on_main_thread(index);
        match event.kind {
            // The thread that logs a cycle is the one that ran it.
            EventKind::Gc if is_felt => event.total_us,
            EventKind::Blocked if is_felt || event.cause.is_none() => event.blocked_us,
            _ => None,
        }
    }
}

/// A part of a message that can be explained.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Field {
    Cause,
    Collector,
    Freed,
    LargeFreed,
    PercentFree,
    Heap,
    External,
    Pauses,
    Total,
    /// The words that say what kind of line it is.
    Headline,
    BlockedOn,
    Waited,
    Requested,
    OldFootprint,
    NewFootprint,
    FreeBytes,
    UntilOom,
    TargetFootprint,
    GrowthLimit,
    /// What an `OutOfMemoryError` says besides its figures.
    Reason,
    VmSize,
}
