/** Offline copies of the site: a cache for each version, used only once it is whole. */

import { files, isImmutable, root, version } from "./site.js";

/** An origin has one set of caches, and may hold several sites. */
const PREFIX = `heapglass ${root} `;
const CURRENT = PREFIX + version;
/** Stored last. */
const WHOLE = `${root}?whole`;

/** The newest first. */
async function copies(): Promise<string[]> {
  return (await caches.keys()).filter((name) => name.startsWith(PREFIX)).reverse();
}

async function isWhole(cacheName: string): Promise<boolean> {
  return (await caches.match(WHOLE, { cacheName })) !== undefined;
}

export async function storedCopy(file: string): Promise<Response | undefined> {
  try {
    for (const cacheName of await copies()) {
      const response = await caches.match(root + file, { cacheName });
      // A page from half a copy might lack its scripts.
      if (response && (isImmutable(file) || (await isWhole(cacheName)))) return response;
    }
  } catch {
    // Storage is refused; the network may still answer.
  }
  return undefined;
}

async function download(file: string): Promise<Response> {
  const response = await fetch(root + file, { cache: isImmutable(file) ? "default" : "no-cache" });
  if (!response.ok) throw new Error(`${file}: ${response.status}`);
  return response;
}

/** Stores what is missing of this version. If that fails, the older copy stays in use. */
export async function storeSite(): Promise<void> {
  if (await isWhole(CURRENT)) return;
  const cache = await caches.open(CURRENT);
  // One at a time, so that the open page's own requests do not queue behind these.
  for (const file of files) {
    if (await cache.match(root + file)) continue;
    const stored = isImmutable(file) ? await storedCopy(file) : undefined;
    await cache.put(root + file, stored ?? (await download(file)));
  }
  await cache.put(WHOLE, new Response());
  // The one before stays, for tabs that are still open on it and load a part on demand.
  const [, ...older] = (await copies()).filter((name) => name !== CURRENT);
  await Promise.all(older.map((name) => caches.delete(name)));
}
