use heapglass_present::view::Reason::{self, *};
use heapglass_present::view::Survival;
use heapglass_present::{Session, view};
use heapglass_scenario::RunOptions;

use crate::{CMS_7, GENERATIONAL_CMC, concurrent_forms, every_form, object, open};

const END: u64 = u64::MAX;
const STICKY: [&str; 7] = [
    "collector ms",
    "collector ms\nandroid 7",
    "collector cms",
    CMS_7,
    "collector gss",
    "collector gencc",
    GENERATIONAL_CMC,
];

fn why(form: &str, program: &str, label: &str) -> Survival {
    let session = &mut open(form, program);
    let id = object(session, END, label).id;
    view::why_alive(session, END, id).unwrap().unwrap_or_else(|| panic!("{form}: {label} is freed"))
}

#[track_caller]
fn check(form: &str, program: &str, label: &str, reason: Reason, path: &[&str]) {
    let answer = why(form, program, label);
    let labels: Vec<_> = answer.path.iter().map(|hop| &*hop.label).collect();
    assert_eq!((answer.reason, &*labels), (reason, path), "{form}: {program}");
    assert!(!answer.explanation.zh.is_ascii() && !answer.title.zh.is_ascii());
}

#[test]
fn the_path_from_a_root_is_the_shortest() {
    let program = "new A B C D; A.left = B; B.left = C; C.left = D; A.right = C; drop B C D; gc";
    for form in every_form() {
        check(form, program, "D", Reachable, &["A", "C", "D"]);
    }
    let answer = why("", program, "D");
    assert_eq!(answer.origin.unwrap().en, "local A, thread main");
    assert_eq!(answer.path[1].field.as_deref(), Some(".right"));
    assert_eq!(why("", "new A; root static s = A; drop A", "A").origin.unwrap().en, "static s");
}

#[test]
fn a_long_path_keeps_its_ends() {
    let program = "new Tail; let h = Tail; repeat 99 {; new N; N.next = h; let h = N; }; drop Tail";
    let path = why("", program, "Tail").path;
    assert_eq!((path.len(), path[5].skipped, &*path[9].label), (10, 90, "Tail"));
}

#[test]
fn garbage_waits_for_a_cycle() {
    for form in every_form() {
        check(form, "new A; drop A", "A", Uncollected, &[]);
        check(form, "new A; gc; drop A", "A", Uncollected, &[]);
        check(form, "gc; new A; drop A", "A", Uncollected, &[]);
        check(form, "new A; new W : WeakReference(A); drop A", "A", Uncollected, &["W", "A"]);
        check(form, "new A; drop A; gc start full; step 3", "A", Unmarked, &[]);
    }
}

#[test]
fn a_freed_or_unknown_object_has_no_answer() {
    let session = &mut open("", "new A; drop A; gc");
    let id = object(session, END, "A").id;
    assert!(
        [id, id + 1, u32::MAX]
            .iter()
            .all(|&id| view::why_alive(session, END, id).unwrap().is_none())
    );
}

#[test]
fn immune_objects_keep_themselves_and_what_they_hold() {
    for form in every_form() {
        let image = "new I in image; new A; I.left = A; drop I A; gc";
        check(form, image, "I", Immune, &[]);
        check(form, image, "A", HeldByImage, &["I", "A"]);
        let zygote = "new Z; fork; new A; Z.left = A; drop Z A; gc partial";
        check(form, zygote, "Z", Immune, &[]);
        check(form, zygote, "A", HeldByZygote, &["Z", "A"]);
    }
    check("collector cms", "new Z; fork; drop Z; gc start full; step 3", "Z", Unmarked, &[]);
    check("collector cms", "new Z; fork; gc; drop Z", "Z", Immune, &[]);
    let floats = "new Z; fork; gc start full; step until scanned Z; drop Z; gc finish";
    check("collector cms", floats, "Z", Floating, &["Z"]);
    check("collector cmc", "new L : byte[20000]; fork; drop L; gc", "L", Immune, &[]);
}

#[test]
fn a_sticky_cycle_spares_the_old_and_what_they_hold() {
    for form in STICKY {
        for cycle in ["gc sticky", "gc start sticky; step 3"] {
            let program = format!("new O; gc; gc; new Y; O.left = Y; drop O Y; {cycle}");
            check(form, &program, "O", Old, &[]);
            check(form, &program, "Y", HeldByOld, &["O", "Y"]);
        }
    }
}

#[test]
fn what_dies_after_it_is_marked_floats() {
    for form in concurrent_forms() {
        let program = "new A B C; A.left = B; B.left = C; drop B C; gc start full; \
                       step until scanned A; drop A; gc finish";
        if form != "collector gencc" {
            check(form, program, "B", Floating, &["A", "B"]);
            check(form, program, "C", Floating, &["B", "C"]);
        }
    }
    let measured = "new A; gc start full; step until scanned A; drop A";
    check("collector gencc", measured, "A", Measured, &["A"]);
    let young = "new A; gc start sticky; step until scanned A; drop A; gc finish";
    check("collector gencc", young, "A", Floating, &["A"]);
}

#[test]
fn what_is_born_late_is_left_alone() {
    for form in concurrent_forms() {
        let program = "new K; gc start full; step to Sweep; new A; drop A";
        check(form, program, "A", BornDuringCycle, &[]);
        check(form, &format!("{program}; gc finish"), "A", BornDuringCycle, &[]);
    }
    // Android 7 swaps the stacks only in its pause, so it does judge what is born before that.
    let early = "new K; gc start full; step until scanned K; new A; drop A";
    check("collector cms", early, "A", BornDuringCycle, &[]);
    check(CMS_7, early, "A", Unmarked, &[]);
}

