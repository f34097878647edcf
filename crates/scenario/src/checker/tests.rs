//! Each rule is shown damage of its kind, as a wrong collector would leave it. The invariants are
//! broken by `disable`, in the scenario tests.

use heapglass_heap::{Address, Heap};

use super::Rule;
use crate::{Run, RunOptions};

const SOURCE: &str =
    "new A B Dead\nnew Data : int[40]\nA.left = B\ndrop B Dead\ngc full\nlet x = A";

/// The rules that are broken once `damage` has been done at line `line`, to the object `name`.
fn broken(collector: &str, line: u32, name: &str, damage: impl Fn(&Heap, Address)) -> Vec<Rule> {
    let options = RunOptions { collector: Some(collector.into()), seed: 0, check: true };
    let mut run = Run::start(SOURCE, &options).unwrap();
    while run.line() < line {
        assert!(run.advance());
    }
    let address = {
        let graph = &run.machine.recording().graph;
        graph[graph.in_heap().find(|&id| run.machine.label(graph, id) == name).unwrap()].address
    };
    damage(run.machine.heap(), address);
    while run.advance() && run.violations().is_empty() {}
    let mut rules: Vec<_> = run.violations().iter().map(|it| it.rule).collect();
    assert_eq!(run.problems().is_empty(), rules.is_empty());
    rules.dedup();
    rules
}

#[test]
fn an_undamaged_heap_breaks_no_rule() {
    assert_eq!(broken("cms", 3, "A", |_, _| {}), []);
}

#[test]
fn a_changed_field_class_or_payload_is_found() {
    for collector in ["cms", "cc", "cmc"] {
        let poke = |name, offset, value| {
            broken(collector, 3, name, move |heap, at| heap.memory.set_word(at + offset, value))
        };
        assert_eq!(poke("A", 8, 0), [Rule::Fields]);
        assert_eq!(poke("A", 12, 8), [Rule::Fields]);
        assert_eq!(poke("Data", 8, 39), [Rule::Fields]);
        assert_eq!(poke("Data", 64, 0), [Rule::Payload]);
    }
}

#[test]
fn a_space_that_cannot_be_walked_is_found() {
    let stray_word = |heap: &Heap, at: Address| heap.memory.set_word(at + 400, 8);
    assert_eq!(broken("cc", 3, "A", stray_word), [Rule::Walkable]);
    assert_eq!(broken("cms", 3, "A", stray_word), [Rule::Walkable]);
    let wrong_tag = |heap: &Heap, at: Address| heap.memory.set_word(at - 4, 48 | 3);
    assert_eq!(broken("cms", 3, "B", wrong_tag), [Rule::Walkable]);
    let no_live_bit = |heap: &Heap, at| _ = heap.live_bitmap(heap.space_of(at)).clear(at);
    assert_eq!(broken("dalvik", 3, "B", no_live_bit), [Rule::Walkable]);
}

#[test]
fn a_wrong_byte_count_is_found() {
    for collector in ["dalvik", "cms", "ss", "gss", "gencc", "cmc"] {
        let miscount = |heap: &Heap, _| _ = heap.add_bytes_allocated(8);
        assert_eq!(broken(collector, 3, "A", miscount), [Rule::ByteCounts], "{collector}");
    }
}

#[test]
fn garbage_that_survives_is_found() {
    let mark = |heap: &Heap, at| _ = heap.mark_bitmap(heap.space_of(at)).set(at);
    for collector in ["dalvik", "ms", "cms", "mc"] {
        assert_eq!(broken(collector, 5, "Dead", mark), [Rule::Survivors], "{collector}");
    }
}
