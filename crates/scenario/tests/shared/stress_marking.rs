//! The marker's fast paths, which only a large heap on real threads reaches.

use std::collections::BTreeSet;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicU64};

use heapglass_gc::{Cause, CollectorType, Event, GcType, Observer, Request};
use heapglass_heap::{Address, Android, Heap, MIB, Scale};
use heapglass_runtime::threaded::Threaded;
use heapglass_runtime::*;

/// Enough to span several of each marker's stripes.
const OBJECTS: usize = 60_000;
/// A busy machine may need many before a marker and the mutator really run at once.
const MOST_CYCLES: u64 = 500;

pub const MOST_MARKERS: usize = 4;

/// Counts what the fast paths do while the mutator is free to run.
#[derive(Default)]
struct FastPaths {
    is_paused: AtomicBool,
    batches: AtomicU64,
    packets: AtomicU64,
    cycles: AtomicU64,
}

impl Observer for FastPaths {
    const STEPPED: bool = false;

    fn event(&self, _: &Heap, event: Event) {
        let concurrently = || u64::from(!self.is_paused.load(Relaxed));
        match event {
            Event::Paused => self.is_paused.store(true, Relaxed),
            Event::Resumed => self.is_paused.store(false, Relaxed),
            Event::BatchScanned => _ = self.batches.fetch_add(concurrently(), Relaxed),
            Event::ReferencesSent => _ = self.packets.fetch_add(concurrently(), Relaxed),
            Event::CycleFinished(_) => _ = self.cycles.fetch_add(1, Release),
            _ => {}
        }
    }
}

/// What the heap should hold, kept beside it. The collectors under test move nothing.
#[derive(Default)]
struct Graph {
    objects: Vec<Address>,
    edges: Vec<Vec<Option<usize>>>,
    is_array: Vec<bool>,
}

impl Graph {
    /// In runs of one shape, as programs make them.
    async fn grow(
        &mut self,
        mutator: &Mutator<FastPaths>,
        count: usize,
        random: &mut fastrand::Rng,
    ) {
        let (classes, heap) = (&mutator.runtime.classes, mutator.runtime.heap());
        let shapes = [0, 1, 2, 2, 3, 4, 9].map(|fields| {
            (classes.define_in_image(heap, classes.instance_spec(0, fields, 16)).unwrap(), fields)
        });
        let end = self.objects.len() + count;
        while self.objects.len() < end {
            let is_array = random.usize(..10) == 0;
            let (class, fields) =
                if is_array { (classes.object_array, 5) } else { random.choice(shapes).unwrap() };
            for _ in 0..random.usize(1..200) {
                let length = if is_array { fields } else { 0 };
                let object = mutator.allocate(class, length, Placement::Anywhere).await.unwrap();
                self.objects.push(object);
                self.edges.push(vec![None; fields as usize]);
                self.is_array.push(is_array);
            }
        }
    }

    fn link(&mut self, mutator: &Mutator<FastPaths>, from: usize, field: usize, to: usize) {
        let (layout, index) = (mutator.layout(), field as u32);
        let offset = if self.is_array[from] { layout.element(index) } else { layout.field(index) };
        mutator.store(self.objects[from], offset, self.objects[to]);
        self.edges[from][field] = Some(to);
    }

    fn link_from(
        &mut self,
        mutator: &Mutator<FastPaths>,
        first: usize,
        far: f32,
        random: &mut fastrand::Rng,
    ) {
        let end = self.objects.len();
        for from in first..end {
            for field in 0..self.edges[from].len() {
                let near = from.saturating_sub(300).max(first)..(from + 300).min(end);
                let among = if random.f32() < far { first..end } else { near };
                if random.usize(..10) < 7 {
                    self.link(mutator, from, field, random.usize(among));
                }
            }
        }
    }

    fn reachable(&self, roots: impl IntoIterator<Item = usize>) -> BTreeSet<usize> {
        let (mut seen, mut stack) = (BTreeSet::new(), Vec::from_iter(roots));
        while let Some(object) = stack.pop() {
            if seen.insert(object) {
                stack.extend(self.edges[object].iter().flatten());
            }
        }
        seen
    }

    #[track_caller]
    fn assert_live(&self, mutator: &Mutator<FastPaths>, first: usize, live: &BTreeSet<usize>) {
        let (heap, count) = (mutator.runtime.heap(), self.objects.len() - first);
        let bitmap = heap.live_bitmap(heap.allocation_space());
        let is_wrong = |&it: &usize| bitmap.test(self.objects[it]) != live.contains(&it);
        let wrong = (first..first + count).filter(is_wrong).count();
        assert_eq!(wrong, 0, "{:?}", mutator.runtime.options);
        let share = live.range(first..).count() as f32 / count as f32;
        assert!((0.4..0.95).contains(&share), "{share} of the objects are live");
    }
}

