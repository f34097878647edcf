import { expect, test } from "./playground-page";

const cellsOf = (page, collector: string) =>
  page.locator(`.figures tbody tr:has(th:text-is("${collector}")) > *`);

test("steps two collectors through one cycle, and tabulates them", async ({ playground, page }) => {
  const [left, right] = ["Left", "Right"].map((side) =>
    page.getByRole("region", { name: `${side} collector` }),
  );
  await playground.press("Compare", "Full", "Step forward");
  await expect(left.locator("hg-narration")).toContainText("cycle starts");
  await expect(right.locator("hg-narration")).toContainText("starts");
  await page.keyboard.press("ArrowLeft");
  await expect(right.locator("hg-narration")).toContainText("Dropped");

  await playground.press("Finish");
  for (const side of [left, right]) {
    await expect(side.locator(".node.freed")).toHaveCount(2);
  }
  // Collector, version, cycles, pauses, longest pause, scanned, copied: four Nodes of 24 bytes.
  const rest = [/\d/, /\d/, "ok"];
  await expect(cellsOf(page, "cms")).toHaveText(["cms", "4.4", "1", "1", /\d/, /\d/, "0", ...rest]);
  await expect(cellsOf(page, "cc")).toHaveText(["cc", "7", "1", "2", /\d/, /\d/, "96", ...rest]);

  await right.getByRole("combobox").first().selectOption("ss");
  await expect(page.locator(".figures tbody th")).toHaveText(["cms", "ss"]);
  await page.getByRole("switch", { name: "All collectors" }).click();
  await expect(page.locator(".figures tbody tr")).toHaveCount(9);
  await playground.press("Memory");
  await expect(right.locator('hg-memory .block[data-label="App"]').first()).toBeVisible();

  await playground.press("Step");
  await playground.expectLastStatement("gc full");
  await expect.poll(() => page.workers().length).toBe(1);
});

test("both enter a later cycle together, and play to the end", async ({ playground, page }) => {
  await playground.write("new A\ngc full\nnew B\ngc full\n");
  await playground.press("Compare");
  const narrations = page.locator("hg-narration [aria-live]");
  await expect(narrations).toHaveText([/\bB\b/, /\bB\b/]);
  await playground.press("Finish", "Step back", "Step back", "Play");
  await expect(playground.button("Step forward")).toBeDisabled();
  await expect(playground.button("Play")).toBeVisible();
});

test("leaves out set-up that one lacks, and shows what fails", async ({ playground, page }) => {
  await playground.press("Compare");
  await playground.write("collector cc\nandroid 14\nbarrier baker\nnew A\ngc\nexpect moved A\n");
  await expect(page.locator(".figures tbody th")).toHaveText(["cc", "cms"]);
  await expect(cellsOf(page, "cc").last()).toHaveText("ok");
  await expect(cellsOf(page, "cms").last()).toHaveText("failed at line 6");
  await expect(page.locator(".side > .wrong")).toHaveCount(1);

  await playground.button("Add object").last().click();
  await expect(playground.node("B")).toHaveCount(2);
  await playground.write("neww A\n");
  await expect(page.locator(".problem-message")).toBeVisible();
  await expect(page.locator(".comparing.stale")).toBeVisible();
});
