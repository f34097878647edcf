/** A control does what was asked, once. */

import { expect, test } from "./playground-page";

test("a double click is one press", async ({ playground, page }) => {
  const source = await playground.source();
  for (const name of ["Fork", "Finish", "Full", "Generate", "List", "Share"]) {
    await playground.button(name).first().dblclick();
    await playground.settled();
  }
  await expect(page.getByRole("dialog")).toBeVisible();
  expect((await playground.source()).slice(source.length)).toMatch(/^fork\ngc full\n[^fg]/);
  // The first example leaves four objects alive, and a list has seven.
  expect(await playground.labels()).toHaveLength(11);
});

test("Full does not skip a cycle that has not been seen", async ({ playground, page }) => {
  await playground.openExample("Concurrent copying");
  const { step } = await playground.position();
  await playground.press("Full");
  expect((await playground.position()).step).toBe(step + 1);
  await expect(page.getByRole("alert")).toContainText("comes first");
  await playground.press("Dismiss", "Finish");
  const { steps } = await playground.position();
  await playground.press("To the start", "Full");
  expect((await playground.position()).step).toBe(steps + 1);
});

test("arrow keys pass a closed menu's options, and Enter chooses", async ({ playground, page }) => {
  const press = async (...keys) => {
    for (const key of keys) await page.keyboard.press(key);
    await playground.settled();
  };
  const source = await playground.source();
  await playground.node("Menu").click();
  await page.getByRole("combobox", { name: /^left/ }).focus();
  await press("ArrowDown", "ArrowDown", "Escape", "ArrowDown", "ArrowDown");
  expect(await playground.source()).toBe(source);
  await press("Enter");
  expect(await playground.source()).toBe(`${source}Menu.left = List\n`);

  const examples = page.locator("select.examples");
  await examples.focus();
  await press("ArrowDown", "ArrowDown", "ArrowDown", "Enter");
  await expect(page.locator(".lesson h2")).toHaveText(
    await examples.locator("option").nth(3).textContent(),
  );
});

test("a breakpoint stays on its object when another is made before it", async ({ playground }) => {
  await playground.node("Pong").press("b");
  await playground.press("To the start", "Step forward", "Add object");
  await playground.press("Finish");
  await expect(playground.node("Pong")).toHaveAccessibleName(/breakpoint/);
  await expect(playground.node("Ping")).not.toHaveAccessibleName(/breakpoint/);
});

test("a cycle that the last allocation starts can be stepped to its end", async ({
  playground,
}) => {
  await playground.write("flags -Xms1m\nnew A : Object[250000]\n");
  const { step } = await playground.position();
  await playground.press("Step forward");
  expect((await playground.position()).step).toBe(step + 1);
  await playground.press("Undo", "To the start", "Finish");
  await expect(playground.narration).toContainText("The cycle is over");
  await playground.expectLastStatement("gc finish");
});

test("a switch acts from the step shown, and only if the collector has its part", async ({
  playground,
  page,
}) => {
  const part = (name) => page.getByRole("switch", { name });
  await playground.write("android 7; new A\nrepeat 2 {\nnew B\n}\n");
  await playground.press("Break it", "To the start");
  await expect(part("Read barrier")).toBeDisabled();
  await part("Write barrier").click();
  await playground.settled();
  await playground.press("Step forward", "Step forward");
  await part("Re-mark").click();
  await expect
    .poll(() => playground.source())
    .toBe("android 7\ndisable write-barrier\nnew A\ndisable remark\nrepeat 2 {\nnew B\n}\n");
});

test("Compare follows an example's collector, and says when there is nothing to compare", async ({
  playground,
  page,
}) => {
  const left = page.getByRole("combobox", { name: "Left collector" });
  await playground.press("Compare");
  await left.selectOption("dalvik");
  await playground.openExample("The zygote fork");
  await expect(left).toHaveValue("cms");
  await playground.press("Step");
  await playground.write("neww A\n");
  await page.reload();
  await playground.press("Compare");
  await expect(page.locator(".sides")).toHaveText(/stops at line 1/);
});

test("an old browser gets a message in place of the page", async ({ page }) => {
  // A colour function that no browser knows stands for one that this browser does not.
  await page.route("**/*.html", async (route) => {
    const response = await route.fetch();
    await route.fulfill({
      response,
      body: (await response.text()).replaceAll("light-dark(red", "future(red"),
    });
  });
  for (const name of ["index", "app", "bench", "embed"]) {
    await page.goto(`./${name}.html`);
    await expect(page.getByText("too old for Heapglass")).toBeVisible();
    await expect(page.getByRole("button")).toHaveCount(0);
  }
});

test("a browser whose language is no language tag shows the pages", async ({ page }) => {
  await page.addInitScript(() => Object.defineProperty(navigator, "language", { value: "C" }));
  await page.goto("./");
  await expect(page.locator(".node").first()).toBeVisible();
  await page.goto("./app.html");
  await page.getByRole("button", { name: "Try a sample" }).click();
  await expect(page.locator(".uplot").first()).toBeVisible();
});

test("an isolated page that cannot share memory steps on one thread, and says so in Live", async ({
  page,
}) => {
  await page.addInitScript("delete globalThis.SharedArrayBuffer");
  await page.goto("./");
  await expect(page.locator(".build")).toHaveText("wasm: one thread");
  await page.getByRole("button", { name: "Live", exact: true }).click();
  await expect(page.locator(".unavailable")).toContainText("did not provide a shared memory");
});
