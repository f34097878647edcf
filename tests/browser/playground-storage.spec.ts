/** Nothing that the user made is lost. */

import { expectAccessible } from "./embed-fixtures";
import { expect, Playground, test } from "./playground-page";

const KEY = "heapglass.playground";
const OWN = "new Mine\n";

async function anotherTab(context) {
  const tab = new Playground(await context.newPage());
  await tab.open();
  return tab;
}

const openFile = (page, name, text) =>
  page.locator("file-menu input").setInputFiles({ name, mimeType: "", buffer: Buffer.from(text) });

test("work survives a reload, at the same step", async ({ playground }) => {
  await playground.press("Add object", "Full", "Step forward");
  const position = await playground.position();
  await playground.open();
  await playground.expectLastStatement("gc full");
  expect(await playground.position()).toEqual(position);
  await expect(playground.node("A")).toBeVisible();
});

test("a tab that is only looked at stores nothing over another's work", async ({
  playground,
  page,
  context,
}) => {
  const second = await anotherTab(context);
  await second.write(OWN);
  await playground.press("Dark theme", "Step back", "Share");
  await page.emulateMedia({ colorScheme: "dark" });
  await second.page.reload();
  await expect(second.node("Mine")).toBeVisible();
  expect(await playground.stored()).toEqual([OWN]);
  expect(await (await anotherTab(context)).source()).toBe(OWN);
});

test("two tabs that edit one scenario keep both versions", async ({
  playground,
  page,
  context,
}) => {
  await playground.write(OWN);
  await expect.poll(() => playground.stored()).toEqual([OWN]);
  const second = await anotherTab(context);
  await second.press("Add object");
  await expect.poll(() => playground.stored()).toEqual([`${OWN}new A\n`]);
  await playground.press("Full");
  await expect(page.getByRole("alert")).toContainText("both versions");
  await playground.press("Finish", "Full");
  await expect
    .poll(() => playground.stored())
    .toEqual([`${OWN}gc full\ngc full\n`, `${OWN}new A\n`]);
});

test("an example, a file and Undo leave each stored text as it is", async ({
  playground,
  page,
}) => {
  await playground.write(OWN);
  await playground.openExample("The zygote fork");
  await playground.open();
  await expect(page.locator(".lesson h2")).toHaveText("The zygote fork");
  await playground.openFromList("new Mine");
  await openFile(page, "other.heap", "new Other\n");
  await expect(playground.node("Other")).toBeVisible();
  await playground.press("Undo", "Add object");
  await expect.poll(() => playground.stored()).toEqual([`${OWN}new A\n`, "new Other\n"]);
});

test("a file of 6 MB is kept, once", async ({ playground, page }) => {
  const large = `new Large\n${`# ${"x".repeat(97)}\n`.repeat(60_000)}`;
  for (const _ of [1, 2]) {
    await openFile(page, "large.heap", large);
    await expect(page.locator(".save-status")).toContainText("Saved");
    await expect.poll(async () => (await playground.stored()).length).toBe(1);
    await playground.open();
    expect((await playground.source()).length).toBe(large.length);
  }
});

test("the list renames, deletes and brings back", async ({ playground, page }) => {
  await openFile(page, "<b>first.heap", "new First\n");
  await expect(playground.node("First")).toBeVisible();
  await playground.openExample("The zygote fork");
  await playground.press("Add object", "My scenarios");
  const names = page.locator(".scenarios b");
  await expect(names).toHaveText(["The zygote fork", "<b>first"]);
  await expect(page.locator(".scenarios time").first()).toContainText(
    `${new Date().getFullYear()}`,
  );
  await expectAccessible(page);
  await playground.button("Rename: <b>first").click();
  await expect(page.getByRole("textbox", { name: "Name" })).toBeFocused();
  await page.keyboard.type("Lecture\n");
  await playground.button("Delete: Lecture").click();
  await expect.poll(async () => (await playground.stored()).length).toBe(1);
  await playground.button("Bring it back").click();
  await expect.poll(async () => (await playground.stored()).at(1)).toBe("new First\n");
  await playground.open();
  await playground.openFromList("Lecture");
  expect(await playground.labels()).toEqual(["First"]);
});

