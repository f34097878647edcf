import { expect, test } from "./playground-page";

/** Each entry of the picker, with the cycles that it offers. */
const CHOICES = {
  dalvik: ["Partial", "Full"],
  ms: ["Sticky", "Partial", "Full"],
  "ms 7": ["Sticky", "Partial", "Full"],
  cms: ["Sticky", "Partial", "Full"],
  "cms 7": ["Sticky", "Partial", "Full"],
  ss: ["Full"],
  gss: ["Sticky", "Full"],
  mc: ["Full"],
  cc: ["Full"],
  "cc 14": ["Full"],
  gencc: ["Sticky", "Full"],
  cmc: ["Full"],
};

const offeredCycles = (page) => page.locator('.orders button:not(.fork)[aria-disabled="false"]');

test("every collector can be picked, and stepped through each phase of a cycle", async ({
  playground,
  page,
}) => {
  const picker = page.locator("select.collectors");
  await expect(picker).toHaveValue("cms");
  const values = await picker.locator("option").evaluateAll((all) => all.map((it) => it.value));
  expect(values).toEqual(Object.keys(CHOICES));
  await playground.press("Full", "Finish");

  for (const [choice, cycles] of Object.entries(CHOICES)) {
    await test.step(choice, async () => {
      await playground.chooseCollector(choice);
      await expect(picker).toHaveValue(choice);
      await expect(offeredCycles(page)).toHaveText(cycles);
      expect(await playground.labels("freed")).toEqual(["Ping", "Pong"]);

      const phases = await page.locator("hg-phases button").all();
      expect(phases.length).toBeGreaterThan(2);
      for (const phase of phases) {
        await phase.dispatchEvent("click");
        await playground.settled();
        // In whichever space it is, a survivor is drawn exactly once.
        const item = page.locator('hg-memory .block[data-label="Item"]:not(.old-copy)');
        expect(await item.count()).toBe(1);
      }
      await playground.press("Finish");
    });
  }
});

test("the picker keeps the set-up valid, and says what it removed", async ({
  playground,
  page,
}) => {
  await playground.write(
    "collector cc\nandroid 7\nbarrier brooks\nflags -Xmx4m -XX:UseTLAB\nnew A\n",
  );
  await playground.chooseCollector("cms");
  await expect(playground.lines()).toHaveText(["collector cms", "flags -Xmx4m", "new A"]);
  await expect(page.getByRole("alert")).toContainText("barrier brooks, -XX:UseTLAB");
  await playground.press("Undo");
  await expect(playground.lines()).toHaveCount(5);

  await playground.write("collector cmc\nflags -Xgc:generational_cmc,postverify\nnew A\n");
  await expect(offeredCycles(page)).toHaveText(["Sticky", "Full"]);
  await playground.chooseCollector("cc 14");
  await expect(playground.lines()).toHaveText([
    "collector cc",
    "android 14",
    "flags -Xgc:postverify",
    "new A",
  ]);
  await expect(page.locator(".problem-message")).toHaveCount(0);
});

test("Dalvik's finger is drawn, and passes the object that it scans", async ({ playground }) => {
  const finger = playground.memory("allocation", ".finger");
  const startOf = async (label) =>
    (await playground.memory("allocation", `.block[data-label="${label}"]`).first().boundingBox())
      .x;
  await playground.openExample("Dalvik's finger");
  await expect(finger).toHaveCount(0);
  await playground.stepUntil(playground.node("Hub", "black"));
  const { x } = await finger.boundingBox();
  expect(x).toBeGreaterThan(await startOf("Hub"));
  expect(x).toBeLessThan(await startOf("Junk"));
  await expect(playground.page.locator('[data-stack="mark"] .object')).toHaveText(["Behind"]);
  await playground.press("Finish");
  await expect(finger).toHaveCount(0);
});

test("missing pages are drawn, and a fault brings one in", async ({ playground, page }) => {
  const missingUnder = (label) =>
    playground.memory(
      "allocation",
      `.objects:has([data-label="${label}"]:not(.old-copy)) .missing`,
    );
  await playground.openExample("Compaction and a page fault");
  await playground.press("Step forward");
  await playground.goToPhase("CompactMovingSpace");
  await expect(missingUnder("A")).toHaveCount(1);
  await playground.stepUntil(page.locator(".running-line", { hasText: "let x" }));
  await playground.stepUntil(page.locator('[data-root="x"]'));
  await expect(missingUnder("A")).toHaveCount(0);
  await expect(missingUnder("B")).toHaveCount(1);
  await playground.press("Finish");
  await expect(page.locator("hg-memory .missing")).toHaveCount(0);
});

test("spaces of one name each draw their own objects", async ({ playground, page }) => {
  const blocksIn = (title) =>
    page
      .locator("hg-memory .space", { has: page.locator("b", { hasText: title }) })
      .locator(".block:not(.old-copy)");
  await playground.openExample("Promotion to the old generation");
  await playground.stepUntil(playground.memory("allocation", '.old-copy[data-label="Kid"]'));
  await expect(blocksIn("Old generation")).toHaveText(["Elder"]);
  await expect(blocksIn("To-space")).toHaveText(["Kid"]);
  await expect(blocksIn("Allocation space")).toHaveText(["Junk"]);
  await expect(page.locator("hg-graph .lane", { hasText: "Old generation" })).toBeVisible();
});

test("a referent's arrow is told apart, and cannot be unlinked", async ({ playground }) => {
  await playground.openExample("References and a finalizer");
  const [weak, strong] = [playground.link("Weak.referent"), playground.link("Log.data")];
  await expect(playground.page.locator("hg-graph .key")).toContainText("not traced");
  await expect(weak.locator(".arrow")).not.toHaveCSS("stroke-dasharray", "none");
  await expect(weak.locator(".remove")).toHaveCount(0);
  await expect(strong.locator(".arrow")).toHaveCSS("stroke-dasharray", "none");
  await expect(strong.locator(".remove")).toHaveCount(1);
});
