//! Every schedule of a race.

use heapglass_language::ProblemKind;
use heapglass_scenario::explorer::{Exploration, ExploreOptions, explore};

use crate::*;

const HEAP: &str = "new A B C; A.right = B; B.left = C; drop B C; gc full";
const HIDE: &str = "let x = B.left; A.left = x; B.left = null; drop x";

fn explored(source: &str) -> Exploration {
    explore(&lines(source), &ExploreOptions::default()).unwrap()
}

fn gaps(scenario: &str) -> Vec<u64> {
    let schedules = scenario.lines().filter_map(|line| line.trim().strip_prefix("schedule "));
    schedules.flat_map(str::split_whitespace).map(|gap| gap.parse().unwrap()).collect()
}

#[test]
fn the_race_is_safe_under_every_collector() {
    for setup in SETUPS.clone() {
        let answer = explored(&format!("{setup}; {HEAP}; gc race full {{; {HIDE}; }}"));
        assert!(answer.complete && answer.counterexample.is_none(), "{setup}: {answer:?}");
        assert!(answer.schedules >= answer.runs && answer.runs > 1, "{setup}: {answer:?}");
    }
}

#[test]
fn the_counterexample_loses_an_object_and_no_shorter_schedule_does() {
    let race = |schedule: &str| {
        format!("{HEAP}; disable write-barrier; gc race full {{; {schedule}; {HIDE}; }}")
    };
    // A schedule that is there already is replaced.
    let scenario = explored(&race("schedule 1")).counterexample.unwrap();
    assert_eq!(json(&scenario)["lost"], serde_json::json!(["C"]));

    let shortest: u64 = gaps(&scenario).iter().sum();
    let below = |spent: u64| 0..shortest - spent;
    for a in below(0) {
        for (b, c) in below(a).flat_map(|b| below(a + b).map(move |c| (b, c))) {
            passing(&race(&format!("schedule {a} {b} {c} {}", shortest - 1 - a - b - c)));
        }
    }
}

#[test]
fn one_statement_has_a_schedule_for_each_step_outside_a_pause() {
    let source = format!("{HEAP}; gc race full {{; A.left = A; }}");
    let landings: std::collections::BTreeSet<_> = (0..60)
        .map(|gap| {
            let frames = frames(&source.replace("{; ", &format!("{{; schedule {gap}; ")));
            frames.iter().position(|frame| frame.narration.en.contains("A.left")).unwrap()
        })
        .collect();
    assert_eq!(explored(&source).schedules, landings.len() as u64);
}

#[test]
fn pruning_changes_no_answer() {
    const STATEMENTS: [&str; 9] = [
        "A.left = B.left",
        "B.left = null",
        "let x = A.right",
        "root jni-global g = B.left",
        "root static s = B.left",
        "new N",
        "new M : Object[2] in non-moving",
        "let y = get W",
        "A.next = B",
    ];
    let losing = std::sync::atomic::AtomicU32::new(0);
    in_parallel(soak_size().map_or(36, |programs| programs / 1000), |seed| {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut pick = |from: &[&'static str]| from[random.usize(..from.len())];
        let source = lines(&format!(
            "{}; {HEAP}; new D; new W : WeakReference(D); drop D; disable {}; gc race {} {{; {}; {}; }}; gc sticky",
            SETUPS[seed as usize % SETUPS.len()],
            pick(&["write-barrier", "read-barrier", "remark"]),
            pick(&["sticky", "full"]),
            pick(&STATEMENTS),
            pick(&[&STATEMENTS[..], &["B.left = null"; 9]].concat()),
        ));
        let [pruned, whole] = [true, false].map(|prunes| {
            explore(&source, &ExploreOptions { prunes, ..ExploreOptions::default() }).unwrap()
        });
        let length =
            |it: &Exploration| it.counterexample.as_deref().map(|it| gaps(it).iter().sum::<u64>());
        assert_eq!(length(&pruned), length(&whole), "{source}");
        match pruned.counterexample {
            Some(scenario) => {
                assert_ne!(json(&scenario)["lost"], serde_json::json!([]), "{scenario}");
                losing.fetch_add(1, std::sync::atomic::Ordering::Relaxed);
            }
            None => assert_eq!(pruned.schedules, whole.runs, "{source}"),
        }
    });
    assert!(losing.into_inner() > 0);
}

#[test]
fn races_in_loops_and_in_sequence_are_explored_together() {
    let source = format!(
        "{HEAP}; repeat 2 {{; gc race full {{; A.next = A; }}; }}; disable remark; gc race full {{; {HIDE}; }}"
    );
    let scenario = explored(&source).counterexample.unwrap();
    assert_eq!(gaps(&scenario).len(), 6);
    assert_eq!(json(&scenario)["lost"], serde_json::json!(["C"]));
}

#[test]
fn a_chosen_collector_goes_into_the_counterexample() {
    let source = format!("collector ms; {HEAP}; disable read-barrier; gc race full {{; {HIDE}; }}");
    let options = ExploreOptions { collector: Some("cc".into()), ..ExploreOptions::default() };
    let scenario = explore(&lines(&source), &options).unwrap().counterexample.unwrap();
    let state = json(&scenario);
    assert_eq!((&state["cycles"][1]["collector"], &state["lost"][0]), (&"cc".into(), &"C".into()));
}

#[test]
fn a_spent_budget_is_no_proof() {
    let options = ExploreOptions { budget: 5, ..ExploreOptions::default() };
    let answer =
        explore(&lines(&format!("{HEAP}; gc race full {{; {HIDE}; }}")), &options).unwrap();
    assert_eq!((answer.complete, answer.runs, answer.counterexample), (false, 5, None));
}

#[test]
fn what_cannot_be_explored_says_why() {
    let refusal = |source: &str| {
        let problem = explore(&lines(source), &ExploreOptions::default()).unwrap_err();
        assert_eq!(problem.kind, ProblemKind::Input);
        (problem.span.line, problem.message.en)
    };
    assert!(refusal(HEAP).1.contains("gc race"));
    assert_eq!(refusal("new A; schedule 1").0, 2);
    assert_eq!(refusal("gc race full {; schedule 1; schedule 2; }").0, 3);
    let (line, message) = refusal(
        "new A; new W : WeakReference(A); drop A; gc race full {; let x = get W; x.left = W; }",
    );
    assert!(line == 6 && message.contains("null") && message.contains("`schedule "), "{message}");
}