test("a save that fails is said, and the work stays at hand until one succeeds", async ({
  playground,
  page,
}) => {
  await page.evaluate(() => {
    const { put } = IDBObjectStore.prototype;
    globalThis.makeRoom = () => Object.assign(IDBObjectStore.prototype, { put });
    IDBObjectStore.prototype.put = () => {
      throw new DOMException("", "QuotaExceededError");
    };
  });
  await playground.write(OWN);
  await expect(page.locator(".save-failure")).toContainText("storage is full");
  await playground.openExample("The zygote fork");
  await playground.openFromList("new Mine");
  await expect(page.locator(".save-status")).toContainText("Not saved");
  await page.evaluate(() => makeRoom());
  await playground.press("Add object");
  await expect(page.locator(".save-failure")).toHaveCount(0);
  await expect.poll(() => playground.stored()).toEqual([`${OWN}new A\n`]);
});

test.describe("what was stored", () => {
  const openWith = async ({ page }, local, session = {}) => {
    await page.goto("./icon.svg");
    await page.evaluate(
      ([local, session]) => {
        sessionStorage.clear();
        Object.assign(localStorage, local);
        Object.assign(sessionStorage, session);
      },
      [local, session],
    );
  };

  // The release wrote these values. Never change them.
  const VERSION_1 =
    '{"version":1,"source":"new Kept\\nnew Later\\n","step":1,"language":"zh","theme":"dark"}';
  const LINK = "#v=1&code=eJzLSy1XcOQCAAdbAbY";
  const VISIT = `{"source":"new A\\nnew Edited\\n","step":2,"fragment":"${LINK}"}`;

  test("by version 1 opens, and moves into the list once", async ({ playground, page }) => {
    await openWith(playground, { [KEY]: VERSION_1 });
    for (const _ of [1, 2]) {
      await playground.open();
      expect(await playground.labels()).toEqual(["Kept"]);
      await expect(page.locator("html")).toHaveAttribute("lang", "zh-CN");
      await expect(page.locator("html")).toHaveCSS("color-scheme", "dark");
      expect(await playground.stored()).toEqual(["new Kept\nnew Later\n"]);
    }
  });

  test("by version 1 for an edited link opens too", async ({ playground }) => {
    await openWith(playground, { [KEY]: VERSION_1 }, { "heapglass.visit": VISIT });
    await playground.open(`./${LINK}`);
    expect(await playground.labels()).toEqual(["A", "Edited"]);
    expect((await playground.stored()).sort()).toEqual([
      "new A\nnew Edited\n",
      "new Kept\nnew Later\n",
    ]);
  });

  test("in the list's first version opens", async ({ playground, page }) => {
    await openWith(playground, {});
    await page.evaluate(
      () =>
        new Promise((resolve) => {
          indexedDB.open("heapglass").onsuccess = ({ target: { result } }) => {
            const all = result.transaction(["entries", "sources"], "readwrite");
            const entry = {
              id: "k1",
              name: "Lecture",
              title: "new Kept",
              length: 19,
              step: 1,
              revision: 3,
              changed: 1798000000000,
            };
            all.objectStore("entries").put(entry);
            all.objectStore("sources").put("new Kept\nnew Later\n", "k1");
            all.oncomplete = resolve;
          };
        }),
    );
    await playground.open();
    expect(await playground.labels()).toEqual(["Kept"]);
    await playground.press("My scenarios");
    await expect(page.locator(".scenarios b")).toHaveText(["Lecture"]);
  });

  test("by a later version is left as it is", async ({ playground, page }) => {
    const later = '{"version":2,"scenarios":[]}';
    await openWith(playground, { [KEY]: later });
    await playground.open();
    await playground.press("Add object", "Dark theme");
    await playground.expectLastStatement("new A");
    expect(await page.evaluate((key) => localStorage.getItem(key), KEY)).toBe(later);
  });

  test("and is damaged gives way to the first example", async ({ playground }) => {
    await openWith(playground, { [KEY]: '{"version":1,"sour' }, { "heapglass.tab": "[" });
    await playground.open();
    await expect(playground.node("Ping")).toBeVisible();
  });
});