#[test]
fn a_finalizer_delays_the_end() {
    for form in every_form() {
        let program = "new F finalizable; new A; F.left = A; drop F A";
        let path = ["F.finalizer", "F", "A"];
        check(form, program, "A", Finalizable, &path);
        check(form, &format!("{program}; gc"), "A", AwaitingFinalizer, &path);
        check(form, &format!("{program}; gc"), "F.finalizer", FinalizerList, &[]);
        let after = why(form, &format!("{program}; gc; finalize"), "F");
        assert_eq!(after.reason, Uncollected);
        assert!(after.explanation.en.contains("finalizer has run"));
    }
}

#[test]
fn soft_references_integers_and_loaders_hold_too() {
    for form in every_form() {
        check(form, "new A; new S : SoftReference(A); drop A", "A", Soft, &["S", "A"]);
    }
    let integer = "new A; int n = address A; drop A";
    check(
        "collector dalvik\nflags -Xgc:noprecise",
        &format!("{integer}; gc"),
        "A",
        Conservative,
        &["A"],
    );
    check("collector dalvik", integer, "A", Uncollected, &[]);
    check("collector cms", "new L : ClassLoader; drop L; gc", "L", ClassLoader, &[]);
    check(CMS_7, "new L : ClassLoader; drop L; gc sticky", "L", ClassLoader, &[]);
}

#[test]
fn a_broken_collector_gets_no_promise() {
    assert!(why("", "new A; disable remark", "A").explanation.en.contains("tampers"));
}

fn random_program(form: &str, random: &mut fastrand::Rng) -> String {
    let markers = if form.contains("ms") { "flags -XX:ParallelGCThreads=2" } else { "" };
    let set_up = ["", "scale device", markers][random.usize(..3)];
    let mut lines = vec![format!("{form}; {set_up}; new I in image")];
    let mut held = vec!["I".to_string()];
    let fork_at = random.usize(..24);
    for at in 0..30 {
        let name = format!("N{at}");
        let [a, b] = [(); 2].map(|()| held[random.usize(..held.len())].clone());
        lines.push(match random.u8(..16) {
            _ if at == fork_at && at < 10 => "fork".into(),
            0..4 => {
                held.push(name.clone());
                let how = ["", "", "", "in non-moving", "finalizable"][random.usize(..5)];
                format!("new {name} {how}; {a}.left = {name}")
            }
            4 => format!("{a}.right = {b}; {b}.left = null"),
            5 => format!("new {name} : byte[{}]; drop {name}", [8, 2000, 20000][random.usize(..3)]),
            6 => {
                let kind = ["Soft", "Weak"][random.usize(..2)];
                format!("new {name} : {kind}Reference({a}); {b}.data = {name}; drop {name}")
            }
            7..10 if held.len() > 1 => {
                format!("drop {}", held.swap_remove(random.usize(..held.len())))
            }
            10..12 => format!("gc start {}", ["sticky", "partial", "full"][random.usize(..3)]),
            12 => "finalize".into(),
            _ => format!("step {}", random.u8(1..12)),
        });
    }
    (lines.join("\n") + "\ngc finish").replace(';', "\n")
}

/// Each answer says something about the object's fate, which the rest of the run must bear out.
#[test]
fn every_answer_at_every_step_agrees_with_what_the_cycle_then_does() {
    let programs = std::env::var("RANDOM_PROGRAMS").map_or(2, |it| it.parse().unwrap());
    let mut seen = Vec::new();
    for (seed, form) in (0..programs).flat_map(|_| every_form()).enumerate() {
        let source = random_program(form, &mut fastrand::Rng::with_seed(seed as u64));
        let session = &mut Session::open(&source, &RunOptions::default()).unwrap();
        assert_eq!(session.outline().problem, None, "{source}");
        let frames: Vec<_> = (0..=session.outline().steps)
            .map(|step| view::frame(session.seek(step).unwrap()))
            .collect();
        for frame in &frames {
            let step = frame.step;
            let cycle = frame.cycle.as_ref().map(|it| &session.outline().cycles[it.index]);
            let cycle = cycle.map(|it| (it.steps.last_step, it.role));
            for object in frame.objects.iter().filter(|it| it.state == "live" && !it.is_class) {
                let reason = view::why_alive(session, step, object.id).unwrap().unwrap().reason;
                let context = format!("{} is {reason:?} at step {step} of\n{source}", object.label);
                seen.extend((!seen.contains(&reason)).then_some(reason));
                assert!(object.handle.is_none() || reason == Reachable, "{context}");
                let Some((end, role)) = cycle else { continue };
                let last = &frames[end as usize];
                let survives =
                    last.objects.iter().any(|it| it.id == object.id && it.state == "live");
                match reason {
                    Immune | HeldByImage | HeldByZygote | Old | HeldByOld | BornDuringCycle
                    | Floating | Finalizable => {
                        assert!(survives, "{context}")
                    }
                    // It can still be marked, but then the answer at the end must say how.
                    Unmarked if survives => {
                        let later = view::why_alive(session, end, object.id).unwrap().unwrap();
                        assert!(later.marked_at > Some(step), "{:?}: {context}", later.reason);
                    }
                    // Whatever outlives a collection has a better reason than that none has looked.
                    Uncollected => assert!(step < end || role == "fork", "{context}"),
                    _ => {}
                }
            }
        }
    }
    for reason in [Old, BornDuringCycle, Floating, Unmarked, Immune, HeldByImage, Finalizable] {
        assert!(seen.contains(&reason), "no program gave {reason:?}");
    }
}
