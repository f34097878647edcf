/** From a key press to the rendered DOM, at 200 objects and 5,000 steps in. The target is 16 ms. */

import { expect, test } from "../browser/playground-page";

const OBJECTS = 200;
const PRESSES = 60;
/** A quick finger. A held key repeats three times as fast, which the last row measures. */
const TAP_MS = 100;
const HELD_MS = 33;

function scenario(collector: string) {
  const names = Array.from({ length: OBJECTS }, (_, index) => `N${index}`);
  const links = names
    .slice(1)
    .map((name, index) => `N${index >> 1}.${index % 2 ? "right" : "left"} = ${name}`);
  return [
    `collector ${collector}`,
    `new ${names.join(" ")}`,
    ...links,
    `drop ${names.slice(1).join(" ")}`,
    "repeat 24 {\ngc full\n}",
    "gc start full\nstep 190\n",
  ].join("\n");
}

/** Times each arrow key until the graph has the new step and the whole page is laid out. */
function watch(graph) {
  const times: number[] = [];
  const { updated } = graph;
  let pressed: number | null = null;
  addEventListener("keydown", (event) => (pressed ??= event.timeStamp), { capture: true });
  graph.updated = async (changed) => {
    updated.call(graph, changed);
    if (!changed.has("frame") || pressed === null) return;
    const since = pressed;
    pressed = null;
    // The other views update in microtasks of the same task.
    for (let turn = 0; turn < 100; turn++) await null;
    document.body.getBoundingClientRect();
    times.push(performance.now() - since);
  };
  graph.takeTimes = () => times.splice(0);
}

for (const collector of ["cms", "cc"]) {
  test(`stepping under ${collector}`, async ({ playground, page }) => {
    await playground.write(scenario(collector));
    const graph = page.locator("hg-graph");
    await expect(graph.locator(".node")).toHaveCount(OBJECTS);
    await playground.button("Play").focus();
    await graph.evaluate(watch);
    // Processor time, unlike the clock's, hardly depends on what else the machine is doing.
    const devtools = await page.context().newCDPSession(page);
    await devtools.send("Performance.enable", { timeDomain: "threadTicks" });
    const usage = async () => {
      const { metrics } = await devtools.send("Performance.getMetrics");
      return Object.fromEntries(metrics.map(({ name, value }) => [name, value * 1000]));
    };
    for (const [name, key, interval] of [
      ["back", "ArrowLeft", TAP_MS],
      ["back, key held", "ArrowLeft", HELD_MS],
      ["forward", "ArrowRight", TAP_MS],
      ["forward, key held", "ArrowRight", HELD_MS],
    ] as const) {
      const before = await usage();
      for (let press = 0; press < PRESSES; press++) {
        await page.keyboard.press(key);
        await page.waitForTimeout(interval);
      }
      const after = await usage();
      await playground.settled();
      const { step } = await playground.position();
      expect(step).toBeGreaterThan(5000);
      const times: number[] = await graph.evaluate((view) => view.takeTimes());
      times.sort((a, b) => a - b);
      const at = (share: number) => times[Math.ceil(times.length * share) - 1].toFixed(1);
      console.log(
        `${collector}, ${name}: median ${at(0.5)} ms, 95th percentile ${at(0.95)} ms (${times.length} steps, to step ${step})`,
      );
      const each = (part: string) =>
        ((after[`${part}Duration`] - before[`${part}Duration`]) / times.length).toFixed(1);
      console.log(
        `  main thread per step: ${each("Task")} ms with painting; style ${each("RecalcStyle")}, layout ${each("Layout")}`,
      );
    }
  });
}
