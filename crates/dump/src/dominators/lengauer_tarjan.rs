//! Immediate dominators, by Lengauer and Tarjan's algorithm with path compression: O(m log n) on any
//! graph, and with no recursion. Semi-NCA is shorter, but quadratic where a long list ends in
//! objects that something else holds too.
//!
//! A vertex is its depth-first number, and 0 is a root above all the real ones.

use super::NONE;
use crate::index::{NULL, Node};

pub(super) struct Search {
    /// By object.
    pub numbers: Vec<u32>,
    /// By number.
    pub parents: Vec<u32>,
}

impl Search {
    pub fn new<'a>(count: usize, targets: &impl Fn(Node) -> (&'a [Node], Node)) -> Self {
        let mut numbers = vec![NONE; count];
        let [mut vertices, mut parents, mut next_edges] = [NULL, 0, 0].map(|of_root| {
            let mut list = Vec::with_capacity(count + 1);
            list.push(of_root);
            list
        });
        // The parents are the stack.
        let mut current = 0;
        loop {
            let (slots, class) = targets(vertices[current]);
            let edges = next_edges[current] as usize..=slots.len();
            let unseen = edges
                .map(|edge| (edge, slots.get(edge).copied().unwrap_or(class)))
                .find(|&(_, target)| target != NULL && numbers[target as usize] == NONE);
            match unseen {
                Some((edge, target)) => {
                    next_edges[current] = edge as u32 + 1;
                    numbers[target as usize] = vertices.len() as u32;
                    parents.push(current as u32);
                    current = vertices.len();
                    vertices.push(target);
                    next_edges.push(0);
                }
                None if current == 0 => return Self { numbers, parents },
                None => current = parents[current] as usize,
            }
        }
    }
}

type ForEachEdge<'a> = dyn Fn(&mut dyn FnMut(u32, u32)) + 'a;

pub(super) fn immediate_dominators(parents: Vec<u32>, for_each_edge: &ForEachEdge) -> Vec<u32> {
    let count = parents.len();
    // First, so that all the rest leaves one hole: wasm's memory cannot shrink.
    let mut immediate = vec![0; count];
    // An edge from a lower number is a candidate as it is. Only the others need listing.
    let (mut semi, mut first_sources) = (parents.clone(), vec![0; count + 1]);
    for_each_edge(&mut |from, to| {
        if from <= to {
            semi[to as usize] = semi[to as usize].min(from)
        } else {
            first_sources[to as usize] += 1
        }
    });
    for vertex in 1..=count {
        first_sources[vertex] += first_sources[vertex - 1];
    }
    let mut sources = vec![0; first_sources[count] as usize];
    for_each_edge(&mut |from, to| {
        if from > to {
            first_sources[to as usize] -= 1u32;
            sources[first_sources[to as usize] as usize] = from;
        }
    });

    let mut forest =
        Forest { ancestors: parents, labels: (0..count as u32).collect(), path: Vec::new() };
    // A bucket lists the vertices with one semidominator, linked through `immediate`.
    let mut buckets = vec![NONE; count];
    for vertex in (0..count).rev() {
        let mut waiting = buckets[vertex];
        while waiting != NONE {
            let (at, least) = (waiting as usize, forest.least(waiting, vertex, &semi));
            waiting = immediate[at];
            immediate[at] = if semi[least] < semi[at] { least } else { vertex } as u32;
        }
        if vertex > 0 {
            for &from in
                &sources[first_sources[vertex] as usize..first_sources[vertex + 1] as usize]
            {
                semi[vertex] = semi[vertex].min(semi[forest.least(from, vertex, &semi)]);
            }
            immediate[vertex] =
                std::mem::replace(&mut buckets[semi[vertex] as usize], vertex as u32);
        }
    }
    for vertex in 1..count {
        if immediate[vertex] != semi[vertex] {
            immediate[vertex] = immediate[immediate[vertex] as usize];
        }
    }
    immediate
}

/// The search tree, in which only the vertices above the current one are linked to their parents.
struct Forest {
    ancestors: Vec<u32>,
    labels: Vec<u32>,
    path: Vec<u32>,
}

impl Forest {
    /// The vertex with the least semidominator on the linked path up from `from`.
    #[inline]
    fn least(&mut self, from: u32, current: usize, semi: &[u32]) -> usize {
        let mut top = from as usize;
        while self.ancestors[top] as usize > current {
            self.path.push(top as u32);
            top = self.ancestors[top] as usize;
        }
        while let Some(below) = self.path.pop().map(|it| it as usize) {
            if semi[self.labels[top] as usize] < semi[self.labels[below] as usize] {
                self.labels[below] = self.labels[top];
            }
            self.ancestors[below] = self.ancestors[top];
            top = below;
        }
        self.labels[top] as usize
    }
}
