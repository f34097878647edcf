/** Builds `dist`: ES modules that work as static files, under any path and from any origin. */

import { fileURLToPath } from "node:url";
import { defineConfig, type Plugin } from "vite";
import { compactStyles } from "./vite.styles-plugin.ts";
import { uplotDefaultLocale } from "./vite.uplot-plugin.ts";

const here = (path: string) => fileURLToPath(new URL(path, import.meta.url));

/** Each entry point's source. tsc writes the declarations of these to `dist/types`. */
const entries = {
  heapglass: "index",
  playground: "playground",
  editor: "editor/index",
  share: "share",
};

const declarationsBesideEntries: Plugin = {
  name: "heapglass-declarations",
  generateBundle() {
    for (const [name, file] of Object.entries(entries)) {
      const source = `export * from "./types/${file}.js";\n`;
      this.emitFile({ type: "asset", fileName: `${name}.d.ts`, source });
    }
  },
};

/** Mode `site` makes the copy in the site's `lib`, which has the public entry alone. */
export default defineConfig(({ mode }) => ({
  base: "./",
  publicDir: "wasm/notices",
  plugins: [compactStyles, uplotDefaultLocale, mode !== "site" && declarationsBesideEntries],
  build: {
    modulePreload: false,
    license: { fileName: "third-party-licences.txt" },
    rolldownOptions: {
      input: Object.fromEntries(
        Object.entries(entries)
          .filter(([name]) => mode !== "site" || name === "heapglass")
          .map(([name, file]) => [name, here(`src/${file}.ts`)]),
      ),
      preserveEntrySignatures: "strict",
      output: { entryFileNames: "[name].js" },
    },
  },
}));
