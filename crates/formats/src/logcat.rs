//! What a runtime logs about its heap, and the message of an `OutOfMemoryError`.
//!
//! This file and `notice` write it. `decode` and `read` turn a real log into a [`Log`], from which
//! come its `findings` and its `csv`.

mod csv;
mod decode;
mod event;
mod findings;
mod notice;
mod read;

use std::fmt;

pub use decode::{MAX_LOG_BYTES, NotALog, decode};
pub use event::{Event, EventKind, Field, Log, OomReason, Origin, Process, Unreadable};
pub use findings::{Evidence, FRAME_US, Finding, FindingKind};
pub use notice::Notice;

/// A dialect is one runtime's spelling of the log.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    Dalvik,
    Art44,
    Art7,
    /// From 14 QPR2.
    Art14,
}

/// Durations are in nanoseconds.
#[derive(Clone, Debug)]
pub struct GcLine<'a> {
    pub dialect: Dialect,
    /// The cause is spelt as in Android 7: `Alloc`, `Background`, `Explicit`.
    pub cause: &'a str,
    /// For Dalvik, the name of the `GcSpec`.
    pub collector: &'a str,
    pub freed_objects: i64,
    pub freed_bytes: i64,
    pub freed_large_objects: i64,
    pub freed_large_bytes: i64,
    pub allocated: u64,
    pub total: u64,
    pub pauses: &'a [u64],
    pub duration: u64,
}

impl fmt::Display for GcLine<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let (cause, separator) = match (self.dialect, self.cause) {
            (Dialect::Dalvik, _) => return self.write_as_dalvik(f),
            (Dialect::Art44, "Alloc") => ("GcCauseForAlloc".into(), ", "),
            (Dialect::Art44, cause) => (format!("GcCause{cause}"), ", "),
            (_, cause) => (cause.into(), ","),
        };
        let size = |bytes| pretty_size(bytes, self.dialect);
        let duration = |nanos: &u64| pretty_duration(nanos / 1000 * 1000, self.dialect);
        let freed = match self.dialect {
            Dialect::Art14 => format!("{} AllocSpace bytes", size(self.freed_bytes)),
            _ => format!("{}({}) AllocSpace objects", self.freed_objects, size(self.freed_bytes)),
        };
        write!(
            f,
            "{cause} {} GC freed {freed}, {}({}) LOS objects, {}% free, {}/{}, paused {} total {}",
            self.collector,
            self.freed_large_objects,
            size(self.freed_large_bytes),
            self.total.saturating_sub(self.allocated) * 100 / self.total.max(1),
            size(self.allocated as i64),
            size(self.total as i64),
            self.pauses.iter().map(duration).collect::<Vec<_>>().join(separator),
            duration(&self.duration),
        )
    }
}

impl GcLine<'_> {
    fn write_as_dalvik(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let milliseconds = |nanos: &u64| format!("{}ms", nanos / 1_000_000);
        write!(
            f,
            "{} freed {}K, {}% free {}K/{}K, paused {}, total {}",
            self.collector,
            if (1..1024).contains(&self.freed_bytes) {
                "<1".into()
            } else {
                (self.freed_bytes / 1024).to_string()
            },
            100 - self.allocated * 100 / self.total.max(1),
            self.allocated / 1024,
            self.total / 1024,
            self.pauses.iter().map(milliseconds).collect::<Vec<_>>().join("+"),
            milliseconds(&self.duration),
        )
    }
}

/// There were enough bytes free, but not in one piece.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fragmentation {
    Bytes {
        largest: u64,
    },
    /// RosAlloc's.
    Pages {
        required: u64,
        for_a_run: bool,
        largest: u64,
    },
    /// These three are Android 14's.
    Regions {
        largest: u64,
        free_regions: u64,
    },
    MallocSpace {
        largest: u64,
        in_use: u64,
        capacity: u64,
    },
    /// It would fit, but under 1% of the heap is free.
    AllButFull,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct OomMessage {
    pub dialect: Dialect,
    pub requested: u64,
    pub free_bytes: u64,
    pub allocated: u64,
    pub target_footprint: u64,
    pub growth_limit: u64,
    pub fragmentation: Option<Fragmentation>,
}

