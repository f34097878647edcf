//! A heap too large to draw object by object, summed up by space and type.

use std::collections::{BTreeMap, BTreeSet};

use heapglass_scenario::recording::{ObjectId, ShadowGraph};
use serde::Serialize;
use ts_rs::TS;

use super::ObjectPainter;

/// A graph of up to this many objects is drawn whole.
const MOST_UNGROUPED: usize = 250;
/// In a larger one, so many stay outside the groups.
const SINGLED_OUT: usize = 24;

/// Objects of one type in one space.
#[derive(Default, Serialize, TS)]
pub struct GroupView {
    /// Negative, unlike any object's, and the same at every step.
    pub id: i32,
    #[serde(rename = "type")]
    pub type_name: String,
    #[ts(as = "heapglass_heap::SpaceName")]
    pub space: &'static str,
    /// This is one member's address, which tells spaces of one name apart.
    pub address: u32,
    /// These five leave out the freed.
    pub count: usize,
    pub bytes: u64,
    pub white: usize,
    pub grey: usize,
    pub black: usize,
    pub freed: usize,
    /// This step is about a member.
    pub touched: bool,
}

/// The references from one group or object to another, where at least one is a group.
#[derive(Serialize, TS)]
pub struct GroupLink {
    pub from: i32,
    pub to: i32,
    pub count: usize,
}

/// Which objects stay outside the groups; `None` if all do.
pub(crate) struct Grouping(Option<BTreeSet<ObjectId>>);

impl Grouping {
    /// The choice ignores what the step is about, so that the picture holds still through a cycle.
    pub fn of(graph: &ShadowGraph, objects: &[ObjectId]) -> Self {
        let mut drawn: Vec<_> = objects.iter().filter(|&&id| !graph[id].is_class()).collect();
        if drawn.len() <= MOST_UNGROUPED {
            return Self(None);
        }
        // An unnamed object is one of a crowd, and would only stand in front of its group.
        drawn.retain(|&&id| graph.is_latest(id) || graph.roots_of(id).next().is_some());
        drawn.sort_by_cached_key(|&&id| (graph.roots_of(id).next().is_none(), id));
        Self(Some(drawn.into_iter().take(SINGLED_OUT).copied().collect()))
    }

    pub fn singles_out(&self, id: ObjectId) -> bool {
        self.0.as_ref().is_none_or(|singled_out| singled_out.contains(&id))
    }
}

impl ObjectPainter<'_> {
    pub fn group_of(&self, graph: &ShadowGraph, id: ObjectId) -> Option<i32> {
        let (heap, object) = (self.machine.heap(), &graph[id]);
        if object.is_class() || self.grouping.singles_out(id) {
            return None;
        }
        let is_old = heap.old_generation().is_some_and(|it| it.reserved().contains(object.address));
        let lane = heap.space_of(object.address).name as i32 * 2 + i32::from(is_old);
        Some(-1 - (object.type_index as i32 * 16 + lane))
    }

    pub fn groups(
        &self,
        graph: &ShadowGraph,
        touched: &[ObjectId],
    ) -> (Vec<GroupView>, Vec<GroupLink>) {
        let (mut groups, mut links) = (BTreeMap::new(), BTreeMap::new());
        for &id in self.present.iter().filter(|_| self.grouping.0.is_some()) {
            let colour = self.colour(graph, id);
            let (object, own_group) = (&graph[id], self.group_of(graph, id));
            if let Some(group_id) = own_group {
                let group = groups.entry(group_id).or_insert_with(|| GroupView {
                    id: group_id,
                    type_name: self.machine.classes.get(object.type_index).name.clone(),
                    space: self.machine.heap().space_of(object.address).name.name(),
                    address: object.address.0,
                    ..GroupView::default()
                });
                group.touched |= touched.contains(&id);
                if object.freed {
                    group.freed += 1;
                } else {
                    group.count += 1;
                    group.bytes += u64::from(object.size);
                    group.white += usize::from(colour == Some("white"));
                    group.grey += usize::from(colour == Some("grey"));
                    group.black += usize::from(colour == Some("black"));
                }
            }
            if object.freed || object.is_class() {
                continue;
            }
            self.machine.peek_references(object, |offset, value| {
                let target = graph.target_of(value, object.reference(offset));
                let Some(target) = target.filter(|&it| !graph[it].is_class()) else { return };
                let target_group = self.group_of(graph, target);
                if own_group.or(target_group).is_some() {
                    let ends =
                        (own_group.unwrap_or(id.0 as i32), target_group.unwrap_or(target.0 as i32));
                    *links.entry(ends).or_insert(0) += 1;
                }
            });
        }
        let links = links.into_iter().map(|((from, to), count)| GroupLink { from, to, count });
        (groups.into_values().collect(), links.collect())
    }
}
