/** `<heap-glass>` as a guest: what it costs its page, and what it must leave alone. */

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "@playwright/test";
import {
  button,
  expectAccessible,
  fetched,
  glass,
  heard,
  LIST,
  STEP_VIEWS,
  stateOf,
  test,
  total,
} from "./embed-fixtures";
import { root } from "./package-fixtures";

const FAR = `<div style="height: 4000px"></div>`;
const ENDLESS = "new A\nrepeat 1000000000 {\nnew B\nA.left = B\n}";

const scenario = (name) => readFileSync(join(root, `tests/scenarios/${name}.heap`), "utf8");

test("starts, and plays, only once it is scrolled to", async ({ page, lesson, cdn }) => {
  await lesson(
    `${FAR}<heap-glass autoplay>${LIST}</heap-glass>${FAR}<heap-glass autoplay>${LIST}</heap-glass>`,
  );
  await page.evaluate(async (url) => {
    const heap = await (await import(url)).createHeap();
    await heap.run("new A");
    heap.dispose();
  }, `${cdn.origin}/pkg/heapglass.js`);
  // Neither the waiting elements nor `createHeap` has fetched a view.
  const scripts = fetched(cdn, /(?<!worker-.*)\.js$/);
  expect(total({ sent: scripts })).toBeLessThan(10_000);
  await expect(page.locator("hg-embed")).toHaveCount(0);

  const last = await glass(page, 1);
  await page.locator("heap-glass").first().scrollIntoViewIfNeeded();
  await expect.poll(async () => (await heard(page, "heap-step")).length).toBeGreaterThan(1);
  expect((await stateOf(last)).objects).toEqual({});
});

test("keeps its place when moved, and its worker ends with the last one", async ({
  page,
  lesson,
}) => {
  await lesson(`<heap-glass step="2">${LIST}</heap-glass><heap-glass>${LIST}</heap-glass>`);
  const element = await glass(page);
  await glass(page, 1);
  await button(element, "Add object").click();
  const before = await stateOf(element);
  expect(Object.keys(before.objects)).toContain("E");
  const [worker] = page.workers();
  const handle = await element.elementHandle();

  await handle.evaluate((it) => it.nextElementSibling.remove() ?? it.parentNode.prepend(it));
  expect(await stateOf(handle)).toEqual(before);
  expect(page.workers()).toEqual([worker]);

  await handle.evaluate((it) => it.remove());
  await expect.poll(() => page.workers().length).toBe(0);
  await expect(stateOf(handle)).rejects.toThrow("is not on a page");
  await handle.evaluate((it) => document.body.append(it));
  expect(await stateOf(handle)).toEqual(before);
  await handle.evaluate((it) => it.finish());
  expect((await stateOf(handle)).cycles).toHaveLength(1);
  expect(await heard(page, "heap-error")).toEqual([]);
});

test("stopping or removing an endless run frees the worker for the others", async ({
  page,
  lesson,
}) => {
  await lesson(
    `<heap-glass step="end">new A</heap-glass><heap-glass step="2">${LIST}</heap-glass>`,
  );
  const [slow, other] = [await glass(page), await glass(page, 1)];
  const before = await stateOf(other);
  await slow.evaluate((it, text) => it.replaceChildren(text), ENDLESS);
  await expect(button(slow, "Stop")).toBeVisible();
  const waiting = stateOf(other);
  await button(slow, "Stop").click();
  expect(await waiting).toEqual(before);

  await button(slow, "Run again").click();
  await expect(button(slow, "Stop")).toBeVisible();
  await slow.evaluate((it) => it.remove());
  expect(await stateOf(await glass(page))).toEqual(before);
  expect(await heard(page, "heap-error")).toEqual([]);
});

test("a second copy of the module, and a strict policy, do no harm", async ({
  page,
  lesson,
  host,
  cdn,
}) => {
  const other = await host({ "Access-Control-Allow-Origin": "*" });
  const origins = `${cdn.origin} ${other.origin}`;
  const policy = `default-src 'none'; img-src data:; script-src ${origins} 'wasm-unsafe-eval';
    worker-src blob: ${origins}; connect-src ${origins}; style-src-attr 'unsafe-inline'`;
  await lesson(`<heap-glass step="end">${LIST}</heap-glass>`, {
    head: `<script type="module" src="${other.origin}/pkg/heapglass.js"></script>`,
    headers: { "Content-Security-Policy": policy.replace(/\s+/g, " ") },
  });
  expect((await stateOf(await glass(page))).cycles).toHaveLength(1);
  expect(fetched(other, /heapglass\.js/)).toHaveLength(1);
  expect(page.workers()).toHaveLength(1);
});