impl fmt::Display for OomMessage {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Self { dialect, requested, free_bytes, target_footprint, growth_limit, .. } = *self;
        if dialect == Dialect::Dalvik {
            // Its error has no message.
            return Ok(());
        }
        write!(f, "Failed to allocate a {requested} byte allocation with {free_bytes} free bytes")?;
        if dialect != Dialect::Art44 {
            write!(
                f,
                " and {} until OOM",
                pretty_size(growth_limit.saturating_sub(self.allocated) as i64, dialect)
            )?;
        }
        if dialect == Dialect::Art14 {
            write!(f, ", target footprint {target_footprint}, growth limit {growth_limit}")?;
        }
        let Some(fragmentation) = self.fragmentation else { return Ok(()) };
        const FAILED: &str = "; failed due to fragmentation (";
        const LARGEST: &str = "largest possible contiguous allocation";
        match fragmentation {
            Fragmentation::Bytes { largest } => write!(f, "{FAILED}{LARGEST} {largest} bytes)"),
            Fragmentation::Regions { largest, free_regions } => write!(
                f,
                "{FAILED}{LARGEST} {largest} bytes). Number of 256KB sized free regions are: {free_regions}. Likely cause: \
                 (1) Too much memory in use, and (2) many threads or many larger objects of the wrong kind"
            ),
            Fragmentation::MallocSpace { largest, in_use, capacity } => write!(
                f,
                "; failed due to malloc_space fragmentation ({LARGEST} {largest} bytes, space in use {in_use} bytes, capacity = {capacity})"
            ),
            Fragmentation::AllButFull => {
                write!(f, "; giving up on allocation because <1% of heap free after GC.")
            }
            Fragmentation::Pages { required, for_a_run, largest } => {
                // The misspelling is Android's.
                let purpose = if for_a_run { " for a new buffer" } else { "" };
                write!(
                    f,
                    "{FAILED}required continguous free {required} bytes{purpose} where largest contiguous free {largest} bytes)"
                )
            }
        }
    }
}

/// Rounds down, and changes unit later than one would think: 1 MiB is `1024KB`.
pub fn pretty_size(bytes: i64, dialect: Dialect) -> String {
    let [kilo, mega, giga] = if dialect == Dialect::Art14 { [10; 3] } else { [3, 2, 1] };
    let units = [(giga, 30, "GB"), (mega, 20, "MB"), (kilo, 10, "KB")];
    let (_, shift, name) = units
        .into_iter()
        .find(|(from, shift, _)| bytes.abs() >= from << shift)
        .unwrap_or((0, 0, "B"));
    format!("{}{name}", bytes / (1 << shift))
}

pub fn pretty_duration(nanos: u64, dialect: Dialect) -> String {
    let units = [(9, "s"), (6, "ms"), (3, "us"), (0, "ns")];
    let Some((digits, name)) = units.into_iter().find(|&(digits, _)| nanos >= 10u64.pow(digits))
    else {
        return "0".into();
    };
    let (whole, rest) = (nanos / 10u64.pow(digits), nanos % 10u64.pow(digits));
    if rest == 0 {
        return format!("{whole}{name}");
    }
    let fraction = format!("{rest:0width$}", width = digits as usize);
    match dialect {
        Dialect::Art44 => format!("{whole}.{}{name}", fraction.trim_end_matches("000")),
        _ => format!("{whole}.{}{name}", &fraction[..3]),
    }
}

#[cfg(test)]
mod tests {
    use super::Dialect::*;
    use super::*;

    #[test]
    fn sizes_change_unit_late() {
        let sizes = [3071, 3072, 1 << 20, 2 << 20, 1 << 30, -24].map(|it| pretty_size(it, Art7));
        assert_eq!(sizes, ["3071B", "3KB", "1024KB", "2MB", "1GB", "-24B"]);
        assert_eq!(
            [10_239, 10_240, 10 << 20].map(|it| pretty_size(it, Art14)),
            ["10239B", "10KB", "10MB"]
        );
    }

    #[test]
    fn only_android_7_cuts_the_fraction() {
        let both = |nanos| [Art44, Art7].map(|dialect| pretty_duration(nanos, dialect));
        assert_eq!(both(0), ["0", "0"]);
        assert_eq!(both(52_000), ["52us", "52us"]);
        assert_eq!(both(1_500_000), ["1.500ms", "1.500ms"]);
        assert_eq!(both(1_234_567_000), ["1.234567s", "1.234s"]);
    }

    #[test]
    fn a_gc_line_in_each_dialect() {
        let line = |dialect| GcLine {
            dialect,
            cause: "Alloc",
            collector: "mark sweep",
            freed_objects: 3,
            freed_bytes: 96,
            freed_large_objects: 1,
            freed_large_bytes: 12288,
            allocated: 3 << 20,
            total: 4 << 20,
            pauses: &[1_500_999, 52_000],
            duration: 25_000_000,
        };
        let rest =
            "mark sweep GC freed 3(96B) AllocSpace objects, 1(12KB) LOS objects, 25% free, 3MB/4MB";
        assert_eq!(
            line(Art44).to_string(),
            format!("GcCauseForAlloc {rest}, paused 1.500ms, 52us total 25ms")
        );
        assert_eq!(line(Art7).to_string(), format!("Alloc {rest}, paused 1.500ms,52us total 25ms"));
        let modern = "Alloc mark sweep GC freed 96B AllocSpace bytes, 1(12KB) LOS objects, 25% free, 3072KB/4096KB";
        assert_eq!(line(Art14).to_string(), format!("{modern}, paused 1.500ms,52us total 25ms"));
        let dalvik = GcLine { collector: "GC_CONCURRENT", ..line(Dalvik) };
        assert_eq!(
            dalvik.to_string(),
            "GC_CONCURRENT freed <1K, 25% free 3072K/4096K, paused 1ms+0ms, total 25ms"
        );
    }
}
