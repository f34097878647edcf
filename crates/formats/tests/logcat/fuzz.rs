//! Damaged logs, from a seed.

use fastrand::Rng;
use heapglass_formats::logcat::decode;

use crate::*;

const LINES: [&str; 14] = [
    CYCLE,
    "12-31 23:59:59.999  352  352 I art : Alloc young concurrent mark compact GC freed 13MB AllocSpace bytes, 29(10MB) LOS objects, 0% free, 7593KB/31MB, paused 875us,33.232ms total 1.774s",
    "01-01 00:00:01.000 352-360/com.a D/dalvikvm﹕ GC_EXPLICIT freed <1K, 4% free 120K/612K, external 1K/2K, paused 6ms+2ms, total 23ms",
    "1704164645.678 1 2 D dalvikvm: GC_FOR_MALLOC freed 665 objects / 239992 bytes in 71ms",
    "[ 2024-02-29 03:04:05.678   352:0x168 I/art ]",
    "I(  352:  360) WaitForGcToComplete blocked Alloc on HeapTrim for 9.405s",
    "                  Grow heap (frag case) to 11.961MB for 3483664-byte allocation",
    "[app] Clamp target GC heap from 527MB to 512MB Forcing collection of SoftReferences for 28B allocation",
    "W/app(5): Throwing OutOfMemoryError \"Failed to allocate a 24 byte allocation with 9 free bytes and 9B until OOM, target footprint 2, growth limit 2; failed due to fragmentation (largest possible contiguous allocation 1 bytes)\" (VmSize 1 kB)",
    "99-byte external allocation too large Out of memory on a 1464-byte allocation.",
    "Start proc 5:com.a/u0a1 Process com.a (pid 5) has died Process: 应用, PID: 352",
    "\"seconds\": 1704164645,\n\"nanos\": 5\n\"processName\": \"\x07\"",
    "\"message\": \"java.lang.OutOfMemoryError: pthread_create\"",
    "Starting a blocking GC Alloc",
];
const SPLINTERS: [&str; 14] = [
    "\n",
    "\r",
    "\x1b[",
    "\x1b]0;",
    "\0",
    "-",
    ".",
    ":",
    " ",
    "应",
    "\u{9b}",
    "\u{202e}",
    "99999999",
    "18446744073709551615",
];

fn damaged(random: &mut Rng) -> Vec<u8> {
    let mut bytes = Vec::new();
    for _ in 0..random.usize(1..8) {
        let line = format!("{}\n", LINES[random.usize(..LINES.len())]);
        bytes.extend(line.repeat(if random.u8(..4) == 0 { 7 } else { 1 }).bytes());
    }
    for _ in 0..random.usize(..12) {
        let at = random.usize(..=bytes.len());
        let end = bytes.len().min(at + random.usize(..40));
        match random.u8(..4) {
            0 => drop(bytes.drain(at..end)),
            1 => bytes.insert(at, random.u8(..)),
            2 => bytes.extend_from_within(at..end),
            _ => drop(bytes.splice(at..at, SPLINTERS[random.usize(..SPLINTERS.len())].bytes())),
        }
    }
    bytes
}

#[test]
fn nothing_panics_and_no_control_character_gets_through() {
    let seeds = std::env::var("SOAK_PROGRAMS").map_or(10_000, |it| it.parse().unwrap());
    let mut events = 0;
    for seed in 0..seeds {
        let bytes = damaged(&mut Rng::with_seed(seed));
        let Ok(text) = decode(&bytes, |it| String::from_utf8_lossy(it).into()) else { continue };
        let log = Log::read(&text);
        for finding in log.findings() {
            assert!(
                finding.events.iter().all(|&it| log.origins[it].process == finding.process),
                "seed {seed}"
            );
        }
        for (index, origin) in log.origins.iter().enumerate() {
            assert!(!log.fields(index).is_empty(), "seed {seed}: {origin:?}");
            assert!(
                origin.line <= log.lines && origin.text.is_char_boundary(origin.message_start),
                "seed {seed}"
            );
        }
        let csv = log.csv();
        assert_eq!(csv.lines().count(), log.events.len() + 1, "seed {seed}");
        let mut shown = csv.lines().chain(log.unreadable.iter().map(|it| it.text.as_str()));
        assert!(
            !shown.any(|it| it.contains(char::is_control) || it.contains('\u{202e}')),
            "seed {seed}"
        );
        events += log.events.len() as u64;
    }
    assert!(events > seeds, "the damage leaves too little to read");
}

/// With work that grew by the square, these would not end.
#[test]
fn one_enormous_line() {
    for part in [
        "GC freed ",
        "GC_",
        "OutOfMemoryError:",
        "1",
        " ",
        "a ",
        "0:",
        "Starting a blocking GC Alloc ",
    ] {
        let log = Log::read(&format!("{} {CYCLE}", part.repeat(100_000)));
        assert_eq!(log.events.last().unwrap().total_us, Some(205_117), "{part}");
        assert!(log.origins.iter().all(|it| it.text.len() < 1500), "{part}");
    }
}
