/** One clock for two runs whose cycles take different numbers of steps. */

import type { Outline } from "heapglass/playground";

/** A point that both runs pass: its time on the shared clock, and each run's step there. */
interface Meeting {
  time: number;
  steps: number[];
}

/** Both runs enter and leave each cycle together: the quicker one waits. */
export class Alignment {
  private readonly meetings: Meeting[] = [];

  constructor(outlines: Outline[]) {
    // With different numbers of cycles, nothing says which belong together.
    const pairsUp = new Set(outlines.map(({ cycles }) => cycles.length)).size === 1;
    const stops = outlines.map(({ cycles, steps }) => [
      0,
      ...(pairsUp ? cycles.flatMap((cycle) => [cycle.firstStep - 1, cycle.lastStep]) : []),
      steps,
    ]);
    for (const index of stops[0]?.keys() ?? []) {
      const steps = stops.map((run) => run[index] ?? 0);
      const last = this.meetings.at(-1) ?? { time: 0, steps };
      const longest = Math.max(...steps.map((step, side) => step - (last.steps[side] ?? 0)));
      this.meetings.push({ time: last.time + longest, steps });
    }
  }

  get length(): number {
    return this.meetings.at(-1)?.time ?? 0;
  }

  stepAt(side: number, time: number): number {
    const index = this.meetings.findLastIndex((meeting) => meeting.time <= time);
    const [from, to] = [this.meetings[index], this.meetings[index + 1]];
    const step = (from?.steps[side] ?? 0) + time - (from?.time ?? 0);
    return Math.min(step, to?.steps[side] ?? step);
  }

  timeOf(side: number, step: number): number {
    const from = this.meetings.findLast((meeting) => (meeting.steps[side] ?? 0) <= step);
    return (from?.time ?? 0) + step - (from?.steps[side] ?? 0);
  }
}
