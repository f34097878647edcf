import { expect } from "@playwright/test";
import {
  button,
  expectAccessible,
  glass,
  heard,
  LIST,
  node,
  stateOf,
  test,
} from "./embed-fixtures";

test("asks before the last cycle, hides what lies ahead, and explains mistakes", async ({
  page,
  lesson,
}) => {
  await lesson(
    `<heap-glass predict="freed" views="graph narration source">${LIST}expect freed C D</heap-glass>`,
  );
  const element = await glass(page);
  await expect(element.locator(".listing")).not.toContainText("expect");
  await element.getByRole("slider").press("End");
  await element.getByRole("slider").press("ArrowRight");
  await expect(element.getByRole("slider")).toHaveValue("4");
  expect((await stateOf(element)).cycles).toEqual([]);

  await node(element, "A").click();
  await node(element, "B").press("Enter");
  await element.locator(".chip", { hasText: "C" }).click();
  await node(element, "A").click();
  await expect(element.locator(".chip[aria-pressed=true]")).toHaveText(["B", "C"]);
  await expect(node(element, "C")).toHaveAttribute("aria-pressed", "true");
  await expectAccessible(page);

  await button(element, "Check").click();
  await expect(element.locator(".verdict li")).toHaveText([
    /B is not freed\.\s+The collector found B in A\.left/,
    /D is freed\.\s+Only garbage pointed at D: C\.left/,
  ]);
  await expect(node(element, "D")).toHaveAttribute("aria-label", /missed/);
  await expect(element.locator(".listing")).toContainText("expect freed C D");
  await expect(button(element, "Pause")).toBeVisible();
  await element
    .getByRole("button", { name: /Show step/ })
    .last()
    .click();
  await expect(element.locator("hg-narration p")).toContainText("Freed D");
  await page.emulateMedia({ reducedMotion: "reduce" });
  await expectAccessible(page);

  await button(element, "Add object").click();
  await expect(node(element, "E")).toBeVisible();
  await expect(element.locator(".verdict")).toContainText("the answer was for the original");
  await button(element, "Try again").click();
  await expect(node(element, "E")).toHaveCount(0);
  for (const label of ["C", "D"]) await node(element, label).click();
  await button(element, "Check").click();
  await expect(element.locator(".verdict")).toHaveText(/Correct\.\s+The answer: C, D\./);
  const asked = { type: "heap-predict", predict: "freed", answer: ["C", "D"] };
  expect(await heard(page, "heap-predict")).toEqual([
    { ...asked, picked: ["B", "C"], correct: false },
    { ...asked, picked: ["C", "D"], correct: true },
  ]);
});

test("each kind of question has the engine's answer and reasons", async ({ page, lesson }) => {
  const lost = `new A B C\nA.left = B\nB.left = C\ndrop B C\ndisable write-barrier\ngc start full
    step until scanned A\nA.right = B.left\nB.left = null\ngc finish\nexpect lost C`;
  const cases = [
    ["live", LIST, ["A", "B"], /Root: the local A/],
    ["moved", `collector ss\nnew N in non-moving\n${LIST}`, ["A", "B"], /copies all that it finds/],
    [
      "scanned",
      "new A\nnew Pad : byte[80]\nnew B\ngc full\nnew C\nB.left = C\ndrop C\ngc sticky",
      ["B", "C"],
      /dirtied its card.*found C in B\.left/s,
    ],
    ["lost", lost, ["C"], /C is lost\.\s+\S.*C/s],
    [
      "enqueued",
      "new X Y\nnew V : WeakReference(X)\nnew W : WeakReference(Y)\ndrop Y\ngc full",
      ["W"],
      /W is enqueued\.\s+\S.*W/s,
    ],
    [
      "finalized",
      "new F G finalizable\ndrop F\ngc full\nfinalize",
      ["F"],
      /F is finalized\.\s+\S.*F/s,
    ],
    // The label passes to another object, which is not the one asked about.
    ["freed", "new A B\ndrop A\ngc full\nnew A", ["A"], /No root and no field held A/],
  ] as const;
  await lesson(
    cases.map(([fate, source]) => `<heap-glass predict="${fate}">${source}</heap-glass>`).join(""),
  );
  for (const [index, [fate, , answer, reason]] of cases.entries()) {
    const element = await glass(page, index);
    await button(element, "Check").click();
    await expect(element.locator(".verdict ul"), fate).toHaveText(reason);
    expect((await heard(page, "heap-predict"))[index], fate).toMatchObject({ answer });
  }
});
