//! Comparing the heap with what the program stored.
//!
//! With a barrier disabled the two part ways. The damage stays visible until somebody could
//! trip over it; then each wrong reference is set to what the program meant, or to null if that
//! object is gone. So a broken collector never causes a wild read.

use heapglass_heap::Address;
use heapglass_language::{Holder, Span};

use super::Machine;
use crate::recording::{Binding, Location, ObjectId, Referrer, ShadowGraph};

#[derive(Debug)]
pub(crate) struct Mismatch {
    referrer: Referrer,
    actual: Address,
    stored: Option<ObjectId>,
}

/// Meaningful only when no copying is under way.
pub fn mismatches(machine: &Machine, graph: &ShadowGraph) -> Vec<Mismatch> {
    let mut found = Vec::new();
    let mut check = |referrer, actual, stored: Option<ObjectId>| {
        if stored
            .map_or(!Address::is_null(actual), |id| graph[id].freed || graph[id].address != actual)
        {
            found.push(Mismatch { referrer, actual, stored });
        }
    };
    for (&location, binding) in
        graph.roots().iter().filter(|it| !matches!(it.1.holder, Holder::Integer | Holder::Weak))
    {
        check(Referrer::Root(location), machine.peek_root(location), binding.target);
    }
    for id in graph.in_heap().filter(|&id| !graph[id].is_class()) {
        machine.peek_references(&graph[id], |offset, actual| {
            if !(actual.is_null() && graph[id].is_weak(offset)) {
                check(Referrer::Field(id, offset), actual, graph[id].reference(offset));
            }
        });
    }
    found
}

pub fn has_lost_a_class(machine: &Machine) -> bool {
    machine.program.disables && machine.recording().lost_class.is_some()
}

pub fn report_lost_class(machine: &Machine) {
    let (line, name) = {
        let recording = machine.recording();
        (recording.line, recording.lost_class.map(|class| machine.label(&recording.graph, class)))
    };
    let name = name.unwrap_or_default();
    machine.diagnostics.borrow_mut().add(Span { line, ..Span::START }.failed(text!(
        "The class `{name}` was freed while it was in use. On a phone the next look at one of its objects would crash, so the run ends here.",
        "类 `{name}` 还在使用时就被回收了。在手机上，下一次访问它的对象就会崩溃，所以运行到此为止。"
    )));
}

/// An object is lost too if it lives on, but the program holds the address of its old copy.
pub fn find_stale_references(machine: &Machine) -> Vec<Mismatch> {
    if !machine.recording().heap_may_dangle || has_lost_a_class(machine) {
        return Vec::new();
    }
    // A repair has to write to the pages themselves.
    machine.runtime().collectors.touch_all(machine.heap().allocation_space().used());
    let recording = &mut *machine.recording();
    let mismatches = mismatches(machine, &recording.graph);
    for &Mismatch { referrer, actual, stored } in &mismatches {
        let graph = &mut recording.graph;
        let is_stale =
            !actual.is_null() && graph.at(actual).is_none_or(|id| graph[id].address != actual);
        let is_held = match referrer {
            Referrer::Root(_) => true,
            Referrer::Field(holder, offset) => {
                !graph[holder].is_weak(offset) && graph.is_reachable(holder)
            }
        };
        if let Some(id) = stored.filter(|_| is_stale && is_held) {
            recording.lose(machine.heap(), id, Some(referrer));
        }
    }
    mismatches
}

pub(super) fn repair_for_program(machine: &Machine) {
    let (is_sabotaged, may_dangle) = {
        let recording = machine.recording();
        (recording.is_sabotaged, recording.program_may_dangle)
    };
    if may_dangle {
        repair(machine);
    }
    if is_sabotaged {
        machine.recording().graph.distrust_last_search();
    }
}

pub fn repair(machine: &Machine) {
    let (mismatches, heap) = (find_stale_references(machine), machine.heap());
    let recording = &mut *machine.recording();
    if !std::mem::take(&mut recording.heap_may_dangle) {
        return;
    }
    recording.program_may_dangle = false;
    let graph = &mut recording.graph;
    for Mismatch { referrer, stored, .. } in mismatches {
        let target = stored.filter(|&id| !graph[id].freed);
        let value = target.map_or(Address::NULL, |id| graph[id].address);
        let store = |holder: Address, slot| {
            heap.memory.store(slot, value);
            if !value.is_null() {
                heap.cards.mark_dirty(holder);
            }
        };
        match referrer {
            Referrer::Field(holder, offset) => {
                store(graph[holder].address, graph[holder].address.slot(offset));
                graph.set_reference(holder, offset, target);
            }
            Referrer::Root(location) => {
                match location {
                    Location::Weak(_) => unreachable!("a weak root is never checked"),
                    Location::Static(index) => {
                        store(machine.classes.main.0, machine.static_slot(index))
                    }
                    Location::Table(root) => {
                        machine.with_table(location, |table| table.set(root.index, value))
                    }
                }
                graph.set_root(location, Some(Binding { target, ..graph.roots()[&location] }));
            }
        }
    }
    // The runtime may hold a finalizer reference that is gone, and the image's table may have
    // cached a reference to what is.
    let (gc, is_current) =
        (&machine.runtime().gc, |at| graph.at(at).is_some_and(|id| graph[id].address == at));
    for table in [&gc.roots, &gc.class_loaders] {
        table
            .added()
            .filter(|&(_, object)| !is_current(object))
            .for_each(|(root, _)| table.remove(root));
    }
    gc.mod_union_table(heap.image_space()).lock().invalidate();
}
