//! The stepped runs' observer. It only listens: no collector ever reads it.

mod blame;
mod graph;
mod history;
mod step;

use std::collections::BTreeSet;

pub use blame::{Loss, Referrer, Store, Stores};
pub use graph::{Binding, Identity, Location, ObjectId, Part, ShadowGraph, Tracked};
use heapglass_gc::{Event, Observer};
use heapglass_heap::{Address, AddressRange, Card, Heap, Lock};
pub use history::{CycleRecord, History};
pub use step::{Action, Few, Headline, StepRecord};

#[derive(Default)]
pub struct Recorder(pub Lock<Recording>);

impl Observer for Recorder {
    const STEPPED: bool = true;

    fn event(&self, heap: &Heap, event: Event) {
        self.0.lock().record(heap, event);
    }
}

#[derive(Default)]
pub struct Recording {
    pub graph: ShadowGraph,
    pub history: History,
    /// What has happened since the last step.
    pub pending: StepRecord,
    /// The line of the statement being run.
    pub line: u32,
    pub lost: Vec<Loss>,
    pub stores: Option<Stores>,
    pub enqueued: Vec<ObjectId>,
    pub finalized: Vec<ObjectId>,
    pub objects_scanned: u64,
    pub bytes_copied: u64,
    /// Cleared in this cycle, and enqueued as it ends.
    cleared: Vec<ObjectId>,
    /// Freed by the current or last cycle, and still worth showing.
    pub lately_freed: Vec<ObjectId>,
    /// A part of the collector has been disabled, so the heap may disagree with the graph.
    pub is_sabotaged: bool,
    /// Such a heap may hold dangling references: some that the program can load, or any at all.
    pub program_may_dangle: bool,
    pub heap_may_dangle: bool,
    /// A class that was freed while it was in use. Its instances cannot be read, so the run ends.
    pub lost_class: Option<ObjectId>,
    /// The classes that loaders have defined.
    pub loaded_classes: BTreeSet<ObjectId>,
}

impl Recording {
    fn record(&mut self, heap: &Heap, event: Event) {
        self.history.record(event);
        let step = &mut self.pending;
        match event {
            Event::CycleStarted { .. } | Event::ForkStarted => {
                if matches!(event, Event::ForkStarted) {
                    step.freed_before_fork.extend(self.lately_freed.iter().copied());
                }
                self.lately_freed.clear();
                self.stores.iter_mut().for_each(Stores::start_cycle);
                step.headline = Some(Headline::Started);
            }
            Event::CycleFinished(_) | Event::ForkFinished => {
                self.enqueued.append(&mut self.cleared);
                step.headline = Some(Headline::Finished);
            }
            Event::Phase(phase) => step.headline = Some(Headline::Phase(phase)),
            Event::Paused => step.headline = Some(Headline::Paused),
            Event::Resumed => step.headline = Some(Headline::Resumed),
            Event::CheckpointRunFor(thread) => {
                step.headline = Some(Headline::CheckpointFor(thread))
            }
            Event::ThreadMarkStackRevoked { thread, entries } => {
                step.headline = Some(Headline::StackRevoked { thread, entries });
            }
            Event::RootVisited { root, object } => {
                step.headline = Some(Headline::Root(root, self.graph.at(object)));
            }
            Event::ConservativeRoot { root, object } => {
                step.headline = Some(Headline::ConservativeRoot(root, self.graph.at(object)))
            }
            Event::SoftReferentPreserved(reference) => {
                step.headline = self.graph.at(reference).map(Headline::SoftPreserved)
            }
            Event::FinalizerReferenceEnqueued(reference) => {
                step.headline = self.graph.at(reference).map(Headline::FinalizerEnqueued)
            }
            Event::ClassLoaderUnloaded(loader) => {
                step.headline = self.graph.at(loader).map(Headline::Unloaded)
            }
            Event::ReferencesUpdated(object) => {
                step.headline = self.graph.at(object).map(Headline::ReferencesUpdated)
            }
            Event::ReferenceCleared(reference) => {
                step.headline = self.graph.at(reference).map(Headline::Cleared);
                self.cleared.extend(self.graph.at(reference));
            }
            Event::PageCompacted { page, on_fault: true } => step.page_faults.push(page.begin),
            Event::PageCompacted { page, .. } => {
                step.headline = Some(Headline::PageCompacted(page))
            }
            Event::Forwarded { from, to } => {
                if let Some(id) = self.graph.at(from) {
                    self.graph[id].relocation = to;
                    step.headline = Some(Headline::Forwarded(id, to));
                }
            }
            Event::Slid { from, to } => {
                step.headline = self.graph.at(from).map(Headline::Slid);
                self.relocate(from.span(1), |_| to);
            }
            Event::Remapped { range, forward } => self.relocate(range, forward),
            Event::UnmarkedAreDead(range) => self.reclaim_unmarked(heap, range),
            Event::CardScanned(card) => {
                step.headline = Some(Headline::Card(card));
                step.touch_card(card);
            }
            Event::ModUnionCardVisited { card, space } => {
                step.headline = Some(Headline::ModUnionCard(card, space));
                step.touch_card(card);
            }
            Event::CardAged { card, was } => {
                *(if was == Card::Dirty {
                    &mut step.cards_aged
                } else {
                    &mut step.cards_cleaned
                }) += 1;
                step.touch_card(card);
            }
            Event::MarkStackGrew { capacity } => step.stack_grew_to = Some(capacity),
            Event::WorkStolen { victim } => step.stolen_from = Some(victim),
            Event::Marked(object) => step.marked.extend(self.graph.user_object_at(object)),
            Event::Unmarked(object) => step.unmarked.extend(self.graph.at(object)),
            Event::FromSpaceReference(object) => {
                step.stale.extend(self.graph.at(object));
                self.is_sabotaged = true;
            }
            Event::Scanned(object) => self.scanned(object),
            Event::Copied { from, to } => {
                let is_promoted =
                    heap.old_generation().is_some_and(|old| old.reserved().contains(to));
                step.promoted.extend(self.graph.at(from).filter(|_| is_promoted));
                self.copied(from, to);
            }
            // A stepped thread finishes its copy before any other starts one, and has no batches.
            Event::CopyDiscarded { .. } | Event::BatchScanned | Event::ReferencesSent => {}
            Event::Freed(object) => {
                step.headline = Some(Headline::Swept(object));
                self.reclaim(heap, object.span(1), |_| true);
            }
            Event::FromSpaceCleared(range) => {
                step.headline.get_or_insert(Headline::RegionCleared(range));
                self.program_may_dangle |= self.is_sabotaged;
                self.reclaim(heap, range, |_| true);
            }
            Event::RegionKept { range, live_bytes } => {
                step.headline = Some(Headline::RegionKept { range, live_bytes });
                self.reclaim_unmarked(heap, range);
            }
        }
    }

