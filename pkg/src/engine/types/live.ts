import type { Text } from "./problem.js";
import type { CardState, CycleType, SpaceName } from "./state.js";

export interface LiveConfig {
  collector: string;
  /** The collector's default, if absent. */
  android?: string;
  /** 1 to 4. */
  mutators: number;
  /** 1 to 4, the GC daemon included. */
  markers: number;
  /** 8 to 256. The workload keeps about a quarter of it reachable. */
  heapMiB: number;
  /** As in a scenario's `flags` statement. They override Live's own. */
  flags?: string;
  seed: number;
  /** A `workload` name, in place of the self-checking trees. Its summary only counts objects. */
  app?: string;
}

export interface LiveCheck {
  problem: Text | null;
  /** The limit in force, which a flag may have set in place of `heapMiB`. */
  growthLimit: number | null;
  /** The flags that size the heap, as they would be. Empty if there is a problem. */
  sizing: string[];
}

export interface LiveSample {
  /** These two are read from the running runtime, not from the settings. */
  collector: string;
  android: string;
  /** Without the time spent frozen. */
  elapsedMs: number;
  /** Every thread stands still, and `inspect` can be asked. */
  frozen: boolean;
  bytesAllocated: number;
  targetFootprint: number;
  /** Null if the collector is not concurrent. */
  concurrentStart: number | null;
  growthLimit: number;
  /** The nodes of the checked trees; null for an app. */
  objectsKept: number | null;
  /** How often an app has run out of memory and started again. Null until it has. */
  restarts: { count: number; lastError: string } | null;
  /** Passes of `-Xgc:preverify` and `-Xgc:postverify`. */
  verifications: number;
  verificationFailure: string | null;
  phase: { title: Text; art: string; paused: boolean } | null;
  /** The mutators, and then the daemons. */
  threads: { name: string; state: string; operations: number }[];
  /** The cycles that ended since the last sample, but for any that was frozen. */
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
  /** Several maps can be named `allocation`; `begin` tells them apart. */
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

/** One cell of a heat map, with a page of the objects that start in it. */
export interface Inspection {
  space: SpaceName;
  begin: number;
  end: number;
  /** Null where the space has no live bitmap. */
  liveBits: number | null;
  markBits: number;
  cardSize: number;
  dirtyCards: number;
  agedCards: number;
  /** Of the region that the first listed object is in. */
  region: "free" | "to-space" | "from-space" | "unevac-from-space" | null;
  objectCount: number;
  /** How many of them come before `objects`. */
  skipped: number;
  objects: InspectedObject[];
  /** The addresses to ask for to get the pages on either side. */
  previous: number | null;
  next: number | null;
}

export interface InspectedObject {
  address: number;
  class: string;
  size: number;
  liveBit: boolean | null;
  markBit: boolean;
  card: CardState;
  forwardedTo: number | null;
  /** The first few that are not null. */
  references: number[];
  moreReferences: number;
}

export interface LiveQueries {
  sample(): LiveSample;
  /** Asks all threads to stop. A later sample says that they have. */
  freeze(): void;
  /** Runs on until the collector begins a phase, in this cycle or the next, and freezes there. */
  freezeAtNextPhase(): void;
  resume(): void;
  /** Lists the objects from `address` on. Null outside every space; throws unless frozen. */
  inspect(address: number): Inspection | null;
  stop(): LiveSummary;
}

/** Threaded build only. */
export interface LiveSettingsQueries {
  checkLive(config: LiveConfig): LiveCheck;
}
