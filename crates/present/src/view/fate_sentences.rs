//! The words for what decided an object's fate.

use heapglass_gc::Phase;
use heapglass_heap::{Card, SpaceName};
use heapglass_scenario::recording::{Headline, Location, ObjectId};
use heapglass_scenario::{Run, losses};
use heapglass_text::Text;

use super::fate::{Explanation, ScanCause, Treatment, holders_of, scan_cause};
use crate::narration;

const HOLDERS_SHOWN: usize = 3;

impl Explanation {
    fn after(self, mut lead: Text) -> Self {
        lead.push(self.text);
        Self { text: lead, ..self }
    }
}

fn without_step(text: Text) -> Explanation {
    Explanation { text, step: None }
}

fn name_of(run: &Run, id: ObjectId) -> String {
    run.machine.label(&run.machine.recording().graph, id)
}

fn slot_name(run: &Run, (holder, offset): (ObjectId, u32)) -> String {
    run.machine.slot_label(&run.machine.recording().graph, holder, offset)
}

fn slot_names(run: &Run, slots: &[(ObjectId, u32)]) -> Text {
    let shown: Vec<_> = slots.iter().take(HOLDERS_SHOWN).map(|&it| slot_name(run, it)).collect();
    Text::list(&shown, slots.len())
}

fn space_of(run: &Run, id: ObjectId) -> SpaceName {
    run.machine.heap().space_of(run.machine.recording().graph[id].address).name
}

fn has_begun(run: &Run, phase: Phase) -> bool {
    run.machine.recording().history.cycles.last().is_some_and(|it| it.has_begun(phase))
}

/// A step that finds an object with no root and no object of the program's has read a class.
fn static_field_scanned_for(run: &Run, id: ObjectId) -> Option<&str> {
    let is_elsewhere =
        matches!(run.last.headline, Some(Headline::Root(..) | Headline::Statement(_)));
    let graph = &run.machine.recording().graph;
    let field = graph.roots_of(id).find(|it| matches!(it, Location::Static(_)))?;
    let name = run.machine.program.text(graph.roots()[&field].name);
    (run.last.scanned.total == 0 && !is_elsewhere).then_some(name)
}

/// At the step that marks or copies `id`.
pub(super) fn tell_finding(
    run: &Run,
    id: ObjectId,
    first_holders: &[(ObjectId, u32)],
) -> Explanation {
    let (name, step) = (name_of(run, id), Some(run.step()));
    if let Some(field) = static_field_scanned_for(run, id) {
        let text = text!(
            "The static field Main.{field} holds {name}, and static fields are roots.",
            "静态字段 Main.{field} 持有 {name}，而静态字段是根。"
        );
        return Explanation { text, step };
    }
    let is_scanned = |slot: &(ObjectId, u32)| run.last.scanned.first.contains(&slot.0);
    let Some(slot) = holders_of(run, id).into_iter().find(is_scanned) else {
        let told = Explanation { text: narration(run), step };
        let is_remark = matches!(run.last.headline, Some(Headline::Root(..)))
            && has_begun(run, Phase::RemarkRoots);
        return if is_remark {
            told.after(text!("The pause marks the roots again.", "暂停期间会重新标记所有的根。"))
        } else {
            told
        };
    };
    let (field, holder) = (slot_name(run, slot), name_of(run, slot.0));
    let how = match scan_cause(run) {
        ScanCause::Card => {
            text!("for its card, which a store had dirtied", "因所在的卡被写脏而")
        }
        ScanCause::ModUnion => {
            text!("because a table remembered its card", "因所在的卡记在表里而")
        }
        ScanCause::Marked => text!("in its turn", "轮到时"),
    };
    let mut text = text!(
        "The collector found {name} in {field}, when it scanned {holder} {how}.",
        "{holder} {how}被扫描，回收器从 {field} 找到了 {name}。"; how
    );
    if !first_holders.contains(&slot) {
        text.push(text!(
            "The program had stored it there during the cycle, before that scan.",
            "这个引用是程序在回收期间、那次扫描之前写入的。"
        ));
    }
    Explanation { text, step }
}

