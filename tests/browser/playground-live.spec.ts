import { fileURLToPath } from "node:url";
import AxeBuilder from "@axe-core/playwright";
import { preview } from "vite";
import { expect, test } from "./playground-page";

for (const collector of ["cms", "cc"]) {
  test(`Live runs ${collector} on real threads and leaves the graph intact`, async ({
    playground,
    page,
  }) => {
    await expect(page.locator(".build")).toHaveText("wasm: threads");
    await playground.chooseCollector(collector);
    await playground.button("Live").click();
    await page.getByRole("combobox", { name: "App threads" }).selectOption("2");

    const working = page.locator("hg-threads li", { hasText: "operations" });
    await expect(working).toHaveCount(2, { timeout: 60_000 });
    await expect(page.locator("hg-pauses tbody tr").nth(1)).toContainText("ms", {
      timeout: 60_000,
    });
    await expect(page.locator("hg-logcat .last")).toContainText(
      collector === "cc" ? "concurrent copying" : "mark sweep",
    );
    const painted = (canvas) =>
      canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data.some(Boolean);
    const liveMap = page.locator('hg-heat-maps canvas[data-space="allocation"]').first();
    expect(await liveMap.evaluate(painted)).toBe(true);

    await playground.button("Stop and check").click();
    await expect(page.locator(".live-outcome")).toContainText(
      /all [1-9][\d,]* reachable objects are intact/,
    );
    await playground.press("Step");
    await expect(playground.node("App")).toBeVisible();
  });
}

test("without isolation, stepping works from a subfolder and Live says why it cannot", async ({
  playground,
  page,
}) => {
  const server = await preview({
    configFile: false,
    root: fileURLToPath(new URL("../../www", import.meta.url)),
    base: "/course/heap/",
    preview: { host: "127.0.0.1", port: 0 },
  });
  // As in a private window. The service worker would add the headers.
  await page.addInitScript(() => delete Navigator.prototype.serviceWorker);
  try {
    await playground.open(server.resolvedUrls.local[0]);
    await expect(page.locator(".build")).toHaveText("wasm: one thread");
    await playground.press("Full", "Finish");
    expect(await playground.labels("freed")).toEqual(["Ping", "Pong"]);
    await playground.button("Live").click();
    await expect(page.getByRole("heading", { name: "Live needs shared memory" })).toBeVisible();
    await expect(page.getByText("Cross-Origin-Opener-Policy")).toBeVisible();
  } finally {
    await server.close();
  }
});

test("Live runs an app's workload, and claims no more than a count of its objects", async ({
  playground,
  page,
}) => {
  await playground.button("Live").click();
  await page.getByRole("combobox", { name: "Program" }).selectOption("bitmaps");
  await expect(page.locator("hg-logcat")).toContainText(/[1-9]\d*\(\d+[KM]B\) LOS objects/, {
    timeout: 60_000,
  });
  await playground.button("Stop and check").click();
  await expect(page.locator(".live-outcome")).toContainText(/\d objects are reachable/);
});

const SLOW = { timeout: 60_000 };

test("Live takes heap flags, and a wrong one loses neither the run nor the text", async ({
  playground,
  page,
}) => {
  await playground.button("Live").click();
  await expect(page.locator("hg-threads")).toContainText(/GCDaemon.*FinalizerDaemon/s, SLOW);
  await page.locator("live-settings summary").click();
  const flags = page.getByRole("textbox", { name: "Heap flags" });
  await expect(flags).toHaveValue(/^-Xms16m\n-XX:HeapGrowthLimit=32m\n/);
  const limit = page.locator("hg-heap-chart li", { hasText: "Growth limit" });
  const workers = page.workers();

  await flags.fill("-XX:HeapGrowthLimit=12m -XX:HeapMinFre=1m");
  await playground.button("Apply and restart").click();
  await expect(page.locator("live-settings").getByRole("alert")).toContainText(
    /Unknown flag `-XX:HeapMinFre=1m`.*-XX:HeapMinFree=/,
  );
  await expect(flags).toHaveValue("-XX:HeapGrowthLimit=12m -XX:HeapMinFre=1m");
  await expect(limit).toContainText("32 MiB");
  expect(page.workers()).toEqual(workers);

  await flags.fill("-XX:HeapGrowthLimit=12m -Xgc:postverify");
  await playground.button("Apply and restart").click();
  await expect(limit).toContainText("12 MiB", SLOW);
  await expect(flags).toHaveValue(/^-Xms6m\n/);
  await expect(page.getByText(/Heap verifications passed: [1-9]/)).toBeVisible(SLOW);

  await playground.button("Back to the defaults").click();
  await expect(limit).toContainText("32 MiB", SLOW);
});

