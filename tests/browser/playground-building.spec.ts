import { expect, type Playground, test } from "./playground-page";

const CHAIN = "new A B C\nA.right = B\nB.left = C\ndrop B C\n";

/** Writes `source`, and steps from its start to where A has been scanned. */
async function stopAfterA(playground: Playground, source: string) {
  await playground.write(source);
  await playground.press("To the start");
  await playground.stepUntil(playground.node("A", "black"));
  return (await playground.position()).step;
}

test.describe("in the middle of a cycle", () => {
  test("a gesture splits the cycle and takes effect at that step", async ({ playground }) => {
    const step = await stopAfterA(playground, `${CHAIN}gc full # mine\n`);
    await playground.drag("A", "C");
    await expect(playground.link("A.left")).toHaveAttribute("data-target", "C");
    await playground.settled();
    const head = `${CHAIN}gc start full # mine\nstep ${step - 5}\nA.left = C\n`;
    expect(await playground.source()).toBe(`${head}gc finish\n`);
    expect((await playground.position()).step).toBe(step + 1);
    expect(await playground.labels("grey")).toEqual(["B"]);
    expect(await playground.labels("white")).toEqual(["C"]);

    // The cycle is split already: once right after a statement, and once within `gc finish`.
    await playground.press("Add object", "Step forward", "Step forward");
    const later = (await playground.position()).step;
    await playground.toggleRoot("B");
    await playground.settled();
    const tail = "new D\nstep 2\nlet B = B\ngc finish\n";
    expect(await playground.source()).toBe(head + tail);
    expect((await playground.position()).step).toBe(later + 1);

    await playground.press("Undo");
    expect((await playground.position()).step).toBe(later);
    await playground.page.keyboard.press("ControlOrMeta+Shift+z");
    await expect(playground.page.locator('[data-root="B"]')).toBeVisible();
    expect((await playground.position()).step).toBe(later + 1);
  });

  test("a gesture divides a count of steps", async ({ playground }) => {
    const step = await stopAfterA(playground, `${CHAIN}gc start full\nstep 15\ngc finish\n`);
    await playground.press("Add object");
    const taken = step - 5;
    expect(await playground.source()).toBe(
      `${CHAIN}gc start full\nstep ${taken}\nnew D\nstep ${15 - taken}\ngc finish\n`,
    );
  });

  test("an object can be added under every collector", async ({ playground, page }) => {
    for (const collector of ["dalvik", "ms", "cms", "ss", "gss", "mc", "cc", "gencc", "cmc"]) {
      await playground.write(`collector ${collector}\n${CHAIN}`);
      await playground.press("Full", "Next phase", "Next phase", "Step forward");
      const { step } = await playground.position();
      const isPaused = await page.locator("hg-narration .paused").isVisible();
      await playground.press("Add object");
      expect(await playground.source()).toContain(`start full\nstep ${step - 5}\nnew D\ngc finish`);
      await expect(page.locator(".running-line")).toHaveText("new D");
      await expect(playground.node("D")).toBeVisible();
      await expect(page.getByRole("alert")).toHaveText(isPaused ? /wait until the pause/ : "");
    }
  });

  test("a block is left alone, and the page says why", async ({ playground, page }) => {
    const source = `${CHAIN}repeat 2 {\ngc full\n}\n`;
    await stopAfterA(playground, source);
    await playground.press("Add object");
    await expect(page.getByRole("alert")).toContainText("Line 6 is part of a block");
    expect(await playground.source()).toBe(source);
  });

  test.describe("by touch", () => {
    test.use({ viewport: { width: 390, height: 780 }, hasTouch: true });

    test("a root is dropped too late for this cycle", async ({ playground }) => {
      await stopAfterA(playground, `${CHAIN}gc full\n`);
      await playground.button("Root for A").tap();
      await expect.poll(() => playground.source()).toContain("drop A\ngc finish");
      await playground.press("Finish");
      expect(await playground.labels("freed")).toEqual([]);
      await playground.press("Full", "Finish");
      expect(await playground.labels("freed")).toEqual(["A", "B", "C"]);
    });
  });
});

test("between statements, a gesture goes where the page is", async ({ playground }) => {
  await playground.write("new A\ngc full\n");
  await playground.press("To the start", "Step forward", "Add object");
  expect(await playground.source()).toBe("new A\nnew B\ngc full\n");
  expect((await playground.position()).step).toBe(2);
});

test("generates a list, a tree and a random graph", async ({ playground, page }) => {
  await playground.write("new L2\n");
  await playground.press("Generate");
  const size = page.getByLabel("Number of objects");
  await size.fill("3");
  await playground.press("List", "Tree");
  expect(await playground.source()).toBe(
    "new L2\nnew L1 L3 L4\nL1.next = L3\nL3.next = L4\ndrop L3 L4\n" +
      "new T1 T2 T3\nT1.left = T2\nT1.right = T3\ndrop T2 T3\n",
  );
  await size.fill("20");
  await playground.press("Random graph");
  expect(await playground.labels()).toHaveLength(27);
  await expect(playground.link("G1.left")).toHaveAttribute("data-target", "G2");
  await expect(page.locator(".problem-message")).toHaveCount(0);
  await playground.press("Undo");
  expect(await playground.labels()).toHaveLength(7);

  await size.fill("5000");
  await expect(page.getByText("Give a whole number from 2 to 200.")).toBeVisible();
  await expect(playground.button("List")).toBeDisabled();
});

test("deleting cuts every way to an object, the farthest first", async ({ playground, page }) => {
  const source = "new A X Far\nA.left = X\nX.left = Far\nFar.next = X\nX.next = X\ndrop Far X\n";
  await playground.write(source);
  await playground.node("X").click();
  await page.locator("hg-inspector").getByRole("button", { name: "Delete" }).click();
  await playground.expectLastStatement("A.left = null");
  expect(await playground.source()).toBe(
    `${source}Far.next = null\nX.next = null\nA.left = null\n`,
  );
  await playground.node("A").click();
  await page.locator("hg-inspector").getByRole("button", { name: "Delete" }).click();
  await playground.expectLastStatement("drop A");
  await playground.press("Full", "Finish");
  expect(await playground.labels("freed")).toEqual(["A", "Far", "X"]);
});
