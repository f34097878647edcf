import type { Text } from "./problem.js";

export interface LogProcess {
  id: number;
  name: Text;
  events: number;
  findings: number;
}

export interface LogSummary {
  lines: number;
  events: number;
  unreadable: number;
  /** The most troubled first. */
  processes: LogProcess[];
  limits: Text[];
}

export interface LogRow {
  /** Null for a line that could not be read. */
  event: number | null;
  line: number;
  text: string;
  /** Where the runtime's own words begin. */
  start: number;
}

export interface LogFinding {
  kind: string;
  words: { title: Text; message: Text; advice: Text };
  /** How many support it. */
  lines: number;
  support: LogRow[];
}

export interface LogLine {
  fields: { printed: string; meaning: Text }[];
  /** A scenario that runs the same kind of cycle. */
  demonstration: { title: Text; source: Text; step: number } | null;
}

/** One entry for each of a process's rows, in bytes and microseconds, or NaN. */
export interface LogChart {
  isTimed: boolean;
  /** Counted from a midnight if `isTimed`, and otherwise the line's number. */
  at: Float64Array;
  used: Float64Array;
  footprint: Float64Array;
  pause: Float64Array;
  wait: Float64Array;
  oom: Float64Array;
}

/** An engine holds one log, which is the last that it did not refuse. */
export interface LogQueries {
  openLog(name: string, file: Uint8Array): { summary: LogSummary } | { refusal: Text };
  logFindings(process: number): LogFinding[];
  logChart(process: number): LogChart;
  /** Of a process, or of one of its findings; without a process, the unreadable ones. */
  logRows(process: number | null, finding: number | null, from: number, count: number): LogRow[];
  logLine(event: number): LogLine;
  logCsv(): Uint8Array<ArrayBuffer>;
}
