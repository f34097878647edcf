import AxeBuilder from "@axe-core/playwright";
import { expect, test } from "./playground-page";

test("Finish and Play stop at a phase", async ({ playground, page }) => {
  const current = page.locator("hg-phases [aria-current] .title");
  await playground.press("Full", "Breakpoints");
  await page.getByRole("checkbox", { name: "Age cards" }).check();
  await page.getByRole("checkbox", { name: "Mark roots", exact: true }).check();
  const { violations } = await new AxeBuilder({ page }).include(".transport").analyze();
  expect(violations).toEqual([]);
  await page.keyboard.press("Escape");
  await playground.press("Finish");
  await expect(current).toHaveText("Age cards");
  await page.getByRole("combobox", { name: "Speed" }).selectOption("4");
  await playground.button("Play").click();
  await expect(current).toHaveText("Mark roots");
  await expect(page.locator("hg-breakpoints")).toContainText("Stopped at a breakpoint");
  await expect(playground.button("Play")).toBeVisible();
  await playground.press("Finish");
  await expect(playground.narration).toContainText("The cycle is over");
});

test("Finish stops at each step about an object", async ({ playground }) => {
  await playground.press("Full");
  await playground.node("Item").press("b");
  await expect(playground.node("Item")).toHaveAccessibleName(/breakpoint/);
  for (const colour of ["grey", "black"]) {
    await playground.press("Finish");
    await expect(playground.node("Item", `touched.${colour}`)).toBeVisible();
  }
  await playground.node("Item").press("b");
  await playground.press("Finish");
  const { step, steps } = await playground.position();
  expect(step).toBe(steps);
});

test("each thread has a lane, whose bars lead to its steps", async ({ playground, page }) => {
  await playground.write(
    "flags -XX:ConcGCThreads=1\nnew Head\nthread worker\nrepeat 12 {\nnew N L\nN.left = L\nN.next = Head.next\nHead.next = N\n}\ngc full\n",
  );
  const names = ["main", "worker", "GCDaemon", "Marker 1"];
  await expect(page.locator("hg-timeline .names div")).toHaveText(names);
  const bar = await page.locator('[data-thread="worker"] .program').first().boundingBox();
  await page.mouse.click(bar.x + bar.width / 2, bar.y + bar.height / 2);
  await expect(page.locator("hg-narration .actor")).toHaveText("worker");
  const pause = await page.locator("hg-timeline .track .pause").boundingBox();
  await page.mouse.click(pause.x + pause.width / 2, pause.y + 4);
  await expect(page.locator("hg-narration")).toContainText("app paused");
});

test("no phase's name is clipped", async ({ playground, page }) => {
  await playground.press("Full", "Finish");
  for (const collector of ["cms", "cc", "cmc"]) {
    await playground.chooseCollector(collector);
    const names = page.locator("hg-phases :is(code, ol)");
    expect(await names.count()).toBeGreaterThan(5);
    const clipped = (all) => all.filter((it) => it.scrollWidth > it.clientWidth).length;
    expect(await names.evaluateAll(clipped)).toBe(0);
  }
});

test("a long account is shown whole, with its code as code", async ({ playground, page }) => {
  const sentence = "The store `A.left = C` hid a white object behind a black one. ";
  await playground.press("Full");
  await page.locator("hg-narration").evaluate(
    (view, en) => {
      view.frame = { ...view.frame, narration: { en, zh: "" } };
    },
    `${sentence.repeat(5)}<b>`,
  );
  await expect(playground.narration.locator("code")).toHaveText(Array(5).fill("A.left = C"));
  await expect(playground.narration).toContainText("<b>");
  expect(await playground.narration.evaluate((it) => it.scrollHeight - it.clientHeight)).toBe(0);
  await expect(page.locator("hg-threads")).toBeInViewport({ ratio: 1 });
});
