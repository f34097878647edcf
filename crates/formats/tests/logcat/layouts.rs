//! Whatever stands before a message: processes, times and encodings.

use heapglass_formats::logcat::{NotALog, decode};

use crate::*;

/// `time|pid|tid|name` of each event, with `@` in `text` standing for a cycle's message.
fn origins(text: &str) -> Vec<String> {
    let log = Log::read(&text.replace('@', CYCLE));
    assert!(
        log.events.iter().all(|it| it.cause.as_deref().is_none_or(|cause| cause == "Background")),
        "{text}"
    );
    let id = |id: Option<u32>| id.map(|it| it.to_string());
    let describe = |origin: &heapglass_formats::logcat::Origin| {
        let process = &log.processes[origin.process];
        [origin.time.clone(), id(process.pid), id(origin.tid), process.name.clone()]
            .map(Option::unwrap_or_default)
            .join("|")
    };
    log.origins.iter().map(describe).collect()
}

#[test]
fn every_tools_layout() {
    for (text, expected) in [
        ("@", "|||"),
        ("12 @", "|||"),
        ("I/art     (  352): @", "|352||"),
        ("I/art     ( 1000:  352): @", "|352||"),
        ("I(  352) @  (art)", "|352||"),
        ("I(  352:  360) @", "|352|360|"),
        ("I/m.example.app: @", "|||m.example.app"),
        ("01-02 03:04:05.678 I/zygote64( 352): @", "01-02 03:04:05.678|352||"),
        (
            "01-02 03:04:05.678   352   360 I ample.app:push: @",
            "01-02 03:04:05.678|352|360|ample.app:push",
        ),
        ("01-02 03:04:05.678 10240   352   360 I art     : @", "01-02 03:04:05.678|352|360|"),
        (
            "2024-01-02 03:04:05.678901 +0800 u0_a12   352   360 I art : @",
            "2024-01-02 03:04:05.678901|352|360|",
        ),
        ("   1704164645.678   352   360 I art : @", "1704164645.678|352|360|"),
        ("     37.394   352   360 I art : @", "37.394|352|360|"),
        ("[ 01-02 03:04:05.678   352:  360 I/art ]\n@", "01-02 03:04:05.678|352|360|"),
        (
            "[ 01-02 03:04:05.678 12352:12360 I/ample.app ]\n@",
            "01-02 03:04:05.678|12352|12360|ample.app",
        ),
        ("[ 01-02 03:04:05.678   352:0x168 I/art      ]\n@", "01-02 03:04:05.678|352|360|"),
        ("[ 01-02 03:04:05.678   352:  360 I/art ]\nother\n\n@", "|||"),
        (
            "\x1b[38;5;40m01-02 03:04:05.678   352   360 I art : \x1b[1m@\x1b[0m",
            "01-02 03:04:05.678|352|360|",
        ),
        ("01-02 03:04:05.678: INFO/art(352): @", "01-02 03:04:05.678|352||"),
        (
            "01-02 03:04:05.678    352-360/com.example.app I/art﹕ @",
            "01-02 03:04:05.678|352|360|com.example.app",
        ),
        ("01-02 03:04:05.678 352-360/? I/art: @", "01-02 03:04:05.678|352|360|"),
        (
            "2024-01-02 03:04:05.678   352-360   ample.app   com.example.app   I  @",
            "2024-01-02 03:04:05.678|352|360|com.example.app",
        ),
        (
            "2024-01-02 03:04:05.678   352-360   ample.app   pid-352   I  @",
            "2024-01-02 03:04:05.678|352|360|ample.app",
        ),
        ("03:04:05.678 com.example.app   I  @", "03:04:05.678|||com.example.app"),
        (
            "03:04:05.678 352-360 Tag com.example.app  E  Crash\n                      java.lang.OutOfMemoryError",
            "03:04:05.678|352|360|com.example.app",
        ),
        ("[  +12 ms] I/ample.app(  352): @", "|352||ample.app"),
        ("2024/01/02 03:04:05.678 352 360 Info e.Game @", "2024/01/02 03:04:05.678|352|360|e.Game"),
        (
            "01-02 03:04:05.678\tPixel 7\tInfo\t352\tample.app\t@",
            "01-02 03:04:05.678|352||ample.app",
        ),
        ("[ample.app] @", "|||ample.app"),
        ("> > `I/art(352):\u{a0}@`", "|352||"),
        ("main.log:77:01-02 03:04:05.678 352 360 I art: @", "01-02 03:04:05.678|352|360|"),
        (
            "2024-05-06T07:08:09.1234567Z 01-02 03:04:05.678 352 360 I art: @",
            "01-02 03:04:05.678|352|360|",
        ),
        (
            "01-02 03:04:05.678 352 360 E Loader: 9 of 12 at 10:11:12 java.lang.OutOfMemoryError",
            "01-02 03:04:05.678|352|360|",
        ),
        (
            "{\n\"header\": {\n\"pid\": 352,\n\"tid\": 360,\n\"applicationId\": \"com.example.app\",\n\
             \"timestamp\": {\n\"seconds\": 1704164645,\n\"nanos\": 678000000\n}\n},\n\"message\": \"@\"\n}",
            "1704164645.678|352|360|com.example.app",
        ),
    ] {
        assert_eq!(origins(text), [expected], "{text}");
    }
}

