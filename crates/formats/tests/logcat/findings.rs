//! Each finding, and what looks like it. Sizes are in MB here.

use heapglass_formats::logcat::FindingKind::*;
use heapglass_formats::logcat::{Evidence, FindingKind};

use crate::*;

fn cycle(collector: &str, freed: f64, large: f64, used: usize) -> String {
    let (freed, large, total) = ((freed * 1024.0) as u64, (large * 1024.0) as u64, used + 24);
    format!(
        "Background {collector} GC freed {freed}KB AllocSpace bytes, 9({large}KB) LOS objects, 30% free, {used}MB/{total}MB, paused 90us total 110ms"
    )
}

fn full(used: usize) -> String {
    cycle("concurrent copying", 0.1, 0.0, used)
}

fn young(used: usize) -> String {
    cycle("young concurrent copying", 0.1, 0.0, used)
}

/// `gap` milliseconds apart, from ten seconds before New Year. Without it there are no times.
fn log(gap: Option<usize>, messages: impl IntoIterator<Item = String>) -> String {
    let line = |(index, message)| {
        let Some(gap) = gap else { return format!("I/art(7): {message}\n") };
        let time = 86_390_000 + index * gap;
        let date = if time < 86_400_000 { "12-31" } else { "01-01" };
        let (hour, minute, second, rest) =
            (time / 3_600_000 % 24, time / 60_000 % 60, time / 1000 % 60, time % 1000);
        format!("{date} {hour:02}:{minute:02}:{second:02}.{rest:03} 7 9 I art: {message}\n")
    };
    messages.into_iter().enumerate().map(line).collect()
}

fn kinds(text: &str) -> Vec<FindingKind> {
    let log = Log::read(text);
    assert_eq!(log.unreadable, []);
    log.findings().iter().map(|it| it.kind).collect()
}

/// The same with times and without.
#[track_caller]
fn trend(messages: impl IntoIterator<Item = String> + Clone) -> Vec<FindingKind> {
    let timed = kinds(&log(Some(9000), messages.clone()));
    assert_eq!(kinds(&log(None, messages)), timed);
    timed
}

#[test]
fn growth() {
    assert_eq!(trend([20, 30, 41, 50, 62].map(full)), [Growth]);
    assert_eq!(trend((0..200).map(|it| full(100 + it / 12))), [Growth], "slow");
    assert_eq!(trend((0..60).map(|it| full(30 + it + it * 7 % 13))), [Growth], "noisy");
    assert_eq!(trend((0..60).map(|it| full(30 + it / 12 * 20))), [Growth], "in stairs");
    let sawtooth = |it: usize| {
        if it.is_multiple_of(8) { full(30 + it / 4) } else { young(30 + it / 4 + it % 8 * 9) }
    };
    assert_eq!(trend((0..64).map(sawtooth)), [Growth], "under young cycles");
    let newest_first: Vec<_> =
        log(Some(9000), (2..12).map(|it| full(it * 9))).lines().rev().map(String::from).collect();
    assert_eq!(kinds(&newest_first.join("\n")), [Growth]);
}

#[test]
fn growth_that_ends_at_the_limit() {
    let to_the_limit =
        (1..=10).map(|it| full(it * 25)).chain(["Clamp target GC heap from 279MB to 256MB".into()]);
    assert_eq!(trend(to_the_limit.clone().chain(vec![full(255); 80])), [Growth]);
    assert_eq!(
        trend(to_the_limit.clone().chain(["java.lang.OutOfMemoryError".into(), full(9)])),
        [Oom, Growth]
    );
    assert_eq!(trend(to_the_limit.chain(vec![full(30); 9])), [], "a soft cache");
}

