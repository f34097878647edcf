/** The Rust side is `crates/bench`. A measurement is the JSON of `heapglass bench`. */

export type BenchWorkload =
  "binary-trees" | "gcbench" | "splay" | "mark-tree" | "mark-graph" | "young" | "pauses";

export interface BenchSettings {
  workload: BenchWorkload;
  collector: string;
  markers: number;
  android?: string;
  heap?: string;
  depth?: number;
  nodes?: number;
  bare?: boolean;
}

export interface Spread {
  count: number;
  median_ms: number;
  max_ms: number;
  total_ms: number;
}

export interface Measurement {
  workload: BenchWorkload;
  collector: string | null;
  android: string | null;
  markers: number;
  heap_bytes: number;
  check: number;
  time_ms: number;
  cycles: Spread;
  pauses: Spread;
  side_table_bytes: number;
  mark_stack_bytes: number;
  allocation_stack_bytes: number;
}
