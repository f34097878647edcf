//! Workloads that build a heap untimed, and then measure cycles on it. Each takes the time of its
//! median cycle, and checks by counting the nodes afterwards.

use heapglass_gc::{Cause, GcType, Request};
use heapglass_heap::{Address, Class};
use heapglass_runtime::threaded::block_on;
use heapglass_runtime::{GcActivity, HeapTask};

use crate::measurement::{Outcome, median};
use crate::program::{Local, Program, Thrown};
use crate::random::{Random, random_edges};
use crate::trees::{LEFT, RIGHT, bottom_up, count};

pub const MEASURED_CYCLES: usize = 5;
const PAUSED_CYCLES: usize = 15;
/// In `pauses`, the program reads a subtree of the one depth and replaces one of the other.
const READ_DEPTH: u32 = 10;
const REPLACED_DEPTH: u32 = 4;

const ROOT: Local = Local(0);
const HOLDER: Local = Local(1);
const TEMPORARY: Local = Local(2);

/// The most that a tree's frames take.
const FRAMES: u32 = 32;

fn request(gc_type: GcType) -> Request {
    Request::new(gc_type, Cause::Background)
}

fn collect(program: Program, gc_type: GcType) {
    block_on(program.mutator.collect(request(gc_type)));
}

/// Makes all that is live old, and forgets the cycles so far.
fn settle(program: Program) {
    program.clear(TEMPORARY, FRAMES);
    (0..2).for_each(|_| collect(program, GcType::Full));
    program.mutator.runtime.gc.observer.cycles.lock().clear();
}

fn keep_tree(program: Program, nodes: u32) -> Thrown<Class> {
    let class = program.define(2, 0);
    bottom_up(program, class, nodes, TEMPORARY)?;
    program.set(ROOT, program.get(TEMPORARY));
    settle(program);
    Ok(class)
}

fn outcome(program: Program, check: u32) -> Outcome {
    let cycles = program.mutator.runtime.gc.observer.cycles.lock();
    Outcome { check: check.into(), nanos: median(cycles.iter().map(|cycle| cycle.duration)) }
}

pub fn mark_tree(program: Program, nodes: u32) -> Thrown<Outcome> {
    keep_tree(program, nodes)?;
    (0..MEASURED_CYCLES).for_each(|_| collect(program, GcType::Full));
    Ok(outcome(program, count(program, program.get(ROOT), TEMPORARY)))
}

pub fn mark_graph(program: Program, nodes: u32) -> Thrown<Outcome> {
    let (class, mutator, layout) = (program.define(2, 0), program.mutator, program.layout());
    program.set(TEMPORARY, program.allocate(program.classes().object_array, nodes)?);
    let node = |index| mutator.load(program.get(TEMPORARY), layout.element(index));
    for index in 0..nodes {
        program.safepoint();
        let new = program.new_instance(class)?;
        mutator.store(program.get(TEMPORARY), layout.element(index), new);
    }
    for (index, [left, right]) in (0..).zip(random_edges(nodes)) {
        program.safepoint();
        program.store(node(index), LEFT, node(left));
        program.store(node(index), RIGHT, node(right));
    }
    program.set(ROOT, node(0));
    settle(program);
    (0..MEASURED_CYCLES).for_each(|_| collect(program, GcType::Full));

    // No cycle runs now, since nothing is allocated.
    let first = program.get(ROOT);
    let next = |&node: &Address| Some(program.load(node, LEFT)).filter(|&next| next != first);
    Ok(outcome(program, std::iter::successors(Some(first), next).count() as u32))
}

/// Before each young cycle, an old object gets a new tree of a hundredth of the old one's size.
pub fn young(program: Program, nodes: u32) -> Thrown<Outcome> {
    program.set(HOLDER, program.new_instance(program.define(1, 0))?);
    let class = keep_tree(program, nodes)?;
    for _ in 0..MEASURED_CYCLES {
        bottom_up(program, class, nodes / 100, TEMPORARY)?;
        program.store(program.get(HOLDER), LEFT, program.get(TEMPORARY));
        program.clear(TEMPORARY, FRAMES);
        collect(program, GcType::Sticky);
    }
    let young = count(program, program.load(program.get(HOLDER), LEFT), TEMPORARY);
    Ok(outcome(program, young + count(program, program.get(ROOT), TEMPORARY)))
}

/// The daemon runs full cycles back to back, while the program reads the tree and rewrites it.
pub fn pauses(program: Program, nodes: u32) -> Thrown<Outcome> {
    let (runtime, depth) = (&program.mutator.runtime, (nodes + 1).ilog2() - 1);
    let (class, mut random) = (keep_tree(program, nodes)?, Random::new());
    let mut descend = |levels: u32| {
        (0..levels).fold(program.get(ROOT), |node, _| program.load(node, random.below(2)))
    };
    for _ in 0..PAUSED_CYCLES {
        block_on(program.mutator.order(HeapTask::Collect(request(GcType::Full))));
        // In a small heap the program's garbage starts the next cycle at once, and so for ever.
        while runtime.activity() == GcActivity::Ordered {
            count(program, descend(depth.saturating_sub(READ_DEPTH)), TEMPORARY);
            program.set(HOLDER, descend(depth - REPLACED_DEPTH - 1));
            let size = count(program, program.load(program.get(HOLDER), LEFT), TEMPORARY);
            bottom_up(program, class, size, TEMPORARY)?;
            program.store(program.get(HOLDER), LEFT, program.get(TEMPORARY));
        }
    }
    Ok(outcome(program, count(program, program.get(ROOT), TEMPORARY)))
}
