use serde_json::{Value, json};

use crate::{Output, heapglass};

fn run(arguments: &[&str], input: impl AsRef<[u8]>) -> Output {
    heapglass("run", arguments, input)
}

const STICKY: &str = "new A B C\nA.left = B\ndrop B C\ngc sticky\n";

#[test]
fn json_has_the_documented_keys() {
    let output = run(&["-", "--json"], STICKY);
    let mut state = output.json();
    assert_eq!(state["decisions"].take()[0]["kind"], "resize");
    let log = state["cycles"][0]["log"].take();
    assert!(log.as_str().unwrap().contains("sticky partial concurrent mark sweep GC freed 1(32B)"));
    let live = |address, refs| json!({"state": "live", "address": address, "size": 24, "space": "allocation", "card": "aged", "refs": refs});
    let expected = json!({
        "objects": {"A": live(0x10_0008, json!({"left": "B"})), "B": live(0x10_0028, json!({})), "C": {"state": "freed"}},
        "cycles": [{"collector": "cms", "type": "sticky", "pauses": 1, "scanned": ["A", "B"], "freed": ["C"], "moved": [], "slow_paths": 0, "log": null}],
        "enqueued": [], "finalized": [], "lost": [], "error": null, "logcat": [], "decisions": null,
    });
    assert_eq!((output.code, state), (0, expected));
}

#[test]
fn the_last_line_claims_only_what_was_checked() {
    assert!(run(&["-"], "new A\nexpect live A").out.ends_with("All held.\n"));
    assert!(run(&["-"], "# nothing\n").out.starts_with("There was nothing to run."));
}

#[test]
fn a_warning_is_shown_at_its_word_and_fails_nothing() {
    let output = run(&["-"], "new Node A");
    assert_eq!(output.code, 0);
    assert!(output.err.starts_with("warning: This makes 2 objects"), "{}", output.err);
    assert!(output.err.contains("^^^^"), "{}", output.err);
}

#[test]
fn the_account_tells_of_cycles_and_objects() {
    let output = run(&["-", "--collector", "cc", "--steps"], format!("collector ms\n{STICKY}"));
    for part in [
        "Scanned A, which is now black. Copied B",
        "Cycle 1: cc full, 2 pauses",
        "  freed    C",
        "left -> B",
        "checked no expectation.",
    ] {
        assert!(output.out.contains(part), "{part} is not in:\n{}", output.out);
    }
}

#[test]
fn a_failed_expectation_exits_1_and_still_prints_the_state() {
    let output = run(&["-", "--json"], "new A\nexpect freed A\n");
    assert_eq!((output.code, &output.json()["objects"]["A"]["state"]), (1, &json!("live")));
    assert_eq!(
        output.json()["error"],
        json!({"line": 2, "column": 14, "message": "Expected `A` to be freed, but it is live."})
    );
}

#[test]
fn a_typo_exits_2_with_a_caret_under_it() {
    let output = run(&["-"], "new 对象\n对象.lefft = 对象\n");
    let expected = "error: `Node` has no field `lefft`. Did you mean `left`?\n --> <stdin>:2:4\n  |\n\
                    2 | 对象.lefft = 对象\n  |      ^^^^^\n";
    assert_eq!((output.code, &*output.err), (2, expected));
}

#[test]
fn input_that_cannot_be_used_exits_2_and_says_why() {
    for (arguments, input, says) in [
        (&["no-such.heap", "--json"][..], &b""[..], "Cannot read no-such.heap"),
        (&["-", "--json"], b"\x89PNG\xff\xff", "not text"),
        (&["-", "--json", "--collector", "g1"], b"", "--collector: There is no collector `g1`"),
    ] {
        let output = run(arguments, input);
        assert!(output.code == 2 && output.err.contains(says), "{}", output.err);
        assert!(output.json()["error"]["message"].as_str().unwrap().contains(says));
    }
}

#[test]
fn a_file_cannot_steer_the_terminal() {
    let output = run(&["-"], "new A \x1b[2J\u{9b}\x07 # \x1b]0;title\n");
    assert!(
        output.code == 2 && !output.err.contains(['\x1b', '\u{9b}', '\x07']),
        "{:?}",
        output.err
    );
}

