//! One object, word by word, and its lock word bit by bit.

use std::collections::BTreeMap;

use heapglass_heap::{Address, Heap, LockState, LockWord, ReadBarrierState};
use heapglass_scenario::Run;
use heapglass_scenario::recording::ObjectId;
use heapglass_text::Text;
use serde::Serialize;
use ts_rs::TS;

const BYTES_SHOWN: u32 = 96;
const LOCK_WORD: u32 = 4;
const BROOKS_POINTER: u32 = 8;

#[derive(Serialize, TS)]
#[serde(rename_all = "camelCase")]
pub struct ObjectWords {
    pub id: u32,
    /// The first 24.
    pub words: Vec<Word>,
    pub omitted_bytes: u32,
    pub lock_word: Vec<BitField>,
    /// That of its old copy, while there is one.
    pub old_lock_word: Option<Vec<BitField>>,
}

#[derive(Serialize, TS)]
#[ts(rename = "ObjectWord")]
pub struct Word {
    pub offset: u32,
    pub value: u32,
    #[ts(type = r#""header" | "reference" | "data""#)]
    pub role: &'static str,
    pub name: Text,
    pub target: Option<Target>,
}

#[derive(Serialize, TS)]
#[ts(rename = "WordTarget")]
pub struct Target {
    pub id: u32,
    pub label: String,
}

#[derive(Serialize, TS)]
pub struct BitField {
    pub high: u32,
    pub low: u32,
    pub bits: String,
    pub name: Text,
    pub meaning: Text,
}

/// `None` unless the object is in the heap.
pub fn object_words(run: &Run, id: u32) -> Option<ObjectWords> {
    let (machine, heap, graph) = (&run.machine, run.machine.heap(), &run.machine.recording().graph);
    let object = ((id as usize) < graph.objects_ever()).then(|| &graph[ObjectId(id)]);
    let object = object.filter(|object| !object.freed)?;
    let (size, header) = (object.size.min(BYTES_SHOWN), heap.memory.layout.header_size);
    let has_length = machine.classes.get(object.type_index).kind.has_length();
    let mut references = BTreeMap::new();
    machine.peek_references(object, |offset, value| {
        references.extend((offset < size).then_some((offset, value)))
    });
    let word = |offset: u32| {
        // While its page is missing, the bytes wait in the from-space alias.
        let alias = machine.runtime().collectors.alias_offset_if_missing(object.address + offset);
        let value =
            heap.memory.word(alias.map_or(object.address, |by| object.relocation + by) + offset);
        let (role, name, target) = match offset {
            0 => ("header", text!("class", "类指针"), graph.at(Address(value))),
            LOCK_WORD => ("header", text!("lock word", "锁字"), None),
            BROOKS_POINTER if offset < header => {
                ("header", text!("Brooks pointer", "Brooks 指针"), graph.at(Address(value)))
            }
            _ if offset < header => ("header", text!("padding", "填充"), None),
            _ if offset == header && has_length => ("data", text!("length", "长度"), None),
            _ if references.contains_key(&offset) => (
                "reference",
                Text::verbatim(machine.classes.slot_name(object.type_index, offset)),
                graph.target_of(Address(value), object.reference(offset)),
            ),
            _ => ("data", text!("raw data", "数据"), None),
        };
        let target = target.map(|id| Target { id: id.0, label: machine.label(graph, id) });
        Word { offset, value, role, name, target }
    };
    let old_copy = Some(object.old_address).filter(|old| !old.is_null());
    Some(ObjectWords {
        id,
        words: (0..size).step_by(4).map(word).collect(),
        omitted_bytes: object.size - size,
        lock_word: decode(machine.peek_lock_word(object), heap),
        old_lock_word: old_copy.map(|old| decode(heap.memory.lock_word(old), heap)),
    })
}

/// From bit 31 down to bit 0, with none left out.
fn decode(word: LockWord, heap: &Heap) -> Vec<BitField> {
    let field = |high: u32, low: u32, name, meaning| {
        let bits = format!("{:032b}", word.0)[31 - high as usize..32 - low as usize].into();
        BitField { high, low, bits, name, meaning }
    };
    let state = |meaning| field(31, 30, text!("state", "状态"), meaning);
    let shift = heap.memory.layout.forwarding_shift;
    let thin = |count, owner| {
        vec![
            field(27, 16, text!("re-entries", "重入次数"), Text::verbatim(format!("{count}"))),
            field(15, 0, text!("owner", "持有线程"), owner),
        ]
    };
    let (state, payload) = match word.state(shift) {
        LockState::Forwarded(to) => {
            let name = text!("new address >> {shift}", "新地址 >> {shift}");
            let address = field(29, 0, name, Text::verbatim(to.to_string()));
            return vec![state(text!("forwarded", "已转发")), address];
        }
        LockState::Unlocked => (state(text!("unlocked", "未加锁")), thin(0, text!("none", "无"))),
        LockState::ThinLocked { owner, count } => (
            state(text!("thin lock", "轻量锁")),
            thin(count, text!("thread {owner}", "线程 {owner}")),
        ),
        LockState::Monitor(id) => (
            state(text!("fat lock", "重量锁")),
            vec![field(27, 0, text!("monitor", "监视器"), Text::verbatim(id.to_string()))],
        ),
        LockState::Hash(hash) => (
            state(text!("hashed", "存有哈希")),
            vec![field(
                27,
                0,
                text!("identity hash", "哈希值"),
                Text::verbatim(format!("{hash:#x}")),
            )],
        ),
    };
    let (name, unused) = (text!("read barrier", "读屏障"), || text!("unused", "未使用"));
    let has_mark_bit = heap.config.version().has_lock_word_mark_bit;
    let colour = match word.colour() {
        _ if heap.allocation_space().regions().is_none() => unused(),
        ReadBarrierState::White if has_mark_bit => {
            text!("not grey: unreached, or scanned", "非灰色：尚未到达，或已扫描")
        }
        ReadBarrierState::White => text!(
            "white, which here only means that loads need no barrier. A scanned copy, drawn black, is white again.",
            "白色，在这里只表示读取不必经过读屏障。扫描完的副本画成黑色，但这两位会变回白色。"
        ),
        ReadBarrierState::Grey => text!("grey", "灰色"),
        ReadBarrierState::Black => text!("black", "黑色"),
    };
    let colour = if has_mark_bit {
        vec![field(29, 29, text!("mark bit", "标记位"), unused()), field(28, 28, name, colour)]
    } else {
        vec![field(29, 28, name, colour)]
    };
    [state].into_iter().chain(colour).chain(payload).collect()
}