#[test]
fn what_only_looks_like_growth() {
    assert_eq!(trend([20, 40, 60].map(full)), [], "too few");
    assert_eq!(trend((0..40).map(|it| full(5 + it.min(15) * 3))), [], "a start-up");
    assert_eq!(trend((0..40).map(|it| full(if it < 25 { 30 } else { 90 }))), [], "one step");
    assert_eq!(
        trend((0..40).map(|it| full(if it < 37 { 30 } else { it * 4 }))),
        [],
        "a spike at the end"
    );
    assert_eq!(
        trend((0..40).map(|it| full(if it < 39 { 30 + it } else { 30 }))),
        [],
        "let go again"
    );
    assert_eq!(trend((0..40).map(|it| full(200 + it / 8))), [], "a drift of 2%");
    assert_eq!(
        trend((0..47).map(|it: usize| if it.is_multiple_of(8) {
            full(30)
        } else {
            young(30 + it % 8 * 9)
        })),
        [],
        "old garbage"
    );
    let by_pid = |it: usize| format!("I/art({}): {}\n", it / 4, full(10 + it / 4 * 20));
    assert_eq!(kinds(&(0..24).map(by_pid).collect::<String>()), [], "a process after another");
    let restart = |it: usize| {
        format!("I/AM(1): Start proc 7:com.a/u0a1\n{}", log(None, vec![full(10 + it * 20); 4]))
    };
    assert_eq!(kinds(&(0..6).map(restart).collect::<String>()), [], "one pid, started again");
}

#[test]
fn a_level_noisy_heap_is_seldom_taken_for_growth() {
    let mut random = fastrand::Rng::with_seed(3);
    let mut grows =
        |cycles| kinds(&log(None, (0..cycles).map(|_| full(random.usize(40..60))))) == [Growth];
    let mistakes = (0..1000).filter(|it| grows(5 + it % 40)).count();
    assert!(mistakes <= 10, "{mistakes} of 1000");
}

#[test]
fn churn() {
    let busy = |freed, large, used| {
        (0..30).map(move |it: usize| cycle("concurrent copying", freed, large, used + it % 3))
    };
    assert_eq!(kinds(&log(Some(700), busy(12.0, 1.0, 20))), [Churn]);
    assert_eq!(kinds(&log(Some(700), busy(6.0, 9.0, 20))), [LargeObjectChurn]);
    assert_eq!(kinds(&log(Some(300), busy(0.1, 24.0, 200))), [LargeObjectChurn], "on a large heap");
    assert_eq!(kinds(&log(None, busy(12.0, 1.0, 20))), [Churn]);
    assert_eq!(kinds(&log(Some(230), busy(2.0, 0.0, 36))), [Churn], "a small share, often");
    let swinging =
        [32, 43, 40, 33, 140, 34, 83, 90].map(|it| cycle("concurrent copying", 0.1, 60.0, it));
    assert_eq!(kinds(&log(Some(700), swinging)), [LargeObjectChurn], "on a level floor");
    let burst =
        vec![full(20); 50].into_iter().chain(busy(12.0, 0.0, 20).take(8)).chain(vec![full(20); 50]);
    let found = Log::read(&log(Some(700), burst)).findings();
    assert_eq!((found[0].kind, &found[0].events), (Churn, &(50..58).collect()));
    let dalvik = |it: usize| {
        format!("GC_FOR_ALLOC freed {}K, 20% free 9000K/11000K, paused 9ms", [2048, 0][it % 2])
    };
    assert_eq!(kinds(&log(Some(80), (0..20).map(dalvik))), [Churn]);
    let earliest = vec!["GC freed 9000 objects / 524288 bytes in 12ms".to_owned(); 9];
    assert_eq!(kinds(&log(Some(300), earliest)), [Churn]);

    assert_eq!(kinds(&log(Some(30_000), busy(12.0, 9.0, 20))), [], "far apart");
    assert_eq!(kinds(&log(Some(500), busy(0.6, 0.0, 48))), [], "little freed");
    assert_eq!(kinds(&log(None, busy(3.0, 0.0, 48))), [], "little freed, and no times");
    assert_eq!(
        kinds(&log(Some(700), busy(12.0, 0.0, 20).take(4)).repeat(2)),
        [],
        "four, logged twice"
    );
    let rising = (0..30).map(|it| cycle("concurrent copying", 12.0, 0.0, 20 + it));
    assert_eq!(kinds(&log(Some(700), rising)), [Growth]);
    let together = |it| {
        format!(
            "01-02 03:04:{it:02}.000 {it} {it} I art: {}\n",
            cycle("concurrent copying", 12.0, 0.0, 20)
        )
    };
    assert_eq!(
        kinds(&(0..30).map(together).collect::<String>().replace("110ms", "9ms")),
        [],
        "each in another process"
    );
}

