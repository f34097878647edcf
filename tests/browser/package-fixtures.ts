/** Small sites on loopback that hold the built package, as its users would set them up. */

import { execFileSync } from "node:child_process";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { test as base } from "@playwright/test";

export const root = fileURLToPath(new URL("../..", import.meta.url));

export const ISOLATION = {
  "Cross-Origin-Opener-Policy": "same-origin",
  "Cross-Origin-Embedder-Policy": "require-corp",
};
export const CORS = { "Access-Control-Allow-Origin": "*" };

const FOLDER = "/course/vendor/heap glass/";
const TYPES = { ".js": "text/javascript", ".wasm": "application/wasm" };

interface SiteOptions {
  /** Sent with the page and every file. */
  headers?: Record<string, string>;
  /** Sent with the page only. */
  pageHeaders?: Record<string, string>;
  /** Runs first in every worker, to stand in for a browser's limits or a fault. */
  workerPrelude?: string;
  missing?: RegExp;
}

async function respond(path: string, options: SiteOptions) {
  if (path === "/") {
    const headers = { "Content-Type": "text/html", ...options.pageHeaders };
    return { status: 200, headers, body: "<!doctype html><title>Host</title>" };
  }
  const notFound = { status: 404, headers: {}, body: "" };
  if (!path.startsWith(FOLDER) || path.includes("..") || options.missing?.test(path)) {
    return notFound;
  }
  const file = await readFile(join(root, "pkg/dist", path.slice(FOLDER.length))).catch(() => null);
  if (!file) return notFound;
  const body = path.includes("-worker") ? `${options.workerPrelude ?? ""};\n${file}` : file;
  return { status: 200, headers: { "Content-Type": TYPES[extname(path)] ?? "text/plain" }, body };
}

interface Site {
  page: string;
  heapglass: string;
  playground: string;
}

export const test = base.extend<{ site: (options?: SiteOptions) => Promise<Site> }>({
  // Depending on `page` makes the servers close before it does.
  site: async ({ page: _page }, use) => {
    const servers = [];
    await use(async (options = {}) => {
      const server = createServer(async (request, response) => {
        const { status, headers, body } = await respond(decodeURI(request.url), options);
        response.writeHead(status, { ...headers, ...options.headers }).end(body);
      });
      servers.push(server);
      await new Promise<void>((listening) => server.listen(0, "127.0.0.1", listening));
      const origin = `http://127.0.0.1:${server.address().port}`;
      const folder = origin + encodeURI(FOLDER);
      return {
        page: `${origin}/`,
        heapglass: `${folder}heapglass.js`,
        playground: `${folder}playground.js`,
      };
    });
    for (const server of servers) server.close().closeAllConnections();
  },
});

/** Opens `site`'s page, and leaves a heap from the module at `url` in the global `heap`. */
export async function openHeap(page, site, url = site.heapglass) {
  await page.goto(site.page);
  await page.evaluate(async (url) => {
    globalThis.heap = await (await import(url)).createHeap();
  }, url);
}

/** The same, with a workbench. */
export async function openWorkbench(page, site, url = site.playground) {
  await page.goto(site.page);
  await page.evaluate(async (url) => {
    globalThis.heap = await (await import(url)).createWorkbench();
  }, url);
}

/** What `heapglass run - --json` prints, whatever its exit code. */
export function runNatively(source: string, ...flags: string[]) {
  const program = join(process.env.CARGO_TARGET_DIR ?? join(root, "target"), "debug/heapglass");
  try {
    const options = { input: source, stdio: "pipe", maxBuffer: 2 ** 28 } as const;
    return JSON.parse(execFileSync(program, ["run", "-", "--json", ...flags], options).toString());
  } catch (error) {
    if (error.status !== 1 && error.status !== 2) throw error;
    return JSON.parse(error.stdout.toString());
  }
}

/** A prelude that makes the wasm export `name` execute `unreachable` whenever `condition` holds. */
export function trapIn(name: string, condition = "true") {
  return `{
    const trap = new WebAssembly.Instance(new WebAssembly.Module(Uint8Array.of(
      0, 97, 115, 109, 1, 0, 0, 0, 1, 4, 1, 96, 0, 0, 3, 2, 1, 0,
      7, 5, 1, 1, 102, 0, 0, 10, 5, 1, 3, 0, 0, 11))).exports.f;
    let request = "";
    addEventListener("message", ({ data }) => { request = JSON.stringify(data); });
    const rig = ({ exports }) => ({ exports: { ...exports,
      ${name}: (...args) => (${condition}) ? trap() : exports.${name}(...args) } });
    const { instantiate, instantiateStreaming } = WebAssembly;
    WebAssembly.instantiateStreaming = async (...args) => {
      const { module, instance } = await instantiateStreaming(...args);
      return { module, instance: rig(instance) };
    };
    WebAssembly.instantiate = async (module, imports) =>
      ({ module, instance: rig(await instantiate(module, imports)) });
  }`;
}

export const SCENARIO = "new A B C\nA.left = B\ndrop B C\ngc sticky\n";