async fn collect_twice(mutator: &Mutator<FastPaths>, far: f32, seed: u64) {
    let (mut graph, random) = (Graph::default(), &mut fastrand::Rng::with_seed(seed));
    graph.grow(mutator, OBJECTS, random).await;
    graph.link_from(mutator, 0, far, random);
    let roots = [(); 16].map(|()| random.usize(..OBJECTS));
    (0..).zip(roots).for_each(|(at, root)| mutator.roots().set(at, graph.objects[root]));
    mutator.collect(Request::new(GcType::Full, Cause::Background)).await;
    let old = graph.reachable(roots);
    graph.assert_live(mutator, 0, &old);
    if mutator.runtime.options.android == Android::Dalvik {
        return;
    }

    // Young objects that only dirty cards lead to.
    let first = graph.objects.len();
    graph.grow(mutator, OBJECTS / 4, random).await;
    graph.link_from(mutator, first, far, random);
    for &holder in old.iter().step_by(40) {
        if !graph.edges[holder].is_empty() {
            graph.link(mutator, holder, 0, random.usize(first..graph.objects.len()));
        }
    }
    mutator.collect(Request::new(GcType::Sticky, Cause::Background)).await;
    graph.assert_live(mutator, first, &graph.reachable(old));
}

fn options(collector: CollectorType, android: Android, markers: usize) -> RuntimeOptions {
    RuntimeOptions {
        capacity: 64 * MIB,
        // No cycle may start by itself while the graph has no roots.
        initial_size: Some(32 * MIB),
        min_free: 16 * MIB,
        max_free: 16 * MIB,
        markers,
        ..RuntimeOptions::new(collector, android, Scale::Device)
    }
}

/// Swaps references between far objects while cycles run, which hides white ones behind black.
/// Returns how many swaps had a batch scanned beside them.
async fn swap_during_cycles(mutator: &Mutator<FastPaths>, seed: u64) -> u64 {
    let (mut graph, random) = (Graph::default(), &mut fastrand::Rng::with_seed(seed));
    graph.grow(mutator, OBJECTS, random).await;
    graph.link_from(mutator, 0, 1.0, random);
    let roots = [(); 16].map(|()| random.usize(..OBJECTS));
    (0..).zip(roots).for_each(|(at, root)| mutator.roots().set(at, graph.objects[root]));
    let (runtime, mut overlaps) = (&mutator.runtime, 0);
    let (seen, heap) = (&runtime.gc.observer, runtime.heap());
    // A program can only use what it reaches, so each end of a swap is found by a walk from a root.
    let walk = |graph: &Graph, random: &mut fastrand::Rng| {
        let (mut at, mut last) = (roots[random.usize(..roots.len())], None);
        for _ in 0..random.usize(1..24) {
            let edges =
                graph.edges[at].iter().enumerate().filter_map(|(field, to)| Some((field, (*to)?)));
            let Some((field, to)) = random.choice(Vec::from_iter(edges)) else { break };
            (last, at) = (Some((at, field, to)), to);
        }
        last
    };
    for cycle in 1..=MOST_CYCLES {
        let order = runtime.order(HeapTask::Collect(Request::new(GcType::Full, Cause::Background)));
        mutator.block(ThreadState::Waiting).await;
        order.await;
        mutator.become_runnable().await;
        while seen.cycles.load(Acquire) < cycle {
            let batches = seen.batches.load(Relaxed);
            if let (Some(a), Some(b)) = (walk(&graph, random), walk(&graph, random)) {
                graph.link(mutator, a.0, a.1, b.2);
                graph.link(mutator, b.0, b.1, a.2);
                overlaps += u64::from(seen.batches.load(Relaxed) > batches);
            }
            mutator.safepoint().await;
        }
        let live = heap.live_bitmap(heap.allocation_space());
        let lost = graph.reachable(roots).into_iter().filter(|&it| !live.test(graph.objects[it]));
        assert_eq!(lost.count(), 0, "in cycle {cycle} of {:?}", runtime.options);
        if cycle >= 3 && overlaps >= 20 {
            break;
        }
    }
    overlaps
}

pub fn batches_and_outboxes_lose_nothing_beside_a_mutator() {
    for (collector, android) in [
        (CollectorType::Dalvik, Android::Dalvik),
        (CollectorType::ConcurrentMarkSweep, Android::KitKat),
        (CollectorType::ConcurrentMarkSweep, Android::Nougat),
    ] {
        let runtime = Runtime::new(options(collector, android, 2), FastPaths::default()).unwrap();
        let driver = Threaded::start(runtime).unwrap();
        let program =
            async move |mutator: &Mutator<_>| swap_during_cycles(mutator, android as u64).await;
        let overlaps = driver.spawn_mutator("main", program).unwrap().join();
        assert!(overlaps > 0, "{collector:?} of {android:?} scanned no batch beside the mutator");
        assert!(
            driver.runtime.gc.observer.packets.load(Relaxed) > 0,
            "{collector:?} of {android:?}"
        );
    }
}

pub fn exactly_what_is_reachable_survives_however_it_lies_and_however_many_mark() {
    let setups = [
        (CollectorType::Dalvik, Android::Dalvik),
        (CollectorType::MarkSweep, Android::KitKat),
        (CollectorType::ConcurrentMarkSweep, Android::Nougat),
    ];
    let mut seed = 0;
    for (collector, android) in setups {
        for (markers, far) in (1..=MOST_MARKERS).flat_map(|it| [(it, 0.02), (it, 0.9)]) {
            let options = options(collector, android, markers);
            let driver =
                Threaded::start(Runtime::new(options, FastPaths::default()).unwrap()).unwrap();
            seed += 1;
            let program = async move |mutator: &Mutator<_>| collect_twice(mutator, far, seed).await;
            driver.spawn_mutator("main", program).unwrap().join();
        }
    }
}
