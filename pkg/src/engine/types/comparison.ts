import type { ScenarioError } from "./state.js";

/** A row of `heapglass compare --json`. */
export interface ComparisonRow {
  collector: string;
  android: string;
  cycles: number;
  pauses: number;
  longest_pause_us: number;
  objects_scanned: number;
  bytes_copied: number;
  peak_footprint: number;
  floating_garbage: number;
  error: ScenarioError | null;
}

export interface ComparisonQueries {
  compare(source: string, collectors: string[], seed: number): ComparisonRow[];
}
