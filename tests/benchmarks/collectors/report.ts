/** `cargo xtask bench`: runs every case in turn, several rounds, and prints Markdown tables. */

import { cpus, loadavg } from "node:os";
import { expect, test } from "@playwright/test";
import { COMPARISONS, type Comparison, NAMES, on } from "./comparisons";
import { buildPeers, type Case, Runner } from "./runners";

const ROUNDS = Number(process.env.HEAPGLASS_BENCH_ROUNDS ?? 5);
const ONLY = process.env.HEAPGLASS_BENCH_ONLY ?? "";
const PEERS = {
  native: "Ours, native",
  browser: "Ours, Chromium",
  boehm: "Boehm",
  serial: "HotSpot Serial",
  g1: "HotSpot G1",
  v8: "V8",
};

const keyOf = (it: Case) => JSON.stringify(it);
const short = (value: number) => `${Number(value.toPrecision(value < 100 ? 2 : 3))}`;
const row = (cells: string[]) => `| ${cells.join(" | ")} |`;
const table = (head: string[], rows: string[][]) =>
  [row(head), row(head.map(() => "---")), ...rows.map(row), ""].join("\n");
const median = (values: number[]) => values.toSorted((a, b) => a - b)[values.length >> 1];
const spread = (values: number[], show = short) =>
  `${show(median(values))} (${show(Math.min(...values))}–${show(Math.max(...values))})`;
const ratio = (value: number) => (value < 0.1 ? short(value) : value.toFixed(2));

test("the collectors beside their peers", async ({ baseURL, launchOptions }) => {
  test.setTimeout(0);
  const [missing, runner] = [buildPeers(), new Runner({ baseURL, launchOptions })];
  const comparisons = COMPARISONS.filter(({ name }) => name.includes(ONLY));
  const workloads = NAMES.filter((name) => name.includes(ONLY));
  const places = Object.keys(PEERS) as Case["on"][];
  const wanted = [
    ...workloads.flatMap((workload) => places.map((place) => on(place, workload))),
    ...comparisons.flatMap(({ of, to }) => [of, to]),
  ].filter((it) => !missing.has(it.on));
  expect(wanted, `nothing has "${ONLY}" in its name`).not.toEqual([]);
  // What is compared runs close together in time.
  const cases = new Map(
    wanted.toSorted((a, b) => a.workload.localeCompare(b.workload)).map((it) => [keyOf(it), it]),
  );
  const results = new Map([...cases.keys()].map((key) => [key, []]));
  const [checks, load] = [new Map<string, number>(), loadavg()[0]];

  for (let round = 1; round <= ROUNDS; round++) {
    console.log(`Round ${round} of ${ROUNDS}: ${cases.size} runs`);
    for (const [key, it] of cases) {
      const [result, work] = [await runner.measure(it), `${it.workload} ${it.size}`];
      if (!checks.has(work)) checks.set(work, result.check);
      expect(result.check, `the check of ${key}`).toBe(checks.get(work));
      results.get(key).push(result);
    }
  }

  const time = ({ time_ms }) => time_ms;
  const times = (it: Case) => results.get(keyOf(it))?.map(time);
  function compare({ name, of, to, figure = time, base = figure, atMost, atLeast }: Comparison) {
    const [above, below] = [results.get(keyOf(of)), results.get(keyOf(to))];
    const target = atMost ? `≤ ${atMost}` : atLeast ? `≥ ${atLeast}` : "";
    if (!above || !below) return [name, "a peer is missing", "", target, ""];
    const [tops, bottoms] = [above.map((it) => figure(it, of)), below.map((it) => base(it, to))];
    const ratios = tops.map((top, round) => top / bottoms[round]);
    // A shared host only ever adds time, so this is the nearest to a quiet machine's.
    const ofLeast = ratio(Math.min(...tops) / Math.min(...bottoms));
    const isMet = median(ratios) <= (atMost ?? Infinity) && median(ratios) >= (atLeast ?? 0);
    return [
      name,
      spread(ratios, ratio),
      ofLeast,
      target,
      target && (isMet ? "met" : "**not met**"),
    ];
  }

  const [{ model }, cores] = [cpus()[0], cpus().length];
  console.log(`\n${model}, ${cores} cores, load ${load.toFixed(1)} before the run.`);
  console.log(`Each figure is the median of ${ROUNDS} rounds, with the least and the greatest.\n`);
  for (const [peer, why] of missing) console.log(`${PEERS[peer]} is missing: ${why}.\n`);
  const cell = (it: Case) => (times(it) ? spread(times(it)) : "missing");
  const timeRows = workloads.map((name) => [name, ...places.map((place) => cell(on(place, name)))]);
  console.log(table(["Milliseconds", ...Object.values(PEERS)], timeRows));
  console.log(
    table(["Ratio", "Measured", "Least to least", "Target", ""], comparisons.map(compare)),
  );
});
