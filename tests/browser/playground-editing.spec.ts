import { centre, expect, test } from "./playground-page";

test("typing redraws the graph, and completes words and fields", async ({ playground, page }) => {
  await playground.write("new Tree Leaf\n");
  expect(await playground.labels()).toEqual(["Leaf", "Tree"]);
  await page.keyboard.type("Tree.ri");
  await page.getByRole("option", { name: "right" }).click();
  await page.keyboard.type(" = Leaf\ngc sti");
  await page.getByRole("option", { name: "sticky", exact: true }).click();
  await playground.expectLastStatement("gc sticky");
  await expect(playground.link("Tree.right")).toHaveAttribute("data-target", "Leaf");
});

test("completes barriers, flags, reference types and phases", async ({ playground, page }) => {
  const complete = async (typed, name) => {
    await page.keyboard.type(typed);
    await page.locator(".cm-tooltip").getByRole("option", { name, exact: true }).click();
  };
  await playground.write("collector cc\n");
  await complete("barrier ta", "table-lookup");
  await complete("\nflags -XX:Low", "-XX:LowMemoryMode");
  await complete("\nnew A\nnew W : Wea", "WeakReference");
  await complete("(A)\ngc start full\nstep to flip-", "flip-roots");
  await playground.expectLastStatement("step to flip-roots");
  await expect(page.locator(".token-option", { hasText: "-XX:LowMemoryMode" })).toBeVisible();
  await expect(page.locator(".problem-message")).toHaveCount(0);
  await expect(playground.link("W.referent")).toHaveAttribute("data-target", "A");
});

test("completes a race's schedule", async ({ playground, page }) => {
  await playground.write("new A\ngc race full {\n");
  await page.keyboard.type("sch");
  await page.getByRole("option", { name: /^schedule/ }).click();
  await playground.expectLastStatement("schedule");
});

test("a mistake is underlined and explained in place, and blocks new statements", async ({
  playground,
  page,
}) => {
  await playground.write("new 𠮷 B\n𠮷.lefft = B\n");
  await expect(page.locator(".problem-word")).toHaveText("lefft");
  await expect(page.locator(".problem-message")).toContainText(/\bleft\b/);
  await expect(page.locator(".problem-message")).not.toContainText("`");
  await expect(page.locator(".problem-message code").last()).toHaveText("left");
  await playground.press("Full");
  await expect(page.getByRole("alert")).toContainText("stops at line 2");

  await playground.write("new 𠮷 B\n𠮷.left = B\n");
  await expect(page.locator(".problem-message")).toHaveCount(0);
  await expect(page.getByRole("alert")).toBeEmpty();
  await expect(playground.link("𠮷.left")).toHaveCount(1);
});

test("an endless scenario does not hold up the next one", async ({ playground, page }) => {
  await page.locator(".cm-content").fill("new A\nrepeat 1000000000 {\nnew B\nA.left = B\n}\n");
  await playground.write("new Next\n");
  expect(await playground.labels()).toEqual(["Next"]);
  await playground.press("Add object");
  await playground.expectLastStatement("new A");
});

test("markup in a scenario stays text", async ({ playground, page }) => {
  await playground.write("flags <img/src=x>\n");
  await expect(page.locator(".problem-message")).toContainText("<img");
  await expect(page.locator('img[src="x"]')).toHaveCount(0);
});

test("unlinks, roots again, and undoes and redoes each gesture", async ({ playground, page }) => {
  await playground.toggleRoot("Item");
  await playground.expectLastStatement("let Item = Item");
  await expect(page.locator('[data-root="Item"]')).toBeVisible();
  await page.mouse.move(...(await centre(playground.link("App.right").locator(".grip"))));
  await playground.press("Unlink App.right");
  await playground.expectLastStatement("App.right = null");
  await expect(playground.link("App.right")).toHaveCount(0);

  await playground.press("Undo");
  await expect(playground.link("App.right")).toHaveCount(1);
  await playground.press("Undo");
  await expect(page.locator('[data-root="Item"]')).toHaveCount(0);
  await playground.press("Redo");
  await playground.expectLastStatement("let Item = Item");
});

