import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect } from "@playwright/test";
import { CORS, ISOLATION, openHeap, root, SCENARIO, test } from "./package-fixtures.js";

async function expectWorkingHeap(page, { threaded }) {
  expect(await page.evaluate(() => heap.threaded)).toBe(threaded);
  const state = await page.evaluate((source) => heap.run(source), SCENARIO);
  expect(state.cycles[0].freed).toEqual(["C"]);
}

/** A browser that grants a shared memory no more than this many pages. */
const limitSharedMemory = (pages) => `
  WebAssembly.Memory = new Proxy(WebAssembly.Memory, { construct(Memory, [limits]) {
    if (limits.shared && limits.maximum > ${pages}) throw new RangeError("out of memory");
    return new Memory(limits);
  } })`;

test("Node can import the package, which exports only createHeap, and run it", async () => {
  const exported = await import(pathToFileURL(join(root, "pkg/dist/heapglass.js")).href);
  expect(Object.keys(exported)).toEqual(["createHeap"]);
  const heap = await exported.createHeap();
  expect((await heap.run(SCENARIO)).cycles[0].freed).toEqual(["C"]);
  heap.dispose();
  await expect(heap.run(SCENARIO)).rejects.toThrow("disposed");
});

for (const [kind, headers, threaded] of [
  ["an isolated", ISOLATION, true],
  ["a plain", {}, false],
]) {
  test(`${kind} page loads its own build, from a sub-path, in one worker`, async ({
    page,
    site,
  }) => {
    const requested = [];
    page.on("request", (request) => requested.push(request.url()));
    await openHeap(page, await site({ headers }));
    await expectWorkingHeap(page, { threaded });
    expect(page.workers()).toHaveLength(1);
    expect(requested.filter((url) => url.endsWith(".wasm"))).toEqual([
      expect.stringContaining(threaded ? "threaded" : "unshared"),
    ]);
  });

  test(`${kind} page loads the package from another origin`, async ({ page, site }) => {
    const cdn = await site({ headers: CORS });
    await openHeap(page, await site({ headers, missing: /./ }), cdn.heapglass);
    await expectWorkingHeap(page, { threaded });
  });
}

test("isolation headers on the page alone are enough for threads", async ({ page, site }) => {
  await openHeap(page, await site({ pageHeaders: ISOLATION }));
  await expectWorkingHeap(page, { threaded: true });
});

test("a page that bans blob workers can host the package itself", async ({ page, site }) => {
  const headers = { ...ISOLATION, "Content-Security-Policy": "worker-src 'self'" };
  await openHeap(page, await site({ headers }));
  await expectWorkingHeap(page, { threaded: true });
});

test("a page that bans blob workers is told why another origin fails", async ({ page, site }) => {
  const cdn = await site({ headers: CORS });
  const host = await site({ headers: { "Content-Security-Policy": "worker-src 'self'" } });
  await expect(openHeap(page, host, cdn.heapglass)).rejects.toThrow("must allow blob: workers");
});

test("a browser that refuses a large shared memory is asked for less", async ({ page, site }) => {
  await openHeap(page, await site({ headers: ISOLATION, workerPrelude: limitSharedMemory(4096) }));
  await expectWorkingHeap(page, { threaded: true });
});

test("a browser that refuses all shared memory gets the unshared build", async ({ page, site }) => {
  await openHeap(page, await site({ headers: ISOLATION, workerPrelude: limitSharedMemory(0) }));
  await expectWorkingHeap(page, { threaded: false });
  await expect.poll(() => page.workers().length).toBe(1);
});

test("a missing wasm file is named, and leaves no worker", async ({ page, site }) => {
  const opening = openHeap(page, await site({ missing: /\.wasm$/ }));
  await expect(opening).rejects.toThrow(/Cannot load \S+unshared\S+\.wasm/);
  await expect.poll(() => page.workers().length).toBe(0);
});
