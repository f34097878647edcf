/** A run in Chrome's trace-event format, which Perfetto opens. A step lasts 1 µs, as in logcat. */

import type { Outline, Steps } from "../../engine/types.js";

const pid = 1;

function track(tid: number, name: string) {
  return [
    { ph: "M", pid, tid, name: "thread_name", args: { name } },
    { ph: "M", pid, tid, name: "thread_sort_index", args: { sort_index: tid } },
  ];
}

function slice(tid: number, cat: string, name: string, steps: Steps, args = {}) {
  const { firstStep, lastStep } = steps;
  const [ts, dur] = [firstStep - 1, lastStep - firstStep + 1];
  return { ph: "X", pid, tid, cat, name, ts, dur, args: { firstStep, lastStep, ...args } };
}

/**
 * A track for each thread. Slices on one track must nest, and pauses cut across phases, so the
 * cycles with their phases have a track of their own, and so do the pauses.
 */
export function traceOf({ collector, android, cycles, lanes, laneSlack }: Outline): Blob {
  const [cycleTrack, pauseTrack] = [lanes.length + 2, lanes.length + 3];
  const threadEvents = lanes.flatMap(({ name, program, collector }, index) => {
    // Thread ids start past `pid`, which would mean "the main thread" and be renamed.
    const tid = index + 2;
    const slices = [
      ...program.map((steps) => ({ steps, name: "Program" })),
      ...collector.map((steps) => ({ steps, name: "GC work" })),
    ].sort((a, b) => a.steps.firstStep - b.steps.firstStep);
    return [
      ...track(tid, name),
      ...slices.map(({ steps, name }, at) => {
        // Stretches that were joined across gaps can overlap the next.
        const next = slices[at + 1]?.steps.firstStep ?? Infinity;
        return slice(tid, "thread", name, {
          ...steps,
          lastStep: Math.min(steps.lastStep, next - 1),
        });
      }),
    ];
  });
  const cycleEvents = cycles.flatMap((cycle) => [
    slice(cycleTrack, "cycle", cycle.role === "fork" ? "Zygote fork" : `${cycle.type} GC`, cycle),
    ...cycle.phases.map(({ art, title, firstStep }, index) => {
      const lastStep = (cycle.phases[index + 1]?.firstStep ?? cycle.lastStep + 1) - 1;
      return slice(cycleTrack, "phase", art, { firstStep, lastStep }, { phase: title.en });
    }),
    ...cycle.pauses.map((pause) => slice(pauseTrack, "pause", "Mutators suspended", pause)),
  ]);
  const trace = {
    traceEvents: [
      { ph: "M", pid, name: "process_name", args: { name: `Heapglass: ${collector}` } },
      ...threadEvents,
      ...track(cycleTrack, "GC phases"),
      ...track(pauseTrack, "GC pauses"),
      ...cycleEvents,
    ],
    otherData: { collector, android, laneSlack, clock: "modelled: 1 µs a step" },
  };
  return new Blob([JSON.stringify(trace)], { type: "application/json" });
}
