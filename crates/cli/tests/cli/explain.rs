use std::fs;
use std::path::{Path, PathBuf};

use base64::Engine;
use serde_json::{Value, json};

use crate::{Output, heapglass};

const SAMPLE: &str = include_str!("../../../../www/src/app/logcat/sample.log");

fn explain(arguments: &[&str], input: impl AsRef<[u8]>) -> Output {
    heapglass("explain", &[&["-"], arguments].concat(), input)
}

fn kinds(report: &Value) -> Vec<&str> {
    report["findings"].as_array().unwrap().iter().map(|it| it["kind"].as_str().unwrap()).collect()
}

/// These are real logs, which are not ours to publish.
fn real(name: &str) -> PathBuf {
    let beside = || Path::new(env!("CARGO_MANIFEST_DIR")).join("../../../shared");
    std::env::var_os("HEAPGLASS_SHARED")
        .map_or_else(beside, PathBuf::from)
        .join("logcat")
        .join(name)
}

#[test]
#[ignore = "it reads ../shared, and `cargo xtask test` runs it where that is"]
fn real_lines_give_the_expected_events() {
    let path = real("lines.jsonl");
    let rows: Vec<Value> =
        fs::read_to_string(path).unwrap().lines().map(|it| it.parse().unwrap()).collect();
    let log: String =
        rows.iter().map(|row| format!("{}\n", row["line"].as_str().unwrap())).collect();
    let report = explain(&["--json"], log).json();
    assert_eq!(report["unreadable"], json!([]));
    for (index, row) in rows.iter().enumerate() {
        assert_eq!(report["events"][index], row["expect"], "{}", row["line"]);
    }
}

#[test]
#[ignore = "it reads ../shared, and `cargo xtask test` runs it where that is"]
fn real_logs_give_the_expected_findings() {
    let report = |name| explain(&["--json"], fs::read(real(name)).unwrap()).json();
    assert_eq!(kinds(&report("large-object-churn.log")), ["large-object-churn", "long-pauses"]);
    assert_eq!(kinds(&report("healthy-several-processes.log")), ["explicit-gc"]);
}

#[test]
fn json_has_the_documented_keys() {
    let line = "01-02 03:04:05.678 7 9 I ample.app: Out of memory on a 64-byte allocation.";
    let output = explain(&["--json"], format!("other\n{line}\nGC freed 1\n"));
    let mut report = output.json();
    assert!(report["limits"].take()[0].as_str().unwrap().contains("only slow or explicit cycles"));
    assert!(report["findings"][0]["message"].take().as_str().unwrap().contains("64 B"));
    assert!(report["findings"][0]["advice"].take().is_string());
    let expected = json!({
        "findings": [{"kind": "oom", "process": 0, "lines": [2], "message": null, "advice": null}],
        "limits": null,
        "lines": 3,
        "processes": [{"pid": 7, "name": "ample.app"}],
        "events": [{"kind": "oom", "requested_bytes": 64}],
        "origins": [{"line": 2, "process": 0, "tid": 9, "time": "01-02 03:04:05.678", "elapsed_us": 0, "text": line}],
        "unreadable": [{"line": 3, "text": "GC freed 1"}],
    });
    assert_eq!((output.code, report), (0, expected));
}

#[test]
fn the_account_has_findings_their_lines_and_what_was_unreadable() {
    let output = explain(&[], SAMPLE);
    for part in [
        "The heap keeps growing: com.example.gallery (pid 8120)",
        "Large objects are churning: com.example.scanner (pid 8344)",
        "example.gallery: Throwing OutOfMemoryError",
        "could not be read: 1",
        "Growth is not proof of a leak",
    ] {
        assert!(output.out.contains(part), "{part} in {}", output.out);
    }
    let csv = explain(&["--csv"], SAMPLE);
    let events = explain(&["--json"], SAMPLE).json()["events"].as_array().unwrap().len();
    assert_eq!(csv.out.lines().count(), events + 1);
    assert!(csv.err.contains("could not be read: 1"));
}

#[test]
fn the_account_of_many_processes_is_short_and_says_what_it_left_out() {
    let error = |pid| format!("I/art({pid}): Out of memory on a 64-byte allocation.\n");
    let log: String = (1..=2000).chain([1999]).map(error).collect();
    let account = explain(&[], &log).out;
    assert!(account.len() < 10_000, "{account}");
    assert!(account.contains("… and 1990 more of \"Out of memory\""), "{account}");
    assert!(account.contains("Out of memory: pid 1999"), "{account}");
    assert_eq!(kinds(&explain(&["--json"], &log).json()).len(), 2000);

    let one_line = explain(&["--line", "1"], log.replace('\n', " ")).out;
    assert!(one_line.ends_with("… and 1981 more messages in this line; --json has them all.\n"));
}

#[test]
fn a_line_is_explained_with_a_link_to_its_collector() {
    let output = explain(&["--line", "3"], SAMPLE);
    assert!(output.out.contains("is still in use after the cycle"), "{}", output.out);
    let code = output.out.trim().rsplit_once("&code=").unwrap().1;
    let packed = base64::engine::general_purpose::URL_SAFE_NO_PAD.decode(code).unwrap();
    let source = miniz_oxide::inflate::decompress_to_vec_zlib(&packed).unwrap();
    let cycle = &heapglass("run", &["-", "--json"], source).json()["cycles"][0];
    assert_eq!((&cycle["collector"], &cycle["type"]), (&json!("cmc"), &json!("full")));

    let output = explain(&["--line", "1"], SAMPLE);
    assert_eq!(
        (output.code, output.err.trim()),
        (2, "error: Line 1 of <stdin> is no GC line that can be read.")
    );
}

#[test]
fn every_encoding_gives_the_same() {
    let text = format!("应用已启动\n{}", SAMPLE.replace("example.scanner", "扫描"));
    let expected = explain(&["--json"], &text).out;
    assert!(expected.contains("com.扫描"));
    let utf16: Vec<_> =
        format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [&encoding_rs::GBK.encode(&text).0, &utf16[..], &utf16[2..]] {
        assert_eq!(explain(&["--json"], bytes).out, expected);
    }
}

#[test]
fn a_log_cannot_steer_the_terminal() {
    let log =
        "I/a\x1b]0;title\x07\u{9b}2J(1): java.lang.OutOfMemoryError: \x1b[2J\x08\nGC freed \x1bc";
    for arguments in [&[][..], &["--json"], &["--csv"]] {
        let Output { out, err, .. } = explain(arguments, log);
        assert!(out.contains("title"));
        assert!(!(out + &err).contains(|it: char| it.is_control() && it != '\n'));
    }
}

#[test]
fn what_is_no_log_is_refused_by_name() {
    let output = explain(&["--json"], b"PK\x03\x04");
    assert_eq!((output.code, output.out.as_str()), (2, ""));
    assert!(output.err.contains("compressed archive"));
    let output = heapglass("explain", &["no-such.log"], "");
    assert!(output.code == 2 && output.err.contains("Cannot read no-such.log"));
    assert_eq!(explain(&["--json"], "").json()["events"], json!([]));
}
