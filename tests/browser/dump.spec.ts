import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import AxeBuilder from "@axe-core/playwright";
import { HprofWriter } from "../../www/src/app/dump/hprof-writer";
import { expect, test } from "./dump-page";

const shared =
  process.env.HEAPGLASS_SHARED ?? fileURLToPath(new URL("../../../shared", import.meta.url));

/** A root, and a chain of `length` objects from it. */
function chain(length: number, className = "app.Link", field = "next") {
  const out = new HprofWriter();
  const link = out.defineClass(className, { fields: { [field]: "object" } });
  const last = out.instance(link);
  let head = last;
  for (let made = 1; made < length; made++) head = out.instance(link, { [field]: head });
  out.root("jniGlobal", head);
  return { file: Buffer.concat(out.finish()), last: `0x${last.toString(16)}` };
}

test("cutting the sample's leak frees what it retained, under every collector", async ({
  dump,
  page,
}) => {
  await dump.press("Try a sample");
  const edges = page.locator(".dump-path .edge > span");
  await expect(edges).toHaveText(["System class", "listeners", "elementData", "[0]", "this$0"]);
  const retained = await page.locator("dump-object dd").nth(1).innerText();

  await dump.press("Cut this$0");
  await expect(dump.news).toContainText(`No longer strongly reachable: ${retained}.`);
  await expect(dump.state).toHaveText("Reachable only through a referent");
  await expect(page.locator("#dump-object-title")).toBeFocused();

  for (const collector of ["dalvik", "ms", "ss", "gss", "mc", "cc", "gencc", "cmc", "cms"]) {
    await dump.chooseCollector(collector);
    await expect(dump.state).not.toHaveText("Freed");
    await dump.press("Run a cycle");
    await expect(dump.state).toHaveText("Freed");
    const byCuts = page.getByRole("group", { name: "Freed by your cuts" });
    await expect(byCuts.locator("tr", { hasText: "widget.TextView" })).toContainText("120");
  }

  await dump.press("Reset");
  await expect(dump.state).toHaveText("Strongly reachable");
  await page.getByLabel("Clear soft references").check();
  await dump.press("Run a cycle", "Run a cycle", "Cut it off", "Run a cycle");
  await expect(dump.news).toContainText("Cycle 3, cms full, freed");
  await expect(dump.state).toHaveText("Freed");
});

test("the maps show the marks as marking ended, and the cards as they are", async ({
  dump,
  page,
}) => {
  const isDrawn = (name: string) => () =>
    page
      .getByRole("img", { name, exact: true })
      .evaluate((canvas: HTMLCanvasElement) =>
        canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data.some(Boolean),
      );
  await dump.press("Try a sample");
  await expect.poll(isDrawn("Image space: Dirty cards")).toBe(true);
  await expect.poll(isDrawn("Allocation space: Mark bits")).toBe(false);
  await page.getByLabel("Type of cycle").selectOption("partial");
  await dump.press("Run a cycle");
  await expect.poll(isDrawn("Allocation space: Mark bits")).toBe(true);
  await expect(page.locator(".dump-details")).toContainText("80 of those are in the zygote space");
});

test("a class leads to its objects, and an object to its neighbours and back", async ({
  dump,
  page,
}) => {
  await dump.press("Try a sample", "Classes");
  await dump.press("Objects");
  await expect(dump.rows.first()).toContainText("byte[]");
  await dump.rows.getByRole("button", { name: /Gallery.*Activity$/ }).click();
  await expect(dump.rows).toHaveCount(5);
  await dump.rows.first().getByRole("button").click();
  const title = page.locator("#dump-object-title");
  await page.locator("dump-object li", { hasText: "mDecor" }).getByRole("button").first().click();
  await expect(title).toHaveText("android.view.ViewGroup");
  await dump.press("Back");
  await expect(title).toHaveText("com.example.gallery.GalleryActivity");

  await page.getByRole("searchbox").fill("bitmap");
  await expect(dump.rows).toHaveCount(28);
  await page.getByLabel("Heap", { exact: true }).selectOption("zygote");
  await dump.press("Show more (10 left)");
  await expect(dump.rows).toHaveCount(60);
  await page.getByRole("searchbox").fill("no such class");
  await expect(page.getByText("Nothing is found.")).toBeVisible();
});

test("a gzipped dump opens without isolation, its names stay text, and its long path unfolds", async ({
  dump,
  page,
  context,
}) => {
  await context.route("**/app.html", async (route) => {
    const body = await (await route.fetch()).text();
    await route.fulfill({ body, contentType: "text/html" });
  });
  await page.reload();
  expect(await page.evaluate(() => crossOriginIsolated)).toBe(false);
  const markup = "<img src=x onerror=console>";
  const { file, last } = chain(300, markup, markup);
  await dump.choose(markup, gzipSync(file.subarray(0, 100)), gzipSync(file.subarray(100)));
  await page.getByRole("searchbox").fill(last);
  await expect(dump.rows).toHaveText([new RegExp(last)]);
  await dump.rows.getByRole("button").click();
  await expect(page.locator(".dump-path li")).toHaveCount(101);
  await dump.press("Show more (199 left)");
  await expect(page.locator(".dump-path li")).toHaveCount(300);
  await expect(page.locator("#dump-object-title")).toHaveText(markup);
  await expect(page.locator("dump-tab img")).toHaveCount(0);
});

