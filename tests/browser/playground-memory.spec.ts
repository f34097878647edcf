import AxeBuilder from "@axe-core/playwright";
import { expect, type Playground, test } from "./playground-page";

/** `;` stands for a new line. */
async function run(playground: Playground, source: string) {
  await playground.write(`${source.replaceAll("; ", "\n")}\n`);
}

const block = (page, label: string) =>
  page.locator(`hg-memory .block[data-label="${label}"]:not(.old-copy)`).first();

async function expectAccessible(page, selector: string) {
  const { violations } = await new AxeBuilder({ page }).include(selector).analyze();
  expect(violations).toEqual([]);
}

test("why is this alive: the path from a root can be followed, and changes with the heap", async ({
  playground,
  page,
}) => {
  const answer = page.locator("hg-survival .answer");
  await playground.node("Item").click();
  await expect(answer.locator(".origin")).toHaveText("local App, thread main");
  await expect(answer.getByRole("button")).toHaveText(["App", "List", "Item"]);
  await answer.getByRole("button", { name: "App" }).hover();
  await expect(playground.node("App", "lit")).toBeVisible();
  await expectAccessible(page, "hg-inspector");

  await answer.getByRole("button", { name: "List" }).press("Enter");
  await expect(page.locator("hg-inspector h2")).toContainText("List");
  await page.locator("hg-inspector").getByRole("button", { name: "Delete" }).click();
  await playground.expectLastStatement("App.left = null");
  await expect(answer).toContainText("no cycle has looked at it");
  await playground.press("中文");
  await expect(answer).toContainText("垃圾，尚未回收");
  await page.getByText("它为什么还活着？").press("Enter");
  await expect(answer).toBeHidden();
});

test("why is this alive: each reason other than a root", async ({ playground, page }) => {
  const cases = [
    ["Immune", "new Z; new A; fork; drop Z A; gc partial"],
    ["Held by a dead zygote object", "new Z; fork; new A; Z.left = A; drop Z A; gc partial"],
    ["Old in a sticky cycle", "collector gencc; new A; gc; drop A; gc sticky"],
    ["Born during the cycle", "collector cmc; gc start full; step to Sweep; new A; drop A"],
    ["Awaiting a finalizer", "collector ss; new A finalizable; drop A; gc"],
    ["Softly reachable", "collector cc; new A; new S : SoftReference(A); drop A; gc"],
    [
      "Held conservatively",
      "collector dalvik; flags -Xgc:noprecise; new A; int n = address A; drop A; gc",
    ],
    ["Floating garbage", "new A; gc start full; step until scanned A; drop A; gc finish"],
  ];
  for (const [title, source] of cases) {
    await run(playground, source);
    await block(page, "A").click();
    await expect(page.locator("hg-survival b")).toHaveText(title);
  }
  await page.getByRole("button", { name: /^Go to step/ }).click();
  await expect(playground.node("A", "grey")).toBeVisible();
  await expect(page.locator("hg-survival b")).toHaveText("Reachable");
});

test("why did this GC run: the ladder and the growth formula, when asked for", async ({
  playground,
  page,
}) => {
  const reason = page.locator("hg-cycle-reason");
  await expect(reason).toHaveCount(0);
  await run(playground, "collector ms; new Big : Object[600000]");
  await expect(reason.locator(".answer")).toHaveCount(0);
  await reason.getByText("Why did the last GC run?").click();
  await expect(reason).toContainText("would pass the footprint of 512 KiB");
  await expect(reason.locator("li b")).toHaveText([
    "Run a partial cycle",
    "Run a full cycle",
    "Let the heap grow",
  ]);
  await expect(reason.locator('[aria-current="step"]')).toContainText("Run a full cycle");
  await expect(reason.locator('.after [data-term="room"]')).toContainText(
    "clamp(0 B, 512 KiB, 2 MiB)",
  );
  await expectAccessible(page, "hg-cycle-reason");

  await playground.press("Sticky");
  await expect(reason).toContainText("Line 3 ordered it");
  await expect(page.locator("hg-phases")).toBeHidden();
  await reason.getByText("Why did this GC run?").press("Enter");
  await expect(page.locator("hg-phases")).toBeVisible();
});

test("pointing lights an object's bits and card, and shows the arithmetic", async ({
  playground,
  page,
}) => {
  await playground.press("Full");
  await playground.stepUntil(playground.node("List", "grey"));
  await playground.node("List").hover();
  await expect(playground.memory("allocation", ".block.lit")).toHaveText("List");
  await expect(playground.memory("allocation", ".mark .lit")).toHaveText("1");
  await expect(playground.memory("allocation", ".live .lit")).toHaveText("1");
  await expect(playground.memory("allocation", ".card.lit")).toHaveCount(1);
  await expect(page.locator('hg-stacks [data-stack="mark"] .lit')).toHaveText("List");
  await expect(page.locator("hg-memory .sum")).toHaveText([
    "bitmap word 0x100028>>8 = 4096",
    "bit 31−0x28/8 = 26",
    "card 0x100028>>7 = 8192",
  ]);
  await playground.node("Ping").hover();
  await expect(playground.memory("allocation", ".mark .lit")).toHaveText("0");
});

