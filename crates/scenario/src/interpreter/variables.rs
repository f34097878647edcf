//! Which root each variable's name stands for.

use std::collections::BTreeMap;

use heapglass_gc::{Root, ThreadId};
use heapglass_language::{Holder, NameId, Program};

use crate::recording::{Location, ObjectId, ShadowGraph};

/// A variable keeps its place in its table once it has one, so tables stay within their capacity
/// and roots are visited in the order they were first named.
#[derive(Default)]
pub struct Variables {
    places: BTreeMap<(NameId, Option<ThreadId>, Role), u32>,
    table_sizes: BTreeMap<Option<ThreadId>, u32>,
    /// Where each `root` statement last put its name.
    named_roots: BTreeMap<NameId, Location>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Role {
    NamedRoot,
    Local,
    Integer,
}

pub enum Meaning {
    Variable(Location),
    Label(ObjectId),
}

impl Variables {
    /// An index that nothing has had yet, in a thread's table or the runtime's.
    pub(super) fn new_entry(&mut self, thread: Option<ThreadId>) -> u32 {
        let size = self.table_sizes.entry(thread).or_default();
        std::mem::replace(size, *size + 1)
    }

    /// Where `name` goes, and the root of that name which it replaces, if that is elsewhere.
    pub(super) fn declare(
        &mut self,
        program: &Program,
        thread: ThreadId,
        holder: Holder,
        name: NameId,
    ) -> (Location, Option<Location>) {
        let role = match holder {
            Holder::LOCAL => Role::Local,
            Holder::Integer => Role::Integer,
            _ => Role::NamedRoot,
        };
        let location = match holder {
            Holder::Static => Location::Static(
                program.statics.get_index_of(&name).expect("the parser saw it") as u32,
            ),
            Holder::HeldMonitor => unreachable!("a held monitor is no variable"),
            Holder::Root(_) | Holder::Weak | Holder::Integer => {
                let is_global = holder == Holder::Weak
                    || matches!(holder, Holder::Root(kind) if !kind.belongs_to_thread());
                let thread = (!is_global).then_some(thread);
                let known = self.places.get(&(name, thread, role)).copied();
                let index = known.unwrap_or_else(|| self.new_entry(thread));
                self.places.insert((name, thread, role), index);
                if holder == Holder::Weak {
                    Location::Weak(index)
                } else {
                    Location::Table(Root { thread, index })
                }
            }
        };
        let replaced =
            (role == Role::NamedRoot).then(|| self.named_roots.insert(name, location)).flatten();
        (location, replaced.filter(|&old| old != location))
    }

    /// The thread's own local, then a named root, then other threads' locals; all still held.
    pub fn find(
        &self,
        graph: &ShadowGraph,
        thread: ThreadId,
        name: NameId,
    ) -> impl Iterator<Item = Location> {
        let all = self
            .places
            .range((name, None, Role::NamedRoot)..=(name, Some(ThreadId(u32::MAX)), Role::Integer));
        let locals = all
            .filter(|(key, _)| key.2 != Role::NamedRoot)
            .map(|(key, &index)| Location::Table(Root { thread: key.1, index }));
        let own = locals.clone().filter(move |local| local.thread() == Some(thread));
        own.chain(self.named_roots.get(&name).copied())
            .chain(locals)
            .filter(|it| graph.roots().contains_key(it))
    }

    /// A label comes before the local of another thread, which may hold an older object.
    pub fn resolve(&self, graph: &ShadowGraph, thread: ThreadId, name: NameId) -> Option<Meaning> {
        let variable = self.find(graph, thread, name).next();
        let is_foreign = |it: &Location| {
            graph.roots()[it].holder == Holder::LOCAL && it.thread() != Some(thread)
        };
        let near = variable.filter(|it| !is_foreign(it)).map(Meaning::Variable);
        near.or(graph.labelled(name).map(Meaning::Label)).or(variable.map(Meaning::Variable))
    }

    /// The object that `name` stands for just now.
    pub fn object(&self, graph: &ShadowGraph, thread: ThreadId, name: NameId) -> Option<ObjectId> {
        match self.resolve(graph, thread, name)? {
            Meaning::Variable(location) => graph.roots()[&location].target,
            Meaning::Label(id) => Some(id),
        }
    }
}
