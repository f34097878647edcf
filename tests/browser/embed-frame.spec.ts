/** The iframe page, Live with and without threads, and the Share dialog's snippets. */

import { expect } from "@playwright/test";
import { button, expectAccessible, glass, LIST, stateOf, test } from "./embed-fixtures";
import { CORS, ISOLATION } from "./package-fixtures";

const SELF_ISOLATED = { "Document-Isolation-Policy": "isolate-and-require-corp" };
const plain = (source) => `source=${encodeURIComponent(source)}`;

test("a frame that isolates itself has real threads inside a plain page", async ({
  page,
  lesson,
  host,
}) => {
  const site = await host(SELF_ISOLATED, "localhost");
  const address = `${site.origin}/site/embed.html#v=1&views=live&collector=cc&${plain("")}`;
  await lesson(`<iframe title="Heap" src="${address}" width="1100" height="700"></iframe>`, {
    bare: true,
  });
  expect(await page.evaluate(() => crossOriginIsolated)).toBe(false);
  const frame = page.frameLocator("iframe");
  await expect(button(frame, "Start Live")).toBeVisible();
  expect(site.sent.filter(({ path }) => /threaded/.test(path))).toEqual([]);
  await button(frame, "Start Live").click();
  await expect(frame.locator("hg-logcat .last")).toContainText("concurrent copying");
  await button(frame, "Stop and check").click();
  await expect(frame.locator(".live-outcome")).toContainText("reachable objects are intact");
  await expectAccessible(page);
});

test("Live's workers end with the element", async ({ page, lesson }) => {
  await lesson(`<heap-glass views="live" autoplay></heap-glass>`, { headers: ISOLATION });
  await expect(page.locator(".live-count")).toBeVisible();
  expect(page.workers().length).toBeGreaterThan(4);
  await page.locator("heap-glass").evaluate((it) => it.remove());
  await expect.poll(() => page.workers().length).toBe(0);
});

test("without threads, Live says why and links to a tab that has them", async ({
  page,
  lesson,
  host,
}) => {
  const site = await host(ISOLATION);
  await lesson(
    `<heap-glass views="live" collector="cc" playground="${site.origin}/site/"></heap-glass>`,
  );
  const element = await glass(page);
  await expect(element.locator(".unavailable")).toContainText("cross-origin isolated");
  const follow = async (within) => {
    const [tab] = await Promise.all([
      page.context().waitForEvent("page"),
      within.getByRole("link", { name: "Open Live in a tab of its own" }).click(),
    ]);
    await expect(tab.locator(".live-count")).toBeVisible();
    await expect(tab.locator("live-settings")).toContainText("This is cc");
    await tab.close();
  };
  await follow(element);

  // So does the playground's own, which has none inside another site's frame.
  const address = await element.locator(".unavailable a").getAttribute("href");
  await lesson(`<iframe src="${address}" width="1200" height="700"></iframe>`, { bare: true });
  await follow(page.frameLocator("iframe"));
});

test("the fragment sets the frame up, and a share link's will do", async ({ page, cdn }) => {
  const open = (fragment) => page.goto(`${cdn.origin}/site/embed.html#${fragment}`);
  // A link as the first version of the playground made it.
  await open(
    "v=1&step=2&code=eJxLzs_JSU0uyS9SSE7mykstV3g-ZZOCExeQ1MtJTStRsAVyUoryC4BUerJCWmlODhcA-44SUg",
  );
  expect((await stateOf(await glass(page))).objects.甲.refs).toEqual({ left: "B" });
  const link = await page.getByRole("link").getAttribute("href");
  expect(link).toMatch(`${cdn.origin}/site/#v=1&lang=en&step=2&code=`);

  await open(
    `v=1&views=source+cards&lang=zh-CN&theme=dark&readonly&step=end&src=/x&source=class%20P%20+16%0Anew%20A%20:%20P`,
  );
  await expect(page.locator(".listing")).toContainText("class P +16");
  expect((await stateOf(await glass(page))).objects.A.size).toBe(24);
  await expect(button(page, "播放")).toBeVisible();
  await expect(button(page, "编辑")).toHaveCount(0);
  await expect(page.locator("hg-memory")).toHaveCSS("color-scheme", "dark");
  await expectAccessible(page);

  for (const [fragment, message] of [
    ["", /holds none/],
    ["v=1&code=eJxLzs", /damaged/],
    [`v=2&${plain(LIST)}`, /later version/],
    [`v=1&views=<img>&${plain(LIST)}`, /cannot be “<img>”/],
  ] as const) {
    await open(fragment);
    await expect(page.getByRole("alert")).toHaveText(message);
  }
});

test("both snippets of the Share dialog show the same moment in another page", async ({
  page,
  lesson,
  host,
}) => {
  const site = await host(CORS, "localhost");
  const source = `# </pre></heap-glass><script>boom()</script> &amp; "{{ x }}"\n\n\nrepeat 1 {\n  new A B\n}\nA.left = B\ngc full\n`;
  await page.goto(`${site.origin}/site/`);
  await page.locator(".cm-content").fill(source);
  await expect(page.locator("hg-graph .node")).toHaveCount(2);
  await button(page, "Step back").click();
  const step = await page.locator("hg-timeline .count").innerText();
  await button(page, "Share").click();
  const element = await page.getByLabel("As an element").inputValue();
  const iframe = await page.getByLabel("As an iframe").inputValue();
  await expectAccessible(page);
  // Markdown would end the block of HTML there.
  expect(element).not.toMatch(/\n\s*\n/);

  await lesson(`<div style="width: 720px">${iframe}${element}</div>`, { bare: true });
  const frame = page.frameLocator("iframe");
  await expect(frame.locator(".count")).toHaveText(step);
  for (const width of [360, 560, 720]) {
    await page.locator("iframe").evaluate((it, width) => it.setAttribute("width", width), width);
    await frame.locator("heap-glass").evaluate((it) => it.ready);
    expect(await frame.locator("html").evaluate((it) => it.scrollHeight <= innerHeight)).toBe(true);
  }
  await expect((await glass(page)).locator(".count")).toHaveText(step);
  await page.locator("heap-glass").evaluate((it) => it.setAttribute("views", "source"));
  await expect(page.locator(".listing div")).toHaveText(source.trimEnd().split("\n"));
});
