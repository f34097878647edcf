//! The collector's steps.

use heapglass_gc::phase_info::PhaseInfo;
use heapglass_gc::{Cause, GcType, Phase, Root, Young};
use heapglass_heap::{Address, ClassKind, SpaceName};
use heapglass_runtime::Decision;
use heapglass_scenario::recording::{CycleRecord, Headline, Location, ObjectId};
use heapglass_text::Text;

use super::{Narrator, counted};

impl Narrator<'_> {
    pub(super) fn cycle(&self) -> &CycleRecord {
        self.recording.history.cycles.last().expect("a collector's step is within a cycle")
    }

    pub(super) fn collector_step(&self, headline: &Headline) -> Text {
        match *headline {
            Headline::Statement(ref action) => self.statement(action),
            Headline::Started => self.started(),
            Headline::Finished => self.finished(),
            Headline::Phase(phase) => self.phase(phase),
            Headline::Paused => text!(
                "Pause: every running thread has stopped at a safepoint, and the collector holds the mutator lock.",
                "暂停：所有正在运行的线程都已停在安全点，回收器独占 mutator 锁。"
            ),
            Headline::Resumed if matches!(self.cycle().phases.last(), Some((Phase::Flip, ..))) => {
                text!(
                    "The pause is over, but each thread stays suspended until its roots have been flipped.",
                    "暂停结束，但每个线程要等自己的根翻转完毕，才能恢复运行。"
                )
            }
            Headline::Resumed => text!(
                "The pause is over, and the threads may run again.",
                "暂停结束，线程可以继续运行。"
            ),
            Headline::CheckpointFor(thread) => {
                let thread = self.machine.thread_name(thread);
                text!(
                    "Thread {thread} is not runnable, so the collector does not wait: it visits that thread's roots itself.",
                    "线程 {thread} 不处于可运行状态，回收器不等它，而是替它访问它的根。"
                )
            }
            Headline::StackRevoked { thread, entries } => {
                let (thread, objects) =
                    (self.machine.thread_name(thread), counted(entries, "grey object"));
                text!(
                    "At a checkpoint, thread {thread} hands over its own mark stack: {objects}.",
                    "线程 {thread} 在 checkpoint 交出自己的标记栈，其中有 {entries} 个灰色对象。"
                )
            }
            Headline::Root(root, _) if self.is_updating() => self.root_updated(root),
            Headline::Root(root, object) => self.root(root, object),
            Headline::ConservativeRoot(root, object) => {
                let variable = self
                    .recording
                    .graph
                    .roots()
                    .get(&Location::Table(root))
                    .map_or("", |it| self.machine.program.text(it.name));
                let name = object.map(|id| self.label(id)).unwrap_or_default();
                text!(
                    "The integer {variable} looks like the address of {name}. With no register map the collector cannot tell, and keeps {name}.",
                    "整数 {variable} 看起来像 {name} 的地址。没有寄存器映射，回收器无从分辨，只好保留 {name}。"
                )
            }
            Headline::Forwarded(id, to) => self.forwarded(id, to),
            Headline::ReferencesUpdated(id) => self.references_updated(id),
            Headline::Slid(id) => self.slid(id),
            Headline::PageCompacted(page) => self.page_compacted(page),
            Headline::SoftPreserved(id) => {
                let (name, found) = (self.label(id), self.found());
                text!("Memory is not short, so the soft reference {name} keeps its referent. {found}", "内存并不紧张，软引用 {name} 保住了它引用的对象。{found}"; found)
            }
            Headline::Cleared(id) => {
                let name = self.label(id);
                text!(
                    "The referent of {name} is not marked, so {name} is cleared. It is enqueued when the cycle ends.",
                    "{name} 引用的对象没有被标记，所以 {name} 被清除，并在回收结束时入队。"
                )
            }
            Headline::FinalizerEnqueued(id) => {
                let (name, found) = (self.label(id), self.found());
                text!("{name} has an unmarked referent, which must live to be finalized: it moves to the zombie field. {found}", "{name} 引用的对象没有被标记，但它得活到被终结为止，于是移入 zombie 字段。{found}"; found)
            }
            Headline::Unloaded(id) => {
                let name = self.label(id);
                text!(
                    "The class loader {name} is not marked, so it is unloaded with all its classes.",
                    "类加载器 {name} 没有被标记，于是连同它的所有类一起被卸载。"
                )
            }
            Headline::Scanned(id) => {
                let is_reference = matches!(
                    self.machine.classes.get(self.recording.graph[id].type_index).kind,
                    ClassKind::Reference(_)
                );
                let found = if is_reference && !self.found_any() {
                    text!("Its referent is not followed.", "不会沿着 referent 追踪。")
                } else {
                    self.found()
                };
                let name = self.label(id);
                text!("Scanned {name}, which is now black. {found}", "扫描 {name}，它变成黑色。{found}"; found)
            }
            Headline::Card(card) => self.card(card),
            Headline::ModUnionCard(card, space) => {
                let is_immune = matches!(space, SpaceName::Image | SpaceName::Zygote);
                let table = if is_immune {
                    text!("mod-union table", " mod-union 表")
                } else {
                    text!("remembered set", "记忆集")
                };
                let found = if self.is_updating() {
                    text!("Its references are rewritten.", "其中的引用被改写。")
                } else {
                    self.found()
                };
                let space = space.name();
                text!(
                "The {space} space's {table} has the card at {card}. {found}",
                "{space} 空间的{table}里有位于 {card} 的卡。{found}"; table, found
                               )
            }
            Headline::Swept(address) => self.swept(address),
            Headline::RegionCleared(range) => {
                let at = range.begin;
                match self.list(&self.step.freed) {
                    Some(names) => text!(
                        "The region at {at} is zeroed and free. With it goes what was never copied: {names}.",
                        "位于 {at} 的 region 被清零并释放，从未被复制的 {names} 也随之消失。"; names
                    ),
                    None => text!(
                        "The region at {at} is zeroed and free. No object dies with it.",
                        "位于 {at} 的 region 被清零并释放，没有对象因此死亡。"
                    ),
                }
            }
            Headline::RegionKept { range, live_bytes } => {
                let (at, percent) =
                    (range.begin, u64::from(live_bytes) * 100 / u64::from(range.size()));
                let mut account = text!(
                    "The region at {at} stays where it is, with {live_bytes} bytes ({percent}%) live.",
                    "位于 {at} 的 region 留在原处，存活 {live_bytes} 字节（{percent}%）。"
                );
                if let Some(names) = self.list(&self.step.freed) {
                    account.push(text!(
                        "Dead, but taking up room until it is evacuated: {names}.",
                        "{names} 已死亡，但在它被疏散之前仍占着空间。"; names
                    ));
                }
                account
            }
        }
    }

    /// The page skips the fork's full cycle, so its victims are named here.
    fn fork_started(&self) -> Text {
        let mut account = text!(
            "The zygote forks. What has survived becomes the zygote space, whose pages every app shares.",
            "zygote 开始 fork。存活下来的对象将组成 zygote 空间，它的页由所有应用共享。"
        );
        if let Some(names) = self.list(&self.step.freed_before_fork) {
            account.push(text!(
                "A full cycle ran first, and freed {names}.",
                "在此之前先执行了一次 full 回收，释放了 {names}。"; names
            ));
        }
        account
    }

    fn started(&self) -> Text {
        let Some((collector, request)) = self.cycle().kind else {
            return self.fork_started();
        };
        let why = match request.cause {
            Cause::Alloc => text!("because an allocation failed", "因为一次分配失败"),
            Cause::Background => match self.machine.runtime().last_decision() {
                Some(Decision::ConcurrentStart { allocated, threshold, .. }) => text!(
                    "because the {allocated} bytes allocated have reached the concurrent start, {threshold}",
                    "已分配的 {allocated} 字节达到了并发启动阈值 {threshold}，于是"
                ),
                _ => text!("on request", "应请求"),
            },
            Cause::NativeAlloc => text!("because of native memory", "因为 native 内存过多，"),
            Cause::Explicit => text!("for `Runtime.gc()`", "应显式请求"),
            Cause::CollectorTransition => text!("for a transition", "为了完成状态转换，"),
            Cause::HomogeneousSpaceCompact => text!("to compact the heap", "为了压缩堆，"),
        };
        let scope = match request.gc_type {
            GcType::Sticky
                if matches!(
                    collector.spec().young,
                    Young::InNursery | Young::UntilSecondSurvival
                ) =>
            {
                text!(
                    "only objects that have not yet survived twice",
                    "只回收还没有熬过两次回收的对象"
                )
            }
            GcType::Sticky => {
                text!("only objects allocated since the last cycle", "只回收上次回收之后分配的对象")
            }
            GcType::Full if collector.collects_zygote() => {
                text!("everything outside the image space", "回收 image 空间之外的所有对象")
            }
            _ => text!(
                "everything outside the image and zygote spaces",
                "回收 image 和 zygote 空间之外的所有对象"
            ),
        };
        let gc_type = collector.gc_spec_name(request).unwrap_or(request.gc_type.name());
        text!("A {gc_type} cycle starts {why}. It can free {scope}.", "{why}开始一次 {gc_type} 回收，{scope}。"; why, scope)
    }

    fn finished(&self) -> Text {
        let Some(report) = &self.cycle().report else {
            return text!(
                "The fork is done: this process is now an app.",
                "fork 完成，这个进程现在是一个应用了。"
            );
        };
        let (dead, pauses) = (self.recording.lately_freed.len(), report.pauses.len());
        let (objects, pause_count) = (counted(dead, "object"), counted(pauses, "pause"));
        text!(
            "The cycle is over: {objects} freed, with {pause_count}.",
            "回收结束：释放了 {dead} 个对象，暂停了 {pauses} 次。"
        )
    }

    fn phase(&self, phase: Phase) -> Text {
        let mut account =
            PhaseInfo::of(phase, self.cycle().collector(), self.machine.program.options.android)
                .purpose();
        let (aged, cleaned) = (self.step.cards_aged, self.step.cards_cleaned);
        if aged + cleaned > 0 {
            account.push(text!(
                "Dirty to aged: {aged}. Aged to clean: {cleaned}.",
                "由脏变为老化：{aged} 张；由老化变为干净：{cleaned} 张。"
            ));
        }
        if let Some(names) = self.list(&self.step.freed) {
            account.push(text!("Dead: {names}.", "已死亡：{names}。"; names));
        }
        if let Some(names) = self.list(&self.step.unmarked) {
            account.push(text!("Unmarked: {names}.", "已取消标记：{names}。"; names));
        }
        account
    }

    fn found_any(&self) -> bool {
        self.step.marked.total + self.step.copied.total > 0
    }

    /// What marking or scanning turned up.
    pub(super) fn found(&self) -> Text {
        let copied = self.list(&self.step.copied).map(|names| {
            text!(
                "Copied {names}, leaving a forwarding address behind.",
                "复制了 {names}，并在原处留下转发地址。"; names
            )
        });
        let marked = self
            .list(&self.step.marked)
            .map(|names| text!("Marked {names} grey.", "把 {names} 标记为灰色。"; names));
        let both = copied.into_iter().chain(marked).reduce(|mut first, second| {
            first.push(second);
            first
        });
        both.unwrap_or_else(|| text!("It points at nothing white.", "它没有指向任何白色对象。"))
    }

    fn root(&self, root: Root, object: Option<ObjectId>) -> Text {
        let binding = self.recording.graph.roots().get(&Location::Table(root));
        if let (None, Some(object)) = (binding, object) {
            let name = self.label(object);
            return text!(
                "Root: the runtime holds {name}, and has it marked.",
                "根：运行时持有 {name}，它被标记。"
            );
        }
        let (Some(binding), Some(object)) = (binding, object) else {
            return text!(
                "Marked an object that the runtime is still building.",
                "标记了一个运行时正在构造的对象。"
            );
        };
        let (variable, name) = (self.variable(binding.holder, binding.name), self.label(object));
        let outcome = match (self.step.copied.total, self.step.marked.total) {
            (0, 0)
                if self.machine.runtime().gc.marking().is_some_and(|it| {
                    it.immune().contains(self.recording.graph[object].address)
                }) =>
            {
                text!("which is in an immune space", "它位于免疫空间")
            }
            (0, 0) => text!("which counts as marked already", "它已算作被标记"),
            (0, _) => text!("which is marked and turns grey", "它被标记并变成灰色"),
            _ => text!(
                "which is copied; the root now points at the grey copy",
                "它被复制，这个根改为指向灰色的副本"
            ),
        };
        text!("Root: {variable} holds {name}, {outcome}.", "根：{variable} 指向 {name}，{outcome}。"; variable, outcome)
    }

    fn card(&self, card: Address) -> Text {
        let found = if self.found_any() {
            self.found()
        } else {
            text!("Nothing white is found.", "没有发现白色对象。")
        };
        match self.list(&self.step.scanned) {
            Some(names) => {
                text!("The card at {card}: scanned {names}. {found}", "位于 {card} 的卡：扫描了 {names}。{found}"; names, found)
            }
            None if self.machine.heap().space_of(card).name == SpaceName::Image => {
                text!("The card at {card}: scanned the static fields. {found}", "位于 {card} 的卡：扫描了静态字段。{found}"; found)
            }
            None => text!(
                "The card at {card} holds no marked object. A card never keeps its own objects alive.",
                "位于 {card} 的卡上没有已标记的对象。卡本身不会让上面的对象存活。"
            ),
        }
    }

    fn swept(&self, address: Address) -> Text {
        let name =
            self.list(&self.step.freed).unwrap_or_else(|| Text::verbatim(address.to_string()));
        match self.machine.heap().space_of(address).name {
            SpaceName::Zygote => text!(
                "{name} is dead and loses its live bit. Its memory is shared with other apps, so it is never reused.",
                "{name} 已死亡，失去存活位。它的内存与其他应用共享，所以永远不会被重用。"; name
            ),
            _ => {
                text!("Freed {name}: it was never marked.", "释放 {name}：它始终没有被标记。"; name)
            }
        }
    }
}
