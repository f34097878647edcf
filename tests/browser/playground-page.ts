/** The playground as a user drives it. Every test also proves a clean console and no outside request. */

import { test as base, expect, type Page } from "@playwright/test";

export { expect };

export class Playground {
  constructor(readonly page: Page) {}

  async open(url = "./") {
    await this.page.goto(url);
    await expect(this.page.locator("hg-graph .canvas")).toBeVisible();
    await this.settled();
  }

  settled() {
    return expect(this.page.locator(":is(.stepping, .comparing):not([data-busy])")).toBeVisible();
  }

  button(name: string) {
    return this.page.getByRole("button", { name, exact: true });
  }

  async press(...names: string[]) {
    for (const name of names) {
      await this.button(name).click();
      await this.settled();
    }
  }

  async openExample(label: string) {
    await this.page.locator("select.examples").selectOption({ label });
    await this.settled();
  }

  /** `cms` for the default version, `cms 7` for another. */
  async chooseCollector(name: string) {
    await this.page.locator("select.collectors").selectOption(name);
    await this.settled();
  }

  async write(source: string) {
    await this.page.locator(".cm-content").click();
    await this.page.keyboard.press("ControlOrMeta+a");
    await this.page.keyboard.insertText(source);
    await this.settled();
  }

  /** Steps forward until `locator` matches something. */
  async stepUntil(locator) {
    while (!(await locator.count())) {
      const { step, steps } = await this.position();
      expect(step, `the run ended without ${locator}`).toBeLessThan(steps);
      await this.page.locator(".transport .play + button").click();
      await this.settled();
    }
  }

  /** Goes to the first step of the phase that ART calls `art`. */
  async goToPhase(art: string) {
    await this.page.locator(`hg-phases button:has(code[title="${art}"])`).first().click();
    await this.settled();
  }

  lines() {
    return this.page.locator(".cm-line").filter({ hasText: /\S/ });
  }

  /** The whole text, of which the editor draws only the lines in sight. */
  source(): Promise<string> {
    return this.page.locator("playground-app").evaluate((app) => app.doc.editor.source);
  }

  /** The texts in the browser's database, the one changed last first. */
  stored(): Promise<string[]> {
    return this.page.evaluate(async () => {
      const done = (request) =>
        new Promise((resolve) => (request.onsuccess = () => resolve(request.result)));
      const database = await done(indexedDB.open("heapglass"));
      const all = database.transaction(["entries", "sources"]);
      const entries = await done(all.objectStore("entries").getAll());
      entries.sort((a, b) => b.changed - a.changed);
      const sources = await Promise.all(
        entries.map(({ id }) => done(all.objectStore("sources").get(id))),
      );
      database.close();
      return sources;
    });
  }

  async openFromList(name: string) {
    await this.button("My scenarios").click();
    await this.page.locator(".scenarios .name", { hasText: name }).first().click();
    await expect(this.page.getByRole("dialog")).toBeHidden();
    await this.settled();
  }

  async position() {
    const counter = await this.page.locator("hg-timeline .count").innerText();
    const [step, steps] = counter.split("/").map(Number);
    return { step, steps };
  }

  async expectLastStatement(statement: string) {
    await expect(this.lines().last()).toHaveText(statement);
    await this.settled();
  }

  /** `look` is a class: white, grey, black, freed, lost or lit. */
  node(label: string, look = "node") {
    return this.page.locator(`hg-graph .node.${look}[data-label="${label}"]`);
  }

  labels(look = "node") {
    return this.page
      .locator(`hg-graph .node.${look}`)
      .evaluateAll((nodes) => nodes.map((node) => node.dataset.label).sort());
  }

  link(slot: string) {
    return this.page.locator(`hg-graph .link[data-slot="${slot}"]`);
  }

  /** Something in the memory view of one space. */
  memory(space: string, selector: string) {
    return this.page.locator(`hg-memory .space[data-space="${space}"]`).locator(selector);
  }

  get narration() {
    return this.page.locator("hg-narration [aria-live]");
  }

  /** Clicks the allocation lane at these shares of its width and height. */
  async clickLane(x: number, y: number) {
    const lane = await this.page.locator('.lane[data-space="allocation"] rect').boundingBox();
    await this.page.mouse.click(lane.x + lane.width * x, lane.y + lane.height * y);
  }

  async drag(from: string, to: string) {
    await this.page.mouse.move(...(await centre(this.node(from))));
    await this.page.mouse.down();
    await this.page.mouse.move(...(await centre(this.node(to))), { steps: 4 });
    await this.page.mouse.up();
  }

  async toggleRoot(label: string) {
    await this.node(label).hover();
    await this.button(`Root for ${label}`).click();
  }
}

export async function centre(locator): Promise<[number, number]> {
  const { x, y, width, height } = await locator.boundingBox();
  return [x + width / 2, y + height / 2];
}

export const test = base.extend<{ playground: Playground }>({
  viewport: { width: 1366, height: 768 },
  // With reduced motion a cycle waits at its start, so no test races the playback.
  contextOptions: { reducedMotion: "reduce" },
  playground: async ({ page, context }, use) => {
    const complaints = [];
    page.on("console", (message) => complaints.push(message.text()));
    page.on("pageerror", (error) => complaints.push(error.message));
    context.on("request", (request) => {
      const { origin } = new URL(request.url());
      if (new URL(origin).hostname !== "127.0.0.1") complaints.push(`request to ${origin}`);
    });
    const playground = new Playground(page);
    await playground.open();
    await use(playground);
    expect(complaints).toEqual([]);
  },
});
