/** The course as it is read: under a sub-path, on a host that sends no headers. */

import { expect } from "@playwright/test";
import { LANGUAGES, LESSONS, PAGES, readPage } from "./course-pages";
import { button, expectAccessible, glass, node, test } from "./embed-fixtures";
import { runNatively } from "./package-fixtures";

test.use({ contextOptions: { reducedMotion: "reduce" } });

const address = ({ origin }, language, name) => `${origin}/site/course/${language}/${name}.html`;

/** The labels that a scenario's last such `expect` line gives this fate. */
function pinned(program, fate) {
  const lines = [...program.matchAll(new RegExp(`^expect ${fate} (.+)`, "gm"))];
  return lines.at(-1)?.[1].split(" ").sort();
}

async function expectGoodPredictions(page, { scenarios }) {
  expect(scenarios[0].attributes).toHaveProperty("predict");
  for (const [index, { attributes, program }] of scenarios.entries()) {
    const element = await glass(page, index);
    if (!attributes.predict) continue;
    await element.locator(".check").dispatchEvent("click");
    await element.locator(".verdict p").waitFor();
    // With nothing picked, the answer is what was missed. Only what is live at the opening
    // step is offered, so this also pins `step`.
    const answer = await element.locator(".chip.missed").allInnerTexts();
    expect(answer.sort(), program).toEqual(pinned(program, attributes.predict));
    expect(answer.length, program).toBeLessThan(await element.locator(".chip").count());
  }
}

