//! What people type who know Java. These sources keep their semicolons.

use heapglass_scenario::explorer::explore;

use crate::*;

#[track_caller]
fn as_typed(source: &str) -> Value {
    let state = serde_json::to_value(State::of(source, &CHECKED)).unwrap();
    assert_eq!(state["error"], Value::Null, "{source}");
    state
}

#[test]
fn java_runs_as_the_statements_that_it_stands_for() {
    for (java, plain) in [
        ("Node a = new Node(); // one\nfinal Node b = a;", "new a; let b = a"),
        ("a = new Node(); a = null; Runtime.getRuntime().gc();", "new a; let a = null; gc"),
        ("/* two\nlines */ Node a; /* # */ a = new Node()", "let a = null; new a"),
        (
            "byte[] b = new byte[4 * 1024]; int[] n = new int[3]",
            "new b : byte[4096]; new n : int[3]",
        ),
        ("Node[] all = new Node[2]; all[1] = all", "new all : Object[2]; all[1] = all"),
        (
            "var a = new Object(); WeakReference<Object> w = new WeakReference<>(a);\n\
             Object b = (Object) w.get();",
            "new a : Object; new w : WeakReference(a); let b = get w",
        ),
        (
            "static Node s = new Node(); gc; s = null; gc",
            "new s; root static s = s; drop s; gc; root static s = null; gc",
        ),
        ("new a; a.left = new Node()", "new a; new Node_1; a.left = Node_1; drop Node_1"),
        ("class Thread next\nThread t = new Thread()", "class Thread next; new t : Thread"),
        ("new A; repeat 2 { new B; A.left = B } gc", "new A; repeat 2 {; new B; A.left = B; }; gc"),
        ("-Xmx4m -xms1M; android 7; gc", "flags -Xmx4m -Xms1m; android 7; gc"),
        (
            "-Xgc:ss,PreVerify -XX:largeobjectspace=FreeList\ngc",
            "flags -Xgc:SS,preverify -XX:LargeObjectSpace=freelist; gc",
        ),
    ] {
        assert_eq!(as_typed(java), passing(plain), "{java}");
    }
}

#[test]
fn a_value_inside_another_is_held_only_for_its_statement() {
    as_typed("w = new WeakReference<>(new Node()); w.get(); gc; expect cleared w");
    as_typed(
        "new a; w = new SoftReference<>(a); w.get().left = new Node(); gc; expect live Node_2",
    );
    as_typed("new Node(); gc; expect freed Node_1");
    as_typed("-Xmx1m; new a; a.data = new byte[2000000]; expect oom");
}

#[test]
fn system_gc_does_as_each_android_does() {
    let cycles = |setup: &str, calls: &str| {
        let state = as_typed(&format!("{setup}; new A; drop A; {calls}"));
        (state["cycles"].as_array().unwrap().len(), state.get("warnings").is_some())
    };
    let (gc, finalize) = ("System.gc();", "System.runFinalization();");
    for setup in ["collector dalvik", "collector cms"] {
        assert_eq!(cycles(setup, gc), (1, false));
        assert_eq!(cycles(setup, &[gc, finalize].concat()), (1, false));
    }
    for setup in ["android 7", "collector gencc"] {
        assert_eq!(cycles(setup, &[gc, gc].concat()), (0, true));
        assert_eq!(cycles(setup, &[gc, finalize].concat()), (1, false));
        assert_eq!(cycles(setup, &[finalize, gc].concat()), (1, false));
        assert_eq!(cycles(setup, &[finalize, gc, gc].concat()), (1, true));
        assert_eq!(cycles(setup, &[gc, finalize, gc].concat()), (2, false));
    }
}

#[test]
fn a_class_among_the_names_of_new_is_an_object_and_a_warning() {
    let state = as_typed("new Node A");
    assert_eq!(Vec::from_iter(state["objects"].as_object().unwrap().keys()).len(), 2);
    let warning = &state["warnings"][0];
    assert_eq!((&warning["line"], &warning["column"]), (&1.into(), &5.into()));
    assert!(warning["message"].as_str().unwrap().contains("`new A : Node`"), "{warning}");
    assert_eq!(as_typed("new Node; new A Node; new Node B : Node").get("warnings"), None);
}

#[test]
fn a_race_on_one_line_gets_its_losing_schedule() {
    let source = "new A B C; A.next = B; B.left = C; drop B C; gc; disable write-barrier // off\n\
                  gc race full { schedule 0; A.left = B.left; B.left = null } // hide C";
    let found = explore(source, &Default::default()).unwrap();
    let state = State::of(&found.counterexample.unwrap(), &RunOptions::default());
    assert_eq!(state.lost, ["C"]);
}
