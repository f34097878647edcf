mod colours;
mod groups;

use std::collections::BTreeSet;
use std::sync::Arc;

use heapglass_gc::{GcType, Marking};
use heapglass_heap::{
    Address, AddressRange, ClassKind, LockState, LockWord, ReadBarrierState, ReferenceKind,
};
use heapglass_scenario::interpreter::Machine;
use heapglass_scenario::recording::{Identity, ObjectId, Recording, ShadowGraph};
use heapglass_text::Text;
use serde::Serialize;
use ts_rs::TS;

use self::colours::Verdict;
use self::groups::Grouping;
pub use self::groups::{GroupLink, GroupView};

const OBJECTS_SHOWN: usize = 500;
const LEADING_ELEMENTS_SHOWN: usize = 8;
const FIELDS_SHOWN: usize = LEADING_ELEMENTS_SHOWN + 64;

#[derive(Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct ObjectView {
    /// Stays the same across steps and moves.
    pub id: u32,
    /// `A`; `A#1` once the name has gone to a newer object; for a class, its name; `F.finalizer`.
    pub label: String,
    /// How a statement can name it now; null if the program cannot.
    pub handle: Option<String>,
    #[serde(rename = "type")]
    pub type_name: String,
    /// A class object. It belongs in the memory view, not in the graph.
    pub is_class: bool,
    /// `freed` and `lost` objects stay in the frame until the statement after their cycle.
    #[ts(type = r#""live" | "freed" | "lost""#)]
    pub state: &'static str,
    pub address: u32,
    pub size: u32,
    #[ts(as = "heapglass_heap::SpaceName")]
    pub space: &'static str,
    /// Null outside a cycle.
    #[ts(type = r#""white" | "grey" | "black" | null"#)]
    pub colour: Option<&'static str>,
    /// In a space that the running cycle leaves alone.
    pub immune: bool,
    /// Allocated since the last cycle began; where objects are promoted, not promoted yet.
    pub young: bool,
    /// Where its old copy, with the forwarding address, still lies.
    pub forwarded_from: Option<u32>,
    /// Where it is about to slide to, while its own lock word says so.
    pub forwards_to: Option<u32>,
    /// This cycle has given it a new address.
    pub moved: bool,
    /// The group that stands for it in the graph.
    pub group: Option<i32>,
    pub lock_word: u32,
    pub lock_word_meaning: Text,
    pub live_bit: bool,
    pub mark_bit: bool,
    #[ts(as = "heapglass_heap::Card")]
    pub card: &'static str,
    /// Every reference field; for an array the first 8 elements and up to 64 non-null ones.
    pub fields: Vec<FieldView>,
}

#[derive(Serialize, TS)]
pub struct FieldView {
    /// `left`, or `3` for an array element.
    pub name: String,
    /// What follows the holder's name in a store: `.left` or `[3]`. Null if it cannot be stored to.
    pub selector: Option<String>,
    /// The word in memory.
    pub value: u32,
    pub target: Option<u32>,
    /// `from-space`: the old copy of a moved object. `dangling`: reclaimed memory.
    #[ts(type = r#""from-space" | "dangling" | null"#)]
    pub stale: Option<&'static str>,
    /// The referent of a `Reference`, which marking does not follow.
    pub weak: bool,
    /// The kind of that `Reference`.
    #[ts(type = r#""soft" | "weak" | "finalizer" | "phantom" | null"#)]
    pub strength: Option<&'static str>,
}

pub(super) struct ObjectPainter<'a> {
    machine: &'a Machine,
    marking: Option<Arc<dyn Marking>>,
    verdict: Option<Verdict>,
    running: Option<GcType>,
    /// The cycle that this step belongs to, counting from 1.
    cycle: Option<u32>,
    /// In the heap, or lately freed.
    present: Vec<ObjectId>,
    grouping: Grouping,
    grey: BTreeSet<Address>,
    /// On the allocation or live stack.
    young: BTreeSet<Address>,
    /// Sorted.
    young_regions: Vec<AddressRange>,
}

impl<'a> ObjectPainter<'a> {
    pub fn new(machine: &'a Machine, recording: &Recording) -> Self {
        let (heap, marking) = (machine.heap(), machine.runtime().gc.marking());
        let young_regions = heap.allocation_space().regions().map(|space| {
            space
                .regions()
                .iter()
                .filter(|it| it.newly_allocated)
                .map(|it| space.extent(it))
                .collect()
        });
        let Recording { graph, history, lately_freed, .. } = recording;
        let present: Vec<_> = graph.in_heap().chain(lately_freed.iter().copied()).collect();
        let cycle = history.cycles.last();
        Self {
            machine,
            verdict: history.running().and_then(Verdict::of),
            running: history.running().map(|cycle| cycle.gc_type()),
            cycle: cycle
                .filter(|it| it.last_step.is_none_or(|last| last == history.steps))
                .map(|_| history.cycles.len() as u32),
            grouping: Grouping::of(graph, &present),
            present,
            grey: marking
                .iter()
                .flat_map(|it| it.mark_stacks())
                .flat_map(|(_, entries)| entries)
                .collect(),
            marking,
            young: heap.allocation_stack().objects().chain(heap.live_stack().objects()).collect(),
            young_regions: young_regions.unwrap_or_default(),
        }
    }

