use heapglass_gc::StackOwner;
use heapglass_heap::android::NewObjectRecord;
use heapglass_heap::{Address, Bitmap, ObjectStack};
use heapglass_runtime::{ThreadState, ThreadStatus};
use serde::Serialize;

use super::objects::{GroupLink, GroupView, ObjectPainter};
use super::{ObjectView, SpaceView};
use crate::ledger::{Action, Graph, Headline, ObjectId, StepRecord};
use crate::syntax::Holder;
use crate::{Run, Text};

const STACK_ENTRIES_SHOWN: usize = 32;
const LOG_LINES_SHOWN: usize = 50;
const ROOTS_SHOWN: usize = 500;

/// One moment.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Frame {
    pub step: u64,
    pub line: u32,
    pub actor: String,
    pub narration: Text,
    pub touched: Vec<u32>,
    pub touched_cards: Vec<u32>,
    pub cycle: Option<CyclePosition>,
    pub objects: Vec<ObjectView>,
    pub omitted_objects: usize,
    pub groups: Vec<GroupView>,
    pub group_links: Vec<GroupLink>,
    pub roots: Vec<RootView>,
    pub spaces: Vec<SpaceView>,
    pub threads: Vec<ThreadView>,
    pub stacks: Vec<StackView>,
    /// Dalvik's: the end of the bitmap word being walked. What is marked below it is pushed.
    pub finger: Option<u32>,
    /// Marked objects from here on are yet to be scanned by that walk.
    pub walked: Option<u32>,
    pub card_size: u32,
    pub bytes_allocated: u64,
    pub log: Vec<String>,
}

#[derive(Serialize)]
pub struct CyclePosition {
    pub index: usize,
    pub phase: Option<usize>,
    pub paused: bool,
}

#[derive(Serialize)]
pub struct RootView {
    pub name: String,
    pub kind: &'static str,
    pub weak: bool,
    pub thread: Option<String>,
    pub target: Option<u32>,
    pub group: Option<i32>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct ThreadView {
    pub name: String,
    pub state: String,
    pub suspend_count: u32,
    pub requests: Vec<&'static str>,
}

#[derive(Serialize)]
pub struct StackView {
    pub kind: &'static str,
    pub title: Text,
    pub size: usize,
    pub top: Vec<u32>,
}

impl Run {
    pub fn frame(&self) -> Frame {
        let (machine, heap) = (&*self.machine, self.machine.heap());
        let (actor, narration) = (self.actor(), self.narration());
        let ledger = &mut *machine.ledger();
        let touched = touched(&self.last);
        let painter = ObjectPainter::new(machine, ledger);
        let (objects, omitted_objects) = painter.paint(&mut ledger.graph, &touched);
        let (groups, group_links) = painter.groups(&ledger.graph, &touched);
        let (graph, history) = (&ledger.graph, &ledger.history);
        let roots = graph.roots().iter().take(ROOTS_SHOWN).map(|(&location, binding)| {
            let target =
                graph.target_of(machine.peek_root(location), binding.target).filter(|_| {
                    binding.holder != Holder::Integer || machine.program.options.conservative_stacks
                });
            RootView {
                name: machine.program.text(binding.name).into(),
                kind: binding.holder.name(),
                weak: binding.holder == Holder::Weak,
                thread: location.thread().map(|thread| machine.thread_name(thread)),
                target: target.map(|id| id.0),
                group: target.and_then(|id| painter.group_of(graph, id)),
            }
        });
        let walked = machine.runtime().gc.marking().and_then(|marking| marking.finger());
        let walked = walked.filter(|it| !it.is_null()).map(|it| it.0);
        let cycle = history
            .cycles
            .last()
            .filter(|it| it.last_step.is_none_or(|last| last == history.steps));
        let log = machine.runtime().recent_log(LOG_LINES_SHOWN);
        Frame {
            step: history.steps,
            line: self.line(),
            actor,
            narration,
            touched: touched.iter().map(|id| id.0).collect(),
            touched_cards: self.last.cards.iter().map(|card| card.0).collect(),
            cycle: cycle.map(|cycle| CyclePosition {
                index: history.cycles.len() - 1,
                phase: cycle.phases.len().checked_sub(1),
                paused: cycle.is_paused(),
            }),
            objects,
            omitted_objects,
            groups,
            group_links,
            roots: roots.collect(),
            spaces: heap
                .spaces()
                .iter()
                .filter(|space| !space.is_removed())
                .map(|space| SpaceView::of(machine, space))
                .collect(),
            threads: machine.runtime().threads().into_iter().map(ThreadView::of).collect(),
            stacks: self.stacks(graph),
            finger: walked.map(|walked| walked.next_multiple_of(Bitmap::WORD_SPAN)),
            walked,
            card_size: heap.cards.card_size(),
            bytes_allocated: heap.bytes_allocated(),
            log,
        }
    }

