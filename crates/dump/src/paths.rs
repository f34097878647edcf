//! Shortest paths from the roots. A path takes a referent only to what no strong one reaches.

use crate::Dump;
use crate::index::{NULL, Node};

/// For each object, the one before it: itself at the start of a path, `NULL` if it has no path.
pub(crate) struct Paths(Vec<Node>);

impl Paths {
    fn new(dump: &Dump) -> Self {
        let mut before = vec![NULL; dump.index.nodes().len()];
        let mut queue = Vec::with_capacity(before.len());
        let mut reach = |queue: &mut Vec<Node>, target: Node, from: Node| {
            if target != NULL && before[target as usize] == NULL {
                before[target as usize] = from;
                queue.push(target);
            }
        };
        dump.starts().for_each(|start| reach(&mut queue, start, start));
        let mut next = 0;
        while next < queue.len() {
            let first_of_round = next;
            while let Some(&node) = queue.get(next) {
                let (slots, class) = dump.strong_targets(node);
                slots.iter().chain([&class]).for_each(|&target| reach(&mut queue, target, node));
                next += 1;
            }
            for at in first_of_round..next {
                let node = queue[at];
                if dump.index.reference_kind(node).is_some() {
                    reach(&mut queue, dump.targets(node)[0], node);
                }
            }
        }
        Self(before)
    }
}

impl Dump {
    /// From where it starts to `node`. Empty if there is none.
    pub(crate) fn path_to(&self, node: Node) -> Vec<Node> {
        let Paths(before) = self.paths.get_or_init(|| Paths::new(self));
        let last = Some(node).filter(|&it| before[it as usize] != NULL);
        let back = |&it: &Node| Some(before[it as usize]).filter(|&holder| holder != it);
        let mut path: Vec<_> = std::iter::successors(last, back).collect();
        path.reverse();
        path
    }
}
