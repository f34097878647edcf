/** The main paths, in Firefox. `cargo xtask test firefox` runs this. */

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:http";
import { createInterface } from "node:readline";
import { after, before, test } from "node:test";
import puppeteer from "puppeteer-core";
import sirv from "sirv";

const TIMEOUT = 120_000;
const complaints = [];
let server;
let browser;
let page;

/** Resolves to the URL that the server prints. */
async function serve() {
  server = spawn(process.env.HEAPGLASS_XTASK, ["serve", "--no-build", "--port", "0"], {
    stdio: ["ignore", "pipe", "inherit"],
  });
  for await (const line of createInterface({ input: server.stdout })) {
    const url = line.match(/http:\S+/);
    if (url) return url[0];
  }
  throw new Error("The server ended without an address");
}

/** Looks inside the views' shadow roots too. */
const visible = (selector) => page.waitForSelector(`>>> ${selector}`, { visible: true });

async function press(name) {
  const button = await page.waitForFunction(
    (name) =>
      [...document.querySelectorAll('button:not([aria-disabled="true"])')].find(
        (button) => (button.ariaLabel ?? button.textContent.trim()) === name,
      ),
    {},
    name,
  );
  await button.click();
}

before(async () => {
  const url = await serve();
  browser = await puppeteer.launch({
    browser: "firefox",
    executablePath: process.env.HEAPGLASS_FIREFOX,
    defaultViewport: { width: 1366, height: 768 },
    timeout: TIMEOUT,
    // With reduced motion a cycle waits at its start.
    extraPrefsFirefox: { "ui.prefersReducedMotion": 1, "intl.accept_languages": "en" },
  });
  page = await browser.newPage();
  page.setDefaultTimeout(TIMEOUT);
  page.on("pageerror", (error) => complaints.push(error.message));
  page.on("console", (message) => message.type() === "error" && complaints.push(message.text()));
  await page.goto(url);
});

after(async () => {
  server?.kill();
  await browser?.close();
});

test("a full cycle is stepped to its end, and frees the unreachable pair", async () => {
  await visible('.node[data-label="Ping"]');
  await press("Full");
  await press("Step forward");
  await press("Finish");
  await visible('.node.freed[data-label="Ping"]');
  const freed = await page.$$eval(">>> .node.freed", (all) => all.map((it) => it.dataset.label));
  assert.deepEqual(freed.sort(), ["Ping", "Pong"]);
  assert.deepEqual(complaints, []);
});

test("the edit is kept across a reload, and each export makes its file", async () => {
  await page.reload();
  await visible('.node.freed[data-label="Ping"]');
  await page.evaluate(() => {
    globalThis.files = [];
    HTMLAnchorElement.prototype.click = function () {
      files.push(fetch(this.href).then((response) => response.text()));
    };
  });
  for (const [item, content] of [
    ["Graph as SVG", /<svg.*Menu/s],
    ["Memory as SVG", /<svg.*<text[^>]*>[^<]*Menu/s],
    ["Memory as PNG", /PNG.{2000}/s],
    ["Timeline as a Perfetto trace", /MarkRoots/],
  ]) {
    await press("File");
    await press(item);
    await page.waitForFunction(() => files.length);
    assert.match(await page.evaluate(() => files.pop()), content, item);
  }
  assert.deepEqual(complaints, []);
});

test("Live collects on threads, freezes, and leaves the graph intact", async () => {
  await press("Live");
  await page.waitForSelector("hg-pauses >>> tbody tr:nth-child(2)");
  await press("Freeze");
  await page.waitForSelector("hg-live-cell >>> tbody tr");
  await press("Stop and check");
  await page.waitForFunction(() => document.body.textContent.includes("Run again"));
  await page.waitForFunction(() => !document.body.textContent.includes("Checking the heap"));
  const outcome = await page.$eval(".live-outcome", (line) => line.textContent);
  assert.match(outcome, /all [1-9][\d,]* reachable objects are intact/);
  assert.deepEqual(complaints, []);
});

test("an embed checks a prediction", async () => {
  const source = encodeURIComponent("new A B\ndrop B\ngc full");
  await page.goto(new URL(`embed.html#v=1&predict=freed&source=${source}`, page.url()).href);
  await (await visible('.node[data-label="B"]')).click();
  await (await visible(".check")).click();
  await visible(".verdict .right");
  assert.deepEqual(complaints, []);
});

const pageHas = (words) =>
  page.waitForFunction((it) => document.body.textContent.includes(it), {}, words);

test("a heap dump's leak is cut and collected, and a log is explained", async () => {
  await page.goto(new URL("app.html#dump", page.url()).href);
  for (const name of ["Try a sample", "Cut this$0"]) await press(name);
  await pageHas("No longer strongly reachable");
  await press("Run a cycle");
  await pageHas("because of your cuts");
  await page.goto(new URL("app.html?log", page.url()).href);
  await press("Try a sample");
  await pageHas("The heap keeps growing");
  assert.deepEqual(complaints, []);
});

test("the service worker gives threads on a host without headers, and works offline", async (context) => {
  const host = createServer(sirv("www/dist", { dev: true })).listen(0, "127.0.0.1");
  const stop = () => host.close().closeAllConnections();
  context.after(stop);
  await once(host, "listening");
  await page.goto(`http://127.0.0.1:${host.address().port}/`);
  await page.waitForSelector(".build.threaded");
  await page.waitForFunction(() => caches.match("./?whole"), { polling: 200 });
  stop();
  await page.reload();
  await page.waitForSelector(".build.threaded");
  await visible('.node[data-label="Ping"]');
});
