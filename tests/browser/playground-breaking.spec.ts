import { expect, type Playground, test } from "./playground-page";

const toggle = ({ page }: Playground, name: string) => page.getByRole("switch", { name });

async function flip(playground: Playground, name: string) {
  await toggle(playground, name).click();
  await playground.settled();
}

test("the write barrier's switch decides whether C is lost", async ({ playground }) => {
  await playground.openExample("Without the write barrier");
  await expect(toggle(playground, "Write barrier")).not.toBeChecked();
  await flip(playground, "Write barrier");
  await expect(toggle(playground, "Write barrier")).toBeChecked();
  expect(await playground.source()).not.toContain("able write-barrier");
  await playground.press("Finish");
  expect(await playground.labels("lost")).toEqual([]);
  await playground.press("Undo", "Finish");
  expect(await playground.labels("lost")).toEqual(["C"]);
});

test("each switch writes its statement at the step shown", async ({ playground, page }) => {
  await playground.write("new A\n");
  await playground.press("Break it");
  for (const name of ["Write barrier", "Re-mark", "Mod-union"]) {
    await flip(playground, name);
  }
  await playground.press("Full", "Step forward");
  await toggle(playground, "Re-mark").press("Space");
  await expect(toggle(playground, "Re-mark")).toBeChecked();
  expect(await playground.source()).toBe(
    "new A\ndisable write-barrier\ndisable remark\ndisable mod-union\n" +
      "gc start full\nstep 1\nenable remark\ngc finish\n",
  );
  await page.keyboard.press("ArrowLeft");
  await expect(toggle(playground, "Re-mark")).not.toBeChecked();

  await playground.write("collector cc\nnew A\n");
  await flip(playground, "Read barrier");
  expect(await playground.source()).toBe("collector cc\nnew A\ndisable read-barrier\n");
});

test("Explore finds the race safe, and without the barrier a schedule that loses C", async ({
  playground,
  page,
}) => {
  const verdict = page.locator(".verdict");
  await playground.press("Break it", "Explore");
  await expect(verdict).toContainText("nothing to explore");
  await playground.press("Open the race example", "Explore");
  await expect(verdict).toHaveText(/Safe in all [\d,]+ schedules/);

  // From the end of the run too, a switch acts before the race.
  await playground.press("Finish");
  await flip(playground, "Write barrier");
  expect(await playground.source()).toContain("disable write-barrier\ngc race");
  await expect(verdict).toHaveText("");
  await playground.press("Explore", "Step through it");
  expect(await playground.source()).toMatch(/gc race full \{\n\s*schedule( \d+){4}\n/);
  await expect(page.locator(".running-line")).toHaveText("disable write-barrier");
  await expect(playground.button("Play")).toBeFocused();
  await playground.stepUntil(playground.node("C", "lost"));
});

test("a long search can be cancelled, and one past its budget is incomplete", async ({
  playground,
  page,
}) => {
  await playground.write("new A B\ngc race full {\nrepeat 400 {\nnew C\nA.left = C\n}\n}\n");
  await playground.press("Break it", "Explore", "Step back", "Cancel");
  await expect(page.locator(".verdict")).toContainText("Cancelled");
  await expect.poll(() => page.workers().length).toBe(1);

  // The real budget takes minutes to spend, so the engine is asked with a small one.
  await page.evaluate(() => {
    const post = Worker.prototype.postMessage;
    Worker.prototype.postMessage = function (request) {
      if (request.args[0] === "explore") request.args[1][1] = { budget: 3 };
      post.call(this, request);
    };
  });
  await playground.press("Explore");
  await expect(page.locator(".verdict")).toContainText("Incomplete");
});
