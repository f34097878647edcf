/** Teachers' pages on loopback, and a host of the package and the site on another origin. */

import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname, join } from "node:path";
import { gzipSync } from "node:zlib";
import AxeBuilder from "@axe-core/playwright";
import { test as base, expect } from "@playwright/test";
import { CORS, root } from "./package-fixtures";

const FOLDERS = { pkg: "pkg/dist", site: "www/dist" };
const TYPES = {
  ".js": "text/javascript",
  ".wasm": "application/wasm",
  ".css": "text/css",
  ".html": "text/html; charset=utf-8",
  ".svg": "image/svg+xml",
};

export const LIST = "new A B C D\nA.left = B\nC.left = D\ndrop B C D\ngc full\n";

interface Host {
  origin: string;
  /** Each response that left the server, with the size of its gzipped body. */
  sent: { path: string; gzipped: number }[];
  /** More files, by path. */
  files: Record<string, string | Buffer>;
  missing?: RegExp;
}

interface LessonOptions {
  head?: string;
  lang?: string;
  headers?: Record<string, string>;
  files?: Host["files"];
  /** Leaves out the package's script, and so a page can bring its own. */
  bare?: boolean;
}

interface Fixtures {
  /** Serves `/pkg/` and `/site/`. */
  host: (headers?: Record<string, string>, name?: string) => Promise<Host>;
  /** Another origin than any lesson's, and with no isolation. */
  cdn: Host;
  /** Opens a page with this body. The global `heard` collects the element's events. */
  lesson: (body: string, options?: LessonOptions) => Promise<Host>;
  /** What the console must have stayed free of. A test that provokes some empties it. */
  complaints: string[];
}

export const test = base.extend<Fixtures>({
  host: async ({ page: _page }, use) => {
    const servers = [];
    await use(async (headers = {}, name = "127.0.0.1") => {
      const host: Host = { origin: "", sent: [], files: {} };
      const server = createServer(async (request, response) => {
        const path = new URL(request.url, host.origin).pathname.replace(/\/$/, "/index.html");
        const [, folder, ...rest] = path.split("/");
        const file = FOLDERS[folder] && join(root, FOLDERS[folder], ...rest);
        const body = host.files[path] ?? (file && (await readFile(file).catch(() => null)));
        if (!body || host.missing?.test(path)) return response.writeHead(404, headers).end();
        const packed = gzipSync(body);
        host.sent.push({ path, gzipped: packed.length });
        const type = TYPES[extname(path)] ?? "text/plain";
        // Nothing is cached, so whatever is asked for twice is counted twice.
        const own = {
          "Content-Type": type,
          "Content-Encoding": "gzip",
          "Cache-Control": "no-store",
        };
        response.writeHead(200, { ...own, ...headers }).end(packed);
      });
      servers.push(server);
      await new Promise<void>((listening) => server.listen(0, "127.0.0.1", listening));
      host.origin = `http://${name}:${server.address().port}`;
      return host;
    });
    for (const server of servers) server.close().closeAllConnections();
  },

  cdn: async ({ host }, use) => use(await host(CORS, "localhost")),

  lesson: async ({ page, host, cdn }, use) => {
    await page.addInitScript(() => {
      globalThis.heard = [];
      for (const type of ["heap-step", "heap-predict", "heap-error"]) {
        addEventListener(type, ({ detail }) => heard.push({ type, ...detail }));
      }
    });
    await use(async (body, { head = "", lang = "en", headers, files, bare } = {}) => {
      const site = await host(headers);
      const script = `<script type="module" src="${cdn.origin}/pkg/heapglass.js"></script>`;
      Object.assign(site.files, files, {
        "/index.html": `<!doctype html><html lang="${lang}"><meta charset="utf-8">
          <meta name="viewport" content="width=device-width"><link rel="icon" href="data:,">
          <title>Lesson</title>${bare ? "" : script}${head}
          <main><h1>Lesson</h1>${body}</main>`,
      });
      await page.goto(site.origin);
      return site;
    });
  },

  complaints: [
    async ({ page }, use) => {
      const complaints = [];
      page.on("pageerror", (error) => complaints.push(`${error}`));
      page.on("console", (message) => {
        if (["error", "warning"].includes(message.type())) complaints.push(message.text());
      });
      await use(complaints);
      expect(complaints).toEqual([]);
    },
    { auto: true },
  ],
});

/** The page's `index`th element, once it is ready. */
export async function glass(page, index = 0) {
  const element = page.locator("heap-glass").nth(index);
  await element.evaluate((it) => it.ready);
  return element;
}

export const button = (element, name) => element.getByRole("button", { name, exact: true });
export const node = (element, label) => element.locator(`.node[data-label="${label}"]`);
export const stateOf = (element) => element.evaluate((it) => it.state());
export const heard = (page, type) =>
  page.evaluate((type) => globalThis.heard.filter((event) => event.type === type), type);

export async function expectAccessible(page) {
  const { violations } = await new AxeBuilder({ page }).analyze();
  const found = violations.flatMap(({ id, nodes }) => nodes.map(({ target }) => `${id} ${target}`));
  expect(found).toEqual([]);
}

export const STEP_VIEWS = "graph memory narration phases stacks threads timeline logcat source";
export const total = ({ sent }) => sent.reduce((sum, { gzipped }) => sum + gzipped, 0);
export const fetched = ({ sent }, pattern) => sent.filter(({ path }) => pattern.test(path));
