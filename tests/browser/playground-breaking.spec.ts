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
  for (const name of ["Write barrier", "Read barrier", "Re-mark", "Mod-union"]) {
    await flip(playground, name);
  }
  await playground.press("Full", "Step forward");
  await toggle(playground, "Re-mark").press("Space");
  await expect(toggle(playground, "Re-mark")).toBeChecked();
  expect(await playground.source()).toBe(
    "new A\ndisable write-barrier\ndisable read-barrier\ndisable remark\ndisable mod-union\n" +
      "gc start full\nstep 1\nenable remark\ngc finish\n",
  );
  await page.keyboard.press("ArrowLeft");
  await expect(toggle(playground, "Re-mark")).not.toBeChecked();
});
