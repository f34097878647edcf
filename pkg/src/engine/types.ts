/**
 * What crosses the wasm boundary. The Rust side is `crates/scenario/src/{report,view,live}`.
 * `State` and its parts are public; the rest serves the views and may change.
 * An absent value is `null`, never a missing key, except where a key is marked optional.
 */

export type SpaceName = "image" | "zygote" | "allocation" | "non-moving" | "large-object";
export type CardState = "clean" | "dirty" | "aged";
export type CycleType = "sticky" | "partial" | "full";

/** The object that `heapglass run --json` prints. */
export interface State {
  objects: Record<string, ObjectState>;
  cycles: CycleState[];
  enqueued: string[];
  finalized: string[];
  lost: string[];
  error: ScenarioError | null;
  /** The last thousand lines that a phone would print. */
  logcat: string[];
  /** The last thousand. */
  decisions: Decision[];
  /** Present if there are any: the labels in each table. */
  system_weaks?: Partial<Record<"jni_weak_globals" | "interned_strings" | "monitors", string[]>>;
  /** Present once `track on` has seen an allocation. */
  allocations?: Allocations;
}

/** Why the runtime acted. Each kind has numbers of its own; docs/runtime.md lists them. */
export interface Decision {
  kind: string;
  after_cycles: number;
  [key: string]: string | number | boolean | null;
}

export interface Allocations {
  objects: number;
  bytes: number;
  recent: { thread: string; class: string; size: number; allocator: string }[];
}

export type ObjectState =
  | { state: "freed" }
  | {
      state: "live";
      address: number;
      size: number;
      space: SpaceName;
      card: CardState;
      refs: Record<string, string>;
      /** Its identity hash, once one has been taken. */
      hash?: number;
      /** The thread that holds its lock. */
      locked_by?: string;
    };

export interface CycleState {
  collector: string;
  type: CycleType;
  pauses: number;
  scanned: string[];
  freed: string[];
  moved: string[];
  /** How often the program took a barrier's slow path. */
  slow_paths: number;
  log: string;
}

export interface ScenarioError {
  line: number;
  column: number;
  message: string;
}

export interface RunOptions {
  /** Overrides the scenario's `collector` statement. */
  collector?: string;
  /** Picks the schedule of each `gc race`. */
  seed?: number;
}

/** The engine writes every sentence about the heap, in both languages. Plain text, not markup. */
export interface Text {
  en: string;
  zh: string;
}

/** Lines and columns count from 1; columns and lengths are in code points. */
export interface Problem {
  /** `input`: the scenario is wrong. `failure`: an expectation, a loss or an uncaught OOM. */
  kind: "input" | "failure";
  line: number;
  column: number;
  length: number;
  message: Text;
}

/** A whole run at a glance. Step 0 is the heap before the first statement. */
export interface Outline {
  /** The last step. A scenario that does not parse has only step 0, an empty heap. */
  steps: number;
  collector: string;
  android: string;
  /** The cycle types of the collector that runs at the end, flags included. */
  types: CycleType[];
  collectors: CollectorChoice[];
  cycles: CycleOutline[];
  forked: boolean;
  /** Every label, local, root and class name in the source, to pick a fresh one. */
  names: string[];
  problem: Problem | null;
}

export interface CollectorChoice {
  name: string;
  /** The default of `versions`, and the first. */
  android: string;
  versions: string[];
  title: Text;
  /** The cycle types that it has without flags. */
  types: CycleType[];
}

export interface CycleOutline {
  type: CycleType;
  /** `fork` is the compaction or split of the zygote fork itself. */
  role: "cycle" | "fork";
  firstStep: number;
  lastStep: number;
  /** In the order they ran. `art` is the function's name in ART's source. */
  phases: { title: Text; art: string; firstStep: number; paused: boolean }[];
  /** Inclusive ranges of steps with all threads suspended. */
  pauses: { firstStep: number; lastStep: number }[];
}

