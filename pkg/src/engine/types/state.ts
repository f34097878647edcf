/** The public results. The Rust side is `crates/scenario/src/report.rs`. */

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
  /** Present if there are any: for each of `lost`, the store that hid it. */
  losses?: Loss[];
  /** Present if there are any: the first hundred broken invariants. */
  violations?: Violation[];
  /** Present if there are any: what runs, but is probably not what was meant. */
  warnings?: ScenarioError[];
}

export interface Loss {
  object: string;
  hidden_by: { line: number; store: string; disabled: string | null } | null;
  message: string;
}

export interface Violation {
  rule: string;
  step: number;
  line: number;
  message: string;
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
  /** Checks the whole heap against a shadow graph after every step. Slow. */
  check?: boolean;
}
