//! Why an object was lost.

use heapglass_gc::Safeguard;
use heapglass_text::Text;

use crate::interpreter::Machine;
use crate::recording::{Loss, Referrer, ShadowGraph, Store};

/// The statement, as the program might have written it.
pub fn statement_of(machine: &Machine, graph: &ShadowGraph, store: &Store) -> String {
    let referrer = match (store.referrer, store.root) {
        (Referrer::Field(holder, offset), _) => machine.slot_label(graph, holder, offset),
        (_, root) => root.map_or("", |name| machine.program.text(name)).into(),
    };
    match machine.label(graph, store.value) {
        value if value == referrer => format!("new {value}"),
        value => format!("{referrer} = {value}"),
    }
}

pub fn blame(machine: &Machine, graph: &ShadowGraph, loss: &Loss) -> Option<Text> {
    let store = loss.hidden_by.as_ref()?;
    let (line, statement) = (store.line, statement_of(machine, graph, store));
    let why = match store.safeguard {
        Some(Safeguard::WriteBarrier) => text!(
            "with the write barrier off, no dirty card told the collector of it.",
            "写屏障被关闭，没有脏卡通知回收器。"
        ),
        Some(Safeguard::ReadBarrier) => text!(
            "with the read barrier off, the program got a reference that the collector had not yet seen to.",
            "读屏障被关闭，程序拿到了回收器还没处理过的引用。"
        ),
        Some(Safeguard::Remark) => text!(
            "the collector had already looked there, and with the re-mark off it never looked again.",
            "回收器已经看过那里，而重新标记被关闭，它没有再看一遍。"
        ),
        Some(Safeguard::ModUnion) => text!(
            "its holder is not traced in this cycle, and the table that remembers it is off.",
            "这次回收不追踪持有者，而记录它的表被关闭了。"
        ),
        None => text!("the collector never followed it.", "回收器没有沿着它追踪。"),
    };
    Some(text!(
        "It was hidden by `{statement}` on line {line}: {why}",
        "藏起它的是第 {line} 行的 `{statement}`：{why}";
        why
    ))
}

pub fn describe(machine: &Machine, graph: &ShadowGraph, loss: &Loss) -> Text {
    let name = machine.label(graph, loss.object);
    let mut account = text!(
        "`{name}` was lost: its memory was reclaimed while the program could still reach it.",
        "`{name}` 丢失了：程序还能访问到它时，它的内存就被回收了。"
    );
    blame(machine, graph, loss).into_iter().for_each(|sentence| account.push(sentence));
    account
}