/** One moment, read from heap bytes and side tables. */
export interface Frame {
  step: number;
  /** The statement that is running or just ran; 0 before the first. */
  line: number;
  /** The thread that took this step. */
  actor: string;
  narration: Text;
  /** Ids of the objects that this step is about. */
  touched: number[];
  /** Start addresses of the cards that this step is about. */
  touchedCards: number[];
  /** Indexes into `Outline.cycles` and that cycle's `phases`. */
  cycle: { index: number; phase: number | null; paused: boolean } | null;
  objects: ObjectView[];
  /** Live objects left out of `objects`, which holds at most 500. */
  omittedObjects: number;
  roots: RootView[];
  spaces: SpaceView[];
  threads: ThreadView[];
  /** Mark, allocation and live stacks: whichever this collector uses. */
  stacks: StackView[];
  /** Dalvik's, while it walks the mark bitmap: marked objects from here on are yet to be scanned. */
  finger: number | null;
  cardSize: number;
  bytesAllocated: number;
  /** The logcat lines so far; their durations are modelled. At most the last 50. */
  log: string[];
}

export interface ObjectView {
  /** Stays the same across steps and moves. */
  id: number;
  /** `A`; `A#1` once the name has gone to a newer object; for a class, its name; `F.finalizer`. */
  label: string;
  /** How a statement can name it now; null if the program cannot. */
  handle: string | null;
  type: string;
  /** A class object. It belongs in the memory view, not in the graph. */
  isClass: boolean;
  /** `freed` and `lost` objects stay in the frame until the statement after their cycle. */
  state: "live" | "freed" | "lost";
  address: number;
  size: number;
  space: SpaceName;
  /** Null outside a cycle. */
  colour: "white" | "grey" | "black" | null;
  /** In a space that the running cycle leaves alone. */
  immune: boolean;
  /** Allocated since the last cycle began. */
  young: boolean;
  /** Where its old copy, with the forwarding address, still lies. */
  forwardedFrom: number | null;
  lockWord: number;
  lockWordMeaning: Text;
  liveBit: boolean;
  markBit: boolean;
  card: CardState;
  /** Every reference field; for an array the first 8 elements and up to 64 non-null ones. */
  fields: FieldView[];
}

export interface FieldView {
  /** `left`, or `3` for an array element. */
  name: string;
  /** What follows the holder's name in a store: `.left` or `[3]`. Null if it cannot be stored to. */
  selector: string | null;
  /** The word in memory. */
  value: number;
  target: number | null;
  /** `from-space`: the old copy of a moved object. `dangling`: reclaimed memory. */
  stale: "from-space" | "dangling" | null;
  /** The referent of a `Reference`, which marking does not follow. */
  weak: boolean;
}

export interface RootView {
  /** `drop NAME` removes it. */
  name: string;
  /** `local`, `static`, `jni-global` and so on. An `int` has a target only if stacks are conservative. */
  kind: string;
  /** It keeps nothing alive. */
  weak: boolean;
  thread: string | null;
  target: number | null;
}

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

export interface ThreadView {
  name: string;
  /** ART's name: `Runnable`, `Suspended`, `Native`, `Waiting`, `WaitingPerformingGc`, … */
  state: string;
  suspendCount: number;
  /** `suspend`, `checkpoint`. */
  requests: string[];
}

export interface StackView {
  kind: "mark" | "allocation" | "live";
  title: Text;
  size: number;
  /** Ids of the top 32 entries, topmost last. */
  top: number[];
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

/** The exports of `crates/wasm`. Each throws an `Error` for a wrong argument. */
export interface Engine {
  memoryIsShared(): boolean;
  run(source: string, options: RunOptions): State;
  Session: new (source: string, options: RunOptions) => EngineSession;
  /** Threaded build only. The pool must first hold a thread for each mutator, marker and daemon. */
  Live?: new (
    config: LiveConfig,
  ) => EngineLive;
  initThreadPool?(threads: number): Promise<unknown>;
}

export interface EngineSession {
  outline(): Outline;
  /** Each of these moves to `step` (cut to the last): forward by running, back by replaying. */
  frame(step: number): Frame;
  state(step: number): State;
  memory(step: number, begin: number, end: number): MemoryWindow;
  free(): void;
}

export interface EngineLive {
  sample(): LiveSample;
  stop(): LiveSummary;
  free(): void;
}
