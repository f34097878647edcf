//! Whatever the writer is given reads back as the same figures, less what printing rounds away.

use fastrand::Rng;
use heapglass_formats::logcat::{
    Dialect, Event, EventKind, Fragmentation, GcLine, Notice, OomMessage,
};

use crate::*;

const DIALECTS: [Dialect; 4] = [Dialect::Dalvik, Dialect::Art44, Dialect::Art7, Dialect::Art14];

/// Of every order of magnitude.
fn figure(random: &mut Rng) -> u64 {
    let bits = random.u32(..34);
    random.u64(..1 << bits)
}

/// What is left of a size once it is printed.
fn size(bytes: i64, dialect: Dialect) -> Option<i64> {
    let steps = match dialect {
        Dialect::Dalvik => [i64::MAX, i64::MAX, 0],
        Dialect::Art14 => [10 << 30, 10 << 20, 10 << 10],
        _ => [1 << 30, 2 << 20, 3 << 10],
    };
    let unit = steps
        .iter()
        .zip([1 << 30, 1 << 20, 1 << 10])
        .find(|it| bytes.abs() >= *it.0)
        .map_or(1, |it| it.1);
    Some(bytes / unit * unit)
}

fn micros(nanos: u64, dialect: Dialect) -> i64 {
    let is_coarse =
        dialect == Dialect::Dalvik || dialect != Dialect::Art44 && nanos >= 1_000_000_000;
    (if is_coarse { nanos / 1_000_000 * 1000 } else { nanos / 1000 }) as i64
}

#[track_caller]
fn assert_reads(notice: Notice, dialect: Dialect, expected: Event) {
    if let Some(line) = notice.line(dialect) {
        assert_eq!(event(&line), serde_json::to_value(expected).unwrap(), "{line}");
    }
}

#[test]
fn cycles() {
    let random = &mut Rng::with_seed(1);
    for dialect in DIALECTS.repeat(2000) {
        let (is_dalvik, allocated) = (dialect == Dialect::Dalvik, figure(random));
        let pauses: Vec<_> =
            (0..random.usize(usize::from(is_dalvik)..4)).map(|_| figure(random)).collect();
        let sign = if random.u8(..8) == 0 { -1 } else { 1 };
        let line = GcLine {
            dialect,
            cause: "Explicit",
            collector: if is_dalvik {
                "GC_EXPLICIT"
            } else {
                "generational marksweep + semispace bps"
            },
            freed_objects: sign * figure(random) as i64,
            freed_bytes: sign * figure(random) as i64,
            freed_large_objects: figure(random) as i64,
            freed_large_bytes: figure(random) as i64,
            allocated,
            total: allocated + 1 + figure(random),
            pauses: &pauses,
            duration: figure(random),
        };
        let cause = ["GC_EXPLICIT", "GcCauseExplicit", "Explicit", "Explicit"][dialect as usize];
        let is_counted = matches!(dialect, Dialect::Art44 | Dialect::Art7);
        let free = if is_dalvik {
            100 - allocated * 100 / line.total
        } else {
            (line.total - allocated) * 100 / line.total
        };
        let expected = Event {
            cause: Some(cause.into()),
            collector: (!is_dalvik).then(|| line.collector.into()),
            freed_objects: is_counted.then_some(line.freed_objects),
            freed_bytes: size(line.freed_bytes, dialect)
                .filter(|_| !(is_dalvik && (1..1024).contains(&line.freed_bytes))),
            los_freed_objects: (!is_dalvik).then_some(line.freed_large_objects),
            los_freed_bytes: size(line.freed_large_bytes, dialect).filter(|_| !is_dalvik),
            percent_free: Some(free as i64),
            used_bytes: size(allocated as i64, dialect),
            footprint_bytes: size(line.total as i64, dialect),
            pauses_us: pauses.iter().map(|&it| micros(it, dialect)).collect(),
            total_us: Some(micros(line.duration, dialect)),
            ..Event::of(EventKind::Gc)
        };
        assert_reads(Notice::Gc(&line.to_string()), dialect, expected);
    }
}

#[test]
fn notices() {
    let random = &mut Rng::with_seed(2);
    for dialect in DIALECTS.repeat(500) {
        let (a, b, is_dalvik) = (figure(random), figure(random), dialect == Dialect::Dalvik);
        let blocked = Event { cause: Some("Alloc".into()), ..Event::of(EventKind::Blocked) };
        assert_reads(Notice::StartingBlockingGc, dialect, blocked.clone());
        assert_reads(Notice::WaitingForBlockingGc { cause: "Alloc" }, dialect, blocked.clone());
        let waited = a / 1000 * 1000;
        let cause =
            blocked.cause.clone().filter(|_| matches!(dialect, Dialect::Art7 | Dialect::Art14));
        let expected = Event { cause, blocked_us: Some(micros(waited, dialect)), ..blocked };
        assert_reads(
            Notice::Blocked { cause: "Alloc", on: "Background", waited },
            dialect,
            expected,
        );
        let expected =
            Event { footprint_bytes: size(b as i64, dialect), ..Event::of(EventKind::Clamp) };
        assert_reads(Notice::ClampHeap { from: a, to: b }, dialect, expected);
        let requested_bytes = if is_dalvik { Some(a as i64) } else { size(a as i64, dialect) };
        let expected = Event { requested_bytes, ..Event::of(EventKind::ClearSoft) };
        assert_reads(Notice::ForcingSoftCollection { requested: a }, dialect, expected);

        if let Some(line) = (Notice::GrowHeap { to: b, requested: a }).line(dialect) {
            let read = &Log::read(&line).events[0];
            // It is cut to a KiB, and then to a thousandth of a MiB.
            assert!(
                (0..1024 + 1049).contains(&(b as i64 - read.footprint_bytes.unwrap())),
                "{line}"
            );
            assert_eq!((read.kind, read.requested_bytes), (EventKind::Grow, Some(a as i64)));
        }
        for fragmentation in [
            None,
            Some(Fragmentation::Bytes { largest: b }),
            Some(Fragmentation::Pages { required: a, for_a_run: true, largest: b }),
            Some(Fragmentation::Regions { largest: b, free_regions: 3 }),
            Some(Fragmentation::MallocSpace { largest: b, in_use: a, capacity: b }),
            Some(Fragmentation::AllButFull),
        ] {
            let message = &OomMessage {
                dialect,
                requested: a,
                free_bytes: b,
                allocated: a,
                target_footprint: b,
                growth_limit: a + b,
                fragmentation,
            };
            let footprint_bytes = (dialect == Dialect::Art14).then_some(b as i64);
            let expected = Event {
                requested_bytes: Some(a as i64),
                footprint_bytes,
                ..Event::of(EventKind::Oom)
            };
            assert_reads(Notice::Throwing { message, vm_size: a }, dialect, expected);
        }
    }
}
