import { cpSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { expect } from "@playwright/test";
import { build, createServer } from "vite";
import { run, test } from "./install-fixtures.js";
import { ISOLATION, root } from "./package-fixtures.js";

/** `cargo xtask test browser` installs it. */
const MKDOCS = join(
  root,
  "target/mkdocs",
  process.platform === "win32" ? "Scripts" : "bin",
  "mkdocs",
);

/** Each example opens before its one cycle, which frees Ping and Pong. */
async function expectCollection(place) {
  const glass = place.locator("heap-glass");
  await expect(glass.locator(".node[data-label]")).toHaveCount(4);
  await expect(glass.locator(".node.freed")).toHaveCount(0);
  await glass.getByRole("slider").press("End");
  await expect(glass.locator(".node.freed")).toHaveText([/P[io]ng/, /P[io]ng/]);
}

async function expectPlaygroundOpens(page, place, address) {
  const opening = page.context().waitForEvent("page");
  await place.getByRole("link", { name: "Open in the playground" }).click();
  const playground = await opening;
  await expect(playground.locator(".build")).toHaveText("wasm: threads");
  await expect(playground.locator("hg-graph .node.freed")).toHaveCount(2);
  expect(playground.url().split("#")[0]).toBe(address);
}

test("plain HTML, with the playground that ships in the package", async ({
  page,
  host,
  example,
}) => {
  const { url } = await host(example("plain"));
  await page.goto(url);
  await expectCollection(page);
  await expectPlaygroundOpens(page, page, `${url}heapglass/site/`);
});

test("an iframe, which installs no service worker", async ({ page, host, example }) => {
  await page.goto((await host(example("iframe"))).url);
  await expectCollection(page.frameLocator("iframe"));
  expect(await page.evaluate(() => navigator.serviceWorker.getRegistrations())).toEqual([]);
});

test("MkDocs, also with a lesson copied from the course", async ({ page, host, example }) => {
  const folder = example("mkdocs");
  const course = join(root, "www/course/en");
  cpSync(join(course, readdirSync(course).sort()[0]), join(folder, "docs/lesson.md"));
  run(folder, MKDOCS, "build", "--strict");
  const { url } = await host(join(folder, "site"));
  await page.goto(url);
  await expectCollection(page);
  await expectPlaygroundOpens(page, page, `${url}heapglass/site/`);

  await page.goto(`${url}lesson/`);
  const lesson = page.locator("heap-glass").first();
  await lesson.evaluate((glass) => glass.finish());
  const { error, cycles } = await lesson.evaluate((glass) => glass.state());
  expect(error).toBeFalsy();
  expect(cycles[0].freed).not.toEqual([]);
  await expect(page.locator("details code").first()).toBeAttached();
});

test("Vite's development server", async ({ page, example }) => {
  const server = await createServer({
    root: example("vite"),
    logLevel: "warn",
    server: { host: "127.0.0.1", port: 0 },
  });
  try {
    await page.goto((await server.listen()).resolvedUrls.local[0]);
    await expectCollection(page);
    await expect(page.locator("output")).toContainText("Freed: Ping Pong.");
  } finally {
    await server.close();
  }
});

test("Vite's build, with and without isolation", async ({ page, host, example }) => {
  const folder = example("vite");
  await build({ root: folder, base: "./", logLevel: "warn" });
  for (const headers of [{}, ISOLATION]) {
    await page.goto((await host(join(folder, "dist"), { headers })).url);
    await expectCollection(page);
    await expect(page.locator("output")).toContainText("Freed: Ping Pong.");
  }
});

test("Node, which then exits by itself", ({ example }) => {
  expect(run(example("node"), "node", "run.mjs")).toBe("freed: Ping Pong\n");
});
