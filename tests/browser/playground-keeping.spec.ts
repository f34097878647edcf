import { randomBytes } from "node:crypto";
import { readFile, writeFile } from "node:fs/promises";
import { deflateSync } from "node:zlib";
import { PNG } from "pngjs";
import { centre, expect, type Playground, test } from "./playground-page";

/** Links like this one are out in the world. Never change it. */
const VERSION_1 =
  "#v=1&step=2&code=eJxLzs_JSU0uyS9SSE7mykstV3g-ZZOCExeQ1MtJTStRsAVyUoryC4BUerJCWmlODhcA-44SUg";
const OWN = "new Mine\n";

async function follow({ page }: Playground, fragment: string) {
  await page.goto("about:blank");
  await page.goto(`./${fragment}`);
}

async function downloaded(playground: Playground, item: string) {
  await playground.press("File");
  const started = playground.page.waitForEvent("download");
  await playground.button(item).click();
  const download = await started;
  return { name: download.suggestedFilename(), bytes: await readFile(await download.path()) };
}

test.describe("a share link", () => {
  test("is copied, and opens the same moment for someone else", async ({
    playground,
    page,
    context,
  }) => {
    await context.grantPermissions(["clipboard-read", "clipboard-write"]);
    await playground.press("Add object", "Full", "Next phase", "Next phase");
    const [source, position] = [await playground.source(), await playground.position()];
    await playground.press("Share");
    await expect(playground.button("Copy")).toBeFocused();
    await page.keyboard.press("Enter");
    await expect(page.getByRole("dialog")).toContainText("Copied");
    const link = await page.evaluate(() => navigator.clipboard.readText());
    await page.keyboard.press("Escape");
    await expect(playground.button("Share")).toBeFocused();

    await page.evaluate(() => sessionStorage.clear());
    await follow(playground, new URL(link).hash);
    await playground.settled();
    expect([await playground.source(), await playground.position()]).toEqual([source, position]);
  });

  test("of version 1 opens", async ({ playground, page }) => {
    await follow(playground, VERSION_1);
    await expect(playground.link("甲.left")).toHaveAttribute("data-target", "B");
    expect((await playground.position()).step).toBe(2);
    expect(await playground.source()).toBe(
      "collector cc\nnew 甲 B\n甲.left = B\ndrop B\ngc full\n",
    );
    // Only an edit makes it the user's, and the link untrue.
    expect([new URL(page.url()).hash, await playground.stored()]).toEqual([VERSION_1, []]);
    await playground.press("Add object");
    await expect.poll(() => playground.stored()).toEqual([await playground.source()]);
    expect(new URL(page.url()).hash).toBe("");
  });

  test("leaves the user's own work alone, and its edits outlive Back and Forward", async ({
    playground,
    page,
  }) => {
    await playground.write(OWN);
    // Pasted into the address bar of the open page.
    await page.goto(`./${VERSION_1}`);
    await expect(playground.node("甲")).toBeVisible();
    await playground.press("Add object");
    const edited = await playground.source();
    for (const reloads of [false, true]) {
      await page.goBack();
      if (reloads) await page.reload();
      await expect.poll(() => playground.labels()).toEqual(["Mine"]);
      await page.goForward();
      await expect(playground.node("A")).toBeVisible();
    }
    expect(await playground.stored()).toEqual([edited, OWN]);
  });

  test("holds Compare's collectors and moment, and Live's settings", async ({
    playground,
    page,
  }) => {
    const share = async () => {
      await playground.button("Share").click();
      return new URL(await page.getByRole("textbox", { name: "Link" }).inputValue()).hash;
    };
    await playground.press("Compare", "Full");
    await page.getByRole("combobox", { name: "Right collector" }).selectOption("ss");
    await playground.settled();
    await playground.press("Finish", "Step back", "Step back", "Step back");
    const counts = await page.locator("hg-timeline .count").allInnerTexts();
    await follow(playground, await share());
    await expect(page.locator("hg-timeline .count")).toHaveText(counts);
    await expect(page.getByRole("combobox", { name: "Right collector" })).toHaveValue("ss");

    await playground.button("Live").click();
    await page.getByRole("combobox", { name: "Program" }).selectOption("scrolling");
    await follow(playground, await share());
    await expect(page.getByRole("combobox", { name: "Program" })).toHaveValue("scrolling");
  });

  test("that cannot be opened says why", async ({ playground, page }) => {
    await playground.write(OWN);
    const linkTo = (bytes: Buffer) => `#v=1&code=${deflateSync(bytes).toString("base64url")}`;
    for (const [fragment, reason] of [
      [VERSION_1.slice(0, -3), "damaged"],
      [`${VERSION_1.slice(0, 30)}A${VERSION_1.slice(31)}`, "damaged"],
      [VERSION_1.replace("step=2", "step=-1"), "damaged"],
      [linkTo(Buffer.from([0xff, 0xfe])), "damaged"],
      ["#v=1", "damaged"],
      [linkTo(Buffer.alloc(2 << 20, "#")), "too large"],
      [`#v=1&code=${"A".repeat(70_000)}`, "too large"],
      ["#v=2&anything=else", "later version"],
    ]) {
      await page.goto(`./${fragment}`);
      await expect(page.getByRole("alert")).toContainText(reason);
      await playground.press("Dismiss");
    }
    await page.reload();
    await expect(page.getByRole("alert")).toContainText("later version");
    await expect(playground.node("Mine")).toBeVisible();
    expect(await playground.source()).toBe(OWN);
  });
});

