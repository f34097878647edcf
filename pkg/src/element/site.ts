/** The site that ships in the package, seen from `heapglass.js`. */
const SITE = "./site/";

/** Where "Open in the playground" leads, unless the element says otherwise. */
export function defaultPlayground(): string {
  const base = import.meta.url;
  return new URL(SITE, base).href;
}