for (const width of [390, 900]) {
  test(`no step changes its size at ${width} px`, async ({ page, lesson }) => {
    await page.setViewportSize({ width, height: 800 });
    const names = ["zygote", "evacuation", "references"];
    const lang = width < 500 ? "zh-CN" : "en";
    await lesson(
      names
        .map((name) => `<heap-glass views="${STEP_VIEWS}">${scenario(name)}</heap-glass>`)
        .join(""),
      { lang },
    );
    for (const [index, name] of names.entries()) {
      const element = await glass(page, index);
      const heights = await element.evaluate(async (it) => {
        const stage = it.shadowRoot.firstElementChild.shadowRoot;
        const { max } = stage.querySelector("hg-timeline").shadowRoot.querySelector("input");
        const found = new Set();
        for (let step = 0; step <= max; step++) {
          const panes = [...stage.querySelectorAll(".pane")];
          found.add(panes.map((pane) => `${pane.classList[1]} ${pane.offsetHeight}`).join());
          await it.step();
        }
        return [...found];
      });
      expect(heights, name).toHaveLength(1);
    }
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(width);
  });
}

test("takes nothing of the page's styles but its five variables", async ({ page, lesson }) => {
  await lesson(`<heap-glass step="14" views="${STEP_VIEWS}">${LIST}</heap-glass>`);
  const element = await glass(page);
  const looks = () =>
    element.locator("hg-embed *").evaluateAll((all) =>
      all.map((it) => {
        const { color, font, fill, letterSpacing, textAlign, textTransform, direction, width } =
          getComputedStyle(it);
        return [
          color,
          font,
          fill,
          letterSpacing,
          textAlign,
          textTransform,
          direction,
          width,
        ].join();
      }),
    );
  await page.emulateMedia({ reducedMotion: "reduce" });
  const before = await looks();
  expect(before.length).toBeGreaterThan(200);
  await page.addStyleTag({
    content: `* { color: red !important; font: italic 30px / 3 serif; letter-spacing: 3px;
      text-align: center; text-transform: uppercase; direction: rtl; fill: red; white-space: pre;
      --hg-ink: red; --hue: red }`,
  });
  expect(await looks()).toEqual(before);

  await page.addStyleTag({
    content: `:root { --heap-glass-accent: rgb(255, 200, 0); --heap-glass-background: rgb(255, 250, 240);
      --heap-glass-text: rgb(60, 30, 0); --heap-glass-font: cursive; --heap-glass-radius: 2px }`,
  });
  await expect(button(element, "Play")).toHaveCSS("background-color", "rgb(255, 200, 0)");
  await expect(button(element, "Play")).toHaveCSS("color", /^oklch\(0 /);
  await expect(element.locator(".frame")).toHaveCSS("background-color", "rgb(255, 250, 240)");
  await expect(element.locator(".frame")).toHaveCSS("border-radius", "2px");
  await expect(element.locator("hg-narration p")).toHaveCSS("color", "rgb(60, 30, 0)");
  await expect(element.locator("hg-narration p")).toHaveCSS("font-family", "cursive");
});

test("is light or dark by `theme`, or else as its page is, and accessible in both", async ({
  page,
  lesson,
}) => {
  await page.emulateMedia({ colorScheme: "dark", reducedMotion: "reduce" });
  const all = (more) =>
    `<heap-glass step="14" views="${STEP_VIEWS} live" ${more}>${LIST}</heap-glass>`;
  await lesson(`${all("")}${all(`theme="auto" lang="zh-CN"`)}
    <div style="color-scheme: dark"><heap-glass>new A</heap-glass><heap-glass theme="light">new A</heap-glass></div>`);
  const [light, dark] = ["rgb(255, 255, 255)", "rgb(24, 28, 36)"];
  for (const [index, colour] of [light, dark, dark, light].entries()) {
    await expect((await glass(page, index)).locator(".frame")).toHaveCSS(
      "background-color",
      colour,
    );
  }
  await expectAccessible(page);
});

test("keeps the keys that it uses from a slide show's shortcuts", async ({ page, lesson }) => {
  await lesson(`<heap-glass>${LIST}</heap-glass>`);
  const element = await glass(page);
  await page.evaluate(() =>
    addEventListener("keydown", ({ key }) => heard.push({ type: "key", key })),
  );
  for (const key of ["ArrowRight", "Space", "n"]) await button(element, "Step forward").press(key);
  await button(element, "Edit").click();
  await element.locator(".cm-content").press("s");
  expect((await heard(page, "key")).map(({ key }) => key)).toEqual(["n"]);
});

test("Tab reaches an element that has not started", async ({ page, lesson }) => {
  await lesson(`<button>Before</button><div style="height: 5000px"></div>
    <heap-glass>${LIST}</heap-glass><button>After</button>`);
  await page.waitForFunction(() => customElements.get("heap-glass"));
  await button(page, "Before").press("Tab");
  const element = await glass(page);
  await page.keyboard.press("Tab");
  await expect(button(element, "Zoom out of the graph")).toBeFocused();
});

test("an old browser gets a message in place of the element", async ({ page, lesson }) => {
  await page.addInitScript(() => Object.assign(CSS, { supports: () => false }));
  await lesson(`<heap-glass>${LIST}</heap-glass>`);
  await expect(page.locator("heap-glass")).toContainText("too old for Heapglass");
});
