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
  /** The first 256 that are not free. */
  regions: RegionView[];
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

export interface MemoryQueries {
  memory(step: number, begin: number, end: number): MemoryWindow;
}
