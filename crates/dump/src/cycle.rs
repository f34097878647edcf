//! One cycle of the real collector, and what it did to the dump's objects.

use std::task::{Context, Poll, Waker};

use heapglass_formats::hprof::HeapId;
use heapglass_gc::{Cause, CollectorType, GcType, Request};
use heapglass_heap::ReferenceKind;
use heapglass_runtime::ThreadState;
use heapglass_runtime::heat_map::HeatMap;

use crate::Dump;
use crate::index::{NULL, Node};
use crate::labels::{Watch, heat_maps};
use crate::report::{Cleared, CycleReport, Tally};

const REFERENT: u32 = 0;
const ZOMBIE: u32 = 1;

/// No other thread exists, so the work never has to wait.
fn run(work: impl Future<Output = ()>) {
    let mut work = std::pin::pin!(work);
    while work.as_mut().poll(&mut Context::from_waker(Waker::noop())) == Poll::Pending {}
}

impl Dump {
    pub fn collector(&self) -> CollectorType {
        self.loaded.mutator.runtime.collector()
    }

    pub fn heat_maps(&self) -> Vec<HeatMap> {
        heat_maps(self.loaded.heap())
    }

    /// Runs the nearest type that the collector has. The report lists up to `limit` classes.
    pub fn collect(&mut self, gc_type: GcType, clear_soft: bool, limit: usize) -> CycleReport {
        let was_present: Vec<_> = self.index.nodes().map(|node| !self.is_freed(node)).collect();
        let mutator = &self.loaded.mutator;
        let labels = &mutator.runtime.gc.observer.0;
        *labels.lock() = Watch::new(std::mem::take(&mut self.loaded.addresses));
        run(async {
            mutator.become_runnable().await;
            mutator.collect(Request { gc_type, cause: Cause::Explicit, clear_soft }).await;
            mutator.block(ThreadState::Native).await;
        });
        let Watch { addresses, moved, after_marking, report, .. } =
            std::mem::take(&mut *labels.lock());
        let report = report.expect("a cycle has run");
        self.loaded.addresses = addresses;
        self.cycles += 1;
        self.paths.take();

        let (cleared, finalized) = self.follow_reference_processing();
        let freed = self.index.nodes().filter(|&it| was_present[it as usize] && self.is_freed(it));
        let garbage = || self.present().filter(|&node| !self.dominators().is_reachable(node));
        let in_zygote = |&node: &Node| self.index.heap(node) == HeapId::Zygote;
        let by_cuts = |&node: &Node| self.was_reachable_before_cuts(node);
        let is_kept_for_finalizer = self.strongly_reached_from(finalized.iter().copied());
        let for_finalizer = |&node: &Node| is_kept_for_finalizer[node as usize];
        CycleReport {
            number: self.cycles,
            collector: self.collector().name(),
            gc_type: report.request.gc_type.name(),
            freed: self.tally(freed.clone()),
            freed_classes: self.classes_of(freed.clone(), limit),
            freed_by_cuts: self.tally(freed.clone().filter(by_cuts)),
            freed_by_cuts_classes: self.classes_of(freed.filter(by_cuts), limit),
            moved,
            cleared,
            finalized: finalized.len() as u32,
            garbage_left: self.tally(garbage()),
            garbage_left_in_zygote: self.tally(garbage().filter(in_zygote)),
            cut_garbage_left: self.tally(garbage().filter(by_cuts)),
            cut_garbage_left_for_finalizers: self
                .tally(garbage().filter(by_cuts).filter(for_finalizer)),
            log: report.log,
            after_marking,
        }
    }

    pub(crate) fn tally(&self, nodes: impl Iterator<Item = Node>) -> Tally {
        nodes.fold(Tally::default(), |sum, node| sum.and(self.index.size(node)))
    }

    /// Takes over into the graph what the collector has cleared. A dump has no code, so each
    /// finalizer that became due returns at once, and lets go of its object. Returns those too.
    fn follow_reference_processing(&mut self) -> (Cleared, Vec<Node>) {
        let (mut cleared, mut finalized) = (Cleared::default(), Vec::new());
        for node in self.index.nodes() {
            let Some(kind) = self.index.reference_kind(node) else { continue };
            let memory = &self.loaded.heap().memory;
            if self.is_freed(node)
                || self.targets(node)[REFERENT as usize] == NULL
                || !memory.load(self.address(node).slot(memory.layout.referent())).is_null()
            {
                continue;
            }
            let referent = self.targets(node)[REFERENT as usize];
            self.store_null(node, REFERENT);
            match kind {
                ReferenceKind::Soft => cleared.soft += 1,
                ReferenceKind::Weak => cleared.weak += 1,
                ReferenceKind::Phantom => cleared.phantom += 1,
                ReferenceKind::Finalizer => {
                    finalized.push(referent);
                    // Only a damaged dump has both a referent and a zombie.
                    if self.targets(node)[ZOMBIE as usize] != NULL {
                        self.forget_analysis();
                    }
                    self.store_null(node, ZOMBIE);
                }
            }
        }
        (cleared, finalized)
    }
}
