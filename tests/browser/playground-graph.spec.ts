import AxeBuilder from "@axe-core/playwright";
import { centre, expect, test } from "./playground-page";

const list = (length: number) =>
  `new Head\nrepeat ${length} {\nnew N\nN.next = Head.next\nHead.next = N\n}\n`;
const action = (page, name: string) =>
  page.locator("hg-graph .foot").getByRole("button", { name, exact: true });

test("colours outlast the sweep of a compacting cycle", async ({ playground }) => {
  for (const collector of ["mc", "cmc"]) {
    await playground.write(`collector ${collector}\nnew Junk A\ndrop Junk\ngc full\n`);
    await playground.press("Step back");
    await expect(playground.node("A", "black")).toContainText("moved");
    await playground.goToPhase("SwapBitmaps");
    expect(await playground.labels("white")).toEqual(["Junk"]);
    expect(await playground.labels("black")).toEqual(["A"]);
  }
});

test("tells young from old, and the kinds of reference apart", async ({ playground, page }) => {
  await playground.write(
    "new F finalizable\ngc full\nnew S : SoftReference(F)\nnew W : WeakReference(F)\nnew P : PhantomReference(F)\n",
  );
  await expect(playground.node("F").locator(".young")).toHaveCount(0);
  await expect(playground.node("S").locator(".young")).toHaveCount(1);
  await expect(page.locator("hg-graph .key")).toContainText("the rest old");
  const dashes = new Set();
  const kinds = { S: "soft", W: "weak", P: "phantom", "F.finalizer": "finalizer" };
  for (const [holder, kind] of Object.entries(kinds)) {
    const link = playground.link(`${holder}.referent`);
    await expect(link).toContainText(kind);
    dashes.add(await link.locator(".arrow").evaluate((it) => getComputedStyle(it).strokeDasharray));
  }
  expect(dashes.size).toBe(4);
});

test("links, unlinks, roots, deletes and adds by keys", async ({ playground, page }) => {
  const type = async (keys: string, statement: string) => {
    for (const key of keys.split(" ")) await page.keyboard.press(key);
    await playground.expectLastStatement(statement);
  };
  await playground.write("new A B\n");
  await playground.node("A").focus();
  await type("l Escape l ArrowRight Enter", "A.left = B");
  await type("r", "drop B");
  await type("Delete", "A.left = null");
  await type("a", "new C");
  await type("ArrowLeft l ArrowLeft Enter", "A.left = C");
  await type("ArrowRight u Enter", "A.left = null");
});

test.describe("on a phone", () => {
  test.use({ viewport: { width: 390, height: 780 }, hasTouch: true });

  test("taps link, unlink, root and delete", async ({ playground, page }) => {
    await playground.node("Menu").tap();
    await action(page, "Link to…").tap();
    await playground.node("Item").tap();
    await playground.expectLastStatement("Menu.left = Item");
    await action(page, "Unlink…").tap();
    await playground.node("Item").tap();
    await playground.expectLastStatement("Menu.left = null");
    await action(page, "Root").tap();
    await playground.expectLastStatement("let Menu = Menu");
    await action(page, "Delete").tap();
    await expect(playground.link("App.right")).toHaveCount(0);
    await expect(page.locator('[data-root="Menu"]')).toHaveCount(0);
  });
});

test("a root's arrow ends clear of its object's ring, at any width", async ({
  playground,
  page,
}) => {
  for (const width of [1366, 390]) {
    await page.setViewportSize({ width, height: 768 });
    const gap = async () => {
      const arrow = page.locator("hg-graph .link.root .arrow");
      const { x } = await playground.node("App").locator(".halo").boundingBox();
      return x - (await arrow.evaluate((it) => it.getBoundingClientRect().right));
    };
    await expect.poll(gap).toBeGreaterThan(0);
  }
});

