/** What is compared with what, and the target for each ratio. */

import type { Case } from "./runners";

export interface Comparison {
  name: string;
  of: Case;
  to: Case;
  /** What is divided; by default the time. */
  figure?: (result, it: Case) => number;
  /** The denominator's, if it differs. */
  base?: (result, it: Case) => number;
  atMost?: number;
  atLeast?: number;
}

const NODES = 1 << 22;
const TENTH = Math.round(NODES / 10);
const marked = { size: NODES, heapMiB: 256, collector: "ms", android: "7" };

/** Mark-sweep is Android 7's, whose nodes take 16 bytes as they do in every peer but V8 and the JVM. */
const WORKLOADS = {
  "binary-trees": { size: 18, heapMiB: 64, collector: "gencc" },
  gcbench: { size: 16, heapMiB: 64, collector: "gencc" },
  splay: { size: 8000, heapMiB: 128, collector: "gencc" },
  "mark-tree": marked,
  "mark-graph": marked,
};
type Workload = keyof typeof WORKLOADS;
export const NAMES = Object.keys(WORKLOADS) as Workload[];
const MARKS = ["mark-tree", "mark-graph"] as const;
const PLACES = ["native", "browser"] as const;

export function on(place: Case["on"], workload: string, changes: Partial<Case> = {}): Case {
  const { collector, android, ...sizes } = {
    android: undefined,
    ...(WORKLOADS[workload] ?? marked),
  };
  const ours = place === "native" || place === "browser" ? { collector, android } : {};
  // Boehm collects on both cores, as `gencc` and G1 may, except where one marker is the point.
  const markers = place === "boehm" && !workload.startsWith("mark-") ? 2 : 1;
  return { on: place, workload, ...sizes, markers, ...ours, ...changes };
}

const pause = ({ pauses }) => pauses.median_ms;
const perObject = ({ time_ms }, { size }: Case) => time_ms / size;
const tables = (result) => result.side_table_bytes + result.mark_stack_bytes;
const young = { cms: { collector: "cms" }, gencc: { collector: "gencc", android: "14" } };

export const COMPARISONS: Comparison[] = [
  ...MARKS.flatMap((mark) => [
    {
      name: `${mark} in the browser, to the bare loop there`,
      of: on("browser", mark),
      to: on("browser", mark, { collector: "bare" }),
      atMost: 1.5,
    },
    {
      name: `${mark} in the browser, to native Boehm`,
      of: on("browser", mark),
      to: on("boehm", mark),
      atMost: 1,
    },
    ...PLACES.map((place) => ({
      name: `${mark}, ${place}: one marker to two`,
      of: on(place, mark),
      to: on(place, mark, { markers: 2 }),
      atLeast: 1.6,
    })),
    {
      name: `${mark}, Boehm: one marker to two`,
      of: on("boehm", mark),
      to: on("boehm", mark, { markers: 2 }),
    },
    {
      name: `${mark}, native: time per object at ten times the heap`,
      of: on("native", mark),
      to: on("native", mark, { size: TENTH }),
      figure: perObject,
      atMost: 1.5,
    },
    {
      name: `${mark}, bare loop: time per object at ten times the heap`,
      of: on("native", mark, { collector: "bare" }),
      to: on("native", mark, { collector: "bare", size: TENTH }),
      figure: perObject,
    },
  ]),
  {
    name: "binary-trees, native, to Boehm",
    of: on("native", "binary-trees"),
    to: on("boehm", "binary-trees"),
    atMost: 0.7,
  },
  {
    name: "binary-trees in the browser, to V8",
    of: on("browser", "binary-trees"),
    to: on("v8", "binary-trees"),
    atMost: 1,
  },
  {
    name: "binary-trees in the browser, to V8 with its young generation on top",
    of: on("browser", "binary-trees"),
    to: on("v8Roomy", "binary-trees"),
  },
  ...NAMES.map((workload) => ({
    name: `${workload}: browser to native`,
    of: on("browser", workload),
    to: on("native", workload),
    atMost: 1.5,
  })),
  ...[
    ["cms", "4.4"],
    ["cms", "7"],
    ["cc", "7"],
    ["cc", "14"],
  ].map(([collector, android]) => ({
    name: `pauses: median of ${collector} ${android} to that of ms`,
    of: on("native", "pauses", { collector, android }),
    to: on("native", "pauses", { android: android === "4.4" ? android : "7" }),
    figure: pause,
    atMost: 1 / 20,
  })),
  {
    name: "pauses: median of cc 7 at ten times the live data",
    of: on("native", "pauses", { collector: "cc" }),
    to: on("native", "pauses", { collector: "cc", size: TENTH }),
    figure: pause,
    atMost: 2,
  },
  ...Object.entries(young).map(([name, collector]) => ({
    name: `young: ${name}'s cycle to its full one`,
    of: on("native", "young", collector),
    to: on("native", "mark-tree", collector),
    atMost: 0.1,
  })),
  ...NAMES.map((workload) => ({
    name: `${workload}: side tables and mark stacks, to the heap`,
    of: on("native", workload),
    to: on("native", workload),
    figure: tables,
    base: ({ heap_bytes }) => heap_bytes,
    atMost: 0.06,
  })),
];
