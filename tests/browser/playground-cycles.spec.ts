import { centre, expect, test } from "./playground-page";

test("builds a graph by mouse, forks, and runs sticky, partial, full and copying cycles", async ({
  playground,
  page,
}) => {
  const add = async (label, x, y) => {
    await playground.clickLane(x, y);
    await playground.expectLastStatement(`new ${label}`);
  };
  const link = async (from, to, statement) => {
    await playground.drag(from, to);
    await playground.expectLastStatement(statement);
  };
  const unroot = async (label) => {
    await playground.toggleRoot(label);
    await playground.expectLastStatement(`drop ${label}`);
  };
  const begin = async (type) => {
    await playground.press(type);
    await playground.expectLastStatement(`gc ${type.toLowerCase()}`);
  };

  await test.step("the fork turns A and B into zygote objects", async () => {
    await playground.openExample("Start from nothing");
    await add("A", 0.1, 0.2);
    await add("B", 0.35, 0.2);
    await playground.press("Fork", "Finish");
    await expect(playground.node("A")).toHaveAccessibleName(/Zygote space/);
    await expect(playground.memory("zygote", ".block")).toHaveText(["A", "B"]);
    await expect(playground.memory("allocation", ".block")).toHaveCount(0);
    await expect(playground.button("Fork")).toBeDisabled();
  });

  await test.step("a store dirties the holder's card", async () => {
    await add("C", 0.1, 0.3);
    await add("D", 0.35, 0.3);
    await add("E", 0.6, 0.3);
    await add("F", 0.85, 0.3);
    await expect(playground.memory("zygote", ".card.dirty")).toHaveCount(0);
    await link("A", "C", "A.left = C");
    await link("B", "D", "B.left = D");
    await expect(playground.memory("zygote", ".card.dirty")).toHaveCount(1);
    for (const label of ["B", "C", "D", "E"]) await unroot(label);
  });

  await test.step("sticky binds the bitmaps, ages the card and frees the young garbage", async () => {
    await expect(playground.memory("allocation", ".live .bit")).toHaveCount(0);
    await begin("Sticky");
    await playground.stepUntil(playground.memory("allocation", ".bound"));
    await playground.press("Finish");
    expect(await playground.labels("freed")).toEqual(["E"]);
    await expect(playground.memory("allocation", ".live .bit")).toHaveCount(3);
    await expect(playground.memory("zygote", ".card.aged")).toHaveCount(1);
    await expect(playground.memory("zygote", ".entry")).toHaveCount(1);
  });

  await test.step("old garbage outlives sticky, but not partial", async () => {
    await unroot("F");
    await begin("Sticky");
    await playground.press("Finish");
    expect(await playground.labels("freed")).toEqual([]);
    await begin("Partial");
    await playground.stepUntil(playground.node("F", "freed"));
    await expect(playground.memory("allocation", ".mark .bit")).toHaveCount(2);
    await expect(playground.memory("zygote", ".bound")).toHaveCount(1);
    await playground.press("Finish");
    expect(await playground.labels("freed")).toEqual(["F"]);
    await expect(playground.memory("zygote", ".card.aged, .card.dirty")).toHaveCount(0);
  });

  await test.step("full frees the dead zygote object and what it held", async () => {
    await begin("Full");
    await playground.press("Finish");
    expect(await playground.labels("freed")).toEqual(["B", "D"]);
    await expect(playground.memory("zygote", ".live .bit")).toHaveCount(1);
    await expect(playground.memory("allocation", ".live .bit")).toHaveCount(1);
    await expect(page.locator("hg-logcat .last")).toContainText("concurrent mark sweep GC freed");
  });

  await test.step("concurrent copying moves a survivor and frees the rest", async () => {
    await playground.chooseCollector("cc");
    await expect(page.locator(".cm-line").nth(1)).toHaveText("collector cc");
    await expect(playground.button("Sticky")).toBeDisabled();
    await add("G", 0.1, 0.8);
    await add("H", 0.35, 0.8);
    await unroot("H");
    const address = page.locator("hg-inspector dd").first();
    await playground.node("G").click();
    const before = await address.innerText();
    await begin("Full");
    await playground.stepUntil(playground.memory("allocation", '.old-copy[data-label="G"]'));
    await expect(playground.memory("allocation", ".region.from-space").first()).toBeVisible();
    await playground.press("Finish");
    await expect(address).not.toHaveText(before);
    await expect(playground.memory("allocation", ".region.from-space")).toHaveCount(0);
    expect(await playground.labels("freed")).toContain("H");
    await expect(playground.node("G", "freed")).toHaveCount(0);
  });
});

