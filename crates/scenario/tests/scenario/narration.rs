//! What is said of a run is true of it.

use heapglass_gc::CollectorType;
use heapglass_present::Session;
use heapglass_present::compare::compare;

use crate::*;

fn sentences(source: &str) -> Vec<String> {
    frames(source).into_iter().map(|frame| frame.narration.en).collect()
}

#[test]
fn the_comparison_counts_the_pauses_that_the_timeline_draws() {
    let source = lines("new A B; A.left = B; fork; new C; gc full; gc start full; step to pause");
    for row in compare(&source, &Vec::from_iter(CollectorType::named()), 0).unwrap() {
        let session = Session::open(&source, &with_collector(row.collector)).unwrap();
        let pauses = session.outline().cycles.iter().flat_map(|cycle| &cycle.pauses);
        let lengths = Vec::from_iter(pauses.map(|it| it.last_step + 1 - it.first_step));
        let drawn = (lengths.len(), lengths.into_iter().max().unwrap());
        assert_eq!((row.pauses, row.longest_pause_us), drawn, "{}", row.collector);
    }
}

#[test]
fn a_switch_that_the_collector_lacks_promises_no_loss() {
    for (collector, part, matters) in [
        ("cms", "read-barrier", false),
        ("cmc", "read-barrier", false),
        ("cc", "remark", false),
        ("ms", "remark", false),
        ("dalvik", "mod-union", false),
        ("cc", "read-barrier", true),
        ("cmc", "remark", true),
        ("ss", "write-barrier", true),
    ] {
        let said = &sentences(&format!("collector {collector}; disable {part}"))[0];
        assert_eq!(said.contains("may now be lost"), matters, "{collector}: {said}");
    }
}

#[test]
fn with_both_barriers_off_a_loss_is_blamed_on_the_one_that_would_have_saved_it() {
    let off = "disable write-barrier; disable read-barrier";
    let hide = format!(
        "new A B C; A.next = B; B.left = C; drop B C; gc; {off}; gc start full; \
         step until scanned A; A.left = B.left; B.left = null; gc finish; expect lost C"
    );
    let old_to_young =
        format!("new A; gc; {off}; new C; A.left = C; drop C; gc sticky; expect lost C");
    for (collector, program, blamed) in [
        ("cc", &hide, "read-barrier"),
        ("cc; android 14", &hide, "read-barrier"),
        ("cms", &hide, "write-barrier"),
        ("gencc", &old_to_young, "write-barrier"),
    ] {
        let state = json(&format!("collector {collector}; {program}"));
        assert_eq!(state["losses"][0]["hidden_by"]["disabled"], blamed, "{collector}");
    }
}

#[test]
fn an_expectation_that_holds_does_not_hide_one_that_failed() {
    let said = sentences("new A; expect live A; expect freed A; expect live A");
    assert_eq!(said[1], "The expectation holds.");
    assert!(said[3].ends_with("already failed, on line 3."), "{}", said[3]);
}

#[test]
fn the_fork_names_the_garbage_that_went_before_it() {
    let said = sentences("new A B C; drop B C; fork");
    let fork = said.iter().find(|it| it.starts_with("The zygote forks")).unwrap();
    assert!(fork.ends_with("A full cycle ran first, and freed B and C."), "{fork}");
}

#[test]
fn no_thread_is_shown_suspended_once_it_may_run() {
    for setup in SETUPS.clone() {
        let all = frames(&format!("{setup}; new A; thread other; new B; gc full"));
        let mut suspended = 0;
        for frame in &all {
            for thread in frame.threads.iter().filter(|it| it.state == "Suspended") {
                assert!(!thread.requests.is_empty(), "{setup}, step {}", frame.step);
                suspended += 1;
            }
        }
        assert!(suspended > 0, "{setup}");
        assert!(all.last().unwrap().threads.iter().all(|it| it.state == "Runnable"), "{setup}");
    }
}
