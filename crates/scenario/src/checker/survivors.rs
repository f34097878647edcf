//! A cycle keeps exactly what is reachable from the roots, and from what is outside its scope.
//!
//! If the program ran meanwhile there can be floating garbage, but only of what was reachable when
//! the cycle began, or was born since.

use heapglass_gc::{CollectorType, GcType, Request, Young};
use heapglass_heap::android::ModUnion;
use heapglass_heap::space::Allocator;
use heapglass_heap::{Address, ClassKind, ReferenceKind, SpaceName};
use heapglass_language::Holder;
use heapglass_text::Text;

use super::{Inspection, Rule};
use crate::recording::{Identity, ObjectId, Part};

/// Taken as a cycle starts.
pub(super) struct Forecast {
    request: Request,
    out_of_scope: Vec<ObjectId>,
    /// By id: reachable in any way, and strongly.
    may_survive: Vec<bool>,
    was_strong: Vec<bool>,
    /// The weak references that were not yet cleared.
    uncleared: Vec<(ObjectId, ObjectId)>,
    edits: u64,
}

impl Inspection<'_> {
    /// `None` for the fork's own pass.
    pub(super) fn forecast(&self) -> Option<Forecast> {
        let (collector, request) = self.recording.history.running()?.kind?;
        let (graph, referent) = (self.graph, self.machine.heap().memory.layout.referent());
        let out_of_scope =
            self.in_heap().filter(|&id| self.is_out_of_scope(id, collector, request));
        let out_of_scope = Vec::from_iter(out_of_scope);
        let starts = self.roots(request).into_iter().chain(out_of_scope.iter().copied());
        let own_roots = graph.roots().values().filter_map(|it| it.target);
        let weak = self.in_heap().filter(|&id| graph[id].is_weak(referent));
        Some(Forecast {
            request,
            may_survive: self
                .search(starts.chain(self.weak_roots()), |id, at| self.still_holds(id, at)),
            was_strong: self.search(own_roots, |id, at| !graph[id].is_weak(at)),
            uncleared: weak
                .filter(|&id| self.still_holds(id, referent))
                .filter_map(|id| Some((id, graph[id].reference(referent)?)))
                .collect(),
            out_of_scope,
            edits: graph.edits(),
        })
    }

    fn is_out_of_scope(&self, id: ObjectId, collector: CollectorType, request: Request) -> bool {
        let (heap, address) = (self.machine.heap(), self.graph[id].address);
        let space = heap.space_of(address);
        let is_permanent = matches!(space.allocator(), Allocator::LargeObjects(large) if large.lock().zygote_objects.contains(&address));
        let mut earlier = self.recording.history.cycles.iter().rev().skip(1);
        let has_seen_a_cycle =
            earlier.next().is_some_and(|it| it.last_step >= Some(self.notes(id).born));
        match space.name {
            SpaceName::Image => true,
            SpaceName::Zygote => request.gc_type != GcType::Full || !collector.collects_zygote(),
            _ if is_permanent => true,
            _ if request.gc_type != GcType::Sticky => false,
            _ if collector.spec().young == Young::InNursery => space.is_swept(),
            // Of those that have, the side tables say which count as old by now.
            _ if !has_seen_a_cycle => false,
            _ if space.is_swept() => heap.live_bitmap(space).test(address),
            _ => heap.mark_bitmap(space).test(address),
        }
    }

    /// The program's, and what the runtime holds beside them.
    fn roots(&self, request: Request) -> Vec<ObjectId> {
        let (machine, gc) = (self.machine, &self.machine.runtime().gc);
        let version = gc.heap.config.version();
        let mut held: Vec<Address> = gc.roots.roots().map(|it| it.1).collect();
        for thread in machine.threads.all() {
            held.extend(thread.mutator.roots().roots().map(|it| it.1));
        }
        if !version.unloads_classes || request.gc_type == GcType::Sticky {
            held.extend(gc.class_loaders.roots().map(|it| it.1));
        }
        if version.mod_union == ModUnion::TrustsCache && request.gc_type != GcType::Sticky {
            let cache = gc.mod_union_table(gc.heap.image_space()).lock().entries();
            held.extend(cache.into_values().flatten());
        }
        if machine.runtime().options.conservative_stacks {
            let integers = self.graph.roots().iter().filter(|it| it.1.holder == Holder::Integer);
            held.extend(integers.map(|(&location, _)| machine.peek_root(location)));
        }
        let own = self.graph.roots().values().filter_map(|it| it.target);
        own.chain(held.into_iter().filter_map(|address| self.graph.at(address))).collect()
    }

    /// The program may yet read these.
    fn weak_roots(&self) -> Vec<ObjectId> {
        let table = &self.machine.runtime().gc.system_weaks.jni_weak_globals;
        table.roots().filter_map(|it| self.graph.at(it.1)).collect()
    }

    pub(super) fn check_survivors(&mut self, forecast: &Forecast) {
        let graph = self.graph;
        let is_undisturbed = graph.edits() == forecast.edits;
        let exactly = is_undisturbed.then(|| self.must_survive(forecast));
        let kept = exactly.as_ref().unwrap_or(&forecast.may_survive);
        for id in self.in_heap().filter(|id| kept.get(id.0 as usize) == Some(&false)) {
            let name = self.label(id);
            self.misjudged(
                id,
                text!(
                    "{name} has survived a cycle that had to free it.",
                    "这次回收本该释放 {name}，它却活了下来。"
                ),
            );
        }
        let ids = (0..).map(ObjectId).zip(exactly.into_iter().flatten());
        for (id, _) in ids.filter(|&(id, is_kept)| is_kept && graph[id].freed) {
            let name = self.label(id);
            self.misjudged(
                id,
                text!(
                    "{name} was freed by a cycle that had to keep it.",
                    "这次回收本该保留 {name}，却把它释放了。"
                ),
            );
        }
        let referent = self.machine.heap().memory.layout.referent();
        for &(reference, target) in forecast.uncleared.iter().filter(|_| is_undisturbed) {
            let is_cleared = !graph[reference].freed && !self.still_holds(reference, referent);
            if is_cleared && forecast.was_strong[target.0 as usize] {
                let (reference, name) = (self.label(reference), self.label(target));
                self.misjudged(
                    target,
                    text!(
                        "{reference} was cleared although {name} is strongly reachable.",
                        "{name} 仍然强可达，{reference} 却被清除了。"
                    ),
                );
            }
        }
    }

    fn misjudged(&mut self, id: ObjectId, message: Text) {
        self.findings.push((Rule::Survivors, (id.0, 0), message));
    }

    /// Which soft referents to keep is the version's choice, unless the cycle was to clear them.
    fn must_survive(&self, forecast: &Forecast) -> Vec<bool> {
        let Forecast { request, out_of_scope, .. } = forecast;
        let starts = self.roots(*request).into_iter().chain(out_of_scope.iter().copied());
        self.search(starts, |id, offset| {
            let object = &self.graph[id];
            let keeps = match self.machine.classes.get(object.type_index).kind {
                ClassKind::Reference(ReferenceKind::Soft) => !request.clear_soft,
                _ => {
                    matches!(object.identity, Identity::PartOf(_, Part::Finalizer))
                        && offset == self.machine.heap().memory.layout.zombie()
                }
            };
            !object.is_weak(offset) || keeps && self.still_holds(id, offset)
        })
    }
}
