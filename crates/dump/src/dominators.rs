//! The dominator tree, by Lengauer and Tarjan's algorithm with path compression: O(m log n) on any
//! graph, and with no recursion. Semi-NCA is shorter, but quadratic where a long list ends in
//! objects that something else holds too.
//!
//! Inside, a vertex is its depth-first number, and 0 is a root above all the real ones.

use crate::index::{NULL, Node};
use crate::report::Tally;

const NONE: u32 = u32::MAX;

/// The tree in preorder, so that a retained set is a slice.
pub(crate) struct Dominators {
    /// For each object, its place in the lists below; `NONE` if it is not strongly reachable.
    places: Vec<u32>,
    /// Place 0 is the root above all, and holds `NULL`.
    nodes: Vec<Node>,
    dominators: Vec<Node>,
    retained_objects: Vec<u32>,
    retained_bytes: Vec<u32>,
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
        let Search { mut numbers, vertices, parents } = Search::new(count, &targets);
        let for_each_edge = |visit: &mut dyn FnMut(u32, u32)| {
            for (&node, from) in vertices.iter().zip(0..) {
                let (slots, class) = targets(node);
                let all = slots.iter().chain([&class]).filter(|&&target| target != NULL);
                all.for_each(|&target| visit(from, numbers[target as usize]));
            }
        };
        let immediate = immediate_dominators(parents, &for_each_edge);

        // A dominator's number is below those of all that it dominates.
        let mut objects = vec![1; vertices.len()];
        for vertex in (1..vertices.len()).rev() {
            objects[immediate[vertex] as usize] += objects[vertex];
        }
        let list = |value| vec![value; vertices.len()];
        let (mut nodes, mut dominators, mut retained_objects) = (list(NULL), list(NULL), list(0));
        retained_objects[0] = objects[0] - 1;
        // Once a vertex is placed, its count gives way to the next free place under it.
        let mut next_free = objects;
        next_free[0] = 1;
        for (vertex, &node) in vertices.iter().enumerate().skip(1) {
            let (above, count) = (immediate[vertex] as usize, next_free[vertex]);
            let place = next_free[above] as usize;
            next_free[above] += count;
            next_free[vertex] = place as u32 + 1;
            numbers[node as usize] = place as u32;
            (nodes[place], dominators[place]) = (node, vertices[above]);
            retained_objects[place] = count;
        }
        let (places, mut retained_bytes) = (numbers, next_free);
        retained_bytes.fill(0);
        for place in (1..nodes.len()).rev() {
            retained_bytes[place] += size(nodes[place]);
            let above = places.get(dominators[place] as usize).map_or(0, |&it| it as usize);
            retained_bytes[above] += retained_bytes[place];
        }
        Self { places, nodes, dominators, retained_objects, retained_bytes }
    }

    fn place(&self, node: Node) -> Option<usize> {
        Some(self.places[node as usize]).filter(|&place| place != NONE).map(|it| it as usize)
    }

    fn tally(&self, place: usize) -> Tally {
        Tally { objects: self.retained_objects[place], bytes: self.retained_bytes[place].into() }
    }

    pub fn is_reachable(&self, node: Node) -> bool {
        self.place(node).is_some()
    }

    /// All that is strongly reachable.
    pub fn total(&self) -> Tally {
        self.tally(0)
    }

    /// Those objects, each followed by what it retains.
    pub fn preorder(&self) -> &[Node] {
        &self.nodes[1..]
    }

    pub fn retained(&self, node: Node) -> Tally {
        self.place(node).map(|place| self.tally(place)).unwrap_or_default()
    }

    pub fn retained_set(&self, node: Node) -> &[Node] {
        self.place(node).map_or(&[], |at| &self.nodes[at..][..self.retained_objects[at] as usize])
    }

    pub fn retains(&self, node: Node, other: Node) -> bool {
        let both = self.place(node).zip(self.place(other));
        both.is_some_and(|(at, other)| {
            (at..at + self.retained_objects[at] as usize).contains(&other)
        })
    }

    /// `None` if only the roots together dominate it.
    pub fn dominator(&self, node: Node) -> Option<Node> {
        self.place(node).map(|place| self.dominators[place]).filter(|&it| it != NULL)
    }

    /// What `node` dominates immediately; for `None`, the top of the tree.
    pub fn children(&self, node: Option<Node>) -> impl Iterator<Item = Node> {
        let mut rest = match node {
            Some(node) => self.retained_set(node).get(1..).unwrap_or_default(),
            None => self.preorder(),
        };
        std::iter::from_fn(move || {
            let &child = rest.first()?;
            rest = &rest[self.retained(child).objects as usize..];
            Some(child)
        })
    }
}

struct Search {
    /// By object.
    numbers: Vec<u32>,
    /// By number, as are the parents.
    vertices: Vec<Node>,
    parents: Vec<u32>,
}

impl Search {
    fn new<'a>(count: usize, targets: &impl Fn(Node) -> (&'a [Node], Node)) -> Self {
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
                None if current == 0 => return Self { numbers, vertices, parents },
                None => current = parents[current] as usize,
            }
        }
    }
}

type ForEachEdge<'a> = dyn Fn(&mut dyn FnMut(u32, u32)) + 'a;

fn immediate_dominators(parents: Vec<u32>, for_each_edge: &ForEachEdge) -> Vec<u32> {
    let count = parents.len();
    // An edge from a lower number is a candidate as it is. Only the others need listing.
    let (mut semi, mut first_sources) = (parents.clone(), vec![0; count + 1]);
    for_each_edge(&mut |from, to| match from <= to {
        true => semi[to as usize] = semi[to as usize].min(from),
        false => first_sources[to as usize] += 1,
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
    let (mut buckets, mut immediate) = (vec![NONE; count], vec![0; count]);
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
