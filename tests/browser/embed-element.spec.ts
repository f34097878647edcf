/** `<heap-glass>` on a plain page, loaded from another origin: its scenario, attributes and API. */

import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "@playwright/test";
import {
  button,
  expectAccessible,
  glass,
  heard,
  LIST,
  node,
  stateOf,
  test,
} from "./embed-fixtures";
import { ISOLATION, root } from "./package-fixtures";

const position = (element) => element.locator(".count");

test("every scenario gives what the threaded build gives", async ({ page, lesson, cdn }) => {
  const folder = join(root, "tests/scenarios");
  const sources = readdirSync(folder)
    .filter((name) => name.endsWith(".heap"))
    .map((name) => readFileSync(join(folder, name), "utf8"));
  await lesson("", { headers: ISOLATION });
  const threaded = await page.evaluate(
    async ([url, sources]) => {
      const heap = await (await import(url)).createHeap();
      return heap.threaded && Promise.all(sources.map((source) => heap.run(source)));
    },
    [`${cdn.origin}/pkg/heapglass.js`, sources],
  );
  expect(threaded.length).toBeGreaterThan(30);

  await lesson(`<heap-glass views="narration" step="end"></heap-glass>`);
  expect(await page.evaluate(() => crossOriginIsolated)).toBe(false);
  const embedded = await page.locator("heap-glass").evaluate(async (element, sources) => {
    const states = [];
    for (const source of sources) {
      element.textContent = source;
      states.push(await element.state());
    }
    return states;
  }, sources);
  expect(embedded).toEqual(threaded);
});

test("both arrows of a cycle stay inside a graph that is sized to fit", async ({
  page,
  lesson,
}) => {
  const source = "new App View Ping Pong\nApp.left = View\nPing.next = Pong\nPong.next = Ping\n";
  await lesson(`<heap-glass views="graph" step="end">${source}drop View Ping Pong</heap-glass>`);
  const canvas = (await glass(page)).locator("svg.canvas");
  await expect(canvas.locator("[data-slot] .arrow")).toHaveCount(3);
  const overhang = await canvas.evaluate((svg) => {
    const boxes = [...svg.querySelectorAll(".arrow")].map((arrow) => arrow.getBBox());
    return Math.max(
      ...boxes.flatMap(({ y, height }) => [-y, y + height - svg.viewBox.baseVal.height]),
    );
  });
  expect(overhang).toBeLessThan(0);
});