test("Freeze stops the threads and shows a cell, by pointer and keys, phase by phase", async ({
  playground,
  page,
}) => {
  await playground.button("Live").click();
  const mutator = page.locator("hg-threads li", { hasText: "mutator-1" });
  await expect(mutator).toContainText("operations", SLOW);
  await playground.button("Freeze").click();
  const cell = page.locator("hg-live-cell");
  const heading = cell.getByRole("heading");
  await expect(heading).toContainText("0x100000 · 32 KiB");
  await expect(page.locator("hg-threads")).not.toContainText(/Runnable|Working/);

  // A tenth of the way along, the trees fill the cell.
  const map = page.getByRole("slider", { name: /^Allocation space/ });
  const { width } = await map.boundingBox();
  await map.click({ position: { x: width / 10, y: 10 } });
  const picked = Number(await map.inputValue());
  expect(Math.abs(picked - 102)).toBeLessThan(4);
  const addressOf = (index: number) => `0x${(0x100000 + index * 0x8000).toString(16)}`;
  await expect(heading).toContainText(addressOf(picked));
  await page.keyboard.press("ArrowRight");
  await expect(heading).toContainText(addressOf(picked + 1));

  const rows = cell.locator("tbody tr");
  await expect(rows).toHaveCount(32);
  await playground.button("Higher addresses").click();
  await expect(cell.locator(".pager")).toContainText("33–64");
  const link = rows.filter({ hasText: "Node" }).getByRole("button").first();
  const target = await link.innerText();
  await link.click();
  await expect(rows.first().locator("td").first()).toHaveText(target);
  await expect(rows.first()).toContainText("Node");

  for (const colorScheme of ["light", "dark"] as const) {
    await page.emulateMedia({ colorScheme });
    const { violations } = await new AxeBuilder({ page }).include("live-mode").analyze();
    expect(violations.map(({ id, nodes }) => `${id} at ${nodes[0].target}`)).toEqual([]);
  }

  const phase = page.locator(".activity .phase code");
  const status = page.locator(".live-outcome").getByRole("status");
  for (let step = 0; step < 2; step++) {
    const before = await phase.innerText();
    await playground.button("Next phase").click();
    await expect(phase).not.toHaveText(before, SLOW);
    await expect(status).toHaveText("Frozen", SLOW);
  }

  const done = await mutator.locator(".note").innerText();
  await playground.button("Resume").click();
  await expect(page.locator("hg-heap-chart")).toBeVisible();
  await expect(mutator.locator(".note")).not.toHaveText(done);
  await playground.button("Stop and check").click();
  await expect(status).toContainText("all 262,080 reachable objects are intact", SLOW);
});

test("one click gives a million objects, and the count is what the check finds", async ({
  playground,
  page,
}) => {
  await playground.button("Live").click();
  await playground.button("Try a million objects").click();
  await expect(page.locator(".live-count")).toContainText("1,048,320 objects", SLOW);
  await expect(page.getByRole("combobox", { name: "Heap limit" })).toHaveValue("128");
  await playground.button("Freeze").click();
  await expect(page.locator("hg-live-cell")).toBeVisible(SLOW);
  await playground.button("Stop and check").click();
  await expect(page.locator(".live-outcome")).toContainText(
    "all 1,048,320 reachable objects",
    SLOW,
  );
});

test("Live runs the chosen version, shows the limit in force, and tells of an app's restarts", async ({
  playground,
  page,
}) => {
  await playground.chooseCollector("cms 7");
  await playground.button("Live").click();
  await expect(page.locator("hg-logcat .last")).toContainText("AllocSpace objects", {
    timeout: 60_000,
  });
  await expect(page.locator("live-settings")).toContainText("cms as in Android 7");

  const limit = page.getByRole("combobox", { name: "Heap limit" });
  await page.getByText("Heap flags", { exact: true }).click();
  await page.getByRole("textbox", { name: "Heap flags" }).fill("-Xmx20m");
  await playground.button("Apply and restart").click();
  await expect(limit).toHaveValue("20");
  await limit.selectOption("8");
  await page.getByRole("combobox", { name: "Program" }).selectOption("leak");
  await expect(page.locator(".live-restarts")).toContainText("OutOfMemoryError", {
    timeout: 60_000,
  });
  await expect(limit).toHaveValue("8");

  await playground.button("Stop and check").dblclick();
  await expect(page.locator(".live-outcome")).toContainText("objects are reachable");
  await expect(playground.button("Run again")).toBeVisible();
});
