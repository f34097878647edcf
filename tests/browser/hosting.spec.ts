import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { deflateSync } from "node:zlib";
import { expect } from "@playwright/test";
import { sendPage, test } from "./hosting-fixtures.js";
import { root } from "./package-fixtures.js";
import { Playground } from "./playground-page.js";

const SITE = join(root, "www/dist");
const read = (file) => readFileSync(join(SITE, file), "utf8");
const VERSION = /(?<=version"?:\W)\w{16}/;
const HEADERS = JSON.parse(readFileSync(join(root, "pkg/bin/headers.json"), "utf8"));

function countLoads(page) {
  const loads = { count: 0 };
  page.on("request", (request) => {
    if (request.isNavigationRequest()) loads.count++;
  });
  return loads;
}

async function expectPlayground(page, build: "threads" | "one thread") {
  await expect(page.locator(".build")).toHaveText(`wasm: ${build}`);
  await new Playground(page).settled();
}

/** The versions of which the service worker holds a whole copy. */
const wholeCopies = (page) =>
  page.evaluate(async () => {
    const { scope } = await navigator.serviceWorker.ready;
    const whole = [];
    for (const cacheName of await caches.keys()) {
      if (await caches.match(`${scope}?whole`, { cacheName }))
        whole.push(cacheName.split(" ").at(-1));
    }
    return whole;
  });

const registrations = (page) =>
  page.evaluate(async () =>
    (await navigator.serviceWorker.getRegistrations()).map(({ active }) => active?.scriptURL),
  );

test("each header file gives the headers that the development server sends", async ({
  request,
}) => {
  const pairs = (file, pattern) =>
    Object.fromEntries([...read(file).matchAll(pattern)].map((match) => match.slice(1)));
  expect(pairs("_headers", /^ {2}([\w-]+): (.+)$/gm)).toEqual(HEADERS);
  expect(pairs(".htaccess", /^ *Header always set (\S+) "(.+)"$/gm)).toEqual(HEADERS);
  expect(pairs("nginx.conf", /^add_header (\S+) "(.+)" always;$/gm)).toEqual(HEADERS);
  const [rule] = JSON.parse(read("vercel.json")).headers;
  expect(Object.fromEntries(rule.headers.map(({ key, value }) => [key, value]))).toEqual(HEADERS);

  const sent = (await request.get("lib/heapglass.js")).headers();
  for (const [name, value] of Object.entries(HEADERS)) expect(sent[name.toLowerCase()]).toBe(value);
});

test("a host without headers gets threads after one reload, which keeps the link", async ({
  page,
  host,
}) => {
  const { url } = await host(SITE);
  const loads = countLoads(page);
  await page.goto(`${url}?from=class#v=1&code=${deflateSync("new Linked").toString("base64url")}`);
  await expectPlayground(page, "threads");
  await expect(new Playground(page).node("Linked")).toBeVisible();
  expect(page.url()).toContain("?from=class");
  expect(loads.count).toBe(2);

  await page.goto(url);
  await expectPlayground(page, "threads");
  expect(loads.count).toBe(3);
});

test("the benchmark page gets threads too", async ({ page, host }) => {
  await page.goto(`${(await host(SITE)).url}bench.html`);
  await expect(page.locator("bench-page select").first()).toBeVisible();
  expect(await page.evaluate(() => crossOriginIsolated)).toBe(true);
});

test("after one visit the playground works offline, Live included", async ({ page, host }) => {
  const { url, stop } = await host(SITE);
  await page.goto(url);
  await expectPlayground(page, "threads");
  await expect.poll(() => wholeCopies(page)).toHaveLength(1);
  stop();

  const playground = new Playground(page);
  await playground.open(`${url}index.html?offline`);
  await playground.press("Full", "Finish");
  expect(await playground.labels("freed")).toEqual(["Ping", "Pong"]);
  await playground.button("Live").click();
  await expect(page.locator("hg-threads li", { hasText: "operations" }).first()).toBeVisible();
});

test("the course never reloads, and its other lessons then work offline", async ({
  page,
  host,
}) => {
  const { url, stop } = await host(SITE);
  const loads = countLoads(page);
  await page.goto(`${url}course/zh-CN/`);
  await expect.poll(() => wholeCopies(page)).toHaveLength(1);
  expect(loads.count).toBe(1);
  stop();

  await page.locator(".lessons a").nth(1).click();
  const glass = page.locator("heap-glass").first();
  await glass.scrollIntoViewIfNeeded();
  await expect(glass.locator(".node[data-label]").first()).toBeVisible();
  const link = await glass.locator('a[href*="#v=1"]').first().getAttribute("href");
  expect(link.split("#")[0]).toBe(url);
  await page.goto(link);
  await expect(page.locator(".build")).toHaveText("wasm：多线程");
  await new Playground(page).settled();
});

test("a host with headers needs no reload, and only a local one is not stored", async ({
  page,
  host,
}) => {
  const { url } = await host(SITE, { headers: HEADERS });
  const loads = countLoads(page);
  await page.goto(url);
  await expectPlayground(page, "threads");
  expect(await registrations(page)).toEqual([]);

  // The browser itself takes this name to loopback.
  await page.goto(url.replace("127.0.0.1", "school.localhost"));
  await expect.poll(() => wholeCopies(page)).toHaveLength(1);
  expect(loads.count).toBe(2);
});

test("a new version shows at once, and replaces the offline copy only when whole", async ({
  page,
  host,
}, testInfo) => {
  const folder = testInfo.outputPath("site");
  cpSync(SITE, folder, { recursive: true });
  const publish = (edition) => {
    const script = read("service-worker.js").replace(VERSION, edition);
    writeFileSync(join(folder, "service-worker.js"), script);
    writeFileSync(join(folder, "index.html"), `${read("index.html")}<i id="${edition}"></i>`);
  };
  let fault = null;
  let refusals = 0;
  const intercept = (path, response) =>
    fault?.test(path) && ++refusals && response.writeHead(503).end();
  const { url } = await host(folder, { intercept });
  const visit = async (edition) => {
    await page.goto(url);
    await expectPlayground(page, "threads");
    await expect(page.locator("body > i")).toHaveId(edition);
    // The browser would look by itself, but only once the page has been idle for a while.
    await page.evaluate(async () =>
      (await navigator.serviceWorker.ready).update().then(Boolean, Boolean),
    );
  };

  publish("first");
  await visit("first");
  await expect.poll(() => wholeCopies(page)).toEqual(["first"]);

  publish("second");
  fault = /^third-party/;
  await visit("second");
  await expect.poll(() => refusals).toBeGreaterThan(0);
  fault = /^/;
  await visit("first");

  fault = null;
  await visit("second");
  await expect.poll(() => wholeCopies(page)).toEqual(["first", "second"]);
  publish("third");
  await visit("third");
  await expect.poll(() => wholeCopies(page)).toEqual(["second", "third"]);
  // A change of workers under an open tab can make Chromium lose its next navigation.
  expect(await page.evaluate(async () => !!(await navigator.serviceWorker.ready).waiting)).toBe(
    true,
  );
  fault = /^/;
  await visit("third");
});

test("a new version is stored while the old service worker is too busy to give way", async ({
  page,
  host,
}, testInfo) => {
  const folder = testInfo.outputPath("site");
  cpSync(SITE, folder, { recursive: true });
  let isHeld = false;
  // The old worker's download of this file never ends.
  const intercept = (path, response) => {
    if (isHeld || !path.startsWith("third-party")) return false;
    isHeld = true;
    response.writeHead(200, { "Cache-Control": "no-store" }).write("…");
    return true;
  };
  await page.goto((await host(folder, { intercept })).url);
  await expectPlayground(page, "threads");
  await expect.poll(() => isHeld).toBe(true);

  const script = read("service-worker.js").replace(VERSION, "second");
  writeFileSync(join(folder, "service-worker.js"), script);
  await page.evaluate(async () => (await navigator.serviceWorker.ready).update().then(Boolean));
  await expect.poll(() => wholeCopies(page)).toEqual(["second"]);
});

test("a service worker that comes late never reloads what has been typed", async ({
  page,
  host,
}) => {
  let release: () => void;
  const held = new Promise<void>((resolve) => {
    release = resolve;
  });
  const { url } = await host(SITE, { intercept: (path) => path === "service-worker.js" && held });
  const loads = countLoads(page);
  const playground = new Playground(page);
  await playground.open(url);
  await playground.write("new Typed");
  release();
  await expect.poll(() => wholeCopies(page)).toHaveLength(1);
  await expectPlayground(page, "one thread");
  await expect(playground.node("Typed")).toBeVisible();
  expect(loads.count).toBe(1);
});

for (const [browser, loadCount, limit] of [
  [
    "is never isolated",
    2,
    `Object.defineProperty(window, "crossOriginIsolated", { value: false })`,
  ],
  ["has no service workers", 1, "delete Navigator.prototype.serviceWorker"],
  ["refuses them", 1, "navigator.serviceWorker.register = () => Promise.reject(new Error())"],
  ["cannot remember a reload", 1, "Storage.prototype.setItem = () => { throw new Error() }"],
]) {
  test(`a browser that ${browser} runs on one thread, and does not loop`, async ({
    page,
    host,
  }) => {
    await page.addInitScript(limit);
    const loads = countLoads(page);
    await page.goto((await host(SITE)).url);
    await expectPlayground(page, "one thread");
    expect(loads.count).toBe(loadCount);
  });
}

test("a frame installs nothing, and the host's other pages are left alone", async ({
  page,
  host,
}) => {
  const intercept = (path, response) =>
    path === "blog.html" && sendPage(response, '<iframe src="./" width="1300" height="700">');
  const { url } = await host(SITE, { intercept });
  await page.goto(`${url}blog.html`);
  await expect(page.frameLocator("iframe").locator(".build")).toHaveText("wasm: one thread");
  expect(await registrations(page)).toEqual([]);

  await page.goto(url);
  await expectPlayground(page, "threads");
  const blog = await page.goto(`${url}blog.html`);
  expect(blog.headers()).not.toHaveProperty("cross-origin-embedder-policy");
});

test("another service worker of the same folder is not replaced", async ({ page, host }) => {
  const intercept = (path, response) =>
    (path === "blog.html" && sendPage(response, "")) ||
    (path === "theirs.js" && response.writeHead(200, { "Content-Type": "text/javascript" }).end());
  const { url } = await host(SITE, { intercept });
  await page.goto(`${url}blog.html`);
  await page.evaluate(() => navigator.serviceWorker.register("theirs.js").then(Boolean));
  await page.goto(url);
  await expectPlayground(page, "one thread");
  expect(await registrations(page)).toEqual([`${url}theirs.js`]);
});