test("exports both views as pictures, and the timeline as a trace", async ({ playground }) => {
  await playground.press("Full", "Finish");
  for (const view of ["Graph", "Memory"]) {
    const stem = `scenario-${view.toLowerCase()}`;
    const svg = await downloaded(playground, `${view} as SVG`);
    expect(svg.name).toBe(`${stem}.svg`);
    expect(svg.bytes.toString()).toMatch(/<svg.*<text[^>]*>[^<]*Menu/s);
    // Only browsers draw a `foreignObject`.
    expect(svg.bytes.toString()).not.toContain("foreignObject");
    expect(svg.bytes.length).toBeLessThan(60_000);
    const png = await downloaded(playground, `${view} as PNG`);
    expect(png.name).toBe(`${stem}.png`);
    const { data } = PNG.sync.read(png.bytes);
    expect(new Set(data).size, "shades in the picture").toBeGreaterThan(50);
  }
  const trace = await downloaded(playground, "Timeline as a Perfetto trace");
  expect(trace.name).toBe("scenario-trace.json");
  expect(JSON.stringify(JSON.parse(trace.bytes.toString()).traceEvents)).toContain("MarkRoots");
});

test.describe("a .heap file", () => {
  const SOURCE = "new 甲 B\n甲.left = B\n";
  const little = Buffer.from(SOURCE, "utf16le");
  const big = Buffer.from(little).swap16();
  const marked = (mark: string, bytes: Buffer) => Buffer.concat([Buffer.from(mark, "hex"), bytes]);
  const gbk = Buffer.from(SOURCE.replaceAll("甲", "\xbc\xd7"), "latin1");

  async function choose(playground: Playground, bytes: Buffer) {
    const path = test.info().outputPath("lesson.heap");
    await writeFile(path, bytes);
    await playground.press("File");
    const chooser = playground.page.waitForEvent("filechooser");
    await playground.button("Open a .heap file…").click();
    await (await chooser).setFiles(path);
  }

  test("opens in every encoding, and is saved as UTF-8", async ({ playground }) => {
    for (const bytes of [
      marked("efbbbf", Buffer.from(SOURCE.replaceAll("\n", "\r\n"))),
      marked("fffe", little),
      marked("feff", big),
      little,
      big,
      gbk,
      Buffer.from(SOURCE),
    ]) {
      await playground.write(OWN);
      await choose(playground, bytes);
      await expect(playground.link("甲.left")).toHaveCount(1);
      expect(await playground.source()).toBe(SOURCE);
    }
    const { name, bytes } = await downloaded(playground, "Save as a .heap file");
    expect([name, bytes.toString()]).toEqual(["lesson.heap", SOURCE]);
  });

  test("opens when it is dropped on the editor", async ({ playground, page, context }, info) => {
    const path = info.outputPath("dropped.heap");
    await writeFile(path, gbk);
    const [x, y] = await centre(page.locator(".cm-line").first());
    const browser = await context.newCDPSession(page);
    const data = { items: [], files: [path], dragOperationsMask: 1 };
    const drag = (type) => browser.send("Input.dispatchDragEvent", { type, x, y, data });
    await drag("dragEnter");
    await drag("dragOver");
    await expect(page.getByText("Drop a .heap file to open it")).toBeVisible();
    await drag("drop");
    await expect(playground.link("甲.left")).toHaveCount(1);
    expect(await playground.source()).toBe(SOURCE);
  });

  test("that is no text, or too large, is refused", async ({ playground, page }) => {
    await playground.write(OWN);
    await choose(playground, Buffer.from("89504e470d0a1a0a0000000d", "hex"));
    await expect(page.getByRole("alert")).toContainText("lesson.heap is not text");
    await choose(playground, Buffer.alloc((32 << 20) + 1, "#"));
    await expect(page.getByRole("alert")).toContainText("over 32 MiB");
    expect(await playground.source()).toBe(OWN);
  });

  test("is what the Share dialog advises for a large scenario", async ({ playground, page }) => {
    await choose(playground, Buffer.from(`${OWN}# ${randomBytes(60_000).toString("hex")}\n`));
    await expect(playground.node("Mine")).toBeVisible();
    await playground.press("Share");
    await expect(page.getByRole("dialog")).toContainText("too large for a link");
  });
});
