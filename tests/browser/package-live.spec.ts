import { expect } from "@playwright/test";
import { CORS, ISOLATION, openWorkbench, SCENARIO, test, trapIn } from "./package-fixtures.js";

const CONFIG = { collector: "cms", mutators: 2, markers: 2, heapMiB: 16, seed: 1 };

const start = (page, changes = {}) =>
  page.evaluate(
    async (config) => {
      globalThis.live = await heap.startLive(config);
    },
    { ...CONFIG, ...changes },
  );

const expectWorkers = (page, count) => expect.poll(() => page.workers().length).toBe(count);

/** Samples until `wanted` cycles have ended among working mutators, then stops and checks the graph. */
async function expectIntactAfter(page, wanted) {
  const summary = await page.evaluate(async (wanted) => {
    const pause = () => new Promise((resolve) => setTimeout(resolve, 50));
    // The first cycles may run while the mutators are still building their graph.
    while (!(await live.sample()).threads.some((thread) => thread.operations > 0)) await pause();
    for (let cycles = 0; cycles < wanted; cycles += (await live.sample()).cycles.length) {
      await pause();
    }
    return live.stop();
  }, wanted);
  expect(summary.damage).toBeNull();
  expect(summary.cycles).toBeGreaterThanOrEqual(wanted);
  expect(summary.operations).toBeGreaterThan(0);
  expect(summary.objectsChecked).toBeGreaterThan(0);
}

async function runAndCheck(page, server, collector) {
  await openWorkbench(page, server);
  await expectWorkers(page, 1);

  await start(page, { collector, heapMiB: 8 });
  const otherDaemons = 4;
  await expectWorkers(page, 2 + CONFIG.mutators + CONFIG.markers + otherDaemons);
  const tables = await page.evaluate(async () =>
    (await live.sample()).maps.flatMap((map) =>
      [map.live, map.mark, map.dirtyCards].map((table) => table.constructor.name),
    ),
  );
  expect(new Set(tables)).toEqual(new Set(["Uint8Array"]));
  expect((await page.evaluate((source) => heap.run(source), SCENARIO)).error).toBeNull();

  await expectIntactAfter(page, 3);
  await expectWorkers(page, 1);
  await expect(page.evaluate(() => live.sample())).rejects.toThrow("has stopped");
}

// The workload is paced and mostly waits, so three pages take little longer than one.
for (const collectors of [
  ["dalvik", "ms", "cms"],
  ["ss", "gss", "mc"],
  ["cc", "gencc", "cmc"],
]) {
  test(`${collectors.join(", ")} each run on a pool and leave the graph intact`, async ({
    context,
    site,
  }) => {
    const server = await site({ headers: ISOLATION });
    await Promise.all(
      collectors.map((collector) =>
        test.step(collector, async () => runAndCheck(await context.newPage(), server, collector)),
      ),
    );
  });
}

for (const collector of ["cms", "cc"]) {
  test(`${collector} fits the largest heap and pool`, async ({ page, site }) => {
    await openWorkbench(page, await site({ headers: ISOLATION }));
    await start(page, { collector, mutators: 4, markers: 4, heapMiB: 256 });
    await expectIntactAfter(page, 1);
  });
}

test("the Android version and the flags reach the runtime", async ({ page, site }) => {
  await openWorkbench(page, await site({ headers: ISOLATION }));
  await start(page, { android: "7", flags: "-XX:HeapGrowthLimit=8m -Xgc:preverify,postverify" });
  const sample = () => page.evaluate(() => live.sample());
  // Android 4.4 would write GcCauseBackground.
  await expect.poll(async () => (await sample()).cycles[0]?.log).toMatch(/^Background /);
  const { growthLimit, verifications } = await sample();
  expect(growthLimit).toBe(8 << 20);
  expect(verifications).toBeGreaterThan(1);
  await expectIntactAfter(page, 1);
  await expect(start(page, { android: "14" })).rejects.toThrow("no `cms` for Android `14`");
});

test("threads start from another origin, and again after a stop", async ({ page, site }) => {
  const cdn = await site({ headers: CORS });
  await openWorkbench(page, await site({ headers: ISOLATION, missing: /./ }), cdn.playground);
  for (const threads of [1, 2]) {
    await start(page, { mutators: threads, markers: threads });
    await expectIntactAfter(page, 1);
  }
  await expectWorkers(page, 1);
});

test("dispose ends a live run's threads", async ({ page, site }) => {
  await openWorkbench(page, await site({ headers: ISOLATION }));
  await start(page);
  await page.evaluate(() => heap.dispose());
  await expect(page.evaluate(() => live.sample())).rejects.toThrow("disposed");
  await expectWorkers(page, 0);
});

test("dispose ends a live run that is still starting", async ({ page, site }) => {
  await openWorkbench(page, await site({ headers: ISOLATION }));
  const message = await page.evaluate((config) => {
    const starting = heap.startLive(config);
    heap.dispose();
    return starting.catch((error) => error.message);
  }, CONFIG);
  expect(message).toBe("This heap has been disposed");
  await expectWorkers(page, 0);
});

test("leaving the page ends a live run's threads", async ({ page, site }) => {
  await openWorkbench(page, await site({ headers: ISOLATION }));
  await start(page);
  await page.evaluate(() => dispatchEvent(new PageTransitionEvent("pagehide")));
  await expect(page.evaluate(() => live.stop())).rejects.toThrow("the page was left");
  await expectWorkers(page, 0);
});

test("a trap in a pool thread ends the run instead of hanging it", async ({ page, site }) => {
  const workerPrelude = trapIn("wbg_rayon_start_worker");
  await openWorkbench(page, await site({ headers: ISOLATION, workerPrelude }));
  await expect(start(page)).rejects.toThrow(/engine crashed: .*unreachable/);
  await expectWorkers(page, 1);
});

test("a wrong configuration is named, and leaves no threads", async ({ page, site }) => {
  await openWorkbench(page, await site({ headers: ISOLATION }));
  await expect(start(page, { mutators: 5 })).rejects.toThrow("mutators must be from 1 to 4, not 5");
  await expect(start(page, { collector: "g1" })).rejects.toThrow("g1");
  await expectWorkers(page, 1);
});

test("a plain page is told why it has no threads", async ({ page, site }) => {
  await openWorkbench(page, await site());
  await expect(start(page)).rejects.toThrow("cross-origin isolated");
});