test("steps forward and back through the same pictures, and nothing shifts", async ({
  playground,
  page,
}) => {
  const picture = async () => ({
    sentence: await playground.narration.innerText(),
    grey: await playground.labels("grey"),
    black: await playground.labels("black"),
    marks: await playground.memory("allocation", ".mark .bit").count(),
  });
  const place = await centre(playground.node("Item").locator(".body"));
  await playground.press("Full");
  await playground.stepUntil(playground.node("App", "grey"));
  const reached = await picture();
  const { step } = await playground.position();
  expect(reached).toMatchObject({ grey: ["App"], black: [], marks: 1 });

  await playground.stepUntil(playground.node("App", "black"));
  expect(await picture()).toMatchObject({ grey: ["List", "Menu"], black: ["App"], marks: 3 });
  await expect(page.locator('[data-stack="mark"] .object')).toHaveCount(2);
  await expect(page.locator(".running-line")).toHaveText("gc full");

  while ((await playground.position()).step > step) await playground.press("Step back");
  expect(await picture()).toEqual(reached);
  await playground.press("Finish");
  expect(await playground.labels("freed")).toEqual(["Ping", "Pong"]);
  expect(await centre(playground.node("Item").locator(".body"))).toEqual(place);
});

test("goes to a moment by the phase list, Next phase and the scrubber", async ({
  playground,
  page,
}) => {
  await playground.press("Full");
  const phases = page.locator("hg-phases button");
  await phases.nth(1).click();
  await playground.settled();
  await playground.press("Next phase");
  await expect(phases.nth(2)).toHaveAttribute("aria-current", "step");

  await phases
    .filter({ has: page.locator(".paused") })
    .first()
    .click();
  await expect(page.locator("hg-narration")).toContainText("app paused");
  await expect(page.locator("hg-threads li", { hasText: "main" })).toContainText("Suspended");
  await expect(page.locator("hg-timeline .track .pause")).toHaveCount(1);

  await page.getByRole("slider", { name: "Timeline" }).click({ position: { x: 4, y: 20 } });
  await expect(page.locator("hg-graph .node")).toHaveCount(0);
});

test("loses an object without the write barrier, and keeps it with", async ({
  playground,
  page,
}) => {
  await playground.openExample("Without the write barrier");
  await playground.press("Finish");
  await expect(playground.node("C", "lost")).toBeVisible();
  await expect(playground.link("A.left")).toContainText("dangling");
  await expect(page.locator(".problem-message")).toContainText("C");

  await page.locator(".cm-line", { hasText: "disable write-barrier" }).click();
  await page.keyboard.press("ControlOrMeta+Shift+k");
  await expect(page.locator(".problem-message")).toHaveCount(0);
  await expect(playground.node("C")).toHaveAccessibleName("C, Allocation space");
});

for (const [title, freed] of Object.entries({
  "Sticky: young objects only": ["Junk"],
  "The zygote fork": ["Junk"],
  "Concurrent copying": ["Junk"],
  "Floating garbage": [],
  "The read barrier": [],
  "References and a finalizer": ["Buffer", "Log", "Log.finalizer"],
  "Dalvik's finger": ["Junk"],
  "Semi-space": ["Junk"],
  "Promotion to the old generation": ["Junk"],
  "Mark-compact": ["Dust", "Junk"],
  "A young copying cycle": ["Junk"],
  "Compaction and a page fault": ["Junk"],
})) {
  test(`the example "${title}" ends as its guide says`, async ({ playground, page }) => {
    await playground.openExample(title);
    await expect(page.locator(".lesson h2")).toHaveText(title);
    await playground.press("Finish");
    await expect(playground.narration).toContainText("The cycle is over");
    expect(await playground.labels("freed")).toEqual(freed);
    await expect(page.locator(".problem-message")).toHaveCount(0);
  });
}

test.describe("with motion", () => {
  test.use({ contextOptions: { reducedMotion: "no-preference" } });

  test("a cycle's button plays it to its end", async ({ playground, page }) => {
    await page.getByRole("combobox", { name: "Speed" }).selectOption("4");
    await playground.button("Full").click();
    await expect(page.locator("hg-logcat .last")).toContainText("GC freed", { timeout: 90_000 });
    await expect(playground.button("Play")).toBeVisible();
    expect(await playground.labels("freed")).toEqual(["Ping", "Pong"]);
  });
});
