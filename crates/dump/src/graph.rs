//! The graph as it stands now.

use heapglass_formats::hprof::HeapId;
use heapglass_heap::Address;

use crate::dominators::Dominators;
use crate::index::{NULL, Node, Root};
use crate::types::Shape;
use crate::{Dump, ObjectId, Text};

/// What holds one object.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Link {
    Slot(u32),
    ClassWord,
}

impl Dump {
    #[inline]
    pub(crate) fn address(&self, node: Node) -> Address {
        self.loaded.addresses[node as usize]
    }

    #[inline]
    pub(crate) fn is_freed(&self, node: Node) -> bool {
        self.address(node).is_null()
    }

    /// The objects that are in the heap, reachable or not.
    pub(crate) fn present(&self) -> impl Iterator<Item = Node> {
        self.index.nodes().filter(|&node| !self.is_freed(node))
    }

    #[inline]
    pub(crate) fn targets(&self, node: Node) -> &[Node] {
        &self.loaded.targets[self.index.slots(node)]
    }

    /// Its slots but for a referent, and its class. Any may be `NULL`.
    #[inline]
    pub(crate) fn strong_targets(&self, node: Node) -> (&[Node], Node) {
        let referents = usize::from(self.index.reference_kind(node).is_some());
        (&self.targets(node)[referents..], self.index.type_of(node).class)
    }

    /// A strong one first, if there are both kinds.
    pub(crate) fn links(&self, holder: Node, target: Node) -> impl Iterator<Item = Link> {
        let class = (self.index.type_of(holder).class == target).then_some(Link::ClassWord);
        let (targets, skip) = (self.targets(holder), self.index.reference_kind(holder).is_some());
        let slots = (usize::from(skip)..targets.len()).chain(skip.then_some(0));
        let slots = slots.filter(move |&slot| targets[slot] == target);
        class.into_iter().chain(slots.map(|slot| Link::Slot(slot as u32)))
    }

    /// Those among `range` of the index's roots that have not been cut.
    pub(crate) fn roots_in(&self, range: std::ops::Range<usize>) -> impl Iterator<Item = Root> {
        range
            .map(|at| (at as u32, self.index.roots[at]))
            .filter(|&(at, root)| !self.loaded.root_table(root.kind).get(at).is_null())
            .map(|(_, root)| root)
    }

    pub(crate) fn roots(&self) -> impl Iterator<Item = Root> {
        self.roots_in(0..self.index.roots.len())
    }

    /// What every collector starts from: the roots, and the image, which none frees.
    pub(crate) fn starts(&self) -> impl Iterator<Item = Node> {
        let image = self.index.nodes().filter(|&node| self.index.heap(node) == HeapId::Image);
        self.roots().map(|root| root.object).chain(image)
    }

    /// A cycle frees nothing that is strongly reachable, so only a cut makes this stale.
    pub(crate) fn dominators(&self) -> &Dominators {
        self.dominators.get_or_init(|| {
            let starts: Vec<_> = self.starts().collect();
            let size = |node| self.index.size(node) as u32;
            Dominators::new(self.index.nodes().len(), &starts, |it| self.strong_targets(it), size)
        })
    }

    /// For each object, whether it is among `starts` or strong references lead to it from them.
    pub(crate) fn strongly_reached_from(&self, starts: impl Iterator<Item = Node>) -> Vec<bool> {
        let mut is_seen = vec![false; self.index.nodes().len()];
        let mut first_sight =
            |&it: &Node| it != NULL && !std::mem::replace(&mut is_seen[it as usize], true);
        let mut stack: Vec<_> = starts.filter(&mut first_sight).collect();
        while let Some(node) = stack.pop() {
            let (slots, class) = self.strong_targets(node);
            stack.extend(slots.iter().copied().chain([class]).filter(&mut first_sight));
        }
        is_seen
    }

    /// From the roots through every field, static and element, referents included.
    pub fn count_reachable_by_fields(&self) -> u32 {
        let (mut is_seen, mut count) = (vec![false; self.index.nodes().len()], 0);
        let mut first_sight =
            |&it: &Node| it != NULL && !std::mem::replace(&mut is_seen[it as usize], true);
        let mut stack: Vec<_> = self.roots().map(|it| it.object).filter(&mut first_sight).collect();
        while let Some(node) = stack.pop() {
            count += 1;
            let of = self.index.type_of(node);
            let (first, class) = match &of.shape {
                Shape::Class => (self.index.class_object(node).first_static, NULL),
                Shape::Instance(layout) if layout.has_class_field => (0, of.class),
                _ => (0, NULL),
            };
            let targets = self.targets(node)[first..].iter().copied().chain([class]);
            stack.extend(targets.filter(&mut first_sight));
        }
        count
    }

    /// The objects that no cycle has freed, in the order of the file.
    pub fn present_ids(&self) -> impl Iterator<Item = ObjectId> {
        self.present().map(|node| self.index.id(node))
    }

    /// The object and all that it dominates. Empty unless it is strongly reachable.
    pub fn retained_set(&self, id: ObjectId) -> Result<Vec<ObjectId>, Text> {
        let set = self.dominators().retained_set(self.index.node(id)?);
        Ok(set.iter().map(|entry| self.index.id(entry.node)).collect())
    }

    /// The first object or root whose words in the heap are not what the graph says.
    pub fn first_disagreement(&self) -> Option<ObjectId> {
        let memory = &self.loaded.heap().memory;
        let is_at = |target: Node, address: Address| match target {
            NULL => address.is_null(),
            _ => !address.is_null() && self.address(target) == address,
        };
        let agrees = |&node: &Node| {
            let (object, of) = (self.address(node), self.index.type_of(node));
            let load = |slot| memory.load(object.slot(self.loaded.slot_offset(&of.shape, slot)));
            (of.class == NULL || is_at(of.class, memory.class_of(object).0))
                && self.index.size_with(memory.layout.array_data, node)
                    == memory.size_of(object).into()
                && self.targets(node).iter().zip(0..).all(|(&it, slot)| is_at(it, load(slot)))
        };
        let stale_root = self.index.roots.iter().zip(0..).find(|&(root, at)| {
            let held = self.loaded.root_table(root.kind).get(at);
            !held.is_null() && !is_at(root.object, held)
        });
        let node = self.present().find(|it| !agrees(it)).or(stale_root.map(|it| it.0.object));
        node.map(|node| self.index.id(node))
    }
}
