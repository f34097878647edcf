//! Setting references to null, in the heap and in the graph.

use heapglass_formats::hprof::HeapId;
use heapglass_heap::Address;
use serde::Serialize;
use ts_rs::TS;

use crate::graph::Link;
use crate::index::{NULL, Node};
use crate::types::Shape;
use crate::{Dump, ObjectId, Text};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, TS)]
#[serde(tag = "kind", rename_all = "snake_case")]
#[ts(rename = "DumpCut")]
pub enum Cut {
    /// `field` is a name, or an index in brackets.
    Reference { holder: ObjectId, field: String },
    /// Every root that names the object.
    Root { object: ObjectId },
    /// Those, and every strong reference to it from outside its retained set.
    Object { object: ObjectId },
}

impl Dump {
    /// Returns how many references and roots that was. If it is refused, nothing has changed.
    pub fn cut(&mut self, cut: Cut) -> Result<u32, Text> {
        let (slots, rooted) = match &cut {
            Cut::Reference { holder, field } => (vec![self.slot_to_cut(*holder, field)?], None),
            Cut::Root { object } => {
                let node = self.node_to_cut(*object)?;
                if self.roots_in(self.index.roots_of(node)).next().is_none() {
                    return Err(text!("No root holds {object}.", "没有根直接持有 {object}。"));
                }
                (Vec::new(), Some(node))
            }
            Cut::Object { object } => {
                let node = self.node_to_cut(*object)?;
                (self.slots_into_retained_set(node)?, Some(node))
            }
        };
        if self.cuts.is_empty() {
            self.reachable_before_cuts = self.strongly_reached_from(self.starts());
        }
        let roots = rooted.map_or(0..0, |node| self.index.roots_of(node));
        let count = slots.len() + self.roots_in(roots.clone()).count();
        for at in roots {
            self.loaded.root_table(self.index.roots[at].kind).set(at as u32, Address::NULL);
        }
        slots.into_iter().for_each(|(holder, slot)| self.store_null(holder, slot));
        self.cuts.push(cut);
        self.forget_analysis();
        Ok(count as u32)
    }

    /// Nothing but a cut ends strong reachability, so such an object is garbage only by the cuts.
    pub(crate) fn was_reachable_before_cuts(&self, node: Node) -> bool {
        self.reachable_before_cuts.get(node as usize) == Some(&true)
    }

    pub(crate) fn store_null(&mut self, holder: Node, slot: u32) {
        self.loaded.targets[self.index.slots(holder).start + slot as usize] = NULL;
        let offset = self.loaded.slot_offset(&self.index.type_of(holder).shape, slot);
        self.loaded.mutator.store(self.address(holder), offset, Address::NULL);
        // Null dirties no card, and 4.4 would go on trusting what it has cached for the image.
        if self.index.heap(holder) == HeapId::Image {
            self.loaded.mutator.runtime.heap().cards.mark_dirty(self.address(holder));
        }
    }

    fn node_to_cut(&self, id: ObjectId) -> Result<Node, Text> {
        Some(self.index.node(id)?)
            .filter(|&node| !self.is_freed(node))
            .ok_or_else(|| text!("{id} has been freed.", "{id} 已经被回收了。"))
    }

    pub(crate) fn link_name(&self, holder: Node, link: Link) -> String {
        match (link, &self.index.type_of(holder).shape) {
            (Link::ClassWord, _) => "<class>".into(),
            (Link::Slot(slot), Shape::Instance(layout)) => layout.slots[slot as usize].to_string(),
            (Link::Slot(slot), Shape::Class) => {
                self.index.class_object(holder).slots[slot as usize].0.to_string()
            }
            (Link::Slot(slot), _) => format!("[{slot}]"),
        }
    }

    fn slot_to_cut(&self, id: ObjectId, field: &str) -> Result<(Node, u32), Text> {
        let holder = self.node_to_cut(id)?;
        let mut slots = 0..self.index.count_slots(holder);
        let slot = match self.index.type_of(holder).shape {
            Shape::ObjectArray => (field.strip_prefix('[').and_then(|it| it.strip_suffix(']')))
                .and_then(|index| index.parse().ok())
                .filter(|slot| slots.contains(slot)),
            _ => slots.find(|&slot| self.link_name(holder, Link::Slot(slot)) == field),
        };
        match slot {
            Some(slot) if self.targets(holder)[slot as usize] != NULL => Ok((holder, slot)),
            Some(_) => Err(text!(
                "`{field}` of {id} is null already.",
                "{id} 的 `{field}` 已经是 null 了。"
            )),
            None => Err(text!(
                "{id} has no reference `{field}` that can be cut.",
                "{id} 没有可以切断的引用 `{field}`。"
            )),
        }
    }

    /// Garbage is among the holders: where it is immune, it would keep the object alive.
    fn slots_into_retained_set(&self, node: Node) -> Result<Vec<(Node, u32)>, Text> {
        let (id, dominators, mut slots) = (self.index.id(node), self.dominators(), Vec::new());
        if self.index.heap(node) == HeapId::Image {
            return Err(text!(
                "{id} is in the image space, which no collector frees. Cut its references instead.",
                "{id} 位于 Image 空间，任何回收器都不会回收它。请改为切断它持有的引用。"
            ));
        }
        for holder in self.present().filter(|&holder| !dominators.retains(node, holder)) {
            for link in self.links(holder, node) {
                match link {
                    Link::Slot(0) if self.index.reference_kind(holder).is_some() => {}
                    Link::Slot(slot) => slots.push((holder, slot)),
                    Link::ClassWord if dominators.is_reachable(holder) => {
                        let instance = self.index.id(holder);
                        return Err(text!(
                            "Class {id} cannot be cut off while it has reachable instances, such as {instance}.",
                            "类 {id} 还有可达的实例（例如 {instance}），无法切断。"
                        ));
                    }
                    Link::ClassWord => {}
                }
            }
        }
        Ok(slots)
    }
}