test("zooms, pans and fits 200 objects", async ({ playground, page }) => {
  await playground.write(list(199));
  const head = playground.node("Head").locator(".body");
  const scroller = page.locator("hg-graph .scroller");
  const hidden = () =>
    scroller.evaluate((it) => it.scrollWidth - it.clientWidth + it.scrollHeight - it.clientHeight);
  await expect(page.locator("hg-graph .node")).toHaveCount(200);
  const { width } = await head.boundingBox();
  await playground.press("Zoom in on the graph", "Zoom in on the graph");
  expect((await head.boundingBox()).width).toBeGreaterThan(width * 1.5);
  expect(await hidden()).toBeGreaterThan(0);

  const [[before], { x, y }] = [await centre(head), await scroller.boundingBox()];
  const gap = await scroller.evaluate(
    (it, [x, y]) => {
      while (!it.getRootNode().elementFromPoint(x, y).matches(".canvas")) [x, y] = [x + 3, y + 1];
      return [x, y];
    },
    [x + 200, y + 100],
  );
  await page.mouse.move(gap[0], gap[1]);
  await page.mouse.down();
  await page.mouse.move(gap[0] + 60, gap[1], { steps: 3 });
  await page.mouse.up();
  expect((await centre(head))[0]).toBeCloseTo(before + 60, -1);

  await playground.press("Fit the graph");
  expect(await hidden()).toBe(0);
  await expect(page.locator("hg-graph .node")).toHaveCount(200);
});

test("groups a larger heap, with counts", async ({ playground, page }) => {
  await playground.write(`${list(900)}gc start full\nstep until scanned N\n`);
  expect(await playground.labels()).toEqual(["Head", "N"]);
  const group = page.locator("hg-graph .group");
  await expect(group).toHaveAccessibleName(/^899 × Node.*898 white, 1 grey, 0 black/);
  await expect(page.locator("hg-graph .bundle")).toHaveText("×898");
  const { violations } = await new AxeBuilder({ page }).include("hg-graph").analyze();
  expect(violations).toEqual([]);
});

test("read-only, it selects but never edits, and can size itself", async ({ playground, page }) => {
  const graph = page.locator("hg-graph");
  const { height } = await graph.locator(".viewport").boundingBox();
  await graph.evaluate((view) => Object.assign(view, { readonly: true, autosize: true }));
  await expect(playground.button("Add object")).toHaveCount(0);
  expect((await graph.locator(".viewport").boundingBox()).height).toBeLessThan(height);
  await playground.clickLane(0.9, 0.8);
  await playground.drag("Item", "Menu");
  await playground.node("List").click();
  await expect(page.locator("hg-inspector h2")).toContainText("List");
  for (const key of ["r", "Delete", "a"]) await page.keyboard.press(key);
  await playground.settled();
  await expect(playground.button("Undo")).toBeDisabled();
});

test.describe("with motion", () => {
  test.use({ contextOptions: { reducedMotion: "no-preference" } });

  test("a copy slides out of its old place, and the fork sweeps its lane", async ({
    playground,
    page,
  }) => {
    const graph = page.locator("hg-graph");
    await page.evaluate(() => {
      const { animate } = Element.prototype;
      Element.prototype.animate = function (...args) {
        this.setAttribute("data-animated", "");
        return animate.apply(this, args);
      };
    });
    await playground.write("collector ss\nnew A\ngc full\n");
    await playground.press("To the start");
    await playground.stepUntil(playground.node("A").locator(".forwarding"));
    await expect(playground.node("A").locator(".forwarding text")).toHaveText("old copy");
    await expect(playground.node("A").locator("[data-animated]")).toHaveCount(1);

    await playground.write("new A\nfork\n");
    await playground.press("To the start", "Step forward", "Finish");
    await expect(graph.locator('.lane[data-space="zygote"] [data-animated]')).toHaveCount(1);
    await expect(graph.locator(".lane text")).toHaveText([/Zygote space/, /Allocation space/]);
  });
});