test("says why garbage cannot be linked to, and leaves the text alone", async ({
  playground,
  page,
}) => {
  await playground.drag("Menu", "Pong");
  await expect(page.getByRole("alert")).toContainText("can no longer reach Pong");
  await expect(playground.button("Undo")).toBeDisabled();
  await expect(page.getByRole("alert")).not.toContainText("Undo");
});

test("Java is taken as typed, and its set-up follows the collector menu", async ({
  playground,
  page,
}) => {
  await playground.write(
    "-XMX4M; android 7; Node a = new Node(); // one\na.left = new Node(); new Node b;\n",
  );
  expect(await playground.labels()).toEqual(["Node", "Node_1", "a", "b"]);
  await expect(page.locator(".token-comment")).toHaveText("// one");
  await expect(page.locator(".warning-message")).toContainText("new b : Node");
  await playground.chooseCollector("gencc");
  await expect(page.locator(".problem-message")).toHaveCount(0);
  expect(await playground.source()).toMatch(
    /^collector gencc\n-XMX4M\nNode a = new Node\(\); \/\/ one\n/,
  );
});

test("a freed object says why, and a locked one cannot be deleted", async ({
  playground,
  page,
}) => {
  await playground.press("Full", "Finish");
  await playground.node("Pong").click();
  await expect(page.locator("hg-freeing")).toContainText("Only garbage pointed at Pong");
  await playground.write("new A\nlock A\ndrop A\n");
  await playground.node("A").press("Delete");
  await expect(page.getByRole("alert")).toContainText("unlock A");
});

test("pointing at an object lights it everywhere, and a click shows its words", async ({
  playground,
  page,
}) => {
  await playground.memory("allocation", '.block[data-label="List"]').hover();
  await expect(playground.node("List", "lit")).toBeVisible();
  await expect(playground.memory("allocation", ".card.lit")).toHaveCount(1);
  await expect(page.locator("hg-stacks .lit")).toHaveText("List");

  await playground.node("Item").click();
  const inspector = page.locator("hg-inspector");
  await expect(inspector.locator("h2")).toContainText("Item");
  const address = (await inspector.locator("dd").first().innerText()).slice(2);
  await playground.node("List").click();
  await expect(inspector.getByRole("row")).toHaveCount(6);
  await expect(inspector.getByRole("row", { name: "→ Item" })).toContainText(address);
});

test("builds and steps by keyboard alone", async ({ playground, page }) => {
  await playground.button("Add object").press("Enter");
  await playground.expectLastStatement("new A");
  await page.keyboard.press("Tab");
  await page.keyboard.press("Tab");
  await expect(playground.node("App")).toBeFocused();
  await page.keyboard.press("ArrowRight");
  await page.keyboard.press("r");
  await playground.expectLastStatement("let List = List");
  await page.keyboard.press("Enter");
  await page.getByRole("combobox", { name: /^left/ }).press("ArrowDown");
  await page.keyboard.press("Enter");
  await playground.expectLastStatement("List.left = App");
  await page.keyboard.press("Escape");
  await expect(page.locator("hg-inspector")).toHaveCount(0);
  await expect(playground.node("List")).toBeFocused();

  const { steps } = await playground.position();
  await playground.button("Play").press("ArrowLeft");
  await expect(playground.link("List.left")).toHaveCount(0);
  expect(await playground.position()).toEqual({ step: steps - 1, steps });
});

test("an object that only a weak root holds is offered a root", async ({ playground, page }) => {
  await playground.write("new A\nroot jni-weak w = A\ndrop A\n");
  await expect(page.locator("hg-graph .link.weak")).toHaveCount(1);
  await playground.node("A").hover();
  await expect(page.locator("hg-graph .handle.anchor")).toHaveAttribute("aria-pressed", "false");
});

test("typing at the end of a wrong line keeps the lines around it", async ({
  playground,
  page,
}) => {
  const lines = page.locator(".cm-line");
  await playground.write("new A\ngc parti\nexpect live A");
  await expect(page.locator(".problem-message")).toBeAttached();
  await lines.nth(2).click();
  await page.keyboard.press("End");
  await page.keyboard.type(" A");
  await lines.nth(1).click();
  await page.keyboard.press("End");
  await page.keyboard.type("al");
  await expect(lines).toHaveText(["new A", "gc partial", "expect live A A"]);
});
