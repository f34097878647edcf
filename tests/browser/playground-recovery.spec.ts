import { expect, test } from "./playground-page";

const RUNAWAY = "new A\nrepeat 1000000000 {\nnew B\nA.left = B\n}\n";

test("a runaway scenario can be stopped, also after a reload", async ({ playground, page }) => {
  await expect(playground.button("Stop")).toBeHidden();
  await page.locator(".cm-content").fill(RUNAWAY);
  await playground.press("Stop");
  await expect(page.getByRole("alert")).toContainText("Stopped. Your text is intact");
  await playground.button("Run again").click();
  await playground.press("Stop");

  await page.reload();
  await playground.press("Stop");
  await expect(playground.lines()).toHaveText(RUNAWAY.trim().split("\n"));
  await playground.write("new Next\n");
  expect(await playground.labels()).toEqual(["Next"]);
  await expect(page.getByRole("alert")).toBeEmpty();
});

test("a worker that crashes is replaced, and the text and the step stay", async ({
  playground,
  page,
}) => {
  await playground.press("Add object", "Full");
  const [source, { step }] = [await playground.source(), await playground.position()];
  const [worker] = page.workers();
  // Its next answer fails in the way that a trap in wasm does.
  await worker.evaluate(() => {
    const post = postMessage;
    globalThis.postMessage = () => {
      globalThis.postMessage = post;
      throw new WebAssembly.RuntimeError("unreachable");
    };
  });
  await playground.button("Step forward").click();
  await expect(page.getByRole("alert")).toContainText(/crashed: unreachable.*was restarted/);
  await playground.settled();
  expect(page.workers()).not.toContain(worker);
  expect(await playground.source()).toBe(source);
  expect((await playground.position()).step).toBe(step + 1);
  await playground.press("Finish");
  expect(await playground.labels("freed")).toEqual(["Ping", "Pong"]);
});
