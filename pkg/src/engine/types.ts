/** The functions of `crates/wasm`. What they take and return is generated into `wire.ts`. */

import type {
  BenchSettings,
  CollectorChange,
  CollectorChoice,
  ComparisonRow,
  Completions,
  CycleReason,
  CycleType,
  DumpClass,
  DumpCycle,
  DumpEdge,
  DumpListing,
  DumpObject,
  DumpRow,
  DumpSummary,
  EditedText,
  Explanation,
  Exploration,
  HeapMap,
  HeatMap,
  Insertion,
  Inspection,
  LiveCheck,
  LiveConfig,
  LiveSample,
  LiveSummary,
  LogChart,
  LogFinding,
  LogLine,
  LogRow,
  Measurement,
  MemoryWindow,
  ObjectWords,
  OpenedLog,
  Outline,
  Problem,
  RunOptions,
  Safeguard,
  State,
  Survival,
  SwitchEdit,
  Text,
  TokenKind,
} from "./wire.js";

export type * from "./wire.js";

export interface ComparisonQueries {
  compare(source: string, collectors: string[], seed: number): ComparisonRow[];
}

/** The methods of the engine's `HeapDump`. An empty `heap` stands for all. */
export interface DumpQueries {
  summary(): DumpSummary;
  collectors(): CollectorChoice[];

  histogram(heap: DumpHeap | ""): DumpListing<DumpClass>;
  retainers(heap: DumpHeap | "", limit: number): DumpListing<DumpRow>;
  search(query: string, heap: DumpHeap | "", limit: number): DumpListing<DumpRow>;
  countInOtherHeaps(query: string, heap: DumpHeap | ""): number;
  object(id: string, limit: number): DumpObject;
  heatMaps(): HeatMap[];
  /** Each cut returns how many references and roots it removed. */
  cutReference(holder: string, field: string): number;
  cutRoot(id: string): number;
  cutOff(id: string): number;
  collect(
    type: CycleType,
    clearSoft: boolean,
    limit: number,
  ): { report: DumpCycle; afterMarking: HeatMap[] };
  /** Reads the file again. If that fails, nothing has changed. */
  restart(collector: string, keepCuts: boolean): void;
}

export interface DumpProgress {
  /** Indexing, loading, analysing. */
  stage: 0 | 1 | 2;
  /** This much of the file has been read in this stage. */
  fraction: number;
}

/** How the engine reads the file. */
export interface DumpSource {
  size: number;
  /** Returns how many bytes it has written; 0 at the end. */
  read(offset: number, into: Uint8Array): number;
  begin(stage: DumpProgress["stage"]): void;
}

export interface ExplorationQueries {
  explore(source: string, options: RunOptions): ExplorationOrProblem;
}

export interface TimeQueries {
  outline(): Outline;
  /** Each of these moves to `step` (cut to the last): forward by running, back by replaying. */
  frameJson(step: number): string;
  state(step: number): State;
  /** The first step after `step` that is about one of `objects`. */
  nextTouch(step: number, objects: Uint32Array): number | null;
  /** What names an object in an edited text too, where its id may differ. Not in the lean build. */
  identityOf(id: number): string | null;
  idOf(identity: string): number | null;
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

/** An engine holds one log, which is the last that it did not refuse. */
export interface LogQueries {
  openLog(name: string, file: Uint8Array): OpenedLog;
  logFindings(process: number): LogFinding[];
  logChart(process: number): LogChart<Float64Array>;
  /** Of a process, or of one of its findings; without a process, the unreadable ones. */
  logRows(process: number | null, finding: number | null, from: number, count: number): LogRow[];
  logLine(event: number): LogLine;
  logCsv(): Uint8Array<ArrayBuffer>;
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

/** Lines count from 1. The lean build has only the first three. */
export interface LanguageQueries {
  /** Each has a line, and a range of code points in it. */
  highlights(
    source: string,
    firstLine: number,
    lastLine: number,
  ): [line: number, from: number, to: number, TokenKind][];
  /** `before` is the text up to the caret. The answer is null in a comment. */
  completions(before: string): Completions | null;
  insertAfter(
    source: string,
    line: number,
    progress: "done" | "collecting" | "waiting" | "busy",
    steps: number,
    statements: string,
  ): Insertion;
  insertBefore(source: string, line: number, statement: string): EditedText;
  flipSwitch(source: string, runningLine: number, safeguard: Safeguard): SwitchEdit;
  changeCollector(source: string, collector: string, android: string): CollectorChange;
}

export type DumpHeap = DumpRow["heap"];
export type DumpStrength = DumpEdge["strength"];
/** `problem` says why the scenario cannot be explored. */
export type ExplorationOrProblem = Exploration & { problem: Problem | null };

/** The functions of `crates/wasm` that need no session. */
export type EngineQueries = ComparisonQueries &
  ExplorationQueries &
  LanguageQueries &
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