    fn scanned(&mut self, address: Address) {
        let Some(id) = self.graph.at(address) else { return };
        self.pending.headline = Some(Headline::Scanned(id));
        self.pending.scanned.extend(self.graph.user_object_at(address));
        self.objects_scanned += u64::from(!self.graph[id].is_class());
        let cycle = self.history.cycles.len() as u32;
        let is_first = std::mem::replace(&mut self.graph[id].scanned_in, cycle) != cycle;
        if is_first && self.graph.is_latest(id) {
            self.history.current().scanned.push(id);
        }
    }

    fn copied(&mut self, from: Address, to: Address) {
        let Some(id) = self.graph.at(from) else { return };
        self.graph.moved(id, to);
        self.note_move(id);
    }

    fn relocate(&mut self, range: AddressRange, forward: impl Fn(Address) -> Address) {
        self.program_may_dangle |= self.is_sabotaged;
        self.heap_may_dangle |= self.is_sabotaged;
        self.graph.relocate(range, forward).into_iter().for_each(|id| self.note_move(id));
    }

    fn note_move(&mut self, id: ObjectId) {
        self.graph[id].moved_in = self.history.cycles.len() as u32;
        self.pending.copied.extend([id]);
        self.bytes_copied += u64::from(self.graph[id].size);
        if self.graph.is_latest(id) {
            self.history.current().moved.push(id);
        }
    }

    fn reclaim_unmarked(&mut self, heap: &Heap, range: AddressRange) {
        let marks = heap.mark_bitmap(heap.allocation_space());
        self.reclaim(heap, range, |object| !marks.test(object));
    }

    fn reclaim(&mut self, heap: &Heap, range: AddressRange, is_dead: impl Fn(Address) -> bool) {
        self.heap_may_dangle |= self.is_sabotaged;
        for id in self.graph.forget(range, is_dead) {
            if self.graph.is_reachable(id) {
                let missed = self.missed_reference(heap, id);
                self.lose(heap, id, missed);
                self.lost_class = self.loaded_classes.get(&id).copied().or(self.lost_class);
            }
            self.graph[id].freed = true;
            self.pending.freed.extend([id]);
            self.lately_freed.push(id);
            if self.graph.is_latest(id) {
                self.history.current().freed.push(id);
            }
        }
    }

    /// With a barrier off, garbage can outlive its class, and the next cycle would read both.
    pub fn find_instance_without_class(&mut self) {
        if self.is_sabotaged && !self.loaded_classes.is_empty() {
            let graph = &self.graph;
            let mut classes = graph.in_heap().filter_map(|id| graph[id].reference(0));
            self.lost_class = classes.find(|&class| graph[class].freed).or(self.lost_class);
        }
    }

    /// Once their cycle is over, the program's next statement sweeps them from the picture.
    pub fn forget_lately_freed(&mut self) {
        if self.history.running().is_none() {
            self.lately_freed.clear();
        }
    }

    /// `through` is the reference that the collector missed, if that is known.
    pub fn lose(&mut self, heap: &Heap, id: ObjectId, through: Option<Referrer>) {
        if !std::mem::replace(&mut self.graph[id].lost, true) {
            let hidden_by = through.and_then(|referrer| self.blame(heap, referrer));
            self.lost.push(Loss { object: id, line: self.line, hidden_by });
            self.pending.lost.extend([id]);
        }
        (self.is_sabotaged, self.program_may_dangle, self.heap_may_dangle) = (true, true, true);
    }

    /// Ends a turn that has a headline, with its record if that amounts to a step.
    pub fn end_turn(&mut self) -> Option<StepRecord> {
        let step = std::mem::take(&mut self.pending);
        // Like an empty card, a class that leads nowhere is nothing that a learner would name.
        let is_idle_class =
            |id| self.graph[id].is_class() && step.marked.total + step.copied.total == 0;
        match step.headline.as_ref()? {
            &Headline::Scanned(id) if is_idle_class(id) => None,
            headline => {
                self.history.count_step(!matches!(headline, Headline::Statement(_)));
                Some(step)
            }
        }
    }
}
