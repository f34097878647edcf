import { fileURLToPath } from "node:url";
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
    await expect(page.getByRole("status")).toContainText(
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
  await expect(page.locator(".outcome")).toContainText(/\d objects are reachable/);
});
