//! Knowing that a labelled object is reachable, without following its whole path each time.
//!
//! An object is *anchored* once its parents have been seen to lead to a root, and then so are all
//! of those parents. A cut that may break this ends the era, and with it every anchor.

use super::{ObjectId, ShadowGraph};

/// How many parents, or references, a cut may look at to save the era.
const LOOK_AROUND: usize = 64;

impl ShadowGraph {
    /// Whether the program can get to `id` by a way that is known. Each link of a long chain is
    /// followed only once in an era.
    pub fn is_anchored(&mut self, id: ObjectId) -> bool {
        self.anchor(id, self.by_address.len(), |graph, it| {
            graph.has_anchor(it) || graph.has_root(it)
        })
    }

    /// Called when `id` has lost a root, or the reference that was its parent.
    pub(super) fn reattach(&mut self, id: ObjectId) {
        if self.checked_parent(id).is_none() {
            self.swap_parents(id);
        }
        if !self.has_anchor(id) || self.has_root(id) {
            return;
        }
        if !self.may_anchor_others(id) {
            self[id].anchored_in = 0;
            return;
        }
        // Other anchors are no proof here, since they may depend on this one.
        let anchor_anew = |graph: &mut Self| graph.anchor(id, LOOK_AROUND, Self::has_root);
        if !anchor_anew(self) {
            self.swap_parents(id);
            if !anchor_anew(self) {
                self.swap_parents(id);
                self.era += 1;
            }
        }
    }

    /// Anchors `id` and its parents, if at most `reach` of them lead to an object that `is_safe`.
    fn anchor(&mut self, id: ObjectId, reach: usize, is_safe: fn(&Self, ObjectId) -> bool) -> bool {
        let (mut chain, mut at) = (vec![id], id);
        while !is_safe(self, at) {
            match self.checked_parent(at).filter(|_| chain.len() <= reach) {
                Some((holder, _)) => at = holder,
                None => return false,
            }
            chain.push(at);
        }
        chain.into_iter().for_each(|id| self[id].anchored_in = self.era + 1);
        true
    }

    fn may_anchor_others(&self, id: ObjectId) -> bool {
        let depends_on_it =
            |(offset, child)| self.has_anchor(child) && self[child].parent == Some((id, offset));
        self[id].references.len() > LOOK_AROUND || self[id].references().any(depends_on_it)
    }

    fn has_anchor(&self, id: ObjectId) -> bool {
        self[id].anchored_in == self.era + 1
    }

    fn has_root(&self, id: ObjectId) -> bool {
        self.roots_of(id).next().is_some()
    }

    fn swap_parents(&mut self, id: ObjectId) {
        let object = &mut self[id];
        std::mem::swap(&mut object.parent, &mut object.spare_parent);
    }
}
