/**
 * What crosses the wasm boundary. The Rust side is `crates/scenario/src/{report,view,live}`.
 * `State` and its parts are public; the rest serves the views and may change.
 * An absent value is `null`, never a missing key, except where a key is marked optional.
 */

import type { BenchSettings, Measurement } from "./types/benchmark.js";
import type { ComparisonQueries } from "./types/comparison.js";
import type { DumpQueries, DumpSource } from "./types/dump.js";
import type { ExplorationQueries } from "./types/exploration.js";
import type { TimeQueries } from "./types/frame.js";
import type { LiveConfig, LiveQueries, LiveSettingsQueries } from "./types/live.js";
import type { LogQueries } from "./types/log.js";
import type { MemoryQueries } from "./types/memory.js";
import type { Text } from "./types/problem.js";
import type { RunOptions, State } from "./types/state.js";

export type * from "./types/benchmark.js";
export type * from "./types/comparison.js";
export type * from "./types/dump.js";
export type * from "./types/exploration.js";
export type * from "./types/frame.js";
export type * from "./types/live.js";
export type * from "./types/log.js";
export type * from "./types/memory.js";
export type * from "./types/outline.js";
export type * from "./types/problem.js";
export type * from "./types/state.js";

/** The functions of `crates/wasm` that need no session. */
export type EngineQueries = ComparisonQueries &
  ExplorationQueries &
  LiveSettingsQueries &
  LogQueries;
/** The methods of its `Session`. */
export type SessionQueries = TimeQueries & MemoryQueries;

/** Calls one of `Queries` in the worker. */
export type Ask<Queries extends Record<keyof Queries, (...args: never[]) => unknown>> = <
  Query extends keyof Queries & string,
>(
  query: Query,
  ...args: Parameters<Queries[Query]>
) => Promise<ReturnType<Queries[Query]>>;

/** The exports of `crates/wasm`. Each throws an `Error` for a wrong argument. */
export interface Engine extends EngineQueries {
  memoryIsShared(): boolean;
  onProgress(listener: (sentence: Text) => void): void;
  run(source: string, options: RunOptions): State;
  Session: new (source: string, options: RunOptions) => EngineSession;
  /** Threaded build only. The pool must first hold a thread for each mutator, marker and daemon. */
  Live?: new (
    config: LiveConfig,
  ) => LiveQueries;
  bench?(settings: BenchSettings): Measurement;
  initThreadPool?(threads: number): Promise<unknown>;
  /** Unshared build only. */
  HeapDump?: new (
    source: DumpSource,
    collector: string,
  ) => DumpQueries;
}

export interface EngineSession extends SessionQueries {
  free(): void;
}
