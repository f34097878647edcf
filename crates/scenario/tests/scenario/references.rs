//! Reference objects and finalizers.

use serde_json::json;

use crate::*;

const FOUR_SOFT: &str = "new A B C D; new SD : SoftReference(D); new SC : SoftReference(C); \
                         new SB : SoftReference(B); new SA : SoftReference(A); drop A B C D";

fn freed(source: &str) -> Value {
    passing(source)["cycles"].as_array().unwrap().last().unwrap()["freed"].clone()
}

#[test]
fn each_version_has_its_own_soft_policy() {
    let policy =
        |setup: &str, cycle: &str| freed(&format!("collector {setup}; {FOUR_SOFT}; {cycle}"));
    // They are found in the order A, B, C, D.
    assert_eq!(policy("cms", "gc"), json!(["A", "C"]));
    assert_eq!(policy("dalvik", "gc").as_array().unwrap().len(), 2);
    assert_eq!(policy("cms", "fork"), json!(["A", "B", "C", "D"]));
    for keeps in [
        ("cms; android 7", "gc sticky"),
        ("gss", "gc sticky"),
        ("mc", "gc"),
        ("cc", "gc"),
        ("gencc", "gc"),
        ("cmc", "gc"),
    ] {
        assert_eq!(policy(keeps.0, keeps.1), json!([]), "{keeps:?}");
    }
    for clears in [
        ("cms; android 7", "gc partial"),
        ("ss", "gc"),
        ("gss", "gc"),
        ("cmc", "gc full clear-soft"),
    ] {
        assert_eq!(policy(clears.0, clears.1), json!(["A", "B", "C", "D"]), "{clears:?}");
    }
}

#[test]
fn the_order_holds_in_every_form_of_every_collector() {
    for setup in SETUPS.clone() {
        let state = passing(&format!("{setup}; {}", source("references.heap")));
        assert_eq!(
            (&state["enqueued"], &state["finalized"]),
            (&json!(["S", "W", "P"]), &json!(["F"])),
            "{setup}"
        );
    }
}

#[test]
fn a_finalizable_object_waits_in_the_zombie_field_until_its_finalizer_runs() {
    let frame = last_frame("new F finalizable; drop F; gc; gc; expect live F");
    let targets: Vec<_> =
        object(&frame, "F.finalizer").fields.iter().map(|it| (&*it.name, it.target)).collect();
    assert_eq!(targets, [("zombie", Some(object(&frame, "F").id)), ("referent", None)]);
}

#[test]
fn get_during_marking_keeps_the_referent() {
    for setup in SETUPS
        .iter()
        .filter(|it| ["dalvik", "cms", "cc", "cmc"].iter().any(|name| it.contains(name)))
    {
        passing(&format!(
            "{setup}; new A; new W : WeakReference(A); drop A; gc start full; step until scanned W; let x = get W; gc finish; expect live A"
        ));
    }
}

#[test]
fn get_after_marking_waits_for_a_white_referent_but_not_for_a_marked_one() {
    for setup in ["cms; android 7", "cc", "gencc", "cmc"] {
        let until_get = format!(
            "collector {setup}; new Dead Kept; new W : WeakReference(Dead); new V : WeakReference(Kept); drop Dead; \
             gc start full; step to references"
        );
        let (before, marked) =
            (last_frame(&until_get).step, last_frame(&format!("{until_get}; let x = get V")));
        assert_eq!(marked.step, before + 1, "{setup}");
        let white = last_frame(&format!("{until_get}; let x = get W; expect cleared W"));
        assert_eq!(
            white.roots.iter().find(|root| root.name == "x").unwrap().target,
            None,
            "{setup}"
        );
    }
}

#[test]
fn a_phantom_reference_gives_nothing() {
    let frame = last_frame("new A; new P : PhantomReference(A); let x = get P");
    assert_eq!(frame.roots.iter().find(|root| root.name == "x").unwrap().target, None);
}
