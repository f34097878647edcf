/** Builds `dist`: ES modules that work as static files, under any path and from any origin. */

import { fileURLToPath } from "node:url";
import { defineConfig, type Plugin } from "vite";

const here = (path: string) => fileURLToPath(new URL(path, import.meta.url));

/** Each entry point's source. tsc writes the declarations of these to `dist/types`. */
const entries = { heapglass: "index", playground: "playground" };

const declarationsBesideEntries: Plugin = {
  name: "heapglass-declarations",
  generateBundle() {
    for (const [name, file] of Object.entries(entries)) {
      const source = `export * from "./types/${file}.js";\n`;
      this.emitFile({ type: "asset", fileName: `${name}.d.ts`, source });
    }
  },
};

export default defineConfig({
  base: "./",
  plugins: [declarationsBesideEntries],
  build: {
    modulePreload: false,
    rolldownOptions: {
      input: Object.fromEntries(
        Object.entries(entries).map(([name, file]) => [name, here(`src/${file}.ts`)]),
      ),
      preserveEntrySignatures: "strict",
      output: { entryFileNames: "[name].js" },
    },
  },
});