    /// Runs on to the next step that is about one of `objects`; false if the run ends first.
    pub(crate) fn advance_to_touch(&mut self, objects: &[u32]) -> bool {
        // A step lists only the first few objects that it moves or frees.
        let fates = |run: &Self| -> Vec<_> {
            let graph = &run.machine.ledger().graph;
            let fate = |id| (graph[id].address, graph[id].freed);
            let is_born = |id: u32| (id as usize) < graph.objects_ever();
            objects.iter().map(|&id| is_born(id).then(|| fate(ObjectId(id)))).collect()
        };
        let before = fates(self);
        while self.advance() {
            if touched(&self.last).iter().any(|id| objects.contains(&id.0)) || fates(self) != before
            {
                return true;
            }
        }
        false
    }

    fn stacks(&self, graph: &Graph) -> Vec<StackView> {
        let (machine, heap) = (&self.machine, self.machine.heap());
        let view = |kind, title, entries: Vec<Address>| {
            let objects: Vec<_> =
                entries.into_iter().filter_map(|at| graph.user_object_at(at)).collect();
            let top = objects[objects.len().saturating_sub(STACK_ENTRIES_SHOWN)..]
                .iter()
                .map(|id| id.0)
                .collect();
            StackView { kind, title, size: objects.len(), top }
        };
        let idle = || vec![(StackOwner::Marker(0), Vec::new())];
        let mut mark_stacks =
            machine.runtime().gc.marking().map_or_else(idle, |marking| marking.mark_stacks());
        mark_stacks.retain(|(owner, entries)| {
            matches!(owner, StackOwner::Marker(_)) || !entries.is_empty()
        });
        let title = |owner| match owner {
            StackOwner::Marker(0) => text!("Mark stack", "标记栈"),
            StackOwner::Marker(index) => text!("Marker {index}'s stack", "标记线程 {index} 的栈"),
            StackOwner::Shared => text!("Handed over", "已交出"),
            StackOwner::Thread(thread) => {
                let name = machine.thread_name(thread);
                text!("{name}'s mark stack", "{name} 的标记栈")
            }
        };
        let mut stacks: Vec<_> = mark_stacks
            .into_iter()
            .map(|(owner, entries)| view("mark", title(owner), entries))
            .collect();
        let mut add = |kind, title, stack: &ObjectStack| {
            if heap.allocation_space().is_swept()
                && heap.config.version().new_objects != NewObjectRecord::LiveBit
                || stack.objects().next().is_some()
            {
                stacks.push(view(kind, title, stack.objects().collect()));
            }
        };
        add("allocation", text!("Allocation stack", "分配栈"), heap.allocation_stack());
        add("live", text!("Live stack", "存活栈"), heap.live_stack());
        stacks
    }
}

/// The step's subject first.
fn touched(step: &StepRecord) -> Vec<ObjectId> {
    let subjects = match &step.headline {
        Some(Headline::Statement(Action::Allocated(objects))) => objects.first.clone(),
        Some(Headline::Statement(Action::Stored { holder, value, .. })) => {
            [*holder].into_iter().chain(*value).collect()
        }
        Some(
            Headline::Statement(Action::Bound { value, .. })
            | Headline::Root(_, value)
            | Headline::ConservativeRoot(_, value),
        ) => value.iter().copied().collect(),
        Some(Headline::Statement(Action::Finalizing(id))) => vec![*id],
        Some(Headline::Statement(Action::Defined { class, loader })) => vec![*class, *loader],
        Some(
            Headline::Forwarded(id, _)
            | Headline::ReferencesUpdated(id)
            | Headline::Slid(id)
            | Headline::SoftPreserved(id)
            | Headline::Cleared(id)
            | Headline::FinalizerEnqueued(id)
            | Headline::Unloaded(id),
        ) => vec![*id],
        _ => Vec::new(),
    };
    let others = [
        &step.scanned,
        &step.marked,
        &step.unmarked,
        &step.copied,
        &step.freed,
        &step.lost,
        &step.stale,
    ];
    let all =
        subjects.into_iter().chain(others.into_iter().flat_map(|few| few.first.iter().copied()));
    all.fold(Vec::new(), |mut unique, id| {
        unique.extend((!unique.contains(&id)).then_some(id));
        unique
    })
}

impl ThreadView {
    fn of(status: ThreadStatus) -> Self {
        let requests =
            [("suspend", status.suspend_count > 0), ("checkpoint", status.checkpoint_requested)];
        // A resumed thread changes its own state, but only at its next turn, which is no step.
        let is_resumed = status.state == ThreadState::Suspended && requests.iter().all(|it| !it.1);
        let state = if is_resumed { ThreadState::Runnable } else { status.state };
        Self {
            name: status.name,
            state: format!("{state:?}"),
            suspend_count: status.suspend_count,
            requests: requests
                .into_iter()
                .filter_map(|(name, is_set)| is_set.then_some(name))
                .collect(),
        }
    }
}
