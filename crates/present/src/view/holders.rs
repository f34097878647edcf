//! What leads to an object at one moment, by the references that are in the heap.

use std::collections::btree_map::Entry;
use std::collections::{BTreeMap, VecDeque};

use heapglass_gc::GcType;
use heapglass_heap::space::Allocator;
use heapglass_heap::{ClassKind, ReferenceKind, SpaceName};
use heapglass_language::Holder;
use heapglass_scenario::interpreter::Machine;
use heapglass_scenario::recording::{Binding, CycleRecord, Location, ObjectId, ShadowGraph};

/// In the order in which they are tried, so each means that none before it leads to the object.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Hold {
    Root,
    /// An integer on a stack.
    Conservative,
    /// The runtime's table of class loaders, in a cycle that unloads none.
    ClassLoader,
    /// A finalizer reference, itself or by its zombie field.
    FinalizerList,
    Image,
    Zygote,
    /// What a sticky cycle takes for marked.
    Old,
    Soft,
    /// The referent of a finalizer reference.
    Finalizable,
    /// What the collector has just scanned.
    Scanned,
    /// Keeps nothing alive.
    Weak,
}

#[derive(Clone, Copy)]
pub(super) enum Link {
    Root(Location, Binding),
    /// The path starts here, with no root before it.
    Start,
    Field {
        holder: ObjectId,
        offset: u32,
    },
}

pub(super) struct Path {
    pub hold: Hold,
    /// Each object and how it is reached; the one asked about comes last.
    pub links: Vec<(Link, ObjectId)>,
}

/// What a cycle treats as alive besides the roots.
#[derive(Default)]
pub(super) struct Assumed<'a> {
    pub old: &'a [ObjectId],
    pub scanned: &'a [ObjectId],
}

struct Search<'a> {
    machine: &'a Machine,
    graph: &'a ShadowGraph,
    reached: BTreeMap<ObjectId, Link>,
    /// Where to go on from, once it is that hold's turn.
    waiting: Vec<(Hold, Link, ObjectId)>,
}

pub(super) fn collects_zygote(cycle: &CycleRecord) -> bool {
    cycle.gc_type() == GcType::Full && cycle.collector().collects_zygote()
}

/// The shortest path of the strongest kind. `cycle` is the one that is running.
pub(super) fn path_to(
    machine: &Machine,
    graph: &ShadowGraph,
    cycle: Option<&CycleRecord>,
    assumed: Assumed,
    target: ObjectId,
) -> Option<Path> {
    let mut search = Search { machine, graph, reached: BTreeMap::new(), waiting: Vec::new() };
    search.add_roots();
    search.add_what_needs_no_root(cycle);
    for (hold, objects) in [(Hold::Old, assumed.old), (Hold::Scanned, assumed.scanned)] {
        search.waiting.extend(objects.iter().map(|&id| (hold, Link::Start, id)));
    }
    while let Some(hold) = search.waiting.iter().map(|it| it.0).min() {
        if search.spread(hold, target) {
            let link = |id| (search.reached[&id], id);
            let before = |&(to, _): &(Link, ObjectId)| match to {
                Link::Field { holder, .. } => Some(link(holder)),
                Link::Root(..) | Link::Start => None,
            };
            let mut links: Vec<_> = std::iter::successors(Some(link(target)), before).collect();
            links.reverse();
            return Some(Path { hold, links });
        }
    }
    None
}

impl Search<'_> {
    fn add_roots(&mut self) {
        let (machine, graph) = (self.machine, self.graph);
        for (&location, &binding) in graph.roots() {
            let value = machine.peek_root(location);
            let (hold, target) = match binding.holder {
                Holder::Integer if !machine.program.options.conservative_stacks => continue,
                Holder::Integer => (Hold::Conservative, graph.at(value)),
                Holder::Weak => (Hold::Weak, graph.target_of(value, binding.target)),
                _ => (Hold::Root, graph.target_of(value, binding.target)),
            };
            self.waiting.extend(target.map(|id| (hold, Link::Root(location, binding), id)));
        }
    }

    fn add_what_needs_no_root(&mut self, cycle: Option<&CycleRecord>) {
        let (machine, graph, heap) = (self.machine, self.graph, self.machine.heap());
        let keeps_loaders = !heap.config.version().unloads_classes
            || cycle.is_some_and(|cycle| cycle.gc_type() == GcType::Sticky);
        // The fork sweeps the zygote space as it makes it.
        let collects_zygote = cycle.is_some_and(|it| it.kind.is_none() || collects_zygote(it));
        for id in graph.in_heap() {
            let (object, space) = (&graph[id], heap.space_of(graph[id].address));
            let is_permanent = matches!(space.allocator(), Allocator::LargeObjects(large)
                if large.lock().zygote_objects.contains(&object.address));
            let hold = match machine.classes.get(object.type_index).kind {
                ClassKind::ClassLoader if keeps_loaders => Hold::ClassLoader,
                ClassKind::Reference(ReferenceKind::Finalizer) if self.holds_anything(id) => {
                    Hold::FinalizerList
                }
                _ if space.name == SpaceName::Image => Hold::Image,
                _ if space.name == SpaceName::Zygote && !collects_zygote || is_permanent => {
                    Hold::Zygote
                }
                _ => continue,
            };
            self.waiting.push((hold, Link::Start, id));
        }
    }

    /// The runtime lets go of a finalizer reference as it empties it.
    fn holds_anything(&self, id: ObjectId) -> bool {
        let mut any = false;
        self.machine.peek_references(&self.graph[id], |_, value| any |= !value.is_null());
        any
    }

    /// Breadth first, from all that wait for `hold`. True once it meets `target`.
    fn spread(&mut self, hold: Hold, target: ObjectId) -> bool {
        let (machine, graph) = (self.machine, self.graph);
        let referent = machine.heap().memory.layout.referent();
        let due = self.waiting.extract_if(.., |it| it.0 == hold);
        let mut queue: VecDeque<_> = due.map(|(_, link, id)| (link, id)).collect();
        while let Some((link, holder)) = queue.pop_front() {
            let object = &graph[holder];
            match self.reached.entry(holder) {
                Entry::Vacant(entry) if !object.freed => entry.insert(link),
                _ => continue,
            };
            if holder == target {
                return true;
            }
            let later = match machine.classes.get(object.type_index).kind {
                // Soft references that turn up after their turn are cleared like weak ones.
                ClassKind::Reference(ReferenceKind::Soft) if hold <= Hold::Soft => Some(Hold::Soft),
                ClassKind::Reference(ReferenceKind::Finalizer) => Some(Hold::Finalizable.max(hold)),
                ClassKind::Reference(_) => Some(Hold::Weak),
                _ => None,
            };
            machine.peek_references(object, |offset, value| {
                let Some(to) = graph.target_of(value, object.reference(offset)) else { return };
                let link = Link::Field { holder, offset };
                match later.filter(|_| offset == referent) {
                    Some(later) => self.waiting.push((later, link, to)),
                    None => queue.push_back((link, to)),
                }
            });
        }
        false
    }
}
