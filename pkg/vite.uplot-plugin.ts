import type { Plugin } from "vite";

/**
 * As it loads, uPlot makes a number format from `navigator.language`. On Linux without a locale
 * that is "C", which is no language tag, and the error would stop the whole page.
 */
export const uplotDefaultLocale: Plugin = {
  name: "heapglass-uplot-default-locale",
  transform: {
    filter: { id: /uPlot\.esm\.js$/ },
    handler: (code) => code.replace("nav.language", "undefined"),
  },
};
