import type { Text } from "./problem.js";
import type { SpaceName } from "./state.js";

export interface SpaceView {
  /** Several spaces can be named `allocation`. An object is in the one that has its address. */
  name: SpaceName;
  /** Tells such spaces apart. Null for the one that the program allocates in. */
  role: Text | null;
  allocator: "none" | "dlmalloc" | "rosalloc" | "bump-pointer" | "region" | "map" | "free-list";
  begin: number;
  /** The end of the part in use; equal to `begin` while empty. */
  end: number;
  retention: "never" | "full" | "always";
  immune: boolean;
  /** The mark bitmap is an alias of the live bitmap. */
  bound: boolean;
  /** Region and bump-pointer spaces have a mark bitmap only. */
  hasLiveBitmap: boolean;
  /** In a bitmap word, bit 31 stands for the lowest address, not bit 0. */
  highBitFirst: boolean;
  /** The first 256 that are not free. */
  regions: RegionView[];
  /** RosAlloc's first 256. */
  runs: RunView[];
  /** Null unless threads allocate here by TLAB. Each is filled up to `top`. */
  tlabs: { thread: string; begin: number; top: number }[] | null;
  /** Null unless the space is compacted page by page. */
  pageSize: number | null;
  /** The first 256 free chunks of a malloc space. */
  freeChunks: { begin: number; size: number }[];
  /** The first 256 pages not compacted yet. They read as zeros, though objects have addresses there. */
  missingPages: { begin: number; size: number }[];
  /**
   * Null if the space has no table. `targets` are addresses; a card set has none.
   * An old generation's card set is its remembered set.
   */
  modUnion: {
    kind: "reference-cache" | "card-set";
    entries: { card: number; targets: number[] }[];
  } | null;
}

export interface RegionView {
  begin: number;
  top: number;
  end: number;
  state: "allocated" | "large" | "large-tail";
  type: "to-space" | "from-space" | "unevac-from-space";
  /** Null while unknown. */
  liveBytes: number | null;
  newlyAllocated: boolean;
  /** The thread whose TLAB this is. */
  tlabOf: string | null;
}

/** The slots fill a run up to its end; its header has the rest. */
export interface RunView {
  begin: number;
  end: number;
  slotSize: number;
  slots: number;
  freeSlots: number;
  threadLocal: boolean;
}

/** Raw tables for `begin..end`, which the engine widens to whole cards and cuts to 1 MiB. */
export interface MemoryWindow {
  begin: number;
  end: number;
  words: Uint32Array;
  /** One entry, 0 or 1, per 8 bytes. */
  live: Uint8Array;
  mark: Uint8Array;
  /** One byte per card: 0 clean, 0x70 dirty, 0x6f aged. */
  cards: Uint8Array;
}

/** The whole heap on one scale. */
export interface HeapMap {
  cellSize: number;
  bytesAllocated: number;
  footprint: number;
  growthLimit: number;
  spaces: {
    /** That of its `SpaceView`. */
    begin: number;
    reserved: number;
    objects: number;
    /** At most 96: the bytes of objects, those of marked objects, and whether a card is not clean. */
    cells: { filled: number; marked: number; dirty: boolean }[];
  }[];
}

export interface ObjectWords {
  id: number;
  /** The first 24. */
  words: {
    offset: number;
    value: number;
    role: "header" | "reference" | "data";
    name: Text;
    target: { id: number; label: string } | null;
  }[];
  omittedBytes: number;
  lockWord: BitField[];
  /** That of its old copy, while there is one. */
  oldLockWord: BitField[] | null;
}

export interface BitField {
  high: number;
  low: number;
  bits: string;
  name: Text;
  meaning: Text;
}

/** Why an object is still in the heap. */
export interface Survival {
  id: number;
  /** `reachable`, `floating`, `held-by-zygote` and so on. */
  reason: string;
  title: Text;
  explanation: Text;
  /** The root at which `path` starts, if it starts at one. */
  origin: Text | null;
  /** `skipped` objects are left out before this one; `field` leads here from the one before. */
  path: { skipped: number; field: string | null; id: number; label: string }[];
  /** The step at which the cycle marked it, where that is the reason. `path` is as it was then. */
  markedAt: number | null;
}

/** Why a cycle ran. */
export interface CycleReason {
  cycle: number;
  /** `ordered`, `allocation`, `concurrent-start` and so on. */
  trigger: string;
  /** The cause as logcat names it. */
  art: string | null;
  explanation: Text;
  /** `current` is the rung that this cycle is. */
  ladder: { action: Text; outcome: Text; succeeded: boolean; current: boolean }[];
  /** How the limit that it ran into was set, if it ran into one. */
  before: Growth | null;
  /** Null if the scenario ends first. */
  after: Growth | null;
}

export interface Growth {
  title: Text;
  /** `rule` is the formula in words, and `sum` the same with its numbers. */
  terms: {
    key: string;
    name: Text;
    rule: Text | null;
    sum: string | null;
    bytes: number;
    size: string;
  }[];
  remark: Text | null;
}

export interface Explanation {
  text: Text;
  /** The step that shows it, if one does. */
  step: number | null;
}

export interface MemoryQueries {
  memory(step: number, begin: number, end: number): MemoryWindow;
  heapMap(step: number): HeapMap;
  /** These two are null unless the object is in the heap at that step. */
  objectWords(step: number, id: number): ObjectWords | null;
  whyAlive(step: number, id: number): Survival | null;
  /** What decided it, in the latest cycle by `step`. Null if there is none, or no such object. */
  whyFate(step: number, id: number, question: "survival" | "scan" | "move"): Explanation | null;
  /** `cycle` is an index into `Outline.cycles`. */
  whyCollected(cycle: number): CycleReason | null;
}
