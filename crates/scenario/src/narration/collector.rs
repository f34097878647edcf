//! The collector's steps.

use heapglass_gc::{Cause, GcType, Phase, Root};
use heapglass_heap::{Address, SpaceName};

use super::phases::PhaseInfo;
use super::{Narrator, counted};
use crate::Text;
use crate::ledger::{CycleRecord, Headline, Location, ObjectId};

impl Narrator<'_> {
    fn cycle(&self) -> &CycleRecord {
        self.ledger.history.cycles.last().expect("a collector's step is within a cycle")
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
            Headline::Root(root, object) => self.root(root, object),
            Headline::Scanned(id) => {
                let (name, found) = (self.label(id), self.found());
                text!("Scanned {name}, which is now black. {found}", "扫描 {name}，它变成黑色。{found}"; found)
            }
            Headline::Card(card) => self.card(card),
            Headline::ModUnionCard(card, space) => {
                let (space, found) = (space.name(), self.found());
                text!(
                    "The {space} space's mod-union table remembers the card at {card}. {found}",
                    "{space} 空间的 mod-union 表记着位于 {card} 的卡。{found}"; found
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

    fn started(&self) -> Text {
        let Some((collector, request)) = self.cycle().kind else {
            return text!(
                "The zygote forks. What has survived becomes the zygote space, whose pages every app shares.",
                "zygote 开始 fork。存活下来的对象将组成 zygote 空间，它的页由所有应用共享。"
            );
        };
        let why = match request.cause {
            Cause::Alloc => text!("because an allocation failed", "因为一次分配失败"),
            Cause::Background => text!("in the background", "在后台"),
            Cause::Explicit => text!("because the runtime was asked for one", "应显式请求"),
        };
        let scope = match request.gc_type {
            GcType::Sticky => {
                text!("only objects allocated since the last cycle", "只回收上次回收之后分配的对象")
            }
            GcType::Full if collector.gc_types().len() > 1 => {
                text!("everything outside the image space", "回收 image 空间之外的所有对象")
            }
            _ => text!(
                "everything outside the image and zygote spaces",
                "回收 image 和 zygote 空间之外的所有对象"
            ),
        };
        let gc_type = request.gc_type.name();
        text!("A {gc_type} cycle starts {why}. It can free {scope}.", "{why}开始一次 {gc_type} 回收，{scope}。"; why, scope)
    }

    fn finished(&self) -> Text {
        let Some(report) = &self.cycle().report else {
            return text!(
                "The fork is done: this process is now an app.",
                "fork 完成，这个进程现在是一个应用了。"
            );
        };
        let (dead, pauses) = (self.ledger.lately_freed.len(), report.pauses.len());
        let (objects, pause_count) = (counted(dead, "object"), counted(pauses, "pause"));
        text!(
            "The cycle is over: {objects} freed, with {pause_count}.",
            "回收结束：释放了 {dead} 个对象，暂停了 {pauses} 次。"
        )
    }

    fn phase(&self, phase: Phase) -> Text {
        let mut account = PhaseInfo::of(phase).purpose();
        let (aged, cleaned) = (self.step.cards_aged, self.step.cards_cleaned);
        if aged + cleaned > 0 {
            account.push(text!(
                "Dirty to aged: {aged}. Aged to clean: {cleaned}.",
                "由脏变为老化：{aged} 张；由老化变为干净：{cleaned} 张。"
            ));
        }
        if let Some(names) = self.list(&self.step.unmarked) {
            account.push(text!("Unmarked: {names}.", "已取消标记：{names}。"; names));
        }
        account
    }

    /// What marking or scanning turned up.
    fn found(&self) -> Text {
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
        let binding = self.ledger.graph.roots().get(&Location::Table(root));
        let (Some(binding), Some(object)) = (binding, object) else {
            return text!(
                "Marked an object that the runtime is still building.",
                "标记了一个运行时正在构造的对象。"
            );
        };
        let (variable, name) = (self.variable(binding.holder, binding.name), self.label(object));
        let outcome =
            match (self.step.copied.total, self.step.marked.total) {
                (0, 0)
                    if self.machine.runtime().gc.marking().is_some_and(|it| {
                        it.immune().contains(self.ledger.graph[object].address)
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
        let greyed = self.list(&self.step.marked).map(|_| self.found());
        let found = greyed
            .clone()
            .unwrap_or_else(|| text!("Nothing white is found.", "没有发现白色对象。"));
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