    /// The objects most worth showing, by id, and how many live ones are left out.
    pub fn paint(&self, graph: &mut ShadowGraph, touched: &[ObjectId]) -> (Vec<ObjectView>, usize) {
        let (mut shown, mut omitted) = (self.present.clone(), 0);
        if shown.len() > OBJECTS_SHOWN {
            let rank = |&id: &ObjectId| {
                let is_needed = touched.contains(&id) || self.grouping.singles_out(id);
                (!is_needed, !graph[id].is_class(), !graph.is_latest(id), id)
            };
            shown.sort_by_cached_key(rank);
            omitted = shown.drain(OBJECTS_SHOWN..).filter(|&id| !graph[id].freed).count();
        }
        shown.sort();
        (shown.into_iter().map(|id| self.object(graph, id)).collect(), omitted)
    }

    fn object(&self, graph: &mut ShadowGraph, id: ObjectId) -> ObjectView {
        let is_reachable = !graph[id].freed && graph.is_reachable(id);
        let colour = self.colour(graph, id);
        let (machine, heap, object) = (self.machine, self.machine.heap(), &graph[id]);
        // A freed object's memory may belong to another by now.
        let (address, is_live) = (object.address, !object.freed);
        let space = heap.space_of(address);
        let lock_word = if is_live { machine.peek_lock_word(object) } else { LockWord::default() };
        ObjectView {
            id: id.0,
            label: machine.label(graph, id),
            handle: is_reachable.then(|| self.handle(graph, id)).flatten(),
            type_name: machine.type_name(object),
            is_class: object.is_class(),
            state: match (object.freed, object.lost) {
                (false, _) => "live",
                (true, false) => "freed",
                (true, true) => "lost",
            },
            address: address.0,
            size: object.size,
            space: space.name.name(),
            colour,
            immune: self.marking.as_ref().is_some_and(|marking| marking.immune().contains(address)),
            young: is_live && self.is_young(address),
            forwarded_from: Some(object.old_address.0).filter(|&old| old != 0),
            forwards_to: match lock_word.state(heap.memory.layout.forwarding_shift) {
                LockState::Forwarded(to) => Some(to.0),
                _ => None,
            },
            moved: self.cycle == Some(object.moved_in),
            group: self.group_of(graph, id),
            lock_word: lock_word.0,
            lock_word_meaning: meaning(lock_word, heap.memory.layout.forwarding_shift),
            live_bit: is_live && space.is_swept() && heap.live_bitmap(space).test(address),
            mark_bit: is_live && heap.mark_bitmap(space).test(address),
            card: heap.cards.get(address).name(),
            fields: if is_live && !object.is_class() { self.fields(graph, id) } else { Vec::new() },
        }
    }

    /// Gives its label, or failing that the name of a root that holds it.
    fn handle(&self, graph: &ShadowGraph, id: ObjectId) -> Option<String> {
        let label = match graph[id].identity {
            Identity::Labelled { name, .. } => Some(name),
            _ => None,
        };
        let mut names =
            label.into_iter().chain(graph.roots_of(id).map(|root| graph.roots()[&root].name));
        let (variables, thread) =
            (self.machine.variables.borrow(), self.machine.current_thread.get());
        names
            .find(|&name| variables.object(graph, thread, name) == Some(id))
            .map(|name| self.machine.program.text(name).into())
    }

    fn fields(&self, graph: &ShadowGraph, id: ObjectId) -> Vec<FieldView> {
        let (classes, object, mut fields) = (&self.machine.classes, &graph[id], Vec::new());
        let (kind, referent) =
            (classes.get(object.type_index).kind, self.machine.heap().memory.layout.referent());
        self.machine.peek_references(object, |offset, value| {
            let most = if value.is_null() { LEADING_ELEMENTS_SHOWN } else { FIELDS_SHOWN };
            if kind.has_table() && fields.len() >= most {
                return;
            }
            let target = graph.target_of(value, object.reference(offset));
            let strength = match kind {
                _ if offset != referent => None,
                ClassKind::Reference(ReferenceKind::Soft) => Some("soft"),
                ClassKind::Reference(ReferenceKind::Weak) => Some("weak"),
                ClassKind::Reference(ReferenceKind::Finalizer) => Some("finalizer"),
                ClassKind::Reference(ReferenceKind::Phantom) => Some("phantom"),
                _ => None,
            };
            fields.push(FieldView {
                name: classes.slot_name(object.type_index, offset),
                selector: classes.selector(object.type_index, offset),
                value: value.0,
                target: target.map(|id| id.0),
                stale: match target.map(|id| &graph[id]) {
                    Some(target) if target.old_address == value => Some("from-space"),
                    Some(target)
                        if !target.freed
                            && [target.address, target.relocation].contains(&value) =>
                    {
                        None
                    }
                    _ => (!value.is_null()).then_some("dangling"),
                },
                weak: strength.is_some(),
                strength,
            });
        });
        fields
    }
}

fn meaning(word: LockWord, forwarding_shift: u32) -> Text {
    let state = match word.state(forwarding_shift) {
        LockState::Unlocked => text!("unlocked", "未加锁"),
        LockState::ThinLocked { owner, .. } => {
            text!("locked by thread {owner}", "被线程 {owner} 锁定")
        }
        LockState::Monitor(id) => text!("monitor {id}", "监视器 {id}"),
        LockState::Hash(hash) => text!("hash {hash:#x}", "哈希值 {hash:#x}"),
        LockState::Forwarded(to) => text!("forwarded to {to}", "已转发到 {to}"),
    };
    match word.colour() {
        ReadBarrierState::White => state,
        ReadBarrierState::Grey => {
            text!("{state}; grey, so loads take the read barrier", "{state}；灰色，读取要经过读屏障"; state)
        }
        ReadBarrierState::Black => text!("{state}; black", "{state}；黑色"; state),
    }
}
