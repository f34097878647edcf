/** The site, seen from `heapglass.js`: in the package it lies beside it, and `lib` lies in it. */
const SITE = import.meta.env.MODE === "site" ? "../" : "./site/";

/** Where "Open in the playground" leads, unless the element says otherwise. */
export function defaultPlayground(): string {
  const base = import.meta.url;
  return new URL(SITE, base).href;
}