for (const language of LANGUAGES) {
  test(`${language}: page by page on a phone, each prediction and link is good`, async ({
    page,
    host,
  }) => {
    test.slow();
    const site = await host();
    await page.setViewportSize({ width: 390, height: 800 });
    await page.goto(`${site.origin}/site/course/`);
    await page.locator(`[lang="${language}"] > a`).click();
    await expect(page.locator(".lessons li")).toHaveCount(PAGES.length);
    await page.locator(".start").click();

    const links = new Set<string>();
    for (const name of PAGES) {
      await page.waitForURL(address(site, language, name));
      await expect(page.locator("html")).toHaveAttribute("lang", language);
      if (LESSONS.includes(name)) await expectGoodPredictions(page, readPage(language, name));
      const overflow = await page.evaluate(() => document.documentElement.scrollWidth - innerWidth);
      expect(overflow, name).toBe(0);
      // CommonMark leaves the stars in if Chinese punctuation touches them from inside.
      await expect(page.locator("main"), name).not.toContainText("**");
      const found = await page.locator("a[href]").evaluateAll((all) => all.map((a) => a.href));
      for (const link of found) links.add(link.replace(/#.*/, ""));
      await page.locator("[rel=next]").dispatchEvent("click");
    }
    await expect(page).toHaveURL(address(site, language, "index"));
    for (const link of links) expect((await page.request.get(link)).status(), link).toBe(200);
  });
}

test("a lesson by real clicks, from the playground and back", async ({ page, host }) => {
  const site = await host();
  await page.goto(`${site.origin}/site/`);
  await page.getByRole("link", { name: "Course" }).click();
  await expectAccessible(page);
  await page.getByRole("link", { name: /Sticky cycles/ }).click();

  const element = await glass(page);
  const explanation = page.getByText("floating garbage", { exact: true });
  await node(element, "Temp").click();
  await node(element, "Stale").click();
  await expect(explanation).toBeHidden();
  await expectAccessible(page);
  await button(element, "Check").click();
  await expect(element.locator(".verdict li")).toHaveText([/Stale is not freed/, /Scrap is freed/]);
  await expect(explanation).toBeVisible();
  await expect(page.locator("details[open]")).toHaveCount(1);

  await button(element, "Try again").click();
  await node(element, "Temp").click();
  await node(element, "Scrap").click();
  await button(element, "Check").click();
  await expect(element.locator(".verdict")).toContainText("Correct.");

  await page.getByRole("link", { name: "中文" }).click();
  await expect(page.getByRole("heading", { level: 1 })).toHaveText("Sticky GC 与卡表老化");
  await page.emulateMedia({ colorScheme: "dark" });
  await page.setViewportSize({ width: 390, height: 800 });
  await expect(button(await glass(page), "检查")).toBeVisible();
  await expectAccessible(page);

  await page.getByRole("link", { name: "Playground", exact: true }).click();
  await expect(page.locator("playground-app hg-graph .canvas")).toBeVisible();
});

test("a reader can run all the misconceptions, and go back to the first", async ({
  page,
  host,
}) => {
  test.slow();
  await page.goto(address(await host(), "zh-CN", "misconceptions"));
  const { scenarios } = readPage("zh-CN", "misconceptions");
  const outcomeOf = (index) =>
    page
      .locator("heap-glass")
      .nth(index)
      .evaluate(async (it) => {
        await it.ready;
        await it.finish();
        return it.state();
      });
  // Together their heaps would take more address space than a worker has.
  for (const index of [...scenarios.keys(), 0]) {
    expect(await outcomeOf(index)).toEqual(runNatively(scenarios[index].source));
  }
});

test("a misconception's scenario unfolds and runs, in the playground's theme", async ({
  page,
  host,
}) => {
  const site = await host();
  await page.goto(`${site.origin}/site/`);
  await expect(page.locator("hg-graph .canvas")).toBeVisible();
  await button(page, "Dark theme").click();
  await expect
    .poll(() => page.evaluate(() => localStorage["heapglass.playground"]))
    .toMatch(/dark/);

  await page.goto(address(site, "en", "misconceptions"));
  await expect(page.locator("html")).toHaveCSS("color-scheme", "dark");
  await page.getByText("Run it").first().click();
  const element = page.locator("heap-glass").first();
  await button(element, "Finish").click();
  await expect(element.locator("hg-narration")).toContainText("holds");
  await expectAccessible(page);
});

test("a lesson's reasons name the cards, Check moves nothing, and a suggested edit is no error", async ({
  page,
  host,
}) => {
  await page.setViewportSize({ width: 1280, height: 700 });
  await page.goto(address(await host(), "en", "04-sticky"));
  const [first, second] = [await glass(page), await glass(page, 1)];
  const layout = () =>
    second.evaluate((it) => {
      const stage = it.shadowRoot.firstElementChild;
      const tops = [...stage.shadowRoot.querySelectorAll(".pane")].map((pane) => pane.offsetTop);
      return [...tops, it.offsetHeight];
    });
  const before = await layout();
  await button(second, "Idle").click();
  await button(second, "Check").dblclick();
  await expect(second.locator(".verdict li")).toHaveText([
    /^Busy.*card/s,
    /^Idle.*card/s,
    /^Late.*card/s,
  ]);
  expect(await layout()).toEqual(before);
  await second.locator(".verdict li button").first().click();
  await expect(second.locator("hg-narration")).toContainText("scanned Busy");

  await button(first, "Check").click();
  await button(first, "Edit").click();
  await expect(first.locator(".source")).toBeInViewport({ ratio: 0.99 });
  await first
    .locator(".cm-content")
    .fill(readPage("en", "04-sticky").scenarios[0].source.replace("gc sticky", "gc partial"));
  await expect(first.locator(".warning-message")).toContainText("has changed the outcome");
  await expect(first.locator(".problem-message")).toHaveCount(0);
});

test("on a phone a lesson shows its whole scenario, and its link keeps the language", async ({
  page,
  host,
}) => {
  await page.setViewportSize({ width: 390, height: 800 });
  await page.goto(address(await host(), "zh-CN", "03-cards"));
  const element = await glass(page);
  expect(
    await element.locator(".listing").evaluate((it) => it.scrollHeight - it.clientHeight),
  ).toBe(0);
  await page.goto(await element.locator(".tools a").getAttribute("href"));
  await expect(button(page, "单步")).toBeVisible();
});
