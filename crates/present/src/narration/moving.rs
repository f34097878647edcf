//! The steps of the compacting collectors.

use heapglass_gc::{Phase, Root};
use heapglass_heap::{Address, AddressRange};
use heapglass_scenario::recording::{Few, Location, ObjectId};
use heapglass_text::Text;

use super::Narrator;

impl Narrator<'_> {
    /// Whether roots and tables are being visited to rewrite them, not to mark from them.
    pub(super) fn is_updating(&self) -> bool {
        self.cycle().phases.last().is_some_and(|it| it.0 == Phase::UpdateReferences)
    }

    pub(super) fn root_updated(&self, root: Root) -> Text {
        let (location, runtime) =
            (Location::Table(root), || text!("one of the runtime's", "运行时的一个根"));
        let variable = self
            .recording
            .graph
            .roots()
            .get(&location)
            .map_or_else(runtime, |it| self.variable(it.holder, it.name));
        let address = self.machine.peek_root(location);
        text!("Root: {variable} now holds {address}, its object's new address.", "根：{variable} 现在指向对象的新地址 {address}。"; variable)
    }

    pub(super) fn forwarded(&self, id: ObjectId, to: Address) -> Text {
        let (name, from) = (self.label(id), self.recording.graph[id].address);
        if from == to {
            text!(
                "{name} will stay at {to}: there is no gap below it.",
                "{name} 将留在 {to}：它前面没有空隙。"
            )
        } else {
            text!("{name} will move from {from} to {to}.", "{name} 将从 {from} 移到 {to}。")
        }
    }

    pub(super) fn references_updated(&self, id: ObjectId) -> Text {
        let name = self.label(id);
        text!(
            "The references in {name} now hold their targets' new addresses.",
            "{name} 中的引用已改为目标的新地址。"
        )
    }

    pub(super) fn slid(&self, id: ObjectId) -> Text {
        let (name, to) = (self.label(id), self.recording.graph[id].address);
        match self.step.copied.total {
            0 => text!(
                "{name} stays where it is, and gets its lock word back.",
                "{name} 留在原处，并取回自己的 lock word。"
            ),
            _ => text!("{name} slides down to {to}.", "{name} 滑动到 {to}。"),
        }
    }

    pub(super) fn page_compacted(&self, page: AddressRange) -> Text {
        let (graph, at, mut objects) = (&self.recording.graph, page.begin, Few::default());
        objects.extend(
            graph.in_heap().filter(|&id| {
                graph[id].address < page.end && graph[id].address + graph[id].size > at
            }),
        );
        match self.list(&objects) {
            Some(names) => text!(
                "Built the page at {at}: copied in {names}, and rewrote the references that lie on it.",
                "构建位于 {at} 的页：复制 {names}，并改写落在这一页上的引用。"; names
            ),
            None => text!(
                "Built the page at {at}, which holds no object.",
                "构建位于 {at} 的页，上面没有对象。"
            ),
        }
    }
}
