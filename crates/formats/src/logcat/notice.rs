//! Whole lines, with their priority and tag.

use super::Dialect::{self, Art7, Art14, Art44, Dalvik};
use super::{OomMessage, pretty_duration, pretty_size};

/// Sizes are in bytes, and durations in nanoseconds.
#[derive(Clone, Copy, Debug)]
pub enum Notice<'a> {
    Gc(&'a str),
    WaitingForBlockingGc {
        cause: &'a str,
    },
    /// For an allocation.
    StartingBlockingGc,
    Blocked {
        cause: &'a str,
        on: &'a str,
        waited: u64,
    },
    GrowHeap {
        to: u64,
        requested: u64,
    },
    ClampHeap {
        from: u64,
        to: u64,
    },
    ForcingSoftCollection {
        requested: u64,
    },
    Throwing {
        message: &'a OomMessage,
        vm_size: u64,
    },
}

impl Notice<'_> {
    /// `None` where that runtime says nothing.
    pub fn line(self, dialect: Dialect) -> Option<String> {
        let (size, duration) = (
            |bytes: u64| pretty_size(bytes as i64, dialect),
            |nanos| pretty_duration(nanos, dialect),
        );
        Some(match (self, dialect) {
            (Self::Gc(line), Dalvik) => format!("D/dalvikvm: {line}"),
            (Self::Gc(line), _) => format!("I/art: {line}"),
            (Self::WaitingForBlockingGc { cause }, Art7 | Art14) => {
                format!("I/art: Waiting for a blocking GC {cause}")
            }
            (Self::StartingBlockingGc, Art7 | Art14) => {
                "I/art: Starting a blocking GC Alloc".into()
            }
            (Self::Blocked { waited, .. }, Dalvik) => {
                format!("D/dalvikvm: WAIT_FOR_CONCURRENT_GC blocked {}ms", waited / 1_000_000)
            }
            (Self::Blocked { waited, .. }, Art44) => {
                format!("I/art: WaitForConcurrentGcToComplete blocked for {}", duration(waited))
            }
            (Self::Blocked { cause, waited, .. }, Art7) => {
                format!(
                    "I/art: WaitForGcToComplete blocked for {} for cause {cause}",
                    duration(waited)
                )
            }
            (Self::Blocked { cause, on, waited }, Art14) => {
                format!(
                    "I/art: WaitForGcToComplete blocked {cause} on {on} for {}",
                    duration(waited)
                )
            }
            (Self::GrowHeap { to, requested }, Dalvik) => {
                let (whole, thousandths) = (to >> 20, (to >> 10) % 1024 * 1000 / 1024);
                format!(
                    "I/dalvikvm-heap: Grow heap (frag case) to {whole}.{thousandths:03}MB for {requested}-byte allocation"
                )
            }
            (Self::ClampHeap { from, to }, Art7 | Art14) => {
                format!("I/art: Clamp target GC heap from {} to {}", size(from), size(to))
            }
            (Self::ForcingSoftCollection { requested }, Dalvik) => {
                format!(
                    "I/dalvikvm-heap: Forcing collection of SoftReferences for {requested}-byte allocation"
                )
            }
            (Self::ForcingSoftCollection { requested }, Art7 | Art14) => {
                format!(
                    "I/art: Forcing collection of SoftReferences for {} allocation",
                    size(requested)
                )
            }
            (Self::Throwing { message, .. }, Dalvik) => format!(
                "E/dalvikvm-heap: Out of memory on a {}-byte allocation.",
                message.requested
            ),
            (Self::Throwing { message, vm_size }, Art14) => {
                format!(
                    "W/art: Throwing OutOfMemoryError \"{message}\" (VmSize {} kB)",
                    vm_size / 1024
                )
            }
            (Self::Throwing { message, .. }, _) => {
                format!("W/art: Throwing OutOfMemoryError \"{message}\"")
            }
            _ => return None,
        })
    }
}
