/** A heap dump. The Rust side is `crates/dump/src/report.rs`, whose keys are `inspect --json`'s. */

import type { HeatMap } from "./live.js";
import type { CycleType, SpaceName } from "./state.js";

export type DumpHeap = "image" | "zygote" | "app";
export type DumpStrength = "strong" | "class" | "soft" | "weak" | "finalizer" | "phantom";

export interface DumpTally {
  objects: number;
  bytes: number;
}

export interface DumpListing<Item> {
  total: number;
  items: Item[];
}

export type DumpCut =
  | { kind: "reference"; holder: string; field: string }
  | { kind: "root" | "object"; object: string };

export interface DumpSummary {
  version: string;
  objects: number;
  irregular: {
    roots_without_object: number;
    repeated_objects: number;
    instances_without_class: number;
  };
  collector: string;
  heaps: Partial<Record<DumpHeap, DumpTally>>;
  strongly_reachable: DumpTally;
  cuts: DumpCut[];
}

export interface DumpClass extends DumpTally {
  class: string;
  retained_bytes?: number;
}

export interface DumpRow {
  id: string;
  kind: "instance" | "object_array" | "primitive_array" | "class";
  class: string;
  length: number | null;
  text: string | null;
  heap: DumpHeap;
  bytes: number;
  retained: DumpTally;
}

export interface DumpEdge {
  field: string;
  strength: DumpStrength;
  object: DumpRow;
}

export interface DumpField {
  field: string;
  value: string | null;
  strength: DumpStrength | null;
  object: DumpRow | null;
}

export interface DumpPath {
  /** Empty if it starts in the image space. */
  roots: { kind: string; thread: string | null }[];
  start: DumpRow;
  /** The middle of a long path is left out. */
  steps: (DumpEdge & { number: number; holder: string })[];
}

export interface DumpObject extends DumpRow {
  state: "reachable" | "weakly_reachable" | "unreachable" | "freed";
  space: SpaceName | null;
  path: DumpPath | null;
  dominator: DumpRow | null;
  dominates: DumpListing<DumpRow>;
  fields: DumpListing<DumpField>;
  referrers: DumpListing<DumpEdge>;
}

export interface DumpCycle {
  number: number;
  collector: string;
  type: CycleType;
  freed: DumpTally;
  freed_classes: DumpListing<DumpClass>;
  /** The part of `freed` that was strongly reachable until the cuts. */
  freed_by_cuts: DumpTally;
  freed_by_cuts_classes: DumpListing<DumpClass>;
  moved: number;
  cleared: { soft: number; weak: number; phantom: number };
  finalized: number;
  garbage_left: DumpTally;
  garbage_left_in_zygote: DumpTally;
  /** The part of `garbage_left` that was strongly reachable until the cuts. */
  cut_garbage_left: DumpTally;
  cut_garbage_left_for_finalizers: DumpTally;
  log: string;
}

/** The methods of the engine's `HeapDump`. An empty `heap` stands for all. */
export interface DumpQueries {
  summary(): DumpSummary;
  cycleTypes(): CycleType[];
  histogram(heap: DumpHeap | ""): DumpListing<DumpClass>;
  retainers(heap: DumpHeap | "", limit: number): DumpListing<DumpRow>;
  search(query: string, heap: DumpHeap | "", limit: number): DumpListing<DumpRow>;
  countInOtherHeaps(query: string, heap: DumpHeap | ""): number;
  object(id: string, limit: number): DumpObject;
  heatMaps(): HeatMap[];
  /** Each cut returns how many references and roots it removed. */
  cutReference(holder: string, field: string): number;
  cutRoot(id: string): number;
  cutOff(id: string): number;
  collect(
    type: CycleType,
    clearSoft: boolean,
    limit: number,
  ): { report: DumpCycle; afterMarking: HeatMap[] };
  /** Reads the file again. If that fails, nothing has changed. */
  restart(collector: string, keepCuts: boolean): void;
}

export interface DumpProgress {
  /** Indexing, loading, analysing. */
  stage: 0 | 1 | 2;
  /** Of the file, in this stage. */
  fraction: number;
}

/** How the engine reads the file. */
export interface DumpSource {
  size: number;
  /** Returns how many bytes it has written; 0 at the end. */
  read(offset: number, into: Uint8Array): number;
  begin(stage: DumpProgress["stage"]): void;
}
