use heapglass_language::ProblemKind::{self, Failure, Input};

use crate::*;

#[track_caller]
fn assert_problem(source: &str, kind: ProblemKind, at: (u32, u32), says: &str) {
    let problem = match Run::start(&lines(source), &RunOptions::default()) {
        Ok(mut run) => {
            run.finish();
            run.problems().into_iter().next().unwrap_or_else(|| panic!("no problem in {source}"))
        }
        Err(problem) => problem,
    };
    assert_eq!(
        (problem.kind, (problem.span.line, problem.span.column)),
        (kind, at),
        "{source}: {problem:?}"
    );
    assert!(problem.message.en.contains(says), "{source}: {}", problem.message.en);
    assert!(!problem.message.zh.is_ascii(), "{source}: {}", problem.message.zh);
}

#[test]
fn a_typo_gets_the_likely_word() {
    for (source, at, likely) in [
        ("new A; dorp A", (2, 1), "`drop`"),
        ("colector cc", (1, 1), "`collector`"),
        ("collector cns", (1, 11), "`cms`"),
        ("gc stiky", (1, 4), "`sticky`"),
        ("gc start ful", (1, 10), "`full`"),
        ("new A; A.lefft = A", (2, 3), "`left`"),
        ("new Alpha; drop Alhpa", (2, 6), "`Alpha`"),
        ("new A; A.left = nul", (2, 10), "`null`"),
        ("class Pair a b; new A : Piar", (2, 9), "`Pair`"),
        ("new A in non-movng", (1, 10), "`non-moving`"),
        ("new A; expect fred A", (2, 8), "`freed`"),
        ("new A; root jni-globl g = A", (2, 6), "`jni-global`"),
        ("step to swep", (1, 9), "`sweep`"),
        ("disable write-barier", (1, 9), "`write-barrier`"),
        ("flags -XX:HeapMinFre=64k", (1, 7), "`-XX:HeapMinFree=`"),
        ("thread worker; park wroker", (2, 6), "`worker`"),
    ] {
        assert_problem(source, Input, at, &format!("Did you mean {likely}?"));
    }
}

