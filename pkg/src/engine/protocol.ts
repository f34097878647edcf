/** The messages between the page and a worker. */

import type {
  BenchSettings,
  DumpProgress,
  LiveConfig,
  Measurement,
  Outline,
  RunOptions,
  State,
  Text,
} from "./types.js";

/** All that another worker needs to become a thread of a pool. */
export interface PoolTicket {
  module: WebAssembly.Module;
  memory: WebAssembly.Memory;
  /** The address of the channel on which rayon hands out its threads. */
  receiver: number;
}

/** What a worker can be asked. Its first call is `load` or `joinPool`. */
export interface Methods {
  /** Tells whether the memory is shared. */
  load(wasmUrl: string): Promise<boolean>;
  run(source: string, options: RunOptions): State;
  askEngine(query: string, args: unknown[]): unknown;

  open(session: number, source: string, options: RunOptions): Outline;
  askSession(session: number, query: string, args: unknown[]): unknown;
  close(session: number): void;

  /** The worker is that dump's for good. */
  openDump(file: Blob, collector: string): void;
  askDump(query: string, args: unknown[]): unknown;

  openPool(threads: number): PoolTicket;
  /** The worker answers, and then belongs to rayon for good. */
  joinPool(ticket: PoolTicket): Promise<void>;
  /** Every thread must have joined first. */
  startLive(config: LiveConfig): void;
  askLive(query: string, args: unknown[]): unknown;
  /** In place of `startLive`. */
  bench(settings: BenchSettings): Measurement;
}

export type Method = keyof Methods;
export type Result<M extends Method> = Awaited<ReturnType<Methods[M]>>;

export interface Request {
  id: number;
  method: Method;
  args: unknown[];
}

export type Reply =
  | { kind: "started" }
  | { kind: "progress"; progress: DumpProgress }
  /** How far a run has come. */
  | { kind: "running"; sentence: Text }
  | { kind: "result"; id: number; value: unknown }
  /** The engine refused the call, and is fit for the next. */
  | { kind: "error"; id: number; message: string }
  /** The engine stopped halfway, so its memory cannot be trusted. */
  | { kind: "crash"; message: string };

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