test("a bad file is refused with its cause in either language, and the open dump stays", async ({
  dump,
  page,
}) => {
  await dump.press("Try a sample", "Cut this$0");
  const alert = page.getByRole("alert");
  await dump.choose("half.hprof", chain(10).file.subarray(0, 200));
  await expect(alert).toContainText("half.hprof: The dump is cut off after 200 bytes.");
  await dump.choose("log.txt", Buffer.from("I/art: Explicit GC"));
  await expect(alert).toContainText("This is text");
  await expect.poll(() => page.workers().length).toBe(1);
  await dump.press("中文");
  await expect(alert).toContainText("这是文本文件");
  await dump.press("执行一轮回收");
  await expect(dump.state).toHaveText("已回收");
});

test("a dropped file shows progress and can be cancelled, and a huge one is refused", async ({
  dump,
  page,
}) => {
  // Segments of 5 MB that say "unreachable" over and over. They share their memory.
  const drop = (segments: number) =>
    page.evaluate((segments) => {
      const head = new DataView(new ArrayBuffer(9));
      head.setUint8(0, 0x1c);
      head.setUint32(5, 5_000_000);
      const segment = new Blob([head, new Uint8Array(5_000_000).fill(0x90)]);
      const header = `JAVA PROFILE 1.0.3\0\0\0\0\x04${"\0".repeat(8)}`;
      const dataTransfer = new DataTransfer();
      dataTransfer.items.add(new File([header, ...Array(segments).fill(segment)], "big.hprof"));
      document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
    }, segments);
  await drop(420);
  await expect
    .poll(() => page.locator("progress").evaluate((bar: HTMLProgressElement) => bar.value))
    .toBeGreaterThan(0);
  await dump.button("Cancel").click();
  await expect(page.locator(".dump-notice")).toHaveCount(0);
  await expect.poll(() => page.workers().length).toBe(0);
  await drop(440);
  await expect(page.getByRole("alert")).toContainText("too large");
});

test("LeakCanary's dump shows what holds its service", async ({ dump, page }) => {
  const file = join(shared, "hprof/leak_service_binder.hprof");
  test.skip(!existsSync(file), `there is no ${file}`);
  await page.locator("dump-tab [type=file]").setInputFiles(file);
  await page.getByRole("searchbox").fill("LeakyService");
  await dump.rows.getByRole("button", { name: /0xb0fa7cb0/ }).click();
  await expect(page.locator(".dump-path .edge > span")).toHaveText(["JNI global", "service"]);
  await dump.press("Cut service", "Run a cycle");
  await expect(dump.state).toHaveText("Freed");
});

for (const [colorScheme, width, language] of [
  ["light", 1366, "EN"],
  ["dark", 390, "中文"],
] as const) {
  test(`axe finds no violation, and the page fits: ${colorScheme}, ${width} px`, async ({
    dump,
    page,
  }) => {
    await page.emulateMedia({ colorScheme });
    await page.setViewportSize({ width, height: 768 });
    const check = async () => {
      const { violations } = await new AxeBuilder({ page }).analyze();
      expect(
        violations.flatMap(({ id, nodes }) => nodes.map(({ target }) => `${id} at ${target}`)),
      ).toEqual([]);
      expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(width);
    };
    await check();
    await dump.press("Try a sample", "Classes", "Run a cycle", "Cut this$0", language);
    await dump.choose("empty.hprof");
    await expect(page.getByRole("alert")).toBeVisible();
    await check();
  });
}

test("a cycle tells what the cuts freed, and its marks outlive a change of theme", async ({
  dump,
  page,
}) => {
  await dump.press("Try a sample", "Run a cycle", "Reset");
  const retained = await page.locator("dump-object dd").nth(1).innerText();
  await dump.press("Cut this$0", "Run a cycle");
  await expect(dump.news).toContainText(`freed ${retained} because of your cuts`);
  await dump.press("Dark theme");
  const isPainted = (canvas) =>
    canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data.some(Boolean);
  const marks = page.getByRole("img", { name: "Allocation space: Mark bits" });
  expect(await marks.evaluate(isPainted)).toBe(true);
});

test("the last of several quick choices of collector counts", async ({ dump, page }) => {
  await dump.press("Try a sample");
  await page.locator("select.collector").evaluate((menu) => {
    for (const name of ["ss", "mc", "cc"]) {
      menu.value = name;
      menu.dispatchEvent(new Event("change"));
    }
  });
  await expect(dump.news).toContainText("Loaded anew for cc.");
});

test("a search says what the heap filter hides, and a long list grows in bounded steps", async ({
  dump,
  page,
}) => {
  await dump.press("Try a sample");
  await page.getByRole("combobox", { name: "Heap" }).selectOption("zygote");
  await page.getByRole("searchbox").fill("TextView");
  await expect(page.locator(".dump-hidden")).toContainText("“Zygote heap” hides");
  await dump.press("Search all heaps");
  await expect(dump.rows.first()).toContainText("TextView");

  await dump.choose("long.hprof", chain(5000).file);
  await expect(page.locator(".dump-facts")).toContainText("long.hprof");
  await page.getByRole("searchbox").fill("Link");
  for (const rows of [50, 200, 700, 1200]) {
    await expect(dump.rows).toHaveCount(rows);
    await page.locator("dump-lists .more").click();
  }
});

test("a file that has changed on disk is named so, until the next action", async ({
  dump,
  page,
}, info) => {
  const path = info.outputPath("changing.hprof");
  writeFileSync(path, chain(10).file);
  await page.locator("dump-tab [type=file]").setInputFiles(path);
  await dump.settled();
  writeFileSync(path, chain(20).file);
  await dump.press("Reset");
  await expect(page.getByRole("alert")).toContainText("changed, moved or deleted");
  await dump.press("Run a cycle");
  await expect(page.getByRole("alert")).toHaveCount(0);
});
