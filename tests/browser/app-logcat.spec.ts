import { readFile } from "node:fs/promises";
import AxeBuilder from "@axe-core/playwright";
import { test as base, expect, type Page } from "@playwright/test";

const cycle = (used: number) =>
  `Background young concurrent copying GC freed 611(125KB) AllocSpace objects, 0(0B) LOS objects, 46% free, ${used}MB/512MB, paused 1.096ms total 205.117ms`;

const test = base.extend({
  viewport: { width: 1366, height: 768 },
  page: async ({ page, context }, use) => {
    const complaints = [];
    page.on("console", (message) => complaints.push(message.text()));
    page.on("pageerror", (error) => complaints.push(error.message));
    context.on("request", (request) => {
      const isLocal = new URL(new URL(request.url()).origin).hostname === "127.0.0.1";
      if (!isLocal || request.method() !== "GET") complaints.push(request.url());
    });
    await page.goto("./app.html");
    await expect(page.getByRole("textbox")).toBeVisible();
    await use(page);
    expect(complaints).toEqual([]);
  },
});

const press = (page: Page, name: string) => page.getByRole("button", { name, exact: true }).click();
const findings = (page: Page) => page.locator(".log-finding h3");
const openFile = (page: Page, name: string, buffer: Buffer) =>
  page.locator("logcat-tab input[type=file]").setInputFiles({ name, mimeType: "", buffer });

function paste(page: Page, text: string) {
  return page.evaluate((text) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", text);
    document.body.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true }));
  }, text);
}

test("the sample has findings for each process, and its unreadable line", async ({ page }) => {
  await press(page, "Try a sample");
  await expect(findings(page)).toHaveText([
    "Out of memory",
    "The heap keeps growing",
    "Stalls longer than a frame",
  ]);
  await expect(page.getByRole("img", { name: /In use: at most 252 MB/ })).toBeVisible();
  await expect(page.getByRole("img", { name: /paused: at most 21.48 ms/ })).toBeVisible();
  await expect(page.locator(".log-limits")).toContainText("only slow or explicit cycles");
  await page.locator("[data-kind=oom] button").click();
  await expect(page.locator(".log-row")).toHaveText([/Throwing OutOf/, /java.lang.OutOf/]);

  await page.getByRole("combobox", { name: "Process" }).selectOption({ index: 1 });
  await expect(findings(page)).toHaveText(["Large objects are churning"]);
  await press(page, "1 unreadable");
  await expect(page.locator(".log-row")).toHaveText([/freed 31MB AllocSpace by\s*$/]);
});

test("a chart zooms, and a click on it opens the line there", async ({ page }) => {
  await press(page, "Try a sample");
  const { x, y, width } = await page.locator(".u-over").first().boundingBox();
  const opened = page.locator(".log-row[aria-expanded=true]");
  await page.mouse.move(x + width / 2, y + 40);
  await page.mouse.down();
  await page.mouse.move(x + width * 0.7, y + 40, { steps: 3 });
  await page.mouse.up();
  // The lower chart has zoomed too, or its left edge would be the first line.
  await page
    .locator(".u-over")
    .last()
    .click({ position: { x: 3, y: 40 } });
  await expect(opened).toContainText("10:21:2");
  await expect(opened).toBeFocused();
});

test("one pasted line is explained, and its link runs that cycle", async ({ page, context }) => {
  await paste(page, `I/ample.app(7): ${cycle(27)}`);
  await expect(page.locator(".log-fields dt")).toHaveCount(8);
  await expect(page.locator(".log-fields")).toContainText("27 MB is still in use");
  await page.getByRole("link", { name: /sticky cycle of gencc/ }).click();
  await expect.poll(() => context.pages().length).toBe(2);
  const playground = context.pages()[1];
  await expect(playground.locator("select.collectors")).toHaveValue("gencc");
  await expect(playground.locator(".cm-content")).toContainText("gc sticky");
  await expect(playground.locator('hg-graph .node[data-label="Junk"]:not(.freed)')).toBeVisible();
});

test("text stays text, in the page and in the CSV", async ({ page }) => {
  await page.getByRole("textbox").fill(`=1+1 I/<img>(7): java.lang.OutOfMemoryError: <b>x</b>`);
  await press(page, "Explain");
  await expect(page.locator(".log-fields dt").last()).toHaveText("<b>x</b>");
  await expect(page.locator("logcat-tab :is(img, code b)")).toHaveCount(0);
  const [download] = await Promise.all([page.waitForEvent("download"), press(page, "Export CSV")]);
  const [header, row] = (await readFile(await download.path(), "utf8")).split("\n");
  expect(header).toMatch(/^\ufeffline,time,/);
  expect(row).toContain(`,"'=1+1 I/<img>(7)`);
});

