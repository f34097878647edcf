//! The dominator tree, and the retained sets and sizes that it gives.

mod lengauer_tarjan;

use std::ops::Range;

use self::lengauer_tarjan::{Search, immediate_dominators};
use crate::index::{NULL, Node};
use crate::report::Tally;

const NONE: u32 = u32::MAX;

/// The tree in preorder, so that a retained set is a slice.
pub(crate) struct Dominators {
    /// For each object, its place among the entries; `NONE` if it is not strongly reachable.
    places: Vec<u32>,
    /// The first is the root above all.
    entries: Vec<Entry>,
}

#[derive(Clone, Copy)]
pub(crate) struct Entry {
    pub node: Node,
    pub retained: Retained,
}

/// A [`Tally`] in half the room.
#[derive(Clone, Copy, Default)]
pub(crate) struct Retained {
    pub objects: u32,
    pub bytes: u32,
}

impl From<Retained> for Tally {
    fn from(Retained { objects, bytes }: Retained) -> Self {
        Self { objects, bytes: bytes.into() }
    }
}

/// Of entries in preorder, those that are wanted and that no other wanted one retains.
pub(crate) fn outermost(
    mut rest: &[Entry],
    is_wanted: impl Fn(Node) -> bool,
) -> impl Iterator<Item = Node> {
    std::iter::from_fn(move || {
        let at = rest.iter().position(|entry| is_wanted(entry.node))?;
        let Entry { node, retained } = rest[at];
        rest = &rest[at + retained.objects as usize..];
        Some(node)
    })
}

impl Dominators {
    /// `targets` gives an object's successors as a slice and one more. Any may be `NULL`.
    pub fn new<'a>(
        count: usize,
        starts: &'a [Node],
        targets: impl Fn(Node) -> (&'a [Node], Node),
        size: impl Fn(Node) -> u32,
    ) -> Self {
        let targets = |node| if node == NULL { (starts, NULL) } else { targets(node) };
        let Search { mut numbers, parents } = Search::new(count, &targets);
        // In the order of the objects, which is that of memory.
        let reached = || (0..).zip(numbers.iter().copied()).filter(|&(_, number)| number != NONE);
        let for_each_edge = |visit: &mut dyn FnMut(u32, u32)| {
            for (node, from) in reached().chain([(NULL, 0)]) {
                let (slots, class) = targets(node);
                let all = slots.iter().chain([&class]).filter(|&&target| target != NULL);
                all.for_each(|&target| visit(from, numbers[target as usize]));
            }
        };
        let immediate = immediate_dominators(parents, &for_each_edge);

        // A dominator's number is below those of all that it dominates.
        let mut sums = vec![Retained::default(); immediate.len()];
        for (node, vertex) in reached() {
            sums[vertex as usize] = Retained { objects: 1, bytes: size(node) };
        }
        for vertex in (1..sums.len()).rev() {
            let (below, above) = (sums[vertex], immediate[vertex] as usize);
            sums[above].objects += below.objects;
            sums[above].bytes += below.bytes;
        }
        let mut entries = vec![Entry { node: NULL, retained: sums[0] }; sums.len()];
        // Once a vertex is placed, its count gives way to the next free place under it, and its
        // dominator to its own place.
        let mut places = immediate;
        sums[0].objects = 1;
        for vertex in 1..places.len() {
            let (above, retained) = (places[vertex] as usize, sums[vertex]);
            let place = sums[above].objects;
            sums[above].objects += retained.objects;
            sums[vertex].objects = place + 1;
            (places[vertex], entries[place as usize].retained) = (place, retained);
        }
        for (node, number) in (0..).zip(&mut numbers).filter(|it| *it.1 != NONE) {
            *number = places[*number as usize];
            entries[*number as usize].node = node;
        }
        Self { places: numbers, entries }
    }

    fn place(&self, node: Node) -> Option<usize> {
        Some(self.places[node as usize]).filter(|&place| place != NONE).map(|it| it as usize)
    }

    pub fn is_reachable(&self, node: Node) -> bool {
        self.place(node).is_some()
    }

    /// All that is strongly reachable.
    pub fn total(&self) -> Tally {
        self.entries[0].retained.into()
    }

    /// Lists those objects, each followed by what it retains.
    pub fn preorder(&self) -> &[Entry] {
        &self.entries[1..]
    }

    pub fn retained(&self, node: Node) -> Tally {
        self.place(node).map(|place| self.entries[place].retained.into()).unwrap_or_default()
    }

    fn retained_places(&self, node: Node) -> Range<usize> {
        self.place(node).map_or(0..0, |at| at..at + self.entries[at].retained.objects as usize)
    }

    /// `node` comes first.
    pub fn retained_set(&self, node: Node) -> &[Entry] {
        &self.entries[self.retained_places(node)]
    }

    pub fn retains(&self, node: Node, other: Node) -> bool {
        self.place(other).is_some_and(|other| self.retained_places(node).contains(&other))
    }

    /// `None` if only the roots together dominate it.
    pub fn dominator(&self, node: Node) -> Option<Node> {
        let mut before = self.entries[1..self.place(node)?].iter().rev().zip(1..);
        before.find(|(entry, distance)| entry.retained.objects > *distance).map(|it| it.0.node)
    }

    /// What `node` dominates immediately.
    pub fn children(&self, node: Node) -> impl Iterator<Item = Node> {
        outermost(self.retained_set(node).get(1..).unwrap_or_default(), |_| true)
    }
}
