#[path = "../../../dump/tests/dump/writer.rs"]
mod writer;

use std::io::Write;
use std::process::{Command, Output, Stdio};

use serde_json::{Value, json};
use writer::*;

const LOUD: &str = "app.\u{1b}[31mRed\u{9b}\n";

fn fixture() -> Vec<u8> {
    let mut out = Writer::new(4);
    out.class(0x500, LOUD, OBJECT_CLASS, &[(LOUD, OBJECT)]);
    out.array(0x100, &[0, 0x200]);
    out.node(0x200, 0x300, 0);
    out.instance(0x300, 0x500, &[(OBJECT, 0x400)]);
    out.string(0x400, LOUD);
    out.root(JNI_GLOBAL, 0x100);
    out.finish()
}

fn inspect(arguments: &str, input: &[u8]) -> Output {
    let mut command = Command::new(env!("CARGO_BIN_EXE_heapglass"));
    command.arg("inspect").args(arguments.split(' ')).env("NO_COLOR", "1");
    let piped = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = piped.spawn().unwrap();
    // A command line that is refused is refused before anything is read.
    _ = child.stdin.take().unwrap().write_all(input);
    child.wait_with_output().unwrap()
}

fn json(arguments: &str) -> Value {
    serde_json::from_slice(&inspect(&format!("- --json {arguments}"), &fixture()).stdout).unwrap()
}

#[test]
fn json_has_the_counts_a_path_and_retained_sizes() {
    let all = json("--object 0x300 --search node");
    let counts = ["classes", "instances", "object_arrays", "primitive_arrays", "reachable"];
    assert_eq!(json!(counts.map(|key| &all[key])), json!([10, 3, 1, 1, 14]));
    assert_eq!(all["object"]["retained"]["objects"], 4);
    let path = &all["object"]["path"];
    assert_eq!(
        (&path["roots"][0]["kind"], &path["start"]["id"]),
        (&json!("jni-global"), &json!("0x100"))
    );
    assert_eq!(json!([0, 1].map(|at| &path["steps"][at]["field"])), json!(["[1]", "left"]));
    assert_eq!(all["search"]["items"][0]["id"], "0x200");
}

#[test]
fn each_kind_of_cut_is_followed_by_its_cycles() {
    for (cut, freed) in [
        ("--cut 0x200.left", 4),
        ("--cut 256[1]", 5),
        ("--cut-root 0x100", 6),
        ("--cut-off 0x400", 2),
    ] {
        let all = json(&format!("{cut} --collect=2 --collector cc --object 0x400"));
        assert_eq!(
            json!([0, 1].map(|at| &all["cycles"][at]["freed"]["objects"])),
            json!([freed, 0])
        );
        assert_eq!(
            (&all["object"]["state"], &all["cycles"][0]["collector"]),
            (&json!("freed"), &json!("cc"))
        );
    }
}

#[test]
fn a_cycle_says_what_the_cuts_freed_and_what_waits_for_a_finalizer() {
    let mut out = Writer::new(4);
    out.array(0x100, &[0x200, 0x600]);
    out.root(JNI_GLOBAL, 0x100);
    out.node(0x200, 0x300, 0);
    out.reference(0x600, FINALIZER, 0x300);
    [0x300, 0x400, 0x500].into_iter().for_each(|id| out.node(id, 0, 0));
    let file = out.finish();
    let printed = String::from_utf8(inspect("- --cut 0x100[0] --collect", &file).stdout).unwrap();
    for part in [
        "freed 3 objects",
        "freed by the cuts: 1 object,",
        "even before them: 2 objects",
        "kept for a finalizer: 1 object,",
        "another cycle (--collect=2)",
    ] {
        assert!(printed.contains(part), "{part} in {printed}");
    }
    let tallies = |arguments| {
        let all: Value = serde_json::from_slice(&inspect(arguments, &file).stdout).unwrap();
        json!([0, 1].map(|at| &all["cycles"][at]["freed_by_cuts"]["objects"]))
    };
    assert_eq!(tallies("- --json --collect=2 --cut 0x100[0]"), json!([1, 1]));
    assert_eq!(tallies("- --json --collect=2"), json!([0, 0]));
}

#[test]
fn a_search_says_what_the_heap_filter_hides() {
    let printed = |arguments| String::from_utf8(inspect(arguments, &fixture()).stdout).unwrap();
    let total = &json("--search node")["search"]["total"];
    let note = format!("--heap hides {total} more");
    assert!(printed("- --search node --heap zygote").contains(&note));
    assert!(!printed("- --search node --heap app").contains("--heap hides"));
}

#[test]
fn a_file_reads_as_a_pipe_does() {
    let path = format!("{}/inspect.hprof", env!("CARGO_TARGET_TMPDIR"));
    std::fs::write(&path, fixture()).unwrap();
    let binary = env!("CARGO_BIN_EXE_heapglass");
    let from_file = Command::new(binary).args(["inspect", &path]).output().unwrap();
    assert!(from_file.status.success());
    assert_eq!(from_file.stdout, inspect("-", &fixture()).stdout);
}

#[test]
fn nothing_in_a_dump_steers_the_terminal() {
    for arguments in
        ["-", "- --object 0x400 --search red", "- --object 0x300", "- --cut-root 0x100 --collect"]
    {
        let out = String::from_utf8(inspect(arguments, &fixture()).stdout).unwrap();
        assert!(out.contains("app.\u{FFFD}[31mRed\u{FFFD}\u{FFFD}"), "{out}");
        assert!(!out.chars().any(|it| it.is_control() && it != '\n'), "{out}");
    }
}

#[test]
fn wrong_input_exits_with_2_and_names_the_cause() {
    let whole = fixture();
    for (arguments, input, cause) in [
        ("-", &whole[..whole.len() - 20], "cut off"),
        ("-", b"I/art: Explicit GC", "text"),
        ("missing.hprof", b"", "Cannot read missing.hprof"),
        ("- --object 0x999", &whole, "no object 0x999"),
        ("- --object Node", &whole, "not an object id"),
        ("- --cut 0x200", &whole, "ID.FIELD"),
        ("- --cut 0x200.right", &whole, "null already"),
    ] {
        let Output { status, stdout, stderr } = inspect(arguments, input);
        let stderr = String::from_utf8(stderr).unwrap();
        assert!(stderr.contains(cause), "{stderr}");
        assert_eq!((status.code(), stdout), (Some(2), Vec::new()));
    }
    assert!(json("--object 1")["error"]["message"].as_str().unwrap().contains("no object 0x1"));
}
