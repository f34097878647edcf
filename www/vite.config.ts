import { fileURLToPath } from "node:url";
import { defineConfig } from "vite";
import headers from "../pkg/bin/headers.json" with { type: "json" };
import { compactStyles } from "../pkg/vite.styles-plugin.ts";
import { uplotDefaultLocale } from "../pkg/vite.uplot-plugin.ts";
import { course } from "./course/site/plugin.ts";
import { oldBrowsers } from "./hosting/old-browsers.ts";
import { hosting } from "./hosting/plugin.ts";

const here = (path: string) => fileURLToPath(new URL(path, import.meta.url));

export default defineConfig({
  root: here("."),
  base: "./",
  plugins: [compactStyles, uplotDefaultLocale, course(), oldBrowsers, hosting()],
  resolve: {
    alias: {
      "heapglass/playground": here("../pkg/src/playground.ts"),
      // Apart, since not every page should carry the editor, or the iframe page all the views.
      "heapglass/editor": here("../pkg/src/editor/index.ts"),
      "heapglass/share": here("../pkg/src/share.ts"),
      heapglass: here("../pkg/src/index.ts"),
    },
  },
  build: {
    outDir: "dist",
    target: "es2022",
    chunkSizeWarningLimit: 700,
    rolldownOptions: {
      input: [here("index.html"), here("app.html"), here("bench.html"), here("embed.html")],
    },
  },
  server: { headers },
  preview: { headers },
});