#[test]
fn long_pauses() {
    let paused = |pause| full(9).replace("90us", pause);
    let found = Log::read(&log(None, ["17ms", "9ms,9ms", "1ms,80ms"].map(paused))).findings();
    let evidence = Evidence::LongPauses {
        longest_pause_us: Some(80_000),
        longest_wait_us: None,
        on_main_thread: 0,
    };
    assert_eq!((&found[0].events, &found[0].evidence), (&vec![2, 0], &evidence));
    for stall in [
        full(9).replace("Background", "Alloc"),
        "WaitForGcToComplete blocked Alloc on Background for 20ms".into(),
        "03:04:05 7 7 I art: WaitForGcToComplete blocked for 1.2s for cause DisableMovingGc".into(),
        "WAIT_FOR_CONCURRENT_GC blocked 40ms".into(),
        "GC freed 1 objects / 9 bytes in 90ms".into(),
    ] {
        assert_eq!(kinds(&stall), [LongPauses], "{stall}");
    }
    for harmless in [
        full(9).replace("110ms", "2.5s"),
        paused("90ms").replace("Background", "HomogeneousSpaceCompact"),
        "03:04:05 7 9 I art: WaitForGcToComplete blocked ProfileSaver on Background for 300ms"
            .into(),
        "WaitForGcToComplete blocked Alloc on Background for 6ms".into(),
    ] {
        assert_eq!(kinds(&harmless), [], "{harmless}");
    }
}

#[test]
fn explicit_cycles() {
    for cause in ["Explicit", "GcCauseExplicit"] {
        assert_eq!(kinds(&full(9).replace("Background", cause)), [ExplicitGc]);
    }
    assert_eq!(kinds("GC_EXPLICIT freed 9K, 9% free 9K/10K, paused 1ms+1ms"), [ExplicitGc]);
    assert_eq!(kinds("Starting a blocking GC Explicit"), []);
}

#[test]
fn fragmentation() {
    let art = |rest| {
        format!(
            "Throwing OutOfMemoryError \"Failed to allocate a 8012 byte allocation with 476600 free bytes and 465KB until OOM{rest}\""
        )
    };
    assert_eq!(
        kinds(&art(
            "; failed due to fragmentation (required contiguous free 8192 bytes, largest contiguous free 0 bytes)"
        )),
        [Oom, Fragmentation]
    );
    assert_eq!(
        kinds(&art(
            "; failed due to fragmentation (largest possible contiguous allocation 90000 bytes)"
        )),
        [Oom]
    );
    assert_eq!(kinds(&art("; giving up on allocation because <1% of heap free after GC.")), [Oom]);
    let dalvik = |used| {
        format!(
            "GC_BEFORE_OOM freed 0K, 9% free {used}K/65000K, paused 9ms\nOut of memory on a 900000-byte allocation."
        )
    };
    assert_eq!(kinds(&dalvik(40_000)), [Oom, Fragmentation]);
    assert_eq!(kinds(&dalvik(64_500)), [Oom]);
    assert_eq!(
        kinds(&"Grow heap (frag case) to 11.961MB for 3483664-byte allocation\n".repeat(9)),
        []
    );
}
