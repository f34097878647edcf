import AxeBuilder from "@axe-core/playwright";
import { centre, expect, test } from "./playground-page";

const HAN = /\p{Script=Han}/u;

async function expectAccessible(page) {
  const { violations } = await new AxeBuilder({ page }).analyze();
  const found = violations.flatMap(({ id, nodes }) =>
    nodes.map(({ target, failureSummary }) => `${id} at ${target}: ${failureSummary}`),
  );
  expect(found).toEqual([]);
}

function overflowOf(page) {
  return page.locator("html").evaluate((root) => ({
    across: root.scrollWidth - root.clientWidth,
    down: root.scrollHeight - root.clientHeight,
  }));
}

test("opens on a ready example that fits the screen", async ({ playground, page }) => {
  expect(await playground.labels()).toEqual(["App", "Item", "List", "Menu", "Ping", "Pong"]);
  await expect(page.locator(".lesson")).toContainText("press Full");
  expect(await overflowOf(page)).toEqual({ across: 0, down: 0 });
  await playground.openExample("The zygote fork");
  await playground.press("Next phase");
  await page.locator("hg-logcat summary").click();
  expect(await overflowOf(page)).toEqual({ across: 0, down: 0 });
});

for (const colorScheme of ["light", "dark"] as const) {
  test(`axe finds no violation in the ${colorScheme} theme`, async ({ playground, page }) => {
    test.slow();
    await page.emulateMedia({ colorScheme });
    await expectAccessible(page);

    await playground.openExample("The zygote fork");
    await playground.stepUntil(playground.node("Junk", "freed"));
    await expectAccessible(page);

    await playground.openExample("Concurrent copying");
    await playground.stepUntil(playground.node("B", "grey"));
    await playground.node("B").click();
    await expectAccessible(page);

    await playground.write("neww A\n");
    await expect(page.locator(".problem-message")).toBeVisible();
    await expectAccessible(page);

    await playground.button("Live").click();
    await expect(page.locator("hg-pauses table")).toBeVisible({ timeout: 60_000 });
    await playground.button("Stop and check").click();
    await expect(page.getByRole("status")).toContainText("intact");
    await expectAccessible(page);
  });
}

for (const [colorScheme, width] of [
  ["light", 1366],
  ["dark", 390],
] as const) {
  test(`menus, trays and Compare pass axe and fit: ${colorScheme}, ${width} px`, async ({
    playground,
    page,
  }) => {
    test.slow();
    await page.emulateMedia({ colorScheme });
    await page.setViewportSize({ width, height: 768 });
    const check = async () => {
      await expectAccessible(page);
      const { across, down } = await overflowOf(page);
      expect([across, width > 999 ? down : 0]).toEqual([0, 0]);
    };
    await playground.press("Add object", "Share");
    const link = await page.getByRole("textbox", { name: "Link" }).inputValue();
    await check();
    await playground.press("Close", "Add object");

    await page.goto(link);
    await expect(playground.node("B")).toHaveCount(0);
    await playground.settled();
    await playground.drag("Menu", "Pong");
    await playground.press("Generate", "File");
    await check();
    await page.keyboard.press("Escape");

    await playground.openExample("A race with the collector");
    await page.getByRole("switch", { name: "Write barrier" }).click();
    await playground.settled();
    await playground.press("Explore");
    await expect(playground.button("Step through it")).toBeVisible();
    await check();

    await playground.press("Compare", "Step forward");
    await page.getByRole("switch", { name: "All collectors" }).click();
    await expect(page.locator(".figures tbody tr")).toHaveCount(9);
    await check();
    await playground.press("Memory");
    await check();
  });
}

test("the switch to Chinese translates the page, the example, the narration and errors", async ({
  playground,
  page,
}) => {
  await playground.press("Full", "Step forward");
  const position = await playground.position();
  await playground.press("中文");
  await expect(page.locator("html")).toHaveAttribute("lang", "zh-CN");
  await expect(page.locator(".cm-line").first()).toHaveText("# 哪些对象能活下来？");
  await expect(playground.narration).toContainText(HAN);
  expect(await playground.position()).toEqual(position);
  for (const heading of await page.locator("h2, h3, hg-phases .title").allInnerTexts()) {
    expect(heading).toMatch(HAN);
  }
  await playground.write("new 甲\n甲.left = 乙\n");
  await expect(page.locator(".problem-word")).toHaveText("乙");
  await expect(page.locator(".problem-message")).toContainText(/\p{Script=Han}{2}/u);
});

test.describe("on a Chinese phone", () => {
  test.use({ viewport: { width: 390, height: 780 }, locale: "zh-CN", hasTouch: true });

  test("everything fits the width, and taps build and collect", async ({ playground, page }) => {
    const { y } = await playground.narration.boundingBox();
    await playground.node("App").tap();
    await expect(page.locator("hg-inspector")).toBeAttached();
    expect((await playground.narration.boundingBox()).y).toBe(y);
    await page.getByRole("combobox", { name: /^right/ }).selectOption({ label: "null" });
    await expect(playground.link("App.right")).toHaveCount(0);
    await expect(playground.button("Full")).toBeInViewport();
    await playground.button("Full").tap();
    await playground.button("跳到结尾").tap();
    await playground.settled();
    expect(await playground.labels("freed")).toEqual(["Menu", "Ping", "Pong"]);
    expect((await overflowOf(page)).across).toBe(0);
    await expectAccessible(page);
  });

  test("a finger that rests on an object drags a link, and one that does not scrolls", async ({
    playground,
    page,
  }) => {
    const [from, to] = [
      await centre(playground.node("Item")),
      await centre(playground.node("Menu")),
    ];
    const session = await page.context().newCDPSession(page);
    const touch = (type, ...points) =>
      session.send("Input.dispatchTouchEvent", {
        type,
        touchPoints: points.map(([x, y]) => ({ x, y })),
      });
    const source = await playground.source();
    await touch("touchStart", from);
    await touch("touchMove", [from[0], from[1] - 60]);
    await touch("touchMove", to);
    await touch("touchEnd");
    await playground.settled();
    expect(await playground.source()).toBe(source);
    await playground.open();
    await page.evaluate(() => scrollTo(0, 0));

    await touch("touchStart", from);
    await expect(page.locator("hg-graph .canvas.dragging")).toBeVisible();
    await touch("touchMove", [from[0], from[1] - 60]);
    await touch("touchMove", to);
    await touch("touchEnd");
    await expect(playground.link("Item.left")).toHaveAttribute("data-target", "Menu");
    expect(await page.evaluate(() => scrollY)).toBe(0);
  });
});
