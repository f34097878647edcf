//! Comparing the heap with what the program stored.
//!
//! With a barrier disabled the two part ways. The damage stays visible until somebody could
//! trip over it; then each wrong reference is set to what the program meant, or to null if that
//! object is gone. So a broken collector never causes a wild read.

use heapglass_heap::Address;

use super::Machine;
use crate::Span;
use crate::ledger::{Binding, Graph, Location, ObjectId, Place};
use crate::syntax::Holder;

#[derive(Debug)]
pub(crate) struct Mismatch {
    place: Place,
    actual: Address,
    stored: Option<ObjectId>,
}

impl Machine {
    /// Meaningful only when no copying is under way.
    pub fn mismatches(&self, graph: &Graph) -> Vec<Mismatch> {
        let mut found = Vec::new();
        let mut check = |place, actual, stored: Option<ObjectId>| {
            if stored.map_or(!Address::is_null(actual), |id| {
                graph[id].freed || graph[id].address != actual
            }) {
                found.push(Mismatch { place, actual, stored });
            }
        };
        for (&location, binding) in
            graph.roots().iter().filter(|it| !matches!(it.1.holder, Holder::Integer | Holder::Weak))
        {
            check(Place::Root(location), self.peek_root(location), binding.target);
        }
        for id in graph.in_heap().filter(|&id| !graph[id].is_class()) {
            self.peek_references(&graph[id], |offset, actual| {
                if !(actual.is_null() && graph[id].is_weak(offset)) {
                    check(Place::Field(id, offset), actual, graph[id].reference(offset));
                }
            });
        }
        found
    }

    pub fn has_lost_a_class(&self) -> bool {
        self.program.disables && self.ledger().lost_class.is_some()
    }

    pub fn report_lost_class(&self) {
        let (line, name) = {
            let ledger = self.ledger();
            (ledger.line, ledger.lost_class.map(|class| self.label(&ledger.graph, class)))
        };
        let name = name.unwrap_or_default();
        self.add_problem(Span { line, ..Span::START }.failed(text!(
            "The class `{name}` was freed while it was in use. On a phone the next look at one of its objects would crash, so the run ends here.",
            "类 `{name}` 还在使用时就被回收了。在手机上，下一次访问它的对象就会崩溃，所以运行到此为止。"
        )));
    }

    /// An object is lost too if it lives on, but the program holds the address of its old copy.
    pub fn find_stale_references(&self) -> Vec<Mismatch> {
        if !self.ledger().heap_may_dangle || self.has_lost_a_class() {
            return Vec::new();
        }
        // A repair has to write to the pages themselves.
        self.runtime().collectors.touch_all(self.heap().allocation_space().used());
        let ledger = &mut *self.ledger();
        let mismatches = self.mismatches(&ledger.graph);
        for &Mismatch { place, actual, stored } in &mismatches {
            let graph = &mut ledger.graph;
            let is_stale =
                !actual.is_null() && graph.at(actual).is_none_or(|id| graph[id].address != actual);
            let is_held = match place {
                Place::Root(_) => true,
                Place::Field(holder, offset) => {
                    !graph[holder].is_weak(offset) && graph.is_reachable(holder)
                }
            };
            if let Some(id) = stored.filter(|_| is_stale && is_held) {
                ledger.lose(self.heap(), id, Some(place));
            }
        }
        mismatches
    }

    pub(super) fn repair_for_program(&self) {
        let (is_sabotaged, may_dangle) = {
            let ledger = self.ledger();
            (ledger.is_sabotaged, ledger.program_may_dangle)
        };
        if may_dangle {
            self.repair();
        }
        if is_sabotaged {
            self.ledger().graph.distrust_last_search();
        }
    }

    pub fn repair(&self) {
        let (mismatches, heap) = (self.find_stale_references(), self.heap());
        let ledger = &mut *self.ledger();
        if !std::mem::take(&mut ledger.heap_may_dangle) {
            return;
        }
        ledger.program_may_dangle = false;
        let graph = &mut ledger.graph;
        for Mismatch { place, stored, .. } in mismatches {
            let target = stored.filter(|&id| !graph[id].freed);
            let value = target.map_or(Address::NULL, |id| graph[id].address);
            let store = |holder: Address, slot| {
                heap.memory.store(slot, value);
                if !value.is_null() {
                    heap.cards.mark_dirty(holder);
                }
            };
            match place {
                Place::Field(holder, offset) => {
                    store(graph[holder].address, graph[holder].address.slot(offset));
                    graph.set_reference(holder, offset, target);
                }
                Place::Root(location) => {
                    match location {
                        Location::Weak(_) => unreachable!("a weak root is never checked"),
                        Location::Static(index) => {
                            store(self.classes.main.0, self.static_slot(index))
                        }
                        Location::Table(root) => {
                            self.with_table(location, |table| table.set(root.index, value))
                        }
                    }
                    graph.set_root(location, Some(Binding { target, ..graph.roots()[&location] }));
                }
            }
        }
        // The runtime may hold a finalizer reference that is gone, and the image's table may have
        // cached a reference to what is.
        let (gc, is_current) =
            (&self.runtime().gc, |at| graph.at(at).is_some_and(|id| graph[id].address == at));
        for table in [&gc.roots, &gc.class_loaders] {
            table
                .added()
                .filter(|&(_, object)| !is_current(object))
                .for_each(|(root, _)| table.remove(root));
        }
        gc.mod_union_table(heap.image_space()).lock().invalidate();
    }
}
