import { expect, test } from "./playground-page";

const RUNAWAY = "new A\nrepeat 1000000000 {\nnew B\nA.left = B\n}\n";

test("a runaway scenario can be stopped, also after a reload", async ({ playground, page }) => {
  await expect(playground.button("Stop")).toBeHidden();
  await page.locator(".cm-content").fill(RUNAWAY);
  await expect(page.locator("hg-run-progress")).toContainText(/on line \d, at \d+% /);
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

test("a worker that crashes is replaced, and the text stays", async ({ playground, page }) => {
  const source = await playground.source();
  const [worker] = page.workers();
  // Its next run of a scenario fails in the way that a trap in wasm does.
  await worker.evaluate(() => {
    const post = postMessage;
    globalThis.postMessage = (reply, options) => {
      if (reply.value?.collectors) throw new WebAssembly.RuntimeError("unreachable");
      post(reply, options);
    };
  });
  await playground.button("Add object").click();
  await expect(page.getByRole("alert")).toContainText(/crashed: unreachable.*was restarted/);
  await playground.settled();
  expect(page.workers()).not.toContain(worker);
  expect(await playground.source()).toBe(`${source}new A\n`);
  await expect(playground.node("A")).toBeVisible();
  await playground.press("Full", "Finish");
  expect(await playground.labels("freed")).toEqual(["Ping", "Pong"]);
});