fn processes(text: &str) -> Vec<usize> {
    Log::read(&text.replace('@', CYCLE)).origins.iter().map(|it| it.process).collect()
}

#[test]
fn a_pid_that_is_used_again_is_another_process() {
    for between in [
        "I/ActivityManager(9): Process com.a (pid 5) has died: fg TOP",
        "I/ActivityManager(9): Start proc 5:com.b/u0a1 for activity",
        "I/ActivityManager(9): Start proc com.b for activity com.b/.Main: pid=5 uid=10001",
        "---- PROCESS ENDED (5) for package com.a ----",
    ] {
        assert_eq!(
            processes(&format!("I/art(5): @\nI/art(6): @\n{between}\nI/art(5): @\nI/art(6): @")),
            [0, 1, 2, 1]
        );
    }
    assert_eq!(processes("I/com.a(5): @\nI/com.b(5): @\nI/com.b(5): @"), [0, 1, 1]);
    assert_eq!(
        processes("I/com.a: @\n-- PROCESS STARTED (8) for package com.a --\nI/com.a: @"),
        [0, 1]
    );
}

#[test]
fn one_process_has_many_tags() {
    let crash = "E/AndroidRuntime(5): Process: com.example.app, PID: 5\nE/AndroidRuntime(5): java.lang.OutOfMemoryError";
    assert_eq!(
        origins(&format!("I/zygote64(5): @\nI/m.example.ap(5): @\n{crash}")),
        ["|5||com.example.app"; 3]
    );
    assert_eq!(
        origins("I/AM(9): Start proc 5:com.example.app/u0a1\nI/art(5): @"),
        ["|5||com.example.app"]
    );
    let echo = "I/com.a: @\nW/com.b: Throwing OutOfMemoryError \"x\"\nE/AndroidRuntime: java.lang.OutOfMemoryError: x";
    assert_eq!(processes(echo), [0, 1, 1]);
}

#[test]
fn time_runs_on_through_midnight_and_new_year() {
    for (times, seconds) in [
        ("23:59:59|00:00:01|23:59:58|00:00:02", [1, 3, 0, 4]),
        ("12-31 23:59:59|01-01 00:00:01|12-31 23:59:58|01-01 00:00:02", [1, 3, 0, 4]),
        ("02-28 23:59:59|02-29 00:00:00|03-01 00:00:00|03-01 00:00:01", [0, 1, 86_401, 86_402]),
        ("02-28 23:59:59|03-01 00:00:00|03-01 00:00:01|03-01 00:00:02", [0, 1, 2, 3]),
        (
            "2024-12-31 23:59:58|2024-12-31 23:59:59|2025-01-01 00:00:00|2025-01-01 00:00:01",
            [0, 1, 2, 3],
        ),
        (
            "2024-02-28 23:59:59|2024-03-01 00:00:00|2024-03-01 00:00:01|2024-03-01 00:00:02",
            [0, 86_401, 86_402, 86_403],
        ),
    ] {
        let text: String =
            times.split('|').map(|time| format!("{time}.000 I/art(1): {CYCLE}\n")).collect();
        let elapsed: Vec<_> =
            Log::read(&text).origins.iter().map(|it| it.elapsed_us.unwrap() / 1_000_000).collect();
        assert_eq!(elapsed, seconds, "{times}");
    }
}

#[test]
fn any_line_ending() {
    for ending in ["\n", "\r\n", "\r\r\n", "\r"] {
        let log = Log::read(&["x", CYCLE, CYCLE, ""].join(ending));
        assert_eq!((log.lines, log.origins[1].line, log.origins[1].text.as_str()), (3, 3, CYCLE));
    }
}

#[test]
fn stray_bytes_do_not_change_the_encoding() {
    let text = format!("应用 {CYCLE}\n");
    let utf16 = |unit: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(unit).collect::<Vec<_>>();
    let line = CYCLE.as_bytes();
    for bytes in [
        [b"\xe4", line].concat(),
        [b"\0\0\0", line, b"\n\xe4\xb8"].concat(),
        ["应用应用".as_bytes(), b"\xe4\xb8\n", line].concat(),
        [&[0; 5000], line].concat(),
        [&utf16(u16::to_le_bytes)[..], b"x"].concat(),
        [b"\xfe\xff\xd8\x00", &utf16(u16::to_be_bytes)[..]].concat(),
        utf16(u16::to_be_bytes),
    ] {
        assert_eq!(event(&decode(&bytes, |_| panic!("taken for GBK")).unwrap()), event(CYCLE));
    }
    for gbk in [&b"\xc6\xf4\xb6\xaf \xff"[..], b"I/art\xa9\x73 "] {
        assert_eq!(decode(&[gbk, line].concat(), |_| "GBK".into()).unwrap(), "GBK");
    }
}

#[test]
fn what_is_no_log_is_named() {
    let noise: Vec<_> =
        (0..4000u32).map(|it| (it.wrapping_mul(2_654_435_761) >> 24) as u8).collect();
    let lossy = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    assert_eq!(decode(&noise, lossy), Err(NotALog::Binary));
    assert_eq!(decode(b"PK\x03\x04 bugreport", lossy), Err(NotALog::Archive));
    assert_eq!(decode(b"JAVA PROFILE 1.0.3\0", lossy), Err(NotALog::HeapDump));
}
