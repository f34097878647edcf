use heapglass_gc::StackOwner;
use heapglass_heap::android::NewObjectRecord;
use heapglass_heap::{Address, Bitmap, ObjectStack};
use heapglass_language::Holder;
use heapglass_runtime::{ThreadState, ThreadStatus};
use heapglass_scenario::Run;
use heapglass_scenario::recording::{Action, Headline, ObjectId, ShadowGraph, StepRecord};
use heapglass_text::Text;
use serde::Serialize;
use ts_rs::TS;

use super::objects::{GroupLink, GroupView, ObjectPainter};
use super::{ObjectView, SpaceView};
use crate::narration;

const STACK_ENTRIES_SHOWN: usize = 32;
const LOG_LINES_SHOWN: usize = 50;
const ROOTS_SHOWN: usize = 500;

/// One moment.
#[derive(Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct Frame {
    pub step: u64,
    /// The statement that is running or just ran; 0 before the first.
    pub line: u32,
    /// The thread that took this step.
    pub actor: String,
    pub narration: Text,
    /// Ids of the objects that this step is about.
    pub touched: Vec<u32>,
    /// Start addresses of the cards that this step is about.
    pub touched_cards: Vec<u32>,
    /// Indexes into `Outline.cycles` and that cycle's `phases`.
    pub cycle: Option<CyclePosition>,
    pub objects: Vec<ObjectView>,
    /// Live objects left out of `objects`, which holds at most 500.
    pub omitted_objects: usize,
    /// Empty up to 250 objects. Beyond that, all but a few named ones are in a group.
    pub groups: Vec<GroupView>,
    pub group_links: Vec<GroupLink>,
    pub roots: Vec<RootView>,
    pub spaces: Vec<SpaceView>,
    pub threads: Vec<ThreadView>,
    /// Mark, allocation and live stacks: whichever this collector uses.
    pub stacks: Vec<StackView>,
    /// Dalvik's: the end of the bitmap word being walked. What is marked below it is pushed.
    pub finger: Option<u32>,
    /// Marked objects from here on are yet to be scanned by that walk.
    pub walked: Option<u32>,
    pub card_size: u32,
    pub bytes_allocated: u64,
    /// The logcat lines so far; their durations are modelled. At most the last 50.
    pub log: Vec<String>,
}

#[derive(Serialize, TS)]
pub struct CyclePosition {
    pub index: usize,
    pub phase: Option<usize>,
    pub paused: bool,
}

#[derive(Serialize, TS)]
pub struct RootView {
    /// `drop NAME` removes it.
    pub name: String,
    /// `local`, `static`, `jni-global` and so on. An `int` has a target only if stacks are conservative.
    pub kind: &'static str,
    /// It keeps nothing alive.
    pub weak: bool,
    pub thread: Option<String>,
    pub target: Option<u32>,
    /// The group of its target.
    pub group: Option<i32>,
}

#[derive(Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct ThreadView {
    pub name: String,
    /// ART's name: `Runnable`, `Suspended`, `Native`, `Waiting`, `WaitingPerformingGc`, …
    pub state: String,
    pub suspend_count: u32,
    /// `suspend`, `checkpoint`.
    pub requests: Vec<&'static str>,
}

#[derive(Serialize, TS)]
pub struct StackView {
    #[ts(type = r#""mark" | "allocation" | "live""#)]
    pub kind: &'static str,
    pub title: Text,
    pub size: usize,
    /// Ids of the top 32 entries, topmost last.
    pub top: Vec<u32>,
}

pub fn frame(run: &Run) -> Frame {
    let (machine, heap) = (&*run.machine, run.machine.heap());
    let (actor, narration) = (run.actor(), narration(run));
    let recording = &mut *machine.recording();
    let touched = touched(&run.last);
    let painter = ObjectPainter::new(machine, recording);
    let (objects, omitted_objects) = painter.paint(&mut recording.graph, &touched);
    let (groups, group_links) = painter.groups(&recording.graph, &touched);
    let (graph, history) = (&recording.graph, &recording.history);
    let roots = graph.roots().iter().take(ROOTS_SHOWN).map(|(&location, binding)| {
        let target = graph.target_of(machine.peek_root(location), binding.target).filter(|_| {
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
    let cycle =
        history.cycles.last().filter(|it| it.last_step.is_none_or(|last| last == history.steps));
    let log = machine.runtime().recent_log(LOG_LINES_SHOWN);
    Frame {
        step: history.steps,
        line: run.line(),
        actor,
        narration,
        touched: touched.iter().map(|id| id.0).collect(),
        touched_cards: run.last.cards.iter().map(|card| card.0).collect(),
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
        stacks: stacks(run, graph),
        finger: walked.map(|walked| walked.next_multiple_of(Bitmap::WORD_SPAN)),
        walked,
        card_size: heap.cards.card_size(),
        bytes_allocated: heap.bytes_allocated(),
        log,
    }
}

/// Runs on to the next step that is about one of `objects`; false if the run ends first.
pub fn advance_to_touch(run: &mut Run, objects: &[u32]) -> bool {
    // A step lists only the first few objects that it moves or frees.
    let fates = |run: &Run| -> Vec<_> {
        let graph = &run.machine.recording().graph;
        let fate = |id| (graph[id].address, graph[id].freed);
        let is_born = |id: u32| (id as usize) < graph.objects_ever();
        objects.iter().map(|&id| is_born(id).then(|| fate(ObjectId(id)))).collect()
    };
    let before = fates(run);
    while run.advance() {
        if touched(&run.last).iter().any(|id| objects.contains(&id.0)) || fates(run) != before {
            return true;
        }
    }
    false
}

fn stacks(run: &Run, graph: &ShadowGraph) -> Vec<StackView> {
    let (machine, heap) = (&run.machine, run.machine.heap());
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
    mark_stacks
        .retain(|(owner, entries)| matches!(owner, StackOwner::Marker(_)) || !entries.is_empty());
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