test("steps by API, button and key, and reports each step", async ({ page, lesson }) => {
  await lesson(`<heap-glass>${LIST}</heap-glass>`);
  const element = await glass(page);
  expect((await stateOf(element)).objects).toEqual({});
  await element.evaluate((it) => Promise.all([it.step(), it.step()]));
  expect((await stateOf(element)).objects.A.refs).toEqual({ left: "B" });
  await element.evaluate((it) => it.back());
  expect((await stateOf(element)).objects.A.refs).toEqual({});

  await button(element, "Step forward").click();
  await expect(position(element)).toHaveText(/^\s*2 \//);
  await page.keyboard.press("ArrowRight");
  await expect(element.locator("hg-narration p")).toContainText("C.left");
  await element.evaluate((it) => it.finish());
  expect((await stateOf(element)).cycles[0].freed).toEqual(["C", "D"]);
  const steps = await heard(page, "heap-step");
  const last = steps[0].steps;
  expect(steps.map(({ step }) => step).slice(-5)).toEqual([2, 1, 2, 3, last]);
  expect(steps.at(-1).line).toBe(5);
});

test("takes its scenario from text, a script, a pre or a file", async ({ page, lesson }) => {
  const utf16 = Buffer.from("\ufeffnew 甲 乙\r\n甲.left = 乙\r\n", "utf16le");
  await lesson(
    `<heap-glass step="end" views="source">
        new 甲 乙   # a &lt;b&gt;
          甲.left = 乙
     </heap-glass>
     <heap-glass step="end"><script type="text/plain">new 甲 乙 # <b>\n\n甲.left = 乙</script></heap-glass>
     <heap-glass step="end"><pre><button>Copy</button><code>new 甲 乙<br>甲.left = 乙</code></pre></heap-glass>
     <heap-glass step="end" src="a.heap">ignored</heap-glass>`,
    { files: { "/a.heap": utf16 } },
  );
  for (let index = 0; index < 4; index++) {
    const { objects, error } = await stateOf(await glass(page, index));
    expect([error, objects.甲.refs]).toEqual([null, { left: "乙" }]);
  }
  const lines = await page.locator(".listing div").allTextContents();
  expect(lines).toEqual(["new 甲 乙   # a <b>", "  甲.left = 乙"]);
});

test("keeps the running line of a long text in sight", async ({ page, lesson }) => {
  await lesson(`<heap-glass views="source">${"new A\n".repeat(60)}</heap-glass>`);
  const element = await glass(page);
  await element.evaluate((it) => it.finish());
  await expect(element.locator('[data-line="60"][aria-current]')).toBeInViewport();
  await button(element, "To the start").click();
  await element.evaluate((it) => it.step());
  await expect(element.locator('[data-line="1"][aria-current]')).toBeInViewport();
});

test("follows changes of its attributes and of the page's language", async ({ page, lesson }) => {
  await lesson(`<heap-glass step="cycle">${LIST}</heap-glass>`, { lang: "zh-Hans" });
  const element = await glass(page);
  const set = (name, value) =>
    element.evaluate(
      (it, [name, value]) => {
        it.setAttribute(name, value);
        return it.ready;
      },
      [name, value],
    );
  await expect(button(element, "播放")).toBeVisible();
  await page.evaluate(() => document.documentElement.setAttribute("lang", "fr"));
  await expect(element.locator("hg-narration p")).toContainText("Dropped B, C and D");

  await element.evaluate((it) => it.step());
  await set("views", "cards logcat");
  await expect(element.locator("hg-graph")).toHaveCount(0);
  await expect(element.locator("hg-memory .legend")).toHaveText(/^\s*Objects\s*Cards\s*$/);
  await expect(position(element)).toHaveText(/^\s*5 \//);

  await set("collector", "ss");
  // As React and Vue do.
  await element.evaluate((it) => Object.assign(it, { step: "end" }).step());
  expect((await stateOf(element)).cycles[0]).toMatchObject({ collector: "ss", moved: ["A", "B"] });
  await expect(element.locator("hg-logcat pre")).toContainText("GC freed");
});

test("says in place what is wrong, and recovers", async ({ page, lesson, complaints }) => {
  const cases = [
    [`<heap-glass>new A\nnwe &lt;B&gt;</heap-glass>`, /Line 2: .*nwe <B>/s, "resolved"],
    [`<heap-glass>new A\nA.lefft = A</heap-glass>`, /Line 2: Node has no field lefft/, "resolved"],
    [`<heap-glass collector="zgc">new A</heap-glass>`, /^\s*There is no collector zgc/, "resolved"],
    [
      `<heap-glass src="gone.heap"></heap-glass>`,
      /gone\.heap: the server answered 404/,
      "rejected",
    ],
    [`<heap-glass src="/"></heap-glass>`, /is a web page, not a scenario/, "rejected"],
    [`<heap-glass readonly></heap-glass>`, /There is no scenario/, "rejected"],
    [`<heap-glass step="-1">new A</heap-glass>`, /step cannot be “-1”/, "rejected"],
    [`<heap-glass theme="blue">new A</heap-glass>`, /“blue”.*light, dark, auto/, "rejected"],
    [`<heap-glass predict="dead">new A</heap-glass>`, /“dead”.*freed, live/, "rejected"],
    [`<heap-glass playground="javascript:f()">new A</heap-glass>`, /playground cannot/, "rejected"],
    [`<heap-glass views="graph grpah">new A</heap-glass>`, /“grpah”.*graph, memory/, "rejected"],
  ] as const;
  await lesson(cases.map(([markup]) => markup).join(""));
  const all = page.locator("heap-glass");
  for (const [index, [, message, outcome]] of cases.entries()) {
    const settled = (it) =>
      it.ready.then(
        () => "resolved",
        () => "rejected",
      );
    expect(await all.nth(index).evaluate(settled)).toBe(outcome);
    await expect(all.nth(index).locator(".error")).toHaveText(message);
  }
  expect((await stateOf(all.first())).error).toMatchObject({ line: 2 });
  const errors = await heard(page, "heap-error");
  expect(errors).toHaveLength(cases.length);
  expect(errors).toContainEqual(expect.objectContaining({ line: 2, column: 3 }));
  expect(errors.filter(({ line }) => line !== null)).toHaveLength(2);
  await expectAccessible(page);

  await all.last().evaluate((it) => it.removeAttribute("views") ?? it.finish());
  await expect(node(all.last(), "A")).toBeVisible();
  expect(complaints.splice(0)).toEqual([expect.stringContaining("404")]);
});

test("says so when its engine cannot be fetched", async ({ page, lesson, complaints, cdn }) => {
  cdn.missing = /\.wasm$/;
  await lesson(`<heap-glass>${LIST}</heap-glass>`);
  await expect(glass(page)).rejects.toThrow(/Cannot load .*\.wasm/);
  await expect(page.locator("heap-glass .error")).toContainText("The engine cannot run");
  expect(await heard(page, "heap-error")).toHaveLength(1);
  complaints.length = 0;
});

test("opens the playground at the same step, with its collector", async ({ page, lesson, cdn }) => {
  await lesson(
    `<heap-glass collector="cc" step="11" playground="${cdn.origin}/site/">${LIST}</heap-glass>`,
  );
  const element = await glass(page);
  await element.evaluate((it) => it.step());
  const [tab] = await Promise.all([
    page.context().waitForEvent("page"),
    element.getByRole("link", { name: "Open in the playground" }).click(),
  ]);
  await expect(tab.locator("hg-timeline .count")).toHaveText(/^12 \//);
  await expect(tab.locator("hg-narration p")).toHaveText(
    await element.locator("hg-narration p").innerText(),
  );
  await expect(tab.locator(".cm-content")).toContainText("collector cc");
});

test("the reader edits by gesture and by text, unless it is readonly", async ({
  page,
  lesson,
  cdn,
}) => {
  await lesson(`<heap-glass step="end">new A B</heap-glass>
    <heap-glass step="end" readonly views="graph source">new A B</heap-glass>`);
  const [element, locked] = [await glass(page), await glass(page, 1)];
  await node(locked, "A").press("Delete");
  await locked.locator(".listing").click();
  await expect(locked.getByRole("button", { name: /Edit|Add object/ })).toHaveCount(0);

  await node(element, "A").press("Delete");
  await button(element, "Run a GC").click();
  await expect(button(element, "Pause")).toBeVisible();
  await element.evaluate((it) => it.finish());
  expect((await stateOf(element)).objects.A.state).toBe("freed");
  expect(cdn.sent.filter(({ path }) => /editor/.test(path))).toEqual([]);

  await button(element, "Edit").click();
  await expect(element.locator(".cm-line")).toHaveText(["new A B", "drop A", "gc full", ""]);
  await button(element, "Undo").click();
  await expect(element.locator(".cm-line")).toHaveCount(3);
  await element.locator(".cm-content").press("Control+End");
  await page.keyboard.type("new Z ");
  await expect(node(element, "Z")).toBeVisible();
  await page.keyboard.type("?");
  await expect(element.locator(".problem-message")).toBeVisible();
  expect((await stateOf(element)).error.line).toBe(3);
  await expectAccessible(page);
  // The editor's styles stay inside too.
  expect(
    await page.evaluate(() => document.styleSheets.length + document.adoptedStyleSheets.length),
  ).toBe(0);

  await button(element, "Reset").click();
  expect(Object.keys((await stateOf(element)).objects)).toEqual(["A", "B"]);
  expect((await stateOf(locked)).objects.A.state).toBe("live");
  await expect(locked.locator(".listing")).toHaveText("new A B");
});
