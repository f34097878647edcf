/** The Heap dump tab as a user drives it. Every test also proves a clean console and no outside request. */

import { test as base, expect, type Page } from "@playwright/test";

export { expect };

export class DumpPage {
  constructor(readonly page: Page) {}

  button(name: string) {
    return this.page.getByRole("button", { name, exact: true });
  }

  settled(timeout?: number) {
    return expect(this.page.locator(".dump-panels:not([data-busy])")).toBeVisible({ timeout });
  }

  async press(...names: string[]) {
    for (const name of names) {
      await this.button(name).first().click();
      await this.settled();
    }
  }

  choose(name: string, ...parts: Uint8Array[]) {
    const file = { name, mimeType: "application/octet-stream", buffer: Buffer.concat(parts) };
    return this.page.locator("dump-tab [type=file]").setInputFiles(file);
  }

  async chooseCollector(name: string) {
    await this.page.locator("select.collector").selectOption(name);
    await expect(this.news).toContainText(`Loaded anew for ${name}`);
    await this.settled();
  }

  get news() {
    return this.page.locator(".dump-news");
  }

  get state() {
    return this.page.locator("dump-object [data-state]");
  }

  get rows() {
    return this.page.locator("dump-lists tbody tr");
  }
}

export const test = base.extend<{ dump: DumpPage }>({
  viewport: { width: 1366, height: 768 },
  dump: async ({ page, context }, use) => {
    const complaints = [];
    page.on("console", (message) => complaints.push(message.text()));
    page.on("pageerror", (error) => complaints.push(error.message));
    context.on("request", (request) => {
      if (new URL(request.url()).hostname !== "127.0.0.1") complaints.push(request.url());
    });
    await page.goto("./app.html#dump");
    await expect(page.locator(".dump-invitation")).toBeVisible();
    await use(new DumpPage(page));
    expect(complaints).toEqual([]);
  },
});
