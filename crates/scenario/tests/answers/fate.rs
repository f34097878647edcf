//! A reason names what decided the object's fate, and leads to the step that shows it.

use heapglass_present::view::Question::{self, Move, Scan, Survival};
use heapglass_present::{Session, narration, view};
use heapglass_scenario::RunOptions;

/// `shown` is part of the narration of the reason's step, or empty if it has none.
#[track_caller]
fn assert_reasons(source: &str, question: Question, reasons: &[(&str, &str, &str)]) {
    let mut session = Session::open(source, &RunOptions::default()).unwrap();
    let end = session.outline().steps;
    for &(label, says, shown) in reasons {
        let objects = view::frame(session.seek(end).unwrap()).objects;
        let id = objects.iter().find(|it| it.label == label).unwrap().id;
        let reason = view::why_fate(&mut session, end, id, question).unwrap().unwrap();
        assert!(reason.text.en.contains(says), "{label}: {}", reason.text.en);
        let step = reason.step.map(|step| narration(session.seek(step).unwrap()).en);
        assert_eq!(step.is_some(), !shown.is_empty(), "{label}: {step:?}");
        assert!(step.iter().all(|it| it.contains(shown)), "{label}: {step:?}");
    }
}

#[test]
fn a_sticky_cycle_scans_by_cards() {
    let source = "class Wide left +128; new Busy Idle Quiet : Wide; gc full; new Early;
        Idle.left = Early; drop Early; gc sticky; new Late; Busy.left = Late; drop Late; gc sticky";
    assert_reasons(
        source,
        Scan,
        &[
            ("Busy", "a store has dirtied its card", "scanned Busy"),
            ("Late", "in Busy.left, when it scanned Busy for its card", "Scanned Late"),
            ("Idle", "Ageing made it clean", "Aged to clean"),
            ("Quiet", "Its card is clean", ""),
        ],
    );
}

#[test]
fn the_finger_leaves_what_is_behind_it() {
    let source = "collector dalvik; class Big left +256; new A B C D : Big; C.left = B;
        B.left = D; drop A B D; gc start full; step to mark";
    assert_reasons(
        source,
        Scan,
        &[
            ("C", "the local C holds C", "Scanned C"),
            ("B", "behind the finger", "Marked B"),
            ("D", "through B.left", ""),
            ("A", "No path from a root", ""),
        ],
    );
}

#[test]
fn what_saves_a_moved_reference_is_named() {
    let source = "new A B C D E F; A.next = B; B.left = C; B.right = D; B.data = E; B.next = F;
        drop B C D E F; gc full; disable write-barrier; gc start full; step until scanned A;
        A.left = B.left; F.left = B.right; let held = B.data; B.left = null; B.right = null;
        B.data = null; gc finish";
    assert_reasons(
        source,
        Survival,
        &[
            ("C", "with the write barrier off", "Freed C"),
            ("D", "stored it there during the cycle", "Scanned F"),
            ("E", "The pause marks the roots again", "held holds E"),
        ],
    );
}

#[test]
fn garbage_is_told_by_what_held_it() {
    let source = "new Z; fork; new K A B C; Z.left = K; A.left = B; new W : WeakReference(C);
        new S; root static s = S; drop K A B C S; gc partial";
    assert_reasons(
        source,
        Survival,
        &[
            ("A", "No root and no field", "Freed A"),
            ("B", "Only garbage pointed at B: A.left", "Freed B"),
            ("C", "W.referent did not keep it", "Freed C"),
            ("S", "The static field Main.s holds S", "Marked S"),
            ("K", "a table remembered its card", "mod-union"),
            ("Z", "zygote space, which this cycle takes for marked", ""),
        ],
    );
}

#[test]
fn moving_and_staying_have_their_causes() {
    let regions = "collector gencc; class Block next +244; new A B C D : Block; gc young;
        new E F G H : Block; gc young; drop F G H; new N; new Big : byte[20000]; gc full";
    assert_reasons(
        regions,
        Move,
        &[
            ("A", "100% live", ""),
            ("E", "only 25% live", "copied"),
            ("N", "a new region", "copied"),
            ("Big", "large-object space", ""),
        ],
    );
    let sliding = "collector mc; new A B C; drop B; gc";
    assert_reasons(
        sliding,
        Move,
        &[("A", "Nothing dead lies below", ""), ("C", "dead space below", "C")],
    );
}
