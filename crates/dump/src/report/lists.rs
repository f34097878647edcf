//! The histogram, the biggest retainers and search. `heap` narrows each to one of the dump's heaps.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use hashbrown::HashMap;
use heapglass_formats::hprof::HeapId;

use super::{ClassRow, Listing, ObjectRow, Tally};
use crate::dominators::{Entry, outermost};
use crate::index::Node;
use crate::types::Shape;
use crate::{Dump, ObjectId};

impl Dump {
    fn is_in(&self, heap: Option<HeapId>, node: Node) -> bool {
        heap.is_none_or(|heap| self.index.heap(node) == heap)
    }

    /// For each type, the first type of its name.
    fn namesakes(&self) -> Vec<usize> {
        let mut firsts = HashMap::new();
        let types = self.index.types.iter().enumerate();
        types.map(|(at, of)| *firsts.entry(&of.name).or_insert(at)).collect()
    }

    /// Most bytes first. `retained` is indexed like the types.
    fn class_rows(
        &self,
        nodes: impl Iterator<Item = Node>,
        retained: Option<&[u64]>,
        limit: usize,
    ) -> Listing<ClassRow> {
        let (namesakes, types) = (self.namesakes(), &self.index.types);
        let mut tallies = vec![Tally::default(); types.len()];
        for node in nodes {
            let tally = &mut tallies[namesakes[self.index.type_indexes[node as usize] as usize]];
            *tally = tally.and(self.index.size(node));
        }
        let mut used: Vec<_> = (0..types.len()).filter(|&at| tallies[at].objects > 0).collect();
        used.sort_unstable_by_key(|&at| (Reverse(tallies[at].bytes), &types[at].name));
        Listing::first(limit, used.into_iter(), |at| ClassRow {
            class: types[at].name.clone(),
            objects: tallies[at].objects,
            bytes: tallies[at].bytes,
            retained_bytes: retained.map(|retained| retained[at]),
        })
    }

    pub(crate) fn classes_of(
        &self,
        nodes: impl Iterator<Item = Node>,
        limit: usize,
    ) -> Listing<ClassRow> {
        self.class_rows(nodes, None, limit)
    }

    pub fn histogram(&self, heap: Option<HeapId>, limit: usize) -> Listing<ClassRow> {
        let (namesakes, dominators) = (self.namesakes(), self.dominators());
        // An object within the retained set of another of its class has been counted with that.
        let (mut retained, mut counted_until) =
            (vec![0; namesakes.len()], vec![0; namesakes.len()]);
        for (&Entry { node, retained: own }, place) in dominators.preorder().iter().zip(0..) {
            let class = namesakes[self.index.type_indexes[node as usize] as usize];
            if place >= counted_until[class] && self.is_in(heap, node) {
                retained[class] += u64::from(own.bytes);
                counted_until[class] = place + own.objects;
            }
        }
        self.class_rows(self.present().filter(|&it| self.is_in(heap, it)), Some(&retained), limit)
    }

    /// By retained size, then by own size, then in the order of the file.
    pub(super) fn biggest(
        &self,
        nodes: impl Iterator<Item = Node>,
        limit: usize,
    ) -> Listing<ObjectRow> {
        let (dominators, mut best, mut total) = (self.dominators(), BinaryHeap::new(), 0);
        for node in nodes {
            total += 1;
            let rank = (Reverse((dominators.retained(node).bytes, self.index.size(node))), node);
            if best.len() < limit {
                best.push(rank);
            } else if let Some(mut worst) = best.peek_mut().filter(|worst| rank < **worst) {
                *worst = rank;
            }
        }
        Listing { total, items: best.into_sorted_vec().iter().map(|it| self.row(it.1)).collect() }
    }

    /// The top of the dominator tree: no one of these retains another.
    pub fn retainers(&self, heap: Option<HeapId>, limit: usize) -> Listing<ObjectRow> {
        self.biggest(outermost(self.dominators().preorder(), |it| self.is_in(heap, it)), limit)
    }

    /// How many objects `heap` hides from a search.
    pub fn count_in_other_heaps(&self, query: &str, heap: Option<HeapId>) -> usize {
        let count = |heap| self.search(query, heap, 0).total;
        if heap.is_some() { count(None) - count(heap) } else { 0 }
    }

    /// By id; else the classes of exactly this name, or failing that those whose names contain it in
    /// any case, with their objects.
    pub fn search(&self, query: &str, heap: Option<HeapId>, limit: usize) -> Listing<ObjectRow> {
        let (index, query) = (&self.index, query.trim());
        if let Ok(node) = query.parse::<ObjectId>().and_then(|id| index.node(id)) {
            return self.biggest([node].into_iter(), limit);
        }
        let (exact, part) = (query.replace('/', "."), query.replace('/', ".").to_lowercase());
        let type_names = || index.types.iter().map(|it| &it.name);
        let class_names = || index.classes.iter().map(|it| &it.name);
        let is_exact = type_names().chain(class_names()).any(|name| *name == exact);
        let matches = |name: &String| {
            if is_exact { *name == exact } else { name.to_lowercase().contains(&part) }
        };
        let types: Vec<_> = type_names().map(matches).collect();
        let classes: Vec<_> = class_names().map(matches).collect();
        let is_found = |&node: &Node| {
            types[index.type_indexes[node as usize] as usize]
                || matches!(index.type_of(node).shape, Shape::Class)
                    && classes[index.length(node) as usize]
        };
        self.biggest(self.present().filter(is_found).filter(|&it| self.is_in(heap, it)), limit)
    }
}