#[test]
fn every_common_encoding_reads_the_same() {
    let source = "new 对象\r\ngc\r\n";
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(bytes).collect::<Vec<_>>()
    };
    let marked = format!("\u{FEFF}{source}");
    let expected = run(&["-", "--json"], source).json();
    assert_eq!(expected["objects"]["对象"]["state"], "live");
    for bytes in [
        marked.clone().into_bytes(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(source, u16::to_le_bytes),
        utf16(source, u16::to_be_bytes),
        b"new \xb6\xd4\xcf\xf3\r\ngc\r\n".to_vec(),
    ] {
        assert_eq!(run(&["-", "--json"], bytes).json(), expected);
    }
}

#[test]
fn explore_answers_safe_or_with_a_scenario_that_run_replays() {
    let race = include_str!("../../../../tests/scenarios/race.heap");
    let safe = heapglass("explore", &["-", "--json"], race);
    assert_eq!(
        (safe.code, &safe.json()["complete"], &safe.json()["counterexample"]),
        (0, &json!(true), &Value::Null)
    );
    let schedules = &safe.json()["schedules"];
    assert!(
        heapglass("explore", &["-"], race).out.starts_with(&format!("Safe in all {schedules} "))
    );
    assert_eq!(heapglass("explore", &["-", "--budget", "3"], race).code, 3);
    assert_eq!(heapglass("explore", &["-"], STICKY).code, 2);

    let broken = race.replace("gc race", "disable write-barrier\ngc race");
    let (as_json, as_text) =
        (heapglass("explore", &["-", "--json"], &broken), heapglass("explore", &["-"], &broken));
    assert_eq!((as_json.code, as_text.code), (1, 1));
    for scenario in [as_json.json()["counterexample"].as_str().unwrap(), &as_text.out] {
        let replay = run(&["-", "--json", "--check"], scenario);
        assert_eq!((replay.code, &replay.json()["lost"]), (1, &json!(["C"])));
        assert!(replay.err.contains("hidden by `A.left = C`"), "{}", replay.err);
    }
}

#[test]
fn compare_prints_the_same_rows_three_ways() {
    let compare = |format: &[&str]| {
        heapglass(
            "compare",
            &[&["-", "--collectors", "cms,ss"], format].concat(),
            format!("{STICKY}expect moved A"),
        )
    };
    let csv = compare(&["--csv"]).out;
    let rows: Vec<Vec<_>> = csv.lines().map(|line| line.split(',').collect()).collect();
    assert_eq!((rows.len(), rows[1][9], rows[2][9]), (3, "failed at line 5", "ok"));
    let json = compare(&["--json"]).json();
    for (column, key) in rows[0][..9].iter().enumerate() {
        assert_eq!(
            json["collectors"][1][key].to_string().trim_matches('"'),
            rows[2][column],
            "{key}"
        );
    }
    let table = compare(&[]);
    assert!(
        table.code == 0
            && table.out.contains("floating garbage")
            && table.out.contains("cms, line 5: Expected")
    );
    assert_eq!(heapglass("compare", &["-"], "nwe A").code, 2);
}

#[test]
fn bench_reports_its_check_and_names_what_is_wrong() {
    let bench = |arguments: &str| heapglass("bench", &Vec::from_iter(arguments.split(' ')), "");
    let json = bench("binary-trees --collector cms --heap 8m --depth 6 --json").json();
    assert_eq!(
        ["workload", "collector", "android", "heap_bytes", "check"].map(|key| json[key].clone()),
        [json!("binary-trees"), json!("cms"), json!("4.4"), json!(8 << 20), json!(4398)]
    );
    assert!(bench("mark-tree --bare --nodes 500").out.contains("check    500\n"));
    for (arguments, code, message) in [
        ("binary-trees --heap 4m", 1, "does not fit in the heap: java.lang.OutOfMemoryError"),
        ("splay --heap lots", 2, "heap must be a size"),
        ("trees", 2, "binary-trees, gcbench, splay"),
    ] {
        let output = bench(arguments);
        assert!(output.code == code && output.err.contains(message), "{}", output.err);
    }
}
