import type { Problem } from "./problem.js";
import type { RunOptions } from "./state.js";

/** What `heapglass explore --json` prints, and what a page needs to show it. */
export interface Exploration {
  schedules: number;
  runs: number;
  /** False if the budget ran out first. */
  complete: boolean;
  /** A scenario that loses an object. */
  counterexample: string | null;
  /** Why the scenario cannot be explored. */
  problem: Problem | null;
}

export interface ExplorationQueries {
  explore(source: string, options: RunOptions): Exploration;
}