#[test]
fn wrong_input_is_named_where_it_stands() {
    for (source, at, says) in [
        ("new", (1, 4), "a name"),
        ("new 1A", (1, 5), "cannot be a name"),
        ("new A; A.left B", (2, 8), "`=`"),
        ("new A; lte x = A", (2, 1), "`let`"),
        ("new A; collector cc", (2, 1), "must come before"),
        ("collector cc; android 4.4", (2, 9), "Android `4.4`"),
        ("flags -Xmx1.5m", (1, 7), "-Xmx1.5m"),
        ("flags -Xms8m -Xmx4m", (1, 7), "-Xms8m"),
        ("collector dalvik; flags -Xmx1m", (2, 7), "the least is 2m"),
        ("collector dalvik; flags -XX:HeapGrowthLimit=32m", (2, 7), "more than the maximum"),
        ("collector ss; flags -XX:ForegroundHeapGrowthMultiplier=2", (2, 7), "from 0.1 to 1"),
        ("[dalvik.vm.heapsize]: [8mb]", (1, 1), "-Xmx8mb"),
        ("a.left = b", (1, 1), "Nothing is called"),
        ("new A {; }", (1, 8), "Only a `finalizable`"),
        ("new A finalizable {; gc; }", (2, 1), "A finalizer can hold only"),
        ("free-native 1k", (1, 13), "Only 0 native bytes"),
        ("new A; root jni-weak w = A; let x = w", (3, 9), "get w"),
        ("new A; intern A", (2, 8), "not a string"),
        ("workload leak 40000; workload leak 40000", (2, 1), "rounds in all"),
        ("barrier brooks", (1, 9), "Only `cc`"),
        ("flags -XX:UseTLAB", (1, 7), "not a flag of this collector"),
        ("collector ss; flags -XX:LargeObjectSpace=list", (2, 7), "disabled, map, freelist"),
        ("compact", (1, 1), "Android 7"),
        ("collector cc; switch cms", (2, 1), "cannot change"),
        ("sleep 5", (1, 7), "`5s`"),
        ("new A; let x = get A", (2, 13), "not a reference object"),
        ("new A; new W : WeakReference(A); W.referent = A", (3, 3), "cannot be changed"),
        ("new A; new W : WeakReference(A) in image", (2, 5), "Only plain objects"),
        ("new A; unlock A", (2, 8), "does not hold"),
        ("new A; lock A; thread other; lock A", (4, 6), "Another thread"),
        ("new A; int n = 8; A.left = n", (3, 10), "is an integer"),
        ("class P; new A; load P by A", (3, 11), "not a `ClassLoader`"),
        ("class P; new L : ClassLoader; new A : P; load P by L", (3, 5), "not loaded yet"),
        ("new A; repeat 5000 {; repeat 5000 {; A.left = A; }; }", (2, 1), "would pass the limit"),
        ("repeat 18446744073709551615 {; gc; }", (1, 1), "20000000 statements"),
        ("repeat 999999999999 {; new A; }", (1, 1), "4000000 objects"),
        ("repeat 3000000 {; new A : byte[10000000]; }", (1, 1), "100000 cycles"),
        ("repeat 200000 {; gc sticky; }", (1, 1), "100000 cycles"),
        ("flags -Xmx2g", (1, 7), "-Xmx2g"),
        ("repeat 2 {; new A", (1, 1), "no closing"),
        ("}", (1, 1), "closes no block"),
        ("expect oom", (1, 1), "must follow"),
        ("new A : byte[2147483648]", (1, 14), "2147483647"),
        ("new A : Object[2]; A[2] = A", (2, 3), "out of bounds"),
        ("new A : int[2]; A[0] = A", (2, 3), "only `Object[N]`"),
        ("new A; let x = A.left.left", (2, 16), "null"),
        ("class P a a", (1, 11), "twice"),
        ("new A; new B in image", (2, 5), "before every other"),
        ("new A : byte[2000000] in image", (1, 5), "image space is full"),
        ("new A B; drop B; A.left = B", (3, 10), "cannot reach `B`"),
        ("new A; drop A; drop A", (3, 6), "dropped already"),
        ("new 对象; 对象.left = 没有", (2, 11), "Nothing is called `没有`"),
        ("new A\u{1b}[31m", (1, 6), "`\\u{1b}`"),
    ] {
        assert_problem(source, Input, at, says);
    }
    assert_problem(&"repeat 1 {; ".repeat(40), Input, (33, 1), "nest at most");
}

#[test]
fn what_the_language_lacks_gets_its_replacement_named() {
    for (source, at, fix) in [
        ("new A; delete A", (2, 1), "`drop A`"),
        ("new A; free(A)", (2, 1), "`drop A`"),
        ("for (int i = 0;i < 9;i++) {", (1, 1), "`repeat 100 {"),
        ("while (true) {", (1, 1), "`repeat 100 {"),
        ("new A; if (A == null) {", (2, 1), "`expect live A`"),
        ("new A; synchronized (A) {", (2, 1), "`lock A`"),
        ("public static void main(String[] args) {", (1, 1), "only the statements"),
        ("class Pair { Node a }", (1, 12), "`class Pair first second`"),
        ("new A; System.out.println(A)", (2, 1), "Nothing is printed"),
        ("new A; A.setNext(A)", (2, 3), "The only methods"),
        ("new A; A.data = 5", (2, 10), "only references"),
        ("String s = \"hi\"", (1, 12), "`new s : String[5]`"),
        ("Node a = new Node(1)", (1, 19), "no arguments"),
        ("Activity a = new Activity()", (1, 1), "`class Activity next`"),
        ("new A; new PhantomReference<>(A, q)", (2, 25), "Leave the queue out"),
        ("new A; A.parent = A", (2, 3), "`class Node left right next data parent`"),
        ("new A : Object; A.parent = A", (2, 3), "`class Box parent`"),
        ("android 14", (1, 9), "`collector cc`, `collector gencc`, `collector cmc`"),
        ("new A /* and", (1, 7), "no closing `*/`"),
        ("x = new byte[65536 * 65536]", (1, 22), "too large"),
    ] {
        assert_problem(source, Input, at, fix);
    }
    let nested = format!("x = {}null", "new WeakReference(".repeat(10_000));
    assert_problem(&nested, Input, (1, 599), "nest at most");
}

