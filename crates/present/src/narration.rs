//! One plain account of each step: what happened, and why.

mod collector;

mod moving;

mod statements;

use heapglass_scenario::interpreter::Machine;
use heapglass_scenario::recording::{Few, Headline, ObjectId, Recording, StepRecord};
use heapglass_scenario::{Run, losses};
use heapglass_text::Text;

/// More names than this make a sentence hard to read.
const NAMES_IN_A_SENTENCE: usize = 5;

struct Narrator<'a> {
    machine: &'a Machine,
    recording: &'a Recording,
    step: &'a StepRecord,
}

/// What the last step did, and why.
pub fn narration(run: &Run) -> Text {
    let (machine, step) = (&*run.machine, &run.last);
    let narrator = Narrator { machine, recording: &machine.recording(), step };
    let mut account = match &step.headline {
        None => text!(
            "The heap is empty but for the classes in the image space.",
            "除了 image 空间里的类，堆还是空的。"
        ),
        Some(Headline::Statement(action)) => narrator.statement(action),
        Some(headline) => narrator.collector_step(headline),
    };
    narrator.asides().into_iter().flatten().for_each(|aside| account.push(aside));
    account
}

/// `1 card`, `2 cards`.
fn counted(count: impl std::fmt::Display, noun: &str) -> String {
    let count = count.to_string();
    format!("{count} {noun}{}", if count == "1" { "" } else { "s" })
}

impl Narrator<'_> {
    fn label(&self, id: ObjectId) -> String {
        self.machine.label(&self.recording.graph, id)
    }

    /// `None` if there are none.
    fn list(&self, objects: &Few) -> Option<Text> {
        let names: Vec<_> =
            objects.first.iter().take(NAMES_IN_A_SENTENCE).map(|&id| self.label(id)).collect();
        (objects.total > 0).then(|| Text::list(&names, objects.total))
    }

    fn asides(&self) -> [Option<Text>; 7] {
        let (step, more) = (self.step, self.step.broken.len().saturating_sub(1));
        let first_loss = self.recording.lost.iter().find(|it| step.lost.first.contains(&it.object));
        [
            self.list(&step.promoted).map(|names| text!("Promoted to the old generation, on a second survival: {names}.", "{names} 第二次存活，晋升到老年代。"; names)),
step.stolen_from.map(|victim| {
                text!("This marker stole the work from marker {victim}.", "这份工作是从标记线程 {victim} 那里窃取来的。")
            }),
            step.stack_grew_to.map(|capacity| {
                text!("The mark stack was full, and grew to {capacity} entries.", "标记栈已满，扩容到 {capacity} 项。")
            }),
            self.list(&step.stale).map(|names| {
                text!("It fails: a reference to the old copy of {names} is left.", "校验失败：仍有引用指向 {names} 的旧副本。"; names)
            }),
            self.list(&step.lost).map(|names| {
                text!("Lost: the program could still reach {names}.", "对象丢失：程序其实还能访问到 {names}。"; names)
            }),
            first_loss.and_then(|loss| losses::blame(self.machine, &self.recording.graph, loss)),
            step.broken.first().map(|what| match more {
                0 => text!("Invariant broken: {what}", "不变式被破坏：{what}"; what),
                _ => text!("Invariant broken, here and in {more} more places: {what}", "不变式被破坏（另外还有 {more} 处）：{what}"; what),
            }),
        ]
    }
}
