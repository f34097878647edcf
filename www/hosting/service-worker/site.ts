/** The files of this build of the site, by their paths below the service worker's folder. */

/** Filled in by `../plugin.ts`. */
declare const SITE: { version: string; files: string[] };

export const { version, files } = SITE;
export const root = new URL(".", location.href).href;

/** Its name holds a hash of its content, so a copy is never stale. */
export function isImmutable(file: string): boolean {
  return file.startsWith("lib/assets/");
}

/** The file that `url` asks for. Whatever else the host keeps in this folder is not ours. */
export function fileAt(url: string): string | undefined {
  if (!url.startsWith(root)) return undefined;
  const path = url.slice(root.length).replace(/[?#].*/, "");
  // A page that is newer or older than this script has other assets.
  if (isImmutable(path)) return path;
  const names = [path, `${path}index.html`, `${path}.html`];
  return files.find((file) => names.includes(encodeURI(file)));
}
