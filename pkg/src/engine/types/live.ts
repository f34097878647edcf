import type { Text } from "./problem.js";
import type { CycleType, SpaceName } from "./state.js";

export interface LiveConfig {
  collector: string;
  /** 1 to 4. */
  mutators: number;
  /** 1 to 4, the GC daemon included. */
  markers: number;
  /** 8 to 256. The workload keeps about a quarter of it reachable. */
  heapMiB: number;
  seed: number;
  /** A `workload` name, in place of the self-checking trees. Its summary only counts objects. */
  app?: string;
}

export interface LiveSample {
  elapsedMs: number;
  bytesAllocated: number;
  targetFootprint: number;
  /** Null if the collector is not concurrent. */
  concurrentStart: number | null;
  growthLimit: number;
  phase: { title: Text; art: string; paused: boolean } | null;
  threads: { name: string; state: string; operations: number }[];
  /** The cycles that ended since the last sample. */
  cycles: LiveCycle[];
  maps: HeatMap[];
}

export interface LiveCycle {
  type: CycleType;
  cause: string;
  endMs: number;
  totalMs: number;
  pausesMs: number[];
  /** Objects scanned by each marker. */
  scannedByMarker: number[];
  /** Mutator operations completed while the collector was tracing or copying. */
  operationsWhileTracing: number;
  log: string;
}

/** At most 1024 cells per space; each is a density from 0 to 255. */
export interface HeatMap {
  /** Two maps can be named `allocation`; `begin` tells them apart. */
  space: SpaceName;
  begin: number;
  bytesPerCell: number;
  /** Live bits, or without a live bitmap how full the space is. */
  live: Uint8Array;
  /** Mark bits, or for a region space the share that is from-space. */
  mark: Uint8Array;
  dirtyCards: Uint8Array;
  regions: boolean;
  hasLiveBitmap: boolean;
}

/** After the threads stop, every reachable object is checked against what was stored. */
export interface LiveSummary {
  cycles: number;
  operations: number;
  objectsChecked: number;
  /** Null if the graph is intact. */
  damage: string | null;
}

export interface LiveQueries {
  sample(): LiveSample;
  stop(): LiveSummary;
}