test("runs, TLABs and live shares are drawn under their objects", async ({ playground, page }) => {
  const unit = (kind: string) => playground.memory("allocation", `.${kind}`);
  await run(playground, "android 7; new A B; new C : Object[30]");
  await expect(unit("run")).toHaveText([
    "24 B slots, 2 of 166 used · thread-local",
    "144 B slots, 1 of 27 used",
  ]);
  const [slot, a] = [
    await unit("slot").first().boundingBox(),
    await block(page, "A").boundingBox(),
  ];
  expect([slot.x, slot.width]).toEqual([a.x, a.width]);

  await run(playground, "collector cmc; new A; thread worker; new B");
  await expect(unit("tlab")).toHaveText(["TLAB of main", "TLAB of worker"]);
  await expect(unit("page")).toHaveText(["page 0", "page 1"]);

  await run(playground, "collector cc; new A B C D; gc full; drop D; gc full");
  await expect(unit("region").filter({ hasText: "75% live" })).toHaveAttribute(
    "title",
    "72 B live",
  );
});

test("zooms from the whole heap to one object's lock word", async ({ playground, page }) => {
  await run(
    playground,
    "new A B; A.left = B; hash B; new L : byte[40000]; repeat 900 {; new N; }; new Last",
  );
  await playground.press("Whole heap");
  const space = (name: string) => page.locator(`hg-heap-map .space[data-space="${name}"]`);
  await expect(space("allocation")).toContainText("903 objects");
  await expect(space("large-object").locator(".cell")).toHaveCount(80);
  await expect(space("allocation").locator(".cell")).toHaveCount(57);
  await expectAccessible(page, "hg-memory");

  await space("allocation").locator(".cell").last().click();
  await expect(block(page, "Last")).toBeInViewport();
  await playground.press("Whole heap");
  await space("allocation").press("Enter");
  await block(page, "A").dblclick();
  const words = page.locator("hg-memory hg-object-words");
  await expect(words.locator(".strip li")).toHaveCount(6);
  await expect(words.locator(".own b").first()).toHaveText("unlocked");
  await words.getByRole("button", { name: "→ B" }).click();
  await expect(words.locator(".own li").first()).toContainText(/31–30\s*10\s*state\s*hashed/);
  await expectAccessible(page, "hg-memory");
});

test("only what is near the view is drawn, and scrolling draws the rest", async ({
  playground,
  page,
}) => {
  await run(playground, "new First; repeat 198 {; new N; }; new Last");
  await expect(block(page, "Last")).toBeInViewport();
  await expect(block(page, "First")).toHaveCount(0);
  expect(await page.locator("hg-memory .block").count()).toBeLessThan(60);
  await block(page, "Last").hover();
  await page.mouse.wheel(-10000, 0);
  await expect(block(page, "First")).toBeInViewport();
});

test("a page that embeds the views chooses the rows, and can forbid editing", async ({
  playground,
  page,
}) => {
  await page.locator("hg-memory").evaluate((view) => Object.assign(view, { rows: ["cards"] }));
  await expect(page.locator("hg-memory .legend")).toHaveText("Cards");
  await expect(page.locator("hg-memory :is(.block, .bits)")).toHaveCount(0);
  await expect(playground.memory("allocation", ".card")).toHaveCount(2);

  await playground.node("List").click();
  const inspector = page.locator("hg-inspector");
  await expect(inspector.locator("select, .actions button")).toHaveCount(6);
  await inspector.evaluate((view) => view.toggleAttribute("readonly"));
  await expect(inspector.locator("select, .actions button")).toHaveCount(0);
  await expect(inspector.getByRole("row")).toHaveCount(6);
});

test("only a bit that the step has set flips, and not one that comes into view", async ({
  playground,
  page,
}) => {
  await run(playground, "new A; repeat 60 {; new F; }; new B; A.left = B; drop B F; gc full");
  await playground.goToPhase("ProcessMarkStack");
  await playground.stepUntil(page.locator("hg-narration", { hasText: /Scanned A\b/ }));
  await expect(block(page, "B")).toHaveCount(0);
  await playground.node("B").click();
  await expect(block(page, "B")).toBeVisible();
  expect(await page.locator("hg-memory .live .bit").count()).toBeGreaterThan(2);
  await expect(page.locator("hg-memory .live .bit.new")).toHaveCount(0);
  await expect(page.locator("hg-memory .mark .bit.new.lit")).toHaveCount(1);
});
