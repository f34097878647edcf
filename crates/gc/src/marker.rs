//! Tracing into mark bitmaps, on one thread or several.

mod sharing;

use std::sync::Arc;
use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

use crossbeam_utils::CachePadded;
use heapglass_heap::{Address, AddressRange, Card, Lock, Slot, SpaceName};

use self::sharing::Packet;
use crate::cycle::Pause;
use crate::mark_stack::MarkStack;
use crate::mod_union::ModUnionVisitor;
use crate::tracer::{Outboxes, Tracer, Window};
use crate::work_queues::WorkQueues;
use crate::{
    Checkpoint, Cycle, Event, Marking, Observer, Phase, Reclaim, Safeguard, StackOwner, job,
};

/// Several card ranges for each marker, so that one with few dirty cards has some to steal.
const CARD_RANGES_PER_MARKER: u32 = 4;

/// What each marker has to itself.
struct Worker {
    stack: MarkStack,
    window: Window,
    outboxes: Outboxes,
}

pub(crate) struct Marker<O> {
    pub cycle: Arc<Cycle<O>>,
    immune: AddressRange,
    /// Only objects below this are pushed: a walk of the bitmap will come to the others.
    finger: AtomicU32,
    /// How far that walk has come.
    walked: AtomicU32,
    /// Whatever is in the allocation space from here on was born marked.
    black_begin: AtomicU32,
    /// Roots go on the first one's stack.
    workers: Vec<CachePadded<Lock<Worker>>>,
    objects_to_scan: WorkQueues<Packet>,
    cards_to_scan: WorkQueues<AddressRange>,
}

impl<O: Observer> Marker<O> {
    pub fn new(cycle: &Arc<Cycle<O>>) -> Arc<Self> {
        let (heap, markers) = (&cycle.heap, cycle.options.markers);
        let worker = |marker| Worker {
            stack: MarkStack::new(heap.config.scale),
            window: Window::default(),
            outboxes: Outboxes::new(marker, markers),
        };
        Arc::new(Self {
            cycle: cycle.clone(),
            immune: heap.immune_range(cycle.is_immune(heap.zygote_space())),
            finger: u32::MAX.into(),
            walked: u32::MAX.into(),
            black_begin: u32::MAX.into(),
            workers: (0..markers).map(|marker| Lock::new(worker(marker)).into()).collect(),
            objects_to_scan: WorkQueues::new(markers),
            cards_to_scan: WorkQueues::new(markers),
        })
    }

    fn trace<R>(&self, marker: usize, work: impl FnOnce(&mut Tracer<O>) -> R) -> R {
        let (cycle, heap) = (&*self.cycle, &self.cycle.heap);
        let Worker { stack, window, outboxes } = &mut *self.workers[marker].lock();
        let mut tracer = Tracer {
            cycle,
            heap,
            immune: self.immune,
            main_space: heap.allocation_space().reserved(),
            main_marks: heap.mark_bitmap(heap.allocation_space()),
            finger: Address(self.finger.load(Relaxed)),
            live_words: (cycle.collector.spec().reclaim == Reclaim::CompactByPage)
                .then_some(&heap.scratch_bitmap),
            is_alone: self.workers.len() == 1,
            stack,
            window,
            outboxes,
            scanned: 0,
        };
        let result = work(&mut tracer);
        // Whatever `work` has not sent to another marker is this one's to mark.
        for (_, found) in tracer.outboxes.take() {
            tracer.mark_all(&found);
        }
        if tracer.scanned > 0 {
            cycle.totals.lock().scanned_by_marker[marker] += tracer.scanned as u64;
        }
        result
    }

    pub fn mark_root(&self, object: Address) -> Address {
        self.trace(0, |tracer| tracer.mark(object));
        object
    }

    /// `walked` is the first object that the walk has yet to scan.
    pub fn set_finger(&self, finger: Address, walked: Address) {
        self.finger.store(finger.0, Relaxed);
        self.walked.store(walked.0, Relaxed);
    }

    pub fn allocate_black_from(&self, black_begin: Address) {
        self.black_begin.store(black_begin.0, Relaxed);
    }

    /// In the pause if there is one, and otherwise each thread its own at a checkpoint.
    pub async fn mark_roots(self: &Arc<Self>, pause: Option<&Pause>) {
        let (cycle, mark) = (&self.cycle, |root| self.mark_root(root));
        if let Some(pause) = pause {
            return cycle.visit_all_roots(pause, mark).await;
        }
        let mark_thread_roots = job(self, |this, at: Checkpoint| async move {
            this.cycle.visit_thread_roots(&at, |root| this.mark_root(root)).await;
        });
        cycle.world.run_checkpoint(mark_thread_roots).await;
        cycle.visit_runtime_roots(mark).await;
    }

    /// The first trace of a cycle that finds immune objects' references by mod-union table.
    pub async fn trace_from_roots(self: &Arc<Self>, pause: Option<&Pause>) {
        self.cycle.begin(Phase::MarkRoots).await;
        self.mark_roots(pause).await;
        self.cycle.begin(Phase::MarkModUnion).await;
        self.cycle.visit_mod_union_tables(&**self).await;
    }

