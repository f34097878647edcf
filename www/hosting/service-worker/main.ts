/**
 * Adds the site's headers where the host cannot, and answers from a stored copy when offline.
 * Pages come from the network first, so nobody is left on an old version.
 * `www/src/hosting.ts` is the page's side.
 */

import headers from "../../../pkg/bin/headers.json" with { type: "json" };
import { storedCopy, storeSite } from "./copies.js";
import { fileAt, isImmutable } from "./site.js";

declare const self: ServiceWorkerGlobalScope;

/** How long a network that neither answers nor fails may hold up a page that is stored. */
const PATIENCE_MS = 4000;

async function find(request: Request, file: string): Promise<Response> {
  const stored = await storedCopy(file);
  if (!stored) return fetch(request);
  if (isImmutable(file)) return stored;
  const fresh = fetch(request).then(
    (response) => (response.status >= 500 ? stored : response),
    () => stored,
  );
  const late = new Promise<Response>((resolve) => setTimeout(resolve, PATIENCE_MS, stored));
  return Promise.race([fresh, late]);
}

function withHeaders(response: Response): Response {
  // A redirect cannot be read, only passed on.
  if (response.status === 0) return response;
  const copy = new Response(response.body, response);
  for (const [name, value] of Object.entries(headers)) copy.headers.set(name, value);
  return copy;
}

let storing = Promise.resolve();

// Installing fetches nothing, since the first visit waits for it. Nor does it skip waiting: Chromium
// loses a navigation that meets the change of workers. So the old worker serves later versions too,
// until the site's tabs have closed.
self.addEventListener("activate", (event) => event.waitUntil(self.clients.claim()));

self.addEventListener("message", (event) => {
  if (event.data !== "store") return;
  // Offline, or out of space, it fails. The next page to open asks again.
  storing = storing.then(storeSite).catch(() => {});
  event.waitUntil(storing);
});

self.addEventListener("fetch", (event) => {
  const file = event.request.method === "GET" ? fileAt(event.request.url) : undefined;
  if (file) event.respondWith(find(event.request, file).then(withHeaders));
});
