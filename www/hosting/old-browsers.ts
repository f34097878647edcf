/** Gives every page a message that shows in place of it, in a browser that could not draw it. */

import type { Plugin } from "vite";
import { TOO_OLD } from "../../pkg/src/element/browsers.ts";

/** CSS alone decides, since an old browser may not even parse the page's scripts. */
const STYLES = `body > :not(.too-old) { visibility: hidden; }
.too-old { margin: 2em; font: 16px/1.5 sans-serif; }
@supports (color: light-dark(red, red)) and selector(:popover-open) {
  body > :not(.too-old) { visibility: inherit; }
  .too-old { display: none; }
}`;

export const oldBrowsers: Plugin = {
  name: "heapglass-old-browsers",
  transformIndexHtml: {
    order: "post",
    handler: () => [
      { tag: "style", children: STYLES, injectTo: "head" },
      {
        tag: "p",
        attrs: { class: "too-old" },
        children: `${TOO_OLD.en}<br><span lang="zh-CN">${TOO_OLD.zh}</span>`,
        injectTo: "body-prepend",
      },
    ],
  },
};