#[test]
fn an_oom_with_room_left_says_why_android_fails_too() {
    let regions = "collector cc; scale device; flags -Xmx4m; new B; new A : Object[525000]; new C";
    assert_problem(regions, Failure, (6, 5), "keeps half of them free for copying. 4 are taken");
    let zygote = "collector dalvik; flags -Xmx4m; new Z : byte[4000000]; fork; drop Z; gc; \
                  new A : byte[300000]";
    assert_problem(zygote, Failure, (7, 5), "to the zygote space for good");
    let full = json("flags -Xmx4m; new A B : byte[3000000]");
    assert!(!full["error"]["message"].as_str().unwrap().contains("fails here too"), "{full}");
}

#[test]
fn every_kind_of_expectation_can_fail() {
    let before =
        "collector cc; new A B; new Pin in non-moving; A.left = B; drop B; new Junk; drop Junk; gc";
    for (expectation, column, says) in [
        ("live A Junk", 15, "it was freed"),
        ("freed A", 14, "it is live"),
        ("moved Pin", 14, "did not"),
        ("unmoved A", 16, "moved it"),
        ("space A zygote", 14, "in the allocation space"),
        ("card Pin dirty", 13, "it is clean"),
        ("scanned B A", 18, "came before"),
        ("scanned Junk", 16, "did not"),
        ("lost A", 13, "it is not"),
        ("cleared A", 16, "it is not"),
        ("enqueued A", 17, "it is not"),
        ("finalized A", 18, "it is not"),
        ("oom", 1, "none was thrown"),
    ] {
        assert_problem(&format!("{before}; expect {expectation}"), Failure, (9, column), says);
    }
}

#[test]
fn an_uncaught_oom_and_an_unexpected_loss_are_failures() {
    assert_problem(
        "new A; new B : byte[2147483647]",
        Failure,
        (2, 5),
        "a 2147483659 byte allocation",
    );
    let loss = "new A; gc; new B; disable write-barrier; A.left = B; drop B; gc sticky; B.left = A";
    assert_problem(loss, Failure, (7, 1), "`B` was lost");
}

#[test]
fn text_as_people_paste_it_means_the_same() {
    let clean = passing("new A : Object[2]; new B; A[1] = B; B.left = A; drop B; gc");
    let pasted = "\u{FEFF}new\tA：Object【2】；\r\nnew\u{3000}B;\rA［１］＝B\nB。left=A\u{A0}＃ 注释\nDROP B\ngc";
    assert_eq!(passing(pasted), clean);
    let clean = passing("flags -Xmx8m; repeat 2 {; new A; }; gc full clear-soft");
    assert_eq!(passing("flags –Xmx8m\nrepeat 2「\nnew A\n」\ngc full clear‑soft"), clean);
}

#[test]
fn a_label_stops_naming_its_object_wherever_the_way_to_it_is_cut() {
    let chain = "new A B C; A.next = B; B.next = C; C.next = A; drop B C; C.left = C";
    for cut in ["drop A", "A.next = null", "B.next = A", "new A"] {
        assert_problem(
            &format!("{chain}; {cut}; C.left = null"),
            Input,
            (8, 1),
            "cannot reach `C`",
        );
    }
    // Its other holder is no way to it if only the object itself leads there.
    let ring = "new A B C; A.next = B; B.next = C; C.next = B; drop B C; C.left = null";
    assert_problem(&format!("{ring}; A.next = null; C.left = null"), Input, (8, 1), "reach `C`");
    passing(&format!("{chain}; A.left = C; A.next = null; C.left = null"));
}
