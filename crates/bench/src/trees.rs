//! binary-trees and GCBench: many short-lived trees beside one that is kept.

use heapglass_heap::{Address, Class};

use crate::barriers::Barriers;
use crate::program::{Local, Program, Thrown, thrown_if_null};

pub const LEFT: u32 = 0;
pub const RIGHT: u32 = 1;
const MIN_DEPTH: u32 = 4;
const ARRAY_LENGTH: u32 = 1_000_000;

const KEPT: Local = Local(0);
const ARRAY: Local = Local(1);
const TEMPORARY: Local = Local(2);

pub fn nodes_at_depth(depth: u32) -> u32 {
    (2 << depth) - 1
}

/// Leaves in `tree` a balanced tree of that many nodes, children made before their parent.
pub fn bottom_up(program: Program<impl Barriers>, class: Class, nodes: u32, tree: Local) -> Thrown {
    program.set(tree, subtree(program, class, nodes, tree)?);
    Ok(())
}

/// The case of a leaf is inlined, here and in `count`, as the peers' compilers do by themselves.
#[inline(always)]
fn subtree(
    program: Program<impl Barriers>,
    class: Class,
    nodes: u32,
    frame: Local,
) -> Thrown<Address> {
    match nodes {
        1 => program.new_instance(class),
        0 => Ok(Address::NULL),
        _ => thrown_if_null(branch(program, class, nodes, frame)),
    }
}

#[inline(never)]
fn branch(program: Program<impl Barriers>, class: Class, nodes: u32, frame: Local) -> Address {
    program.safepoint();
    let Ok(left) = subtree(program, class, nodes / 2, frame) else { return Address::NULL };
    program.set(frame, left);
    let made = subtree(program, class, (nodes - 1) / 2, frame.next())
        .and_then(|right| program.new_instance_keeping(class, [program.get(frame), right], frame));
    let Ok((node, children)) = made else { return Address::NULL };
    program.initialize(node, children);
    node
}

/// Hangs `depth` more levels under `node`, so that older objects point at younger ones.
fn top_down(program: Program<impl Barriers>, class: Class, depth: u32, node: Local) -> Thrown {
    program.safepoint();
    if depth > 0 {
        for side in [LEFT, RIGHT] {
            let child = program.new_instance(class)?;
            program.store(program.get(node), side, child);
        }
        for side in [LEFT, RIGHT] {
            program.set(node.next(), program.load(program.get(node), side));
            top_down(program, class, depth - 1, node.next())?;
        }
    }
    Ok(())
}

#[inline(always)]
pub fn count(program: Program<impl Barriers>, tree: Address, frame: Local) -> u32 {
    match program.load(tree, LEFT) {
        Address::NULL => 1,
        left => 1 + count_children(program, left, program.load(tree, RIGHT), frame),
    }
}

#[inline(never)]
fn count_children(
    program: Program<impl Barriers>,
    left: Address,
    right: Address,
    frame: Local,
) -> u32 {
    program.set(frame, right);
    let on_left = count(program, program.safepoint_keeping(left, frame.next()), frame.next());
    match program.get(frame) {
        Address::NULL => on_left,
        right => on_left + count(program, right, frame),
    }
}

fn count_and_drop(program: Program<impl Barriers>, tree: Local, depth: u32) -> u64 {
    let nodes = count(program, program.get(tree), tree);
    program.clear(tree, depth + 2);
    nodes.into()
}

/// Returns the nodes counted.
pub fn binary_trees(program: Program<impl Barriers>, max_depth: u32) -> Thrown<u64> {
    let class = program.define(2, 0);
    let short_lived = |depth| {
        bottom_up(program, class, nodes_at_depth(depth), TEMPORARY)?;
        Ok(count_and_drop(program, TEMPORARY, depth))
    };
    let mut counted = short_lived(max_depth + 1)?;
    bottom_up(program, class, nodes_at_depth(max_depth), KEPT)?;
    for depth in (MIN_DEPTH..=max_depth).step_by(2) {
        for _ in 0..1 << (max_depth - depth + MIN_DEPTH) {
            counted += short_lived(depth)?;
        }
    }
    Ok(counted + count_and_drop(program, KEPT, max_depth))
}

/// Ellis, Kovac and Boehm's, with each tree counted. Returns the nodes plus the array's sum.
pub fn gcbench(program: Program<impl Barriers>, max_depth: u32) -> Thrown<u64> {
    let (class, mutator, stretch_depth) = (program.define(2, 8), program.mutator, max_depth + 2);
    let populate = |depth, tree| {
        program.set(tree, program.new_instance(class)?);
        top_down(program, class, depth, tree)
    };
    bottom_up(program, class, nodes_at_depth(stretch_depth), TEMPORARY)?;
    let mut check = count_and_drop(program, TEMPORARY, stretch_depth);

    populate(max_depth, KEPT)?;
    program.set(ARRAY, program.allocate(program.classes().int_array, ARRAY_LENGTH)?);
    for index in 0..ARRAY_LENGTH / 2 {
        program.safepoint();
        mutator.write_word(program.get(ARRAY), program.layout().element(index), index);
    }

    for depth in (MIN_DEPTH..=max_depth).step_by(2) {
        let trees = 2 * nodes_at_depth(stretch_depth) / nodes_at_depth(depth);
        for _ in 0..trees {
            populate(depth, TEMPORARY)?;
            check += count_and_drop(program, TEMPORARY, depth);
        }
        for _ in 0..trees {
            bottom_up(program, class, nodes_at_depth(depth), TEMPORARY)?;
            check += count_and_drop(program, TEMPORARY, depth);
        }
    }
    for index in 0..ARRAY_LENGTH {
        program.safepoint();
        check += u64::from(mutator.read_word(program.get(ARRAY), program.layout().element(index)));
    }
    Ok(check + count_and_drop(program, KEPT, max_depth))
}
