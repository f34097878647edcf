/** Hosts like GitHub Pages: a folder under a sub-path, with no headers unless a test gives some. */

import { once } from "node:events";
import { createServer } from "node:http";
import { test as base, expect } from "@playwright/test";
import sirv from "sirv";

export const SUB_PATH = "/teacher/gc%20notes/";

interface HostOptions {
  headers?: Record<string, string>;
  /** Sees each request first, by its path below the folder. True if it has answered. */
  intercept?: (path: string, response) => unknown;
}

interface Host {
  url: string;
  /** Playwright's offline mode spares service workers, so the server itself goes away. */
  stop(): void;
}

export const test = base.extend<{ host: (folder: string, options?: HostOptions) => Promise<Host> }>(
  {
    viewport: { width: 1366, height: 768 },
    contextOptions: { reducedMotion: "reduce" },
    host: async ({ page }, use) => {
      const errors = [];
      page.on("pageerror", (error) => errors.push(error.message));
      const stops = [];
      await use(async (folder, { headers = {}, intercept } = {}) => {
        const files = sirv(folder, { dev: true });
        const server = createServer(async (request, response) => {
          if (!request.url.startsWith(SUB_PATH)) return response.writeHead(404).end();
          const path = request.url.slice(SUB_PATH.length);
          for (const [name, value] of Object.entries(headers)) response.setHeader(name, value);
          if (await intercept?.(path, response)) return;
          request.url = `/${path}`;
          files(request, response);
        });
        await once(server.listen(0, "127.0.0.1"), "listening");
        const stop = () => server.close().closeAllConnections();
        stops.push(stop);
        return { url: `http://127.0.0.1:${server.address().port}${SUB_PATH}`, stop };
      });
      for (const stop of stops) stop();
      expect(errors).toEqual([]);
    },
  },
);

export function sendPage(response, html: string) {
  return response.writeHead(200, { "Content-Type": "text/html" }).end(`<!doctype html>${html}`);
}
