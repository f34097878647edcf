//! The program's steps.

use heapglass_gc::Safeguard;
use heapglass_language::{Holder, NameId};
use heapglass_runtime::ThreadState;
use heapglass_scenario::recording::{Action, Few, ObjectId};
use heapglass_text::Text;

use super::{NAMES_IN_A_SENTENCE, Narrator};

impl Narrator<'_> {
    pub(super) fn statement(&self, action: &Action) -> Text {
        let mut account = self.action(action);
        if let Some(names) = self.list(&self.step.copied) {
            account.push(text!(
                "On the way, the read barrier copied {names} to to-space.",
                "途中读屏障把 {names} 复制到了 to-space。"; names
            ));
        }
        if let Some(names) = self.list(&self.step.marked) {
            account.push(text!("On the way, the read barrier greyed {names}.", "途中读屏障把 {names} 置成了灰色。"; names));
        }
        if let Some(page) = self.step.page_faults.first() {
            account.push(text!(
                "On the way, the thread faulted on the page at {page}, which was not compacted yet, and built it itself.",
                "途中线程访问了位于 {page}、尚未整理的页，触发缺页，于是自己构建了它。"
            ));
        }
        account
    }

    fn action(&self, action: &Action) -> Text {
        match *action {
            Action::Allocated(ref objects) => self.allocated(objects),
            Action::Stored { holder, offset, value, dirtied_card } => {
                self.stored(holder, offset, value, dirtied_card)
            }
            Action::Bound { holder, name, value } => {
                let (variable, value) = (self.variable(holder, name), self.value(value));
                let variable = Text { en: variable.en.replacen("the", "The", 1), ..variable };
                text!("{variable} now holds {value}.", "{variable} 现在指向 {value}。"; variable)
            }
            Action::Defined { class, loader } => {
                let (class, loader) = (self.label(class), self.label(loader));
                text!(
                    "{loader} defines the class {class}. Each keeps the other alive, and so does every instance.",
                    "{loader} 定义了类 {class}。两者互相持有，而每个实例都会让它们存活。"
                )
            }
            Action::Finalizing(id) => {
                let name = self.label(id);
                text!(
                    "The finalizer of {name} runs. Unless that makes {name} reachable again, the next cycle frees it.",
                    "执行 {name} 的终结器。只要它没有让 {name} 重新可达，下一次回收就会释放 {name}。"
                )
            }
            Action::Dropped(ref names) => {
                let shown: Vec<_> = names
                    .iter()
                    .take(NAMES_IN_A_SENTENCE)
                    .map(|&it| self.machine.program.text(it).into())
                    .collect();
                let names = Text::list(&shown, names.len());
                text!(
                    "Dropped {names}. Nothing is freed until a cycle finds it unreachable.",
                    "去掉了变量 {names}。对象要等回收器发现它不可达时才会被释放。"; names
                )
            }
            Action::Switched(thread) => {
                let thread = self.machine.thread_name(thread);
                text!(
                    "What follows runs on thread {thread}.",
                    "接下来的语句在线程 {thread} 上运行。"
                )
            }
            Action::ChangedState(thread, state) => {
                let thread = self.machine.thread_name(thread);
                let does = match state {
                    ThreadState::Runnable => {
                        return text!(
                            "Thread {thread} is runnable again.",
                            "线程 {thread} 恢复为可运行状态。"
                        );
                    }
                    ThreadState::Native => text!("enters native code", "进入 native 代码"),
                    _ => text!("parks", "挂起等待"),
                };
                text!(
                    "Thread {thread} {does}. It cannot touch the heap, so a collector will not wait for it.",
                    "线程 {thread} {does}。它碰不到堆，所以回收器不会等它。"; does
                )
            }
            Action::SetDisabled(safeguard, disabled) => {
                let part = match safeguard {
                    Safeguard::WriteBarrier => text!("The write barrier", "写屏障"),
                    Safeguard::ReadBarrier => text!("The read barrier", "读屏障"),
                    Safeguard::Remark => text!("The re-mark in the pause", "暂停期间的重新标记"),
                    Safeguard::ModUnion => {
                        text!("Marking from the mod-union tables", "基于 mod-union 表的标记")
                    }
                };
                let collector = self.machine.runtime().collector();
                match disabled {
                    true if !collector.relies_on(safeguard) => {
                        let name = collector.name();
                        text!("{part} is off, but `{name}` does not rely on that, so nothing changes.", "{part}已关闭，但 `{name}` 并不依赖它，所以没有任何影响。"; part)
                    }
                    true => {
                        text!("{part} is off: objects may now be lost.", "{part}已关闭：现在对象可能会丢失。"; part)
                    }
                    false => text!("{part} is on again.", "{part}已重新开启。"; part),
                }
            }
            Action::Said(ref sentence) => sentence.clone(),
        }
    }

    fn value(&self, value: Option<ObjectId>) -> String {
        value.map_or("null".into(), |id| self.label(id))
    }

    pub(super) fn variable(&self, holder: Holder, name: NameId) -> Text {
        let (kind, name) = (holder.name(), self.machine.program.text(name));
        match holder {
            Holder::LOCAL | Holder::Integer => text!("the local {name}", "局部变量 {name}"),
            Holder::Static => text!("the static field Main.{name}", "静态字段 Main.{name}"),
            Holder::HeldMonitor => text!("the lock held on {name}", "{name} 上持有的锁"),
            Holder::Root(_) | Holder::Weak => text!("the {kind} root {name}", "{kind} 根 {name}"),
        }
    }

    fn allocated(&self, objects: &Few) -> Text {
        let (names, first) =
            (self.list(objects).unwrap_or_default(), &self.recording.graph[objects.first[0]]);
        let (size, address) = (first.size, first.address);
        let space = self.machine.heap().space_of(address).name.name();
        match objects.total {
            1 => text!(
                "Allocated {names} in the {space} space: {size} bytes at {address}.",
                "在 {space} 空间分配了 {names}：{size} 字节，地址 {address}。"; names
            ),
            _ => text!(
                "Allocated {names} in the {space} space, {size} bytes each.",
                "在 {space} 空间分配了 {names}，每个 {size} 字节。"; names
            ),
        }
    }

    fn stored(
        &self,
        holder: ObjectId,
        offset: u32,
        value: Option<ObjectId>,
        dirtied_card: bool,
    ) -> Text {
        let name = self.label(holder);
        let selector = self
            .machine
            .classes
            .selector(self.recording.graph[holder].type_index, offset)
            .unwrap_or_default();
        let target = self.value(value);
        let card = match (value, dirtied_card) {
            (None, _) => text!("Storing null dirties no card.", "写入 null 不会弄脏卡。"),
            (_, true) => text!(
                "The write barrier dirties the card of {name}.",
                "写屏障把 {name} 所在的卡标成脏卡。"
            ),
            (_, false) => text!(
                "With the write barrier off, no card records it.",
                "写屏障已关闭，没有任何卡记下这次写入。"
            ),
        };
        text!("{name}{selector} now holds {target}. {card}", "{name}{selector} 现在指向 {target}。{card}"; card)
    }
}
