/** What an embed downloads before it is interactive, as gzipped by the server that sends it. */

import { expect } from "@playwright/test";
import { button, fetched, glass, LIST, STEP_VIEWS, test, total } from "./embed-fixtures";
import { ISOLATION } from "./package-fixtures";

const BUDGET = 400_000;

for (const [kind, headers] of Object.entries({ plain: {}, isolated: ISOLATION })) {
  test(`ten share one worker, within the budget: ${kind} page`, async ({ page, lesson, cdn }) => {
    const one = `<heap-glass views="${STEP_VIEWS} live">${LIST}</heap-glass>`;
    await lesson(`<heap-glass predict="freed">${LIST}</heap-glass>${one.repeat(9)}`, { headers });
    await page.evaluate(() =>
      Promise.all([...document.querySelectorAll("heap-glass")].map((it) => it.finish())),
    );
    await button(page, "Check").click();
    await expect(page.locator(".verdict li")).toHaveCount(2);
    expect(page.workers()).toHaveLength(1);
    expect(new Set(cdn.sent.map(({ path }) => path)).size).toBe(cdn.sent.length);
    expect(fetched(cdn, /\.wasm$/)).toHaveLength(1);
    console.log(`    ${total(cdn)} bytes`);
    expect(total(cdn)).toBeLessThan(BUDGET);
  });
}

test("the iframe page is within the budget", async ({ page, cdn }) => {
  await page.goto(`${cdn.origin}/site/embed.html#v=1&source=${encodeURIComponent(LIST)}`);
  await button(await glass(page), "Step back").click();
  console.log(`    ${total(cdn)} bytes`);
  expect(fetched(cdn, /\.wasm$/)).toHaveLength(1);
  expect(total(cdn)).toBeLessThan(BUDGET);
});
