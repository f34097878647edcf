/** A worker's sessions. Each heap reserves hundreds of MiB of the 4 GiB, so only a few exist at once. */

import { glue } from "heapglass:glue";
import type { EngineSession, RunOptions } from "../types.js";

const MOST_HEAPS = 6;

const scenarios = new Map<number, [source: string, options: RunOptions]>();
/** The least lately used first. */
const running = new Map<number, EngineSession>();

function release(id: number): void {
  running.get(id)?.free();
  running.delete(id);
}

/** Runs the scenario again if its heap had to make room. Every query names its step. */
export function session(id: number): EngineSession {
  const scenario = scenarios.get(id);
  if (!scenario) throw new Error("This worker has no such session");
  const [oldest = id] = running.keys();
  if (!running.has(id) && running.size >= MOST_HEAPS) release(oldest);
  const used = running.get(id) ?? new glue.Session(...scenario);
  running.delete(id);
  running.set(id, used);
  return used;
}

export function openSession(id: number, source: string, options: RunOptions): EngineSession {
  scenarios.set(id, [source, options]);
  return session(id);
}

export function closeSession(id: number): void {
  release(id);
  scenarios.delete(id);
}
