/** Bundles the worker and wasm-bindgen's glue into one file. `--mode` names the wasm build. */

import { cpSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

import { defineConfig, normalizePath, type Plugin } from "vite";

const here = (path: string) => normalizePath(fileURLToPath(new URL(path, import.meta.url)));

/** The glue alone states how small a memory the module accepts. */
function initialSharedPages(glueFile: string): number {
  const pages = /new WebAssembly\.Memory\(\{initial:(\d+)/.exec(readFileSync(glueFile, "utf8"));
  if (!pages) throw new Error(`${glueFile} creates no shared memory`);
  return Number(pages[1]);
}

function glue(build: string): Plugin {
  const glueFile = here(`wasm/${build}/${build}.js`);
  const id = "\0heapglass:glue";
  return {
    name: "heapglass-glue",
    enforce: "pre",
    resolveId(source) {
      if (source === "heapglass:glue") return id;
      if (/wasm-bindgen-rayon.*workerHelpers/.test(source))
        return here("src/engine/worker/pool.ts");
      return null;
    },
    load(loaded) {
      if (loaded !== id) return null;
      const pages = build === "threaded" ? initialSharedPages(glueFile) : null;
      const moduleAt =
        build === "lean"
          ? `export { moduleAt } from ${JSON.stringify(here("src/engine/worker/unpack.ts"))}`
          : "export const moduleAt = (url) => url";
      // The copy makes an export that this build lacks `undefined`, not a bundling error.
      return `import * as exported from ${JSON.stringify(glueFile)};
        export const glue = { ...exported };
        export const initialSharedPages = ${pages};
        ${moduleAt};`;
    },
    generateBundle() {
      if (build !== "lean") return;

      // The package's own list of licences does not see into this bundle.
      const licence = new URL("LICENSE", import.meta.resolve("lzma1/package.json"));
      cpSync(licence, here("wasm/notices/lzma1-licence.txt"));
    },
  };
}

export default defineConfig(({ mode }) => ({
  root: here("."),
  plugins: [glue(mode)],
  build: {
    outDir: `wasm/${mode}`,
    emptyOutDir: false,
    rolldownOptions: {
      input: here("src/engine/worker/main.ts"),
      output: { entryFileNames: `${mode}-worker.js` },
    },
  },
}));
