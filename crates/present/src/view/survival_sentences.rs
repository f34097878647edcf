//! The words for why an object is still in the heap.

use heapglass_gc::Young;
use heapglass_heap::SpaceName;
use heapglass_scenario::Run;
use heapglass_scenario::interpreter::Machine;
use heapglass_scenario::recording::{ObjectId, Recording};
use heapglass_text::Text;

use super::holders::{Hold, Link, Path};
use super::survival::{Finding, Hop, Reason, Survival};

/// A long path shows this many hops at each end.
const HOPS_SHOWN: usize = 5;

struct SurvivalNarrator<'a> {
    machine: &'a Machine,
    recording: &'a Recording,
    id: ObjectId,
    finding: Finding,
}

pub(super) fn tell_survival(run: &Run, id: ObjectId, finding: Finding) -> Survival {
    let narrator = SurvivalNarrator {
        machine: &run.machine,
        recording: &run.machine.recording(),
        id,
        finding,
    };
    let Finding { reason, ref path, marked_at } = narrator.finding;
    let (title, mut explanation) = narrator.sentences();
    narrator.asides().into_iter().flatten().for_each(|aside| explanation.push(aside));
    let origin = path.as_ref().and_then(|path| narrator.origin(path));
    let path = path.as_ref().filter(|path| origin.is_some() || path.links.len() > 1);
    let path = path.map_or(Vec::new(), |path| narrator.hops(path));
    Survival { id: id.0, reason, title, explanation, origin, path, marked_at }
}