/// At the step that frees `id`.
pub(super) fn tell_freeing(run: &Run, id: ObjectId) -> Explanation {
    let (name, holders) = (name_of(run, id), holders_of(run, id));
    let recording = run.machine.recording();
    let loss = recording.lost.iter().find(|loss| loss.object == id);
    let loss = loss.map(|loss| losses::describe(&run.machine, &recording.graph, loss));
    let (weak, strong): (Vec<_>, Vec<_>) =
        holders.into_iter().partition(|&(holder, offset)| recording.graph[holder].is_weak(offset));
    drop(recording);
    let text = loss.unwrap_or_else(|| match (slot_names(run, &strong), slot_names(run, &weak)) {
        (_, slots) if !weak.is_empty() => text!(
            "No strong path led to {name}. {slots} did not keep it, so the cycle never marked it.",
            "没有强引用路径通向 {name}，{slots} 也没有保住它，所以回收器没有标记它。"; slots
        ),
        (slots, _) if !strong.is_empty() => text!(
            "Only garbage pointed at {name}: {slots}. So the cycle never marked it.",
            "指向 {name} 的只有垃圾（{slots}），所以回收器没有标记它。"; slots
        ),
        _ => text!(
            "No root and no field held {name}, so the cycle never marked it.",
            "没有任何根或字段持有 {name}，所以回收器没有标记它。"
        ),
    });
    Explanation { text, step: Some(run.step()) }
}

/// Why it counted as marked from the start.
fn assumption(run: &Run, id: ObjectId) -> Text {
    let name = name_of(run, id);
    match space_of(run, id) {
        space @ (SpaceName::Image | SpaceName::Zygote) => {
            let space = space.name();
            text!(
                "{name} lies in the {space} space, which this cycle takes for marked.",
                "{name} 位于 {space} 空间，本次回收把那里的对象直接视为已标记。"
            )
        }
        _ => text!(
            "{name} is old, so this cycle takes it for marked.",
            "{name} 是老对象，本次回收直接把它视为已标记。"
        ),
    }
}

/// `survival` is what holds it now, which says all unless that is simply a root.
pub(super) fn tell_sparing(
    run: &Run,
    id: ObjectId,
    treatment: Treatment,
    survival: Explanation,
    is_garbage: bool,
) -> Explanation {
    match treatment.found {
        Some(found) if is_garbage => Explanation { step: survival.step.or(found.step), ..survival },
        Some(found) => found,
        None if treatment.is_assumed && !is_garbage => survival.after(assumption(run, id)),
        None => survival,
    }
}

pub(super) fn tell_scan(run: &Run, id: ObjectId, treatment: Treatment) -> Explanation {
    let Treatment { is_assumed, card, card_aged_at, found, scanned, .. } = treatment;
    let at = |step, text| Explanation { text, step };
    match (scanned, found) {
        (Some((step, _)), Some(found)) => at(Some(step), text!(
            "Whatever is marked gets scanned in its turn.",
            "被标记的对象轮到时都会被扫描。"
        )).after(found.text),
        (Some((step, cause)), None) if is_assumed => at(Some(step), match cause {
            ScanCause::ModUnion => text!(
                "But a store once dirtied its card, and a table remembers that.",
                "但它所在的卡曾被写脏，并且记在了表里。"
            ),
            _ => text!(
                "But a store has dirtied its card, and the objects on such cards are scanned.",
                "但它所在的卡被写脏了，这种卡上的对象都要扫描。"
            ),
        }).after(assumption(run, id)),
        (Some((step, _)), None) => at(Some(step), text!("It was marked.", "它被标记了。")),
        (None, Some(found)) => at(found.step, if is_behind_finger(run, id) { text!(
            "It lies behind the finger, which never turns back, so it waits on the mark stack.",
            "它位于 finger 后方，而 finger 从不回头，所以它在标记栈里等待。"
        ) } else { text!("It is grey: its turn has not come yet.", "它还是灰色：尚未轮到它。") }).after(found.text),
        (None, None) if is_assumed => match card {
            Some(Card::Aged) => at(card_aged_at, text!(
                "Its card was only aged, from a store that an earlier cycle has seen. Ageing made it clean, and clean cards are skipped.",
                "它所在的卡只是老化状态，那次写入已被之前的回收处理过。这次老化把它变干净了，干净的卡会被跳过。"
            )),
            _ => without_step(text!(
                "Its card is clean, so it cannot point at anything new, and is skipped.",
                "它所在的卡是干净的，不可能指向新对象，所以被跳过。"
            )),
        }
        .after(assumption(run, id)),
        (None, None) => without_step(why_not_found(run, id)),
    }
}

