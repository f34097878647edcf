//! The least that marking can cost: a depth-first loop over 16-byte nodes whose shape it knows,
//! with a bit for every 8 bytes, no classes, no spaces and no other thread.

use web_time::Instant;

use crate::Workload;
use crate::cycles::MEASURED_CYCLES;
use crate::measurement::{Outcome, median};
use crate::random::random_edges;

/// Two words of header, then two indexes. Index 0 is null.
type Node = [u32; 4];

/// The check is the nodes marked.
pub fn mark(workload: Workload, nodes: u32) -> Outcome {
    let mut heap = vec![Node::default()];
    let root = if workload == Workload::MarkTree {
        add_tree(&mut heap, nodes)
    } else {
        heap.extend(random_edges(nodes).map(|[left, right]| [0, 0, left + 1, right + 1]));
        1
    };
    let (mut bits, mut stack, mut check) = (vec![0; heap.len().div_ceil(16)], Vec::new(), 0);
    let times = (0..MEASURED_CYCLES).map(|_| {
        let started = Instant::now();
        bits.fill(0);
        check = trace(&heap, &mut bits, &mut stack, root);
        started.elapsed().as_nanos() as u64
    });
    Outcome { nanos: median(times), check }
}

/// In the order of `trees::bottom_up`.
fn add_tree(heap: &mut Vec<Node>, nodes: u32) -> u32 {
    if nodes == 0 {
        return 0;
    }
    let node = [0, 0, add_tree(heap, nodes / 2), add_tree(heap, (nodes - 1) / 2)];
    heap.push(node);
    heap.len() as u32 - 1
}

#[inline(never)]
fn trace(heap: &[Node], bits: &mut [u32], stack: &mut Vec<u32>, root: u32) -> u64 {
    let mut mark = |node: u32, stack: &mut Vec<u32>| {
        if node != 0 {
            let (word, bit) = (&mut bits[node as usize / 16], 1 << (node % 16 * 2));
            if *word & bit == 0 {
                *word |= bit;
                stack.push(node);
            }
        }
    };
    mark(root, stack);
    let mut scanned = 0;
    while let Some(node) = stack.pop() {
        let [_, _, left, right] = heap[node as usize];
        mark(left, stack);
        mark(right, stack);
        scanned += 1;
    }
    scanned
}