test("files in any encoding are read, and a refusal keeps the open log", async ({ page }) => {
  const gbk = Buffer.from([0xc6, 0xf4, 0xb6, 0xaf]);
  await openFile(page, "gbk.log", Buffer.concat([gbk, Buffer.from(` ${cycle(1)}`)]));
  await expect(page.locator(".log-row")).toContainText("启动 Background");
  await openFile(page, "wide.log", Buffer.from(`\ufeff应用 ${cycle(2)}\r\n`, "utf16le"));
  await expect(page.locator(".log-row")).toContainText("应用 Background");

  const dataTransfer = await page.evaluateHandle(() => {
    const transfer = new DataTransfer();
    transfer.items.add(new File(["PK\x03\x04"], "bugreport.zip"));
    return transfer;
  });
  await page.dispatchEvent("body", "drop", { dataTransfer });
  await expect(page.locator(".log-problem")).toContainText("bugreport.zip is a compressed archive");
  await page.locator(".log-row").click();
  await page.locator(".log-row").click();
  await expect(page.locator(".log-fields")).toContainText("2 MB is still in use");

  await paste(page, "nothing of interest");
  await expect(page.locator(".log-problem")).toContainText("has no GC line");
  await expect(page.locator(".log-row")).toContainText("应用 Background");
});

test("of 100,000 lines, one page is drawn and the last can be reached", async ({ page }) => {
  const lines = Array.from({ length: 100_000 }, (_, index) => {
    const time = new Date(index * 900).toISOString().slice(5, 23).replace("T", " ");
    return `${time} 7 9 I ample.app: ${cycle(20 + Math.floor(index / 500))}\n`;
  });
  await openFile(page, "long.log", Buffer.from(lines.join("")));
  await expect(findings(page)).toHaveText(["The heap keeps growing"]);
  await expect(page.locator(".log-row")).toHaveCount(50);
  await press(page, "Last page");
  await page.locator(".log-row", { hasText: /^\s*100000/ }).click();
  await expect(page.locator(".log-fields")).toContainText("219 MB is still in use");
});

test("the two pages share their language, and a tab keeps its log", async ({ page }) => {
  await press(page, "Try a sample");
  await press(page, "中文");
  await page.getByRole("link", { name: "堆转储" }).click();
  await expect(page.locator("logcat-tab")).toBeHidden();
  await page.goBack();
  await expect(findings(page).nth(1)).toHaveText("堆在持续增长");
  await page.locator("header .page-link").first().click();
  await page.getByRole("link", { name: "你的应用" }).click();
  await expect(page.getByRole("button", { name: "试试示例" })).toBeVisible();
});

for (const [colorScheme, width] of [
  ["light", 1366],
  ["dark", 390],
] as const) {
  test(`it passes axe and fits: ${colorScheme}, ${width} px`, async ({ page }) => {
    await page.emulateMedia({ colorScheme });
    await page.setViewportSize({ width, height: 768 });
    const check = async () => {
      const { violations } = await new AxeBuilder({ page }).analyze();
      expect(
        violations.flatMap(({ id, nodes }) => nodes.map((it) => `${id} ${it.target}`)),
      ).toEqual([]);
      expect(await page.locator("html").evaluate((it) => it.scrollWidth - it.clientWidth)).toBe(0);
    };
    await check();
    await press(page, "Try a sample");
    await page.locator(".log-row").first().press("Enter");
    await expect(page.locator(".log-fields a")).toBeVisible();
    await check();
  });
}

test("input without a GC line is refused, in sight, and the open log stays", async ({ page }) => {
  await page.setViewportSize({ width: 390, height: 700 });
  await press(page, "Try a sample");
  await page.locator(".log-row").last().scrollIntoViewIfNeeded();
  const alert = page.getByRole("alert");
  await paste(page, "hello");
  await expect(alert).toContainText("has no GC line");
  await expect(alert).toBeInViewport();
  await openFile(page, "empty.txt", Buffer.alloc(0));
  await expect(alert).toContainText("empty.txt is empty");
  await expect(findings(page)).toHaveCount(3);
});

test("marks at one time are all charted, and a click opens the one under it", async ({ page }) => {
  const at = (second, message) => `03-14 10:20:0${second}.000  100  107 I app: ${message}`;
  const wait = "WaitForGcToComplete blocked Alloc on Background for 900.5ms";
  await paste(page, [at(1, cycle(10)), at(5, cycle(11)), at(5, wait)].join("\n"));
  const chart = page.locator(".u-over").last();
  const { width, height } = await chart.boundingBox();
  const opened = page.locator(".log-row[aria-expanded=true]");
  // The axis ends 8% above the highest mark.
  await chart.click({ position: { x: width - 3, y: height * (1 - 1 / 1.08) } });
  await expect(opened).toContainText("900.5ms");
  await chart.click({ position: { x: width - 3, y: height - 2 } });
  await expect(opened).toContainText("11MB/512MB");
});