impl SurvivalNarrator<'_> {
    fn label(&self, id: ObjectId) -> String {
        self.machine.label(&self.recording.graph, id)
    }

    fn hold(&self) -> Option<Hold> {
        self.finding.path.as_ref().map(|path| path.hold)
    }

    fn origin(&self, path: &Path) -> Option<Text> {
        let Link::Root(location, binding) = path.links[0].0 else { return None };
        let (kind, name) = (binding.holder.name(), self.machine.program.text(binding.name));
        Some(match location.thread().map(|thread| self.machine.thread_name(thread)) {
            Some(thread) => {
                text!("{kind} {name}, thread {thread}", "{kind} {name}（线程 {thread}）")
            }
            None => Text::verbatim(format!("{kind} {name}")),
        })
    }

    fn hops(&self, path: &Path) -> Vec<Hop> {
        let skipped = path.links.len().saturating_sub(2 * HOPS_SHOWN);
        let hop = |(at, &(link, id)): (usize, &(Link, ObjectId))| Hop {
            skipped: if at == HOPS_SHOWN + skipped { skipped } else { 0 },
            field: match link {
                Link::Field { holder, offset } => {
                    let (classes, of) =
                        (&self.machine.classes, self.recording.graph[holder].type_index);
                    Some(
                        classes
                            .selector(of, offset)
                            .unwrap_or_else(|| classes.slot_name(of, offset)),
                    )
                }
                Link::Root(..) | Link::Start => None,
            },
            id: id.0,
            label: self.label(id),
        };
        let is_shown = |&(at, _): &(usize, _)| !(HOPS_SHOWN..HOPS_SHOWN + skipped).contains(&at);
        path.links.iter().enumerate().filter(is_shown).map(hop).collect()
    }

    /// Who leaves the zygote space alone.
    fn zygote_rule(&self) -> Text {
        if self.machine.runtime().collector().collects_zygote() {
            text!("Only a full cycle collects that space.", "只有 full 回收才会回收这个空间。")
        } else {
            text!("This collector never frees those.", "这个回收器从不回收这类对象。")
        }
    }

    /// A title, and the explanation.
    fn sentences(&self) -> (Text, Text) {
        let name = self.label(self.id);
        let first = self.label(self.finding.path.as_ref().map_or(self.id, |path| path.links[0].1));
        let cycle = match self.recording.history.running() {
            Some(_) => text!("this cycle", "本次回收"),
            None => text!("the last cycle", "上一次回收"),
        };
        let (step, rule) = (self.finding.marked_at.unwrap_or(0), self.zygote_rule());
        let (heap, collector) = (self.machine.heap(), self.machine.runtime().collector());
        let is_nursery_only = collector.spec().young == Young::InNursery;
        let old = |id: ObjectId| match heap.space_of(self.recording.graph[id].address).name {
            SpaceName::NonMoving | SpaceName::LargeObject if is_nursery_only => {
                text!("lies outside the young generation", "不在新生代中")
            }
            _ => text!("is old", "是老对象"),
        };
        match self.finding.reason {
            Reason::Reachable => (
                text!("Reachable", "可达"),
                text!(
                    "A root leads to {name}, so the program can still use it.",
                    "从根出发能走到 {name}，程序还用得到它。"
                ),
            ),
            Reason::Conservative => (
                text!("Held conservatively", "被保守扫描保住"),
                text!(
                    "An integer on a stack equals the address of {first}. A conservative scan cannot tell it from a reference, and takes it for a root.",
                    "栈上有个整数恰好等于 {first} 的地址。保守扫描分不清整数和引用，只好把它当作根。"
                ),
            ),
            Reason::ClassLoader => {
                let why = if !heap.config.version().unloads_classes {
                    text!("classes are never unloaded before Android 7", "Android 7 之前从不卸载类")
                } else {
                    text!("a sticky cycle unloads no classes", "sticky 回收不卸载类")
                };
                (
                    text!("Held by the runtime", "被运行时持有"),
                    text!("The class loader {first} counts as a root, because {why}.", "{why}，所以类加载器 {first} 被当作根。"; why),
                )
            }
            Reason::FinalizerList => (
                text!("Held by the runtime", "被运行时持有"),
                text!(
                    "The runtime holds {name} until its object's finalizer has run.",
                    "在对应对象的终结器执行完之前，运行时一直持有 {name}。"
                ),
            ),
            Reason::AwaitingFinalizer => (
                text!("Awaiting a finalizer", "等待终结器"),
                text!(
                    "No root leads to {name}, but a cycle has queued a finalizer that may use it. {first} holds it until that has run, and only a later cycle can free it.",
                    "没有根通向 {name}，但有个可能用到它的终结器已被排入队列。终结器执行完之前 {first} 一直保着它，要等之后的回收才能释放。"
                ),
            ),
            Reason::Finalizable => (
                text!("A finalizer comes first", "要先执行终结器"),
                text!(
                    "No root leads to {name}, but a finalizer may still use it. The cycle that finds it dead will keep it, and queue the finalizer.",
                    "没有根通向 {name}，但终结器还可能用到它。发现它不可达的那次回收会留下它，并把终结器排入队列。"
                ),
            ),
            Reason::Soft => (
                text!("Softly reachable", "软可达"),
                text!(
                    "The way to {name} passes through a soft reference. A cycle may keep or clear that, and must clear it before an OutOfMemoryError.",
                    "通向 {name} 的路径经过软引用。回收时可以保留也可以清除软引用，但抛出 OutOfMemoryError 之前必须清除。"
                ),
            ),
            Reason::Immune if self.hold() == Some(Hold::Image) => (
                text!("Immune", "免疫"),
                text!(
                    "{name} needs no root: it lies in the image space, which no cycle collects.",
                    "{name} 不需要根：它位于 Image 空间，任何回收都不会动这里。"
                ),
            ),
            Reason::Immune => (
                text!("Immune", "免疫"),
                text!(
                    "No root leads to {name}, but it is one of the zygote space's objects. {rule}",
                    "没有根通向 {name}，但它属于 Zygote 空间。{rule}"; rule
                ),
            ),
            Reason::HeldByImage => (
                text!("Held by a dead image object", "被已死的 Image 对象引用"),
                text!(
                    "No root leads to {first}, but every cycle takes image objects for alive, and so keeps what they lead to.",
                    "没有根通向 {first}，但每次回收都把 Image 对象视为存活，它们引用的对象也就跟着留下。"
                ),
            ),
            Reason::HeldByZygote => (
                text!("Held by a dead zygote object", "被已死的 Zygote 对象引用"),
                text!(
                    "No root leads to {first}, but zygote objects are taken for alive, and so is what they lead to. {rule}",
                    "没有根通向 {first}，但 Zygote 对象被视为存活，它们引用的对象也就跟着留下。{rule}"; rule
                ),
            ),
            Reason::Old => {
                let old = old(self.id);
                (
                    text!("Old in a sticky cycle", "sticky 回收中的老对象"),
                    text!(
                        "{name} is garbage, but it {old}, and {cycle}, being sticky, took it for marked without looking. It takes a wider cycle to free it.",
                        "{name} 已是垃圾，但它{old}，而{cycle}是 sticky 回收，不检查就把它视为已标记。要范围更大的回收才能释放它。"; old, cycle
                    ),
                )
            }
            Reason::HeldByOld => {
                let old = old(self.finding.path.as_ref().map_or(self.id, |path| path.links[0].1));
                (
                    text!("Held by a dead old object", "被已死的老对象引用"),
                    text!(
                        "{first} is garbage, but it {old}, and {cycle}, being sticky, took it for alive. That keeps {name} too.",
                        "{first} 已是垃圾，但它{old}，而{cycle}是 sticky 回收，把它视为存活，{name} 也就跟着留下。"; old, cycle
                    ),
                )
            }
            Reason::BornDuringCycle => (
                text!("Born during the cycle", "回收期间诞生"),
                text!(
                    "{name} is garbage, but it was allocated after {cycle} had settled which objects to judge. It is left to a later one.",
                    "{name} 已是垃圾，但它分配出来时，{cycle}已经划定了要检查的对象，只能留给之后的回收。"; cycle
                ),
            ),
            Reason::Floating => {
                let when = match self.hold() {
                    Some(Hold::Scanned) => text!(
                        "through {first}, which was marked garbage itself",
                        "（经由同样是垃圾、却已被标记的 {first}）"
                    ),
                    _ => text!("while something still led to it", "（那时还有路径通向它）"),
                };
                (
                    text!("Floating garbage", "浮动垃圾"),
                    text!(
                        "{name} is garbage, but {cycle} marked it at step {step}, {when}. A mark stands until the cycle ends, so it is left to a later one.",
                        "{name} 已是垃圾，但{cycle}在第 {step} 步标记了它{when}。标记在回收结束前不会撤销，只能留给之后的回收。"; cycle, when
                    ),
                )
            }
            Reason::Measured => (
                text!("Garbage, marked for now", "垃圾，暂时带着标记"),
                text!(
                    "{name} is garbage, but was marked at step {step}, as the regions were measured. The mark stands unless its region is evacuated.",
                    "{name} 已是垃圾，但在第 {step} 步统计 Region 存活量时被标记了。除非它所在的 Region 被疏散，这个标记会一直有效。"
                ),
            ),
            Reason::Unmarked => (
                text!("Garbage, not freed yet", "垃圾，尚未释放"),
                text!(
                    "No root leads to {name}, and this cycle has not marked it. If that stays so, this cycle frees it.",
                    "没有根通向 {name}，本次回收也没有标记它。只要一直如此，本次回收就会释放它。"
                ),
            ),
            Reason::Uncollected
                if self.recording.history.running().is_some_and(|it| it.kind.is_some()) =>
            {
                (
                    text!("Garbage, not collected yet", "垃圾，尚未回收"),
                    text!(
                        "Nothing keeps {name} alive. This cycle has only just started, and has not looked at it yet.",
                        "已经没有什么保着 {name}。本次回收刚刚开始，还没有检查到它。"
                    ),
                )
            }
            Reason::Uncollected => (
                text!("Garbage, not collected yet", "垃圾，尚未回收"),
                text!(
                    "Nothing keeps {name} alive, but no cycle has looked at it since. Garbage stays where it is until one does.",
                    "已经没有什么保着 {name}，只是此后还没有哪次回收检查过它。在那之前，垃圾会一直留在原处。"
                ),
            ),
        }
    }

    fn asides(&self) -> [Option<Text>; 3] {
        let is_doomed = matches!(self.finding.reason, Reason::Uncollected | Reason::Unmarked);
        let mut disabled = self.recording.stores.iter().flat_map(|it| &it.ever_disabled);
        let is_tampered_with = disabled.any(|&it| self.machine.runtime().collector().relies_on(it));
        [
            (self.hold() == Some(Hold::Weak)).then(|| {
                text!(
                    "The path below is weak, and keeps nothing alive.",
                    "下面的路径是弱的，保不住对象。"
                )
            }),
            (is_doomed && self.recording.finalized.contains(&self.id)).then(|| {
                text!(
                    "Its finalizer has run, and never runs twice.",
                    "它的终结器已经执行过，不会再执行第二次。"
                )
            }),
            (!is_doomed && is_tampered_with).then(|| {
                text!(
                    "But this scenario tampers with the collector, which may free it all the same.",
                    "不过这个场景破坏了回收器，它仍有可能被错误地释放。"
                )
            }),
        ]
    }
}
