//! The line that ART logs after a collection, and the message of an `OutOfMemoryError`.

use std::fmt;

/// Whose spelling to use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    Art44,
    Art7,
}

/// Durations are in nanoseconds.
#[derive(Clone, Debug)]
pub struct GcLine<'a> {
    pub dialect: Dialect,
    /// As Android 7 spells it: `Alloc`, `Background`, `Explicit`.
    pub cause: &'a str,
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
            (Dialect::Art44, "Alloc") => ("GcCauseForAlloc".into(), ", "),
            (Dialect::Art44, cause) => (format!("GcCause{cause}"), ", "),
            (Dialect::Art7, cause) => (cause.into(), ","),
        };
        let duration = |nanos: &u64| pretty_duration(nanos / 1000 * 1000, self.dialect);
        let percent_free = self.total.saturating_sub(self.allocated) * 100 / self.total.max(1);
        write!(
            f,
            "{cause} {} GC freed {}({}) AllocSpace objects, {}({}) LOS objects, \
             {percent_free}% free, {}/{}, paused {} total {}",
            self.collector,
            self.freed_objects,
            pretty_size(self.freed_bytes),
            self.freed_large_objects,
            pretty_size(self.freed_large_bytes),
            pretty_size(self.allocated as i64),
            pretty_size(self.total as i64),
            self.pauses.iter().map(duration).collect::<Vec<_>>().join(separator),
            duration(&self.duration),
        )
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct OomMessage {
    pub dialect: Dialect,
    pub requested: u64,
    pub free_bytes: u64,
    pub until_oom: u64,
    /// Set when there were enough bytes free, but not in one piece.
    pub largest_contiguous: Option<u64>,
}

impl fmt::Display for OomMessage {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Self { requested, free_bytes, .. } = self;
        write!(f, "Failed to allocate a {requested} byte allocation with {free_bytes} free bytes")?;
        if self.dialect == Dialect::Art7 {
            write!(f, " and {} until OOM", pretty_size(self.until_oom as i64))?;
        }
        match self.largest_contiguous {
            Some(bytes) => write!(
                f,
                "; failed due to fragmentation (largest possible contiguous allocation {bytes} bytes)"
            ),
            None => Ok(()),
        }
    }
}

/// Rounds down, and changes unit later than one would think: 1 MiB is `1024KB`.
pub fn pretty_size(bytes: i64) -> String {
    let (unit, name) = match bytes.unsigned_abs() {
        ..3072 => (1, "B"),
        3072..0x20_0000 => (1 << 10, "KB"),
        0x20_0000..0x4000_0000 => (1 << 20, "MB"),
        _ => (1 << 30, "GB"),
    };
    format!("{}{name}", bytes / unit)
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
        Dialect::Art7 => format!("{whole}.{}{name}", &fraction[..3]),
    }
}

#[cfg(test)]
mod tests {
    use super::{Dialect::*, *};

    #[test]
    fn sizes_change_unit_late() {
        let sizes = [3071, 3072, 1 << 20, 2 << 20, 1 << 30, -24].map(pretty_size);
        assert_eq!(sizes, ["3071B", "3KB", "1024KB", "2MB", "1GB", "-24B"]);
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
    }
}
