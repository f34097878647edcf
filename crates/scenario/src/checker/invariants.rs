//! What each collector relies on. A barrier is there to keep one of these.

use std::collections::BTreeSet;

use heapglass_gc::{GcType, Phase, ReadBarrier, Young};
use heapglass_heap::android::ModUnion;
use heapglass_heap::space::RegionType;
use heapglass_heap::{Address, Card, Retention, SpaceName};
use heapglass_language::Holder;
use heapglass_text::Text;

use super::{Inspection, Rule};
use crate::recording::{CycleRecord, ObjectId};

/// A holder, an offset, and what the program stored there.
type Edge = (ObjectId, u32, ObjectId);

impl Inspection<'_> {
    pub(super) fn check_invariants(&mut self) {
        match self.recording.history.running() {
            None => {
                self.check_old_to_young();
                self.check_immune_to_mortal();
            }
            Some(cycle) if self.machine.heap().allocation_space().regions().is_some() => {
                self.check_to_space(cycle)
            }
            Some(cycle) => self.check_tricolour(cycle),
        }
    }

    /// Finds each strong reference from one of `holders` that `breaks` the rule.
    fn forbid(
        &mut self,
        rule: Rule,
        holders: impl Fn(&Self, ObjectId) -> bool,
        breaks: impl Fn(&Self, Edge) -> bool,
        message: impl Fn(&str, &str, &str) -> Text,
    ) {
        let graph = self.graph;
        for holder in self.in_heap() {
            if graph[holder].references().next().is_none() || !holders(self, holder) {
                continue;
            }
            for (offset, target) in graph[holder].references() {
                let is_strong = !graph[holder].is_weak(offset) && !graph[target].freed;
                if is_strong && breaks(self, (holder, offset, target)) {
                    let slot = self.slot(holder, offset);
                    let message = message(&slot, &self.label(holder), &self.label(target));
                    self.findings.push((rule, (holder.0, offset), message));
                }
            }
        }
    }

    fn card(&self, id: ObjectId) -> Card {
        self.machine.heap().cards.get(self.graph[id].address)
    }

    fn check_tricolour(&mut self, cycle: &CycleRecord) {
        use Phase::*;
        let is_marking = |phase| {
            matches!(
                phase,
                MarkRoots
                    | MarkModUnion
                    | MarkLiveStack
                    | ScanAgedCards
                    | ScanOldObjects
                    | FingerWalk
                    | Mark
                    | PreClean
                    | RemarkRoots
                    | ScanDirtyCards
                    | Remark
            )
        };
        let Some(&(phase, ..)) = cycle.phases.last().filter(|it| is_marking(it.0)) else { return };
        // Objects move under the others, and nobody stores meanwhile.
        if !cycle.collector().is_concurrent() {
            return;
        }
        let heap = self.machine.heap();
        // Pre-cleaning ages the cards, and then scans the aged ones itself.
        let is_on_card = |card| card == Card::Dirty || card == Card::Aged && phase == PreClean;
        self.forbid(
            Rule::Tricolour,
            |it, holder| it.notes(holder).scanned >= cycle.first_step && !is_on_card(it.card(holder)),
            |it, (.., target)| {
                let address = it.graph[target].address;
                let space = heap.space_of(address);
                space.retention() != Retention::NeverCollect
                    && !heap.mark_bitmap(space).test(address)
            },
            |slot, holder, target| {
                text!(
                    "{slot} leads from black {holder} to white {target}, and no dirty card will bring the collector back to {holder}.",
                    "{slot} 从黑色的 {holder} 指向白色的 {target}，却没有脏卡让回收器回头再看 {holder}。"
                )
            },
        );
    }

    /// From the flip until from-space is cleared.
    fn check_to_space(&mut self, cycle: &CycleRecord) {
        let Some(flip) = cycle.phases.iter().position(|it| it.0 == Phase::FlipThreadRoots) else {
            return;
        };
        let (machine, flipped_at) = (self.machine, cycle.phases[flip].1);
        let Some(regions) = machine.heap().allocation_space().regions() else { return };
        let is_old_copy = |value: Address| regions.type_of(value) == RegionType::FromSpace;
        self.forbid(
            Rule::ToSpace,
            |it, holder| it.notes(holder).scanned.max(it.notes(holder).born) > flipped_at,
            |it, (holder, offset, _)| is_old_copy(it.word(holder, offset)),
            |slot, holder, target| {
                text!(
                    "{slot} holds the from-space address of {target}, and the collector will not scan {holder} again.",
                    "{slot} 存着 {target} 在 from-space 的地址，而回收器不会再扫描 {holder} 了。"
                )
            },
        );
        // Under Brooks barriers a thread may hold an old copy, and follows its pointer.
        let all_have_flipped = flip + 1 < cycle.phases.len();
        if !all_have_flipped || machine.runtime().options.read_barrier == ReadBarrier::Brooks {
            return;
        }
        for (&location, binding) in self.graph.roots() {
            let thread = location.thread().filter(|_| binding.holder != Holder::Integer);
            if let Some(thread) = thread.filter(|_| is_old_copy(machine.peek_root(location))) {
                let (thread, name) =
                    (machine.thread_name(thread), machine.program.text(binding.name));
                let message = text!(
                    "Thread {thread} has been flipped, yet its {name} holds a from-space address.",
                    "线程 {thread} 已经翻转，它的 {name} 却存着 from-space 的地址。"
                );
                self.findings.push((Rule::ToSpace, (u32::MAX, binding.name.0), message));
            }
        }
    }

    fn check_old_to_young(&mut self) {
        let (collector, heap) = (self.machine.runtime().collector(), self.machine.heap());
        let last = self.recording.history.cycles.last();
        let Some(last) = last.filter(|_| collector.gc_types().contains(&GcType::Sticky)) else {
            return;
        };
        // Its young cycle traces the survivors in the bump-pointer space too.
        let is_traced = |address| {
            collector.spec().young == Young::InNursery && !heap.space_of(address).is_swept()
        };
        self.forbid(
            Rule::OldToYoung,
            |it, holder| {
                let address = it.graph[holder].address;
                it.notes(holder).born < last.first_step
                    && it.card(holder) == Card::Clean
                    && heap.space_of(address).retention() == Retention::AlwaysCollect
                    && !is_traced(address)
            },
            |it, (.., target)| Some(it.notes(target).born) > last.last_step,
            |slot, holder, target| {
                text!(
                    "{slot} leads from old {holder} to young {target}, but the card of {holder} is clean: a young cycle will not look there.",
                    "{slot} 从老对象 {holder} 指向年轻对象 {target}，但 {holder} 的卡是干净的：年轻代回收不会去看它。"
                )
            },
        );
    }

    fn check_immune_to_mortal(&mut self) {
        let (gc, heap) = (&self.machine.runtime().gc, self.machine.heap());
        let (version, immune) = (heap.config.version(), heap.immune_range(true));
        // These two scan every immune object.
        if version.mod_union == ModUnion::None
            || version.copying_scans_all_immune_objects
                && heap.allocation_space().regions().is_some()
        {
            return;
        }
        let tables = [heap.image_space(), heap.zygote_space()].map(|it| gc.mod_union_table(it));
        let remembered: BTreeSet<_> =
            tables.iter().flat_map(|it| it.lock().entries().into_keys()).collect();
        let forked_at = self.recording.history.cycles.iter().find(|it| it.kind.is_none());
        self.forbid(
            Rule::ImmuneToMortal,
            |it, holder| {
                let address = it.graph[holder].address;
                immune.contains(address)
                    && it.card(holder) != Card::Dirty
                    && !remembered.contains(&heap.cards.card_of(address).begin)
            },
            |it, (.., target)| {
                let address = it.graph[target].address;
                let is_permanent = version.keeps_zygote_large_objects
                    && heap.space_of(address).name == SpaceName::LargeObject
                    && forked_at.is_some_and(|fork| it.notes(target).born <= fork.first_step);
                !immune.contains(address) && !is_permanent
            },
            |slot, holder, target| {
                text!(
                    "{slot} leads out of an immune space to {target}, but neither a dirty card nor the mod-union table knows of {holder}.",
                    "{slot} 从免疫空间指向 {target}，但脏卡和 mod-union 表都没有记录 {holder}。"
                )
            },
        );
    }
}
