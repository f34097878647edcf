import type {
  Ask,
  EngineQueries,
  Frame,
  LiveConfig,
  LiveQueries,
  LiveSample,
  LiveSummary,
  MemoryWindow,
  Outline,
  RunOptions,
  SessionQueries,
  State,
} from "./types.js";

/** The public face of the engine, which runs in a worker. */
export interface Heap {
  /** True on shared memory. */
  readonly threaded: boolean;
  /** Runs a scenario to its end. A wrong scenario resolves too, with `error` set. */
  run(source: string, options?: RunOptions): Promise<State>;
  /** Ends the workers. Calls that are pending, or made later, reject. */
  dispose(): void;
}

/** What the playground needs besides. Not part of the stable API. */
export interface Workbench extends Heap {
  ask: Ask<EngineQueries>;
  open(source: string, options?: RunOptions): Promise<Session>;
  /** Starts real threads, in a worker and a memory of their own. Rejects unless `threaded`. */
  startLive(config: LiveConfig): Promise<Live>;
}

export interface Session {
  readonly outline: Outline;
  ask: Ask<SessionQueries>;
  frame(step: number): Promise<Frame>;
  state(step: number): Promise<State>;
  memory(step: number, begin: number, end: number): Promise<MemoryWindow>;
  close(): void;
}

export interface Live {
  ask: Ask<LiveQueries>;
  sample(): Promise<LiveSample>;
  /** Stops the threads, checks the graph and ends the workers. */
  stop(): Promise<LiveSummary>;
}