/// Dalvik pushes only what its finger has passed.
fn is_behind_finger(run: &Run, id: ObjectId) -> bool {
    let address = run.machine.recording().graph[id].address;
    let stacks = run.machine.runtime().gc.marking().map(|it| it.mark_stacks()).unwrap_or_default();
    has_begun(run, Phase::CopyLiveBits)
        && stacks.iter().any(|(_, entries)| entries.contains(&address))
}

fn why_not_found(run: &Run, id: ObjectId) -> Text {
    let (name, holders) = (name_of(run, id), holders_of(run, id));
    let is_reachable = run.machine.recording().graph.is_reachable(id);
    let slots = slot_names(run, &holders);
    match is_reachable {
        false => text!(
            "No path from a root leads to {name}, so the collector never finds it.",
            "从根出发没有路径通向 {name}，回收器永远找不到它。"
        ),
        true if holders.is_empty() => text!(
            "The collector has not come to the root of {name} since it was set.",
            "{name} 的根被赋值之后，回收器还没有访问过它。"
        ),
        true => text!(
            "The way to {name} is through {slots}, which the collector has not read yet.",
            "要到达 {name} 得经过 {slots}，而回收器还没有读到那里。"; slots
        ),
    }
}

pub(super) fn tell_move(run: &Run, id: ObjectId, treatment: Treatment) -> Explanation {
    let Treatment { is_assumed, region, found, moved, .. } = treatment;
    let (name, space) = (name_of(run, id), space_of(run, id));
    let slides = has_begun(run, Phase::AssignAddresses) || has_begun(run, Phase::PrepareCompaction);
    let region_size = run.machine.heap().config.region_size();
    let percent = region
        .and_then(|it| it.live_bytes)
        .map(|live| u64::from(live) * 100 / u64::from(region_size));
    if let Some(moved) = moved {
        let step = moved.step;
        let why = match (region, percent) {
            _ if slides => {
                return moved.after(text!(
                    "There was dead space below {name}, which compaction closes.",
                    "{name} 的下方有已死对象留下的空隙，整理会把它补上。"
                ));
            }
            (Some(region), _) if region.newly_allocated => text!(
                "{name} was in a new region, and those are always evacuated.",
                "{name} 位于新分配的 region，这种 region 总会被疏散。"
            ),
            (_, Some(percent @ ..75)) => text!(
                "The region of {name} was only {percent}% live, and below 75% a region is evacuated.",
                "{name} 所在的 region 只有 {percent}% 存活，低于 75% 就会被疏散。"
            ),
            _ => text!(
                "This cycle copies all that it finds in the space of {name}.",
                "在 {name} 所在的空间里，本次回收会复制它找到的每个对象。"
            ),
        };
        return Explanation { step, ..found.unwrap_or(moved).after(why) };
    }
    let is_running = run.machine.recording().history.running().is_some();
    without_step(match (space, percent) {
        (
            SpaceName::Image | SpaceName::Zygote | SpaceName::NonMoving | SpaceName::LargeObject,
            _,
        ) => {
            let space = space.name();
            text!(
                "{name} lies in the {space} space, where nothing ever moves.",
                "{name} 位于 {space} 空间，那里的对象从不移动。"
            )
        }
        _ if is_assumed => text!(
            "{name} is old, and a young cycle leaves old objects where they are.",
            "{name} 是老对象，young 回收不会移动老对象。"
        ),
        _ if is_running && found.is_none() => why_not_found(run, id),
        _ if slides => text!(
            "Nothing dead lies below {name}, so it is already where compaction would put it.",
            "{name} 的下方没有已死的对象，它本来就在整理后该在的位置。"
        ),
        (_, Some(percent @ 75..)) => text!(
            "The region of {name} was {percent}% live. From 75% on, a region stays, and is marked in place.",
            "{name} 所在的 region 有 {percent}% 存活。达到 75% 的 region 留在原处，就地标记。"
        ),
        _ => text!(
            "This cycle has not moved anything out of the memory that {name} lies in.",
            "本次回收没有移动 {name} 所在那片内存里的任何对象。"
        ),
    })
}
