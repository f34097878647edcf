import AxeBuilder from "@axe-core/playwright";
import { expect, test } from "@playwright/test";

const checks = (page) => page.locator("tbody td:last-child");

test.beforeEach(({ page }) => page.goto("bench.html"));

test("our collectors and their peers in the page do the same work", async ({ page }) => {
  const expected: string[] = [];
  for (const [workload, label, size, check] of [
    ["binary-trees", "Depth", "6", "4398"],
    ["gcbench", "Depth", "4", "124999750654"],
    ["splay", "Nodes", "150", "797675847419"],
    ["mark-graph", "Nodes", "5000", "5000"],
  ]) {
    await page.getByLabel("Workload").selectOption(workload);
    await page.getByLabel(label).fill(size);
    await page.getByLabel("Heap").fill("16");
    await page.getByRole("button", { name: "Run" }).click();
    expected.push(check, check);
    await expect(checks(page)).toHaveText(expected);
  }
  await expect(page.locator("tbody tr").last()).toContainText("A bare marking loop");
  expect((await new AxeBuilder({ page }).analyze()).violations).toEqual([]);
});

test("a heap that is too small is named, and a long run can be stopped", async ({ page }) => {
  await page.getByLabel("Heap").fill("4");
  await page.getByRole("button", { name: "Run" }).click();
  await expect(page.getByRole("alert")).toContainText("does not fit in the heap");

  await page.getByLabel("Heap").fill("256");
  await page.getByLabel("Depth").fill("21");
  await page.getByRole("button", { name: "Run" }).click();
  await expect.poll(() => page.workers().length).toBe(7);
  await page.getByLabel("Depth").fill("");
  await page.getByRole("button", { name: "Stop" }).click();
  await expect.poll(() => page.workers().length).toBe(0);
  await expect(page.getByRole("alert")).toBeEmpty();
  await expect(checks(page)).toHaveCount(0);
});