    pub async fn drain_phase(self: &Arc<Self>, phase: Phase) {
        self.cycle.begin(phase).await;
        self.process_mark_stack().await;
    }

    /// Catches up with the mutators once more while they run, to leave less for the pause.
    pub async fn pre_clean(self: &Arc<Self>) {
        let (cycle, heap) = (&self.cycle, &self.cycle.heap);
        cycle
            .phase(Phase::PreClean, || heap.spaces().iter().for_each(|it| cycle.age_cards(it)))
            .await;
        self.mark_roots(None).await;
        self.scan_cards(Card::Aged).await;
        self.process_mark_stack().await;
    }

    /// What makes concurrent marking right: afterwards nothing reachable is white.
    pub async fn remark(self: &Arc<Self>, pause: &Pause) {
        if !self.cycle.is_disabled(Safeguard::Remark) {
            self.cycle.begin(Phase::RemarkRoots).await;
            self.mark_roots(Some(pause)).await;
            self.cycle.begin(Phase::ScanDirtyCards).await;
            self.scan_cards(Card::Dirty).await;
            self.drain_phase(Phase::Remark).await;
        }
    }

    pub async fn process_references(self: &Arc<Self>) {
        let drain = async || self.process_mark_stack().await;
        self.cycle.process_references(&**self, |object| self.mark_root(object), drain).await;
    }

    pub fn discard_mark_stack(&self) {
        self.workers[0].lock().stack.reset();
    }

    /// Scans the marked objects that start in cards at least as dirty as `minimum`.
    pub async fn scan_cards(self: &Arc<Self>, minimum: Card) {
        let (heap, markers) = (&self.cycle.heap, self.workers.len());
        // Large objects hold no references.
        for space in heap.spaces().iter().filter(|space| space.name != SpaceName::LargeObject) {
            let share = space.used().size() / (markers as u32 * CARD_RANGES_PER_MARKER);
            let ranges = space.used().chunks((share + 1).next_multiple_of(heap.cards.card_size()));
            for (at, range) in ranges.enumerate() {
                self.cards_to_scan.push(at % markers, range);
            }
        }
        self.cards_to_scan.restart();
        let scan = job(self, move |this, marker| async move {
            while let Some(range) = this.take(&this.cards_to_scan, marker).await {
                this.scan_card_range(marker, range, minimum).await;
            }
        });
        self.cycle.world.run_markers(scan).await;
    }

    async fn scan_card_range(&self, marker: usize, range: AddressRange, minimum: Card) {
        let heap = &self.cycle.heap;
        let marks = heap.mark_bitmap(heap.space_of(range.begin));
        let mut cards = heap.cards.at_least(minimum, range).peekable();
        while cards.peek().is_some() {
            let some = cards.by_ref().take(Cycle::<O>::BUDGET);
            self.trace(marker, |tracer| tracer.scan_cards(marks, some));
            self.cycle.step().await;
        }
    }

    /// Scans grey objects until there are none.
    pub async fn process_mark_stack(self: &Arc<Self>) {
        // A short drain, as in most pauses, is over before other threads could be woken.
        if self.trace(0, |tracer| tracer.drain(Cycle::<O>::BUDGET)) {
            self.cycle.step().await;
        }
        if self.workers.iter().any(|it| !it.lock().stack.entries().is_empty()) {
            self.objects_to_scan.restart();
            let drain = job(self, |this, marker| async move { this.drain(marker).await });
            self.cycle.world.run_markers(drain).await;
        }
    }

    async fn take<W>(&self, queues: &WorkQueues<W>, marker: usize) -> Option<W> {
        let taken = queues.take(marker).await?;
        if let Some(victim) = taken.victim {
            self.cycle.report(Event::WorkStolen { victim });
        }
        Some(taken.work)
    }
}

impl<O: Observer> ModUnionVisitor for Marker<O> {
    fn visit_reference(&self, _: Slot, target: Address) {
        self.mark_root(target);
    }

    fn scan_object(&self, object: Address) {
        self.trace(0, |tracer| tracer.scan(object));
    }
}

impl<O: Observer> Marking for Marker<O> {
    fn marked(&self, object: Address) -> Option<Address> {
        let (heap, black_begin) = (&self.cycle.heap, Address(self.black_begin.load(Relaxed)));
        let is_black = object >= black_begin && heap.allocation_space().reserved().contains(object);
        (is_black || heap.mark_bitmap(heap.space_of(object)).test(object)).then_some(object)
    }

    fn finger(&self) -> Option<Address> {
        Some(Address(self.walked.load(Relaxed))).filter(|walked| walked.0 != u32::MAX)
    }

    fn immune(&self) -> AddressRange {
        self.immune
    }

    fn mark_stacks(&self) -> Vec<(StackOwner, Vec<Address>)> {
        let own = self.workers.iter().enumerate();
        let shared = self.objects_to_scan.waiting().into_iter().flat_map(Packet::into_grey);
        own.map(|(marker, it)| (StackOwner::Marker(marker), it.lock().stack.entries().to_vec()))
            .chain([(StackOwner::Shared, shared.collect())])
            .collect()
    }
}
