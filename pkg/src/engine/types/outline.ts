import type { Problem, Text, Warning } from "./problem.js";
import type { CycleType } from "./state.js";

/** A whole run at a glance. Step 0 is the heap before the first statement. */
export interface Outline {
  /** The last step. A scenario that does not parse has only step 0, an empty heap. */
  steps: number;
  collector: string;
  android: string;
  /** The cycle types of the collector that runs at the end, flags included. */
  types: CycleType[];
  /** Those of `disable`'s parts that the collector relies on. */
  parts: string[];
  collectors: CollectorChoice[];
  cycles: CycleOutline[];
  /** The mutators, the GC daemon, then the markers that took a step. */
  lanes: ThreadLane[];
  /** A lane's stretch may span gaps of this many steps. 0 unless there would be over 20,000. */
  laneSlack: number;
  forked: boolean;
  /** The runtime has started a cycle, and the statements have run out before its end. */
  endsInTriggeredCycle: boolean;
  /** Every label, local, root and class name in the source, to pick a fresh one. */
  names: string[];
  problem: Problem | null;
  warnings: Warning[];
}

/** An inclusive range of steps. */
export interface Steps {
  firstStep: number;
  lastStep: number;
}

/** The steps that one thread took. */
export interface ThreadLane {
  name: string;
  role: "mutator" | "daemon" | "marker";
  program: Steps[];
  /** A mutator does some of the collector's work too. */
  collector: Steps[];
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
  pauses: Steps[];
}
