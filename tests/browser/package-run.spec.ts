import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "@playwright/test";
import {
  ISOLATION,
  openHeap,
  openWorkbench,
  root,
  runNatively,
  SCENARIO,
  test,
  trapIn,
} from "./package-fixtures.js";

/** The state leaves the page as JSON text, since Playwright's own transport drops `__proto__` keys. */
async function run(page, ...args) {
  return JSON.parse(
    await page.evaluate(async (args) => JSON.stringify(await heap.run(...args)), args),
  );
}

for (const [build, headers] of [
  ["threaded", ISOLATION],
  ["unshared", {}],
]) {
  test.describe(`the ${build} build`, () => {
    test.beforeEach(async ({ page, site }) => {
      await openHeap(page, await site({ headers }));
      expect(await page.evaluate(() => heap.threaded)).toBe(build === "threaded");
    });

    test("gives the native command's JSON for every scenario", async ({ page }) => {
      const folder = join(root, "tests/scenarios");
      const names = readdirSync(folder, { recursive: true }).filter((name) => /\.heap$/.test(name));
      expect(names).not.toHaveLength(0);
      for (const name of names) {
        const source = readFileSync(join(folder, name), "utf8");
        expect(await run(page, source), name).toStrictEqual(runNatively(source));
      }
    });

    test("takes the collector from the options", async ({ page }) => {
      for (const collector of ["dalvik", "ms", "cms", "ss", "gss", "mc", "cc", "gencc", "cmc"]) {
        const state = await run(page, SCENARIO, { collector });
        expect(state.cycles[0].collector).toBe(collector);
        expect(state).toStrictEqual(runNatively(SCENARIO, "--collector", collector));
      }
    });

    test("keeps names in any script, and those that JavaScript treats specially", async ({
      page,
    }) => {
      const source = "new 对象 constructor __proto__\n对象.left = __proto__\ngc\n";
      const state = await run(page, source);
      expect(Object.keys(state.objects).sort()).toEqual(["__proto__", "constructor", "对象"]);
      expect(state).toEqual(runNatively(source));
    });

    test("resolves a wrong scenario with the place of the error", async ({ page }) => {
      const source = "new A\n  dorp A\n";
      const state = await run(page, source);
      expect(state.error).toMatchObject({ line: 2, column: 3 });
      expect(state).toStrictEqual(runNatively(source));
    });

    test("rejects a wrong argument and goes on in the same worker", async ({ page }) => {
      const [worker] = page.workers();
      await expect(run(page, 42)).rejects.toThrow("must be a string, not number");
      await expect(run(page, SCENARIO, { seed: "seven" })).rejects.toThrow("seven");
      expect((await run(page, SCENARIO)).error).toBeNull();
      expect(page.workers()).toHaveLength(1);
      expect(page.workers()[0]).toBe(worker);
    });
  });
}

test("dispose rejects pending and later calls, and ends the worker", async ({ page, site }) => {
  await openHeap(page, await site());
  const messages = await page.evaluate(async (source) => {
    const pending = heap.run(source);
    heap.dispose();
    heap.dispose();
    const outcomes = await Promise.allSettled([pending, heap.run(source)]);
    return outcomes.map((outcome) => outcome.reason?.message);
  }, SCENARIO);
  expect(messages).toEqual(["This heap has been disposed", "This heap has been disposed"]);
  await expect.poll(() => page.workers().length).toBe(0);
});

test("a trap rejects the pending calls, and the next gets a fresh worker", async ({
  page,
  site,
}) => {
  await openHeap(page, await site({ workerPrelude: trapIn("run", 'request.includes("# trap")') }));
  const messages = await page.evaluate(async (source) => {
    const outcomes = await Promise.allSettled([heap.run("# trap"), heap.run(source)]);
    return outcomes.map((outcome) => outcome.reason?.message);
  }, SCENARIO);
  expect(messages).toEqual(Array(2).fill("The Heapglass engine crashed: unreachable"));

  const states = await page.evaluate((s) => Promise.all([heap.run(s), heap.run(s)]), SCENARIO);
  expect(states).toEqual(Array(2).fill(runNatively(SCENARIO)));
  await expect.poll(() => page.workers().length).toBe(1);
});

test.describe("a session", () => {
  test.beforeEach(async ({ page, site }) => {
    await openWorkbench(page, await site({ headers: ISOLATION }));
    await page.evaluate(async (source) => {
      globalThis.session = await heap.open(source);
    }, SCENARIO);
  });

  test("ends in the state of a whole run, and shows the heap's bytes", async ({ page }) => {
    const state = await page.evaluate(() => session.state(session.outline.steps));
    expect(state).toStrictEqual(runNatively(SCENARIO));

    const { A, B } = state.objects;
    const memory = await page.evaluate(async ({ address, size }) => {
      const { begin, words, live } = await session.memory(
        session.outline.steps,
        address,
        address + size,
      );
      const first = (address - begin) / 4;
      return {
        types: [words.constructor.name, live.constructor.name],
        words: [...words.subarray(first, first + size / 4)],
      };
    }, A);
    expect(memory.types).toEqual(["Uint32Array", "Uint8Array"]);
    expect(memory.words).toContain(B.address);
  });

  test("comes back in a new worker after the page was hidden", async ({ page }) => {
    const before = await page.evaluate(() => session.frame(3));
    await page.evaluate(() => dispatchEvent(new PageTransitionEvent("pagehide")));
    await expect.poll(() => page.workers().length).toBe(0);
    expect(await page.evaluate(() => session.frame(3))).toEqual(before);
  });

  test("answers the calls made before close, and rejects later ones", async ({ page }) => {
    const [earlier, later] = await page.evaluate(() => {
      const earlier = session.frame(1).then((frame) => frame.step);
      session.close();
      return Promise.all([earlier, session.frame(1).catch((error) => error.message)]);
    });
    expect(earlier).toBe(1);
    expect(later).toBe("This session is closed");
  });
});
