/** The workloads of `crates/bench` on this browser's own collector. They give the same checks. */

import type { BenchWorkload } from "heapglass/playground";

export interface Timed {
  check: number;
  time_ms: number;
}

const MIN_DEPTH = 4;
const MEASURED_CYCLES = 5;

let seed = 2463534242;
function below(limit: number): number {
  seed ^= seed << 13;
  seed ^= seed >>> 17;
  seed ^= seed << 5;
  return (seed >>> 0) % limit;
}

class Node {
  constructor(
    public left: Node | null,
    public right: Node | null,
  ) {}
}

/** GCBench's has two numbers besides. */
class WideNode {
  i = 0;
  j = 0;
  constructor(
    public left: Node | null,
    public right: Node | null,
  ) {}
}

const nodesAt = (depth: number) => (2 << depth) - 1;

function tree(nodes: number): Node | null {
  if (nodes <= 1) return nodes === 0 ? null : new Node(null, null);
  return new Node(tree(nodes >> 1), tree((nodes - 1) >> 1));
}

function wideTree(depth: number): WideNode {
  if (depth === 0) return new WideNode(null, null);
  return new WideNode(wideTree(depth - 1), wideTree(depth - 1));
}

function populate(node: Node, depth: number): Node {
  if (depth > 0) {
    node.left = new WideNode(null, null);
    node.right = new WideNode(null, null);
    populate(node.left, depth - 1);
    populate(node.right, depth - 1);
  }
  return node;
}

function count(node: Node | null): number {
  if (node === null) return 0;
  return node.left === null ? 1 : 1 + count(node.left) + count(node.right);
}

function binaryTrees(maxDepth: number): number {
  let check = count(tree(nodesAt(maxDepth + 1)));
  const kept = tree(nodesAt(maxDepth));
  for (let depth = MIN_DEPTH; depth <= maxDepth; depth += 2) {
    for (let left = 1 << (maxDepth - depth + MIN_DEPTH); left > 0; left--) {
      check += count(tree(nodesAt(depth)));
    }
  }
  return check + count(kept);
}

function gcbench(maxDepth: number): number {
  const topDown = (depth: number) => populate(new WideNode(null, null), depth);
  let check = count(wideTree(maxDepth + 2));
  const kept = topDown(maxDepth);
  const array = new Int32Array(1_000_000);
  for (let index = 0; index < array.length / 2; index++) array[index] = index;
  for (let depth = MIN_DEPTH; depth <= maxDepth; depth += 2) {
    const trees = Math.floor((2 * nodesAt(maxDepth + 2)) / nodesAt(depth));
    for (let made = 0; made < trees; made++) check += count(topDown(depth));
    for (let made = 0; made < trees; made++) check += count(wideTree(depth));
  }
  for (let index = 0; index < array.length; index++) check += array[index] ?? 0;
  return check + count(kept);
}

type Payload = number[] | { left: Payload; right: Payload };
type Side = "left" | "right";

class Entry {
  left: Entry | null = null;
  right: Entry | null = null;
  constructor(
    readonly key: number,
    readonly payload: Payload,
  ) {}
}

function payload(depth: number): Payload {
  if (depth >= 0) return { left: payload(depth - 1), right: payload(depth - 1) };
  const numbers = new Array<number>(10);
  for (let index = 0; index < 10; index++) numbers[index] = index;
  return numbers;
}

function sumLeaves(part: Payload): number {
  return Array.isArray(part) ? (part[9] ?? 0) : sumLeaves(part.left) + sumLeaves(part.right);
}

/** Returns the new root. */
function splayTo(key: number, root: Entry, header: Entry): Entry {
  let [current, smaller, larger] = [root, header, header];
  while (current.key !== key) {
    if (key < current.key) {
      const child = current.left;
      if (child !== null && key < child.key) {
        current.left = child.right;
        child.right = current;
        current = child;
      }
      if (current.left === null) break;
      larger.left = current;
      larger = current;
      current = current.left;
    } else {
      const child = current.right;
      if (child !== null && key > child.key) {
        current.right = child.left;
        child.left = current;
        current = child;
      }
      if (current.right === null) break;
      smaller.right = current;
      smaller = current;
      current = current.right;
    }
  }
  smaller.right = current.left;
  larger.left = current.right;
  current.left = header.right;
  current.right = header.left;
  header.left = header.right = null;
  return current;
}

function splay(entries: number): number {
  const [header, keys] = [new Entry(0, []), 1 << 30];
  function withNewEntry(oldRoot: Entry): Entry {
    let [root, key] = [oldRoot, 0];
    do {
      key = below(keys);
      root = splayTo(key, root, header);
    } while (root.key === key);
    const entry = new Entry(key, payload(5));
    const [side, other]: [Side, Side] = key < root.key ? ["left", "right"] : ["right", "left"];
    entry[side] = root[side];
    entry[other] = root;
    root[side] = null;
    return entry;
  }
  let [root, check] = [new Entry(below(keys), payload(5)), 0];
  for (let made = 1; made < entries; made++) root = withNewEntry(root);
  for (let left = entries * 10; left > 0; left--) {
    root = withNewEntry(root);
    const removed = splayTo(below(keys), root, header);
    if (removed.left === null) root = removed.right ?? root;
    else {
      root = splayTo(removed.key, removed.left, header);
      root.right = removed.right;
    }
    check += removed.key + sumLeaves(removed.payload);
  }
  return check;
}

function randomGraph(nodes: number): Node | null {
  const all = Array.from({ length: nodes }, () => new Node(null, null));
  const cycle = Int32Array.from(all.keys());
  for (let last = nodes - 1; last > 0; last--) {
    const other = below(last);
    [cycle[last], cycle[other]] = [cycle[other] ?? 0, cycle[last] ?? 0];
  }
  all.forEach((node, index) => {
    node.left = all[cycle[index] ?? 0] ?? null;
    node.right = all[below(nodes)] ?? null;
  });
  return all[0] ?? null;
}

function countCycle(first: Node | null): number {
  let nodes = 1;
  for (let node = first?.left; node && node !== first; node = node.left) nodes++;
  return nodes;
}

function timed(work: () => number): Timed {
  const started = performance.now();
  const check = work();
  return { check, time_ms: performance.now() - started };
}

/** Null unless the browser was started with `--js-flags=--expose-gc`. */
function medianCycle(build: () => Node | null, check: (root: Node | null) => number): Timed | null {
  const gc: unknown = Reflect.get(globalThis, "gc");
  if (typeof gc !== "function") return null;
  const root = build();
  const times = Array.from({ length: 2 + MEASURED_CYCLES }, () => timed(() => gc()).time_ms);
  const time_ms = times.slice(2).sort((a, b) => a - b)[MEASURED_CYCLES >> 1] ?? 0;
  return { check: check(root), time_ms };
}

/** Null for what a page cannot ask of its collector. */
export function runInJavaScript(workload: BenchWorkload, size: number): Timed | null {
  if (workload === "binary-trees") return timed(() => binaryTrees(size));
  if (workload === "gcbench") return timed(() => gcbench(size));
  if (workload === "splay") return timed(() => splay(size));
  if (workload === "mark-tree") return medianCycle(() => tree(size), count);
  if (workload === "mark-graph") return medianCycle(() => randomGraph(size), countCycle);
  return null;
}
