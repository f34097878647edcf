/** Completes the built site: the element's module in `lib`, the service worker, the header files. */

import { createHash } from "node:crypto";
import { readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { build, normalizePath, type Plugin } from "vite";
import { HEADER_FILES } from "./header-files.ts";

const here = (path: string) => fileURLToPath(new URL(path, import.meta.url));

/** Built anew rather than copied, since here the playground is the folder above it. */
function buildElement(site: string) {
  return build({
    root: here("../../pkg"),
    mode: "site",
    logLevel: "warn",
    build: { outDir: join(site, "lib"), emptyOutDir: false },
  });
}

/** Any change to any file changes the script, which is what makes a browser install it again. */
function buildServiceWorker(site: string) {
  const files = readdirSync(site, { recursive: true, encoding: "utf8" })
    // Site generators consume Markdown, so a copy of the site may lack the lessons' sources.
    .filter((file) => statSync(join(site, file)).isFile() && !file.endsWith(".md"))
    .map(normalizePath)
    .sort();
  const hash = createHash("sha256");
  for (const file of files) hash.update(file).update(readFileSync(join(site, file)));
  return build({
    configFile: false,
    publicDir: false,
    logLevel: "warn",
    define: { SITE: JSON.stringify({ version: hash.digest("hex").slice(0, 16), files }) },
    build: {
      outDir: site,
      emptyOutDir: false,
      rolldownOptions: {
        input: here("service-worker/main.ts"),
        output: { format: "iife", entryFileNames: "service-worker.js" },
      },
    },
  });
}

export function hosting(): Plugin {
  let site: string;
  return {
    name: "heapglass-hosting",
    apply: "build",
    // The pages and the element then share one copy of each wasm file, and `lib` is whole by itself.
    config: () => ({
      build: { assetsDir: "lib/assets", license: { fileName: "third-party-licences.txt" } },
    }),
    configResolved(config) {
      site = resolve(config.root, config.build.outDir);
    },
    writeBundle: {
      order: "post",
      sequential: true,
      async handler() {
        await buildElement(site);
        await buildServiceWorker(site);
        // Last: hosts do not serve these, so the service worker must not wait for them.
        for (const [name, text] of Object.entries(HEADER_FILES)) {
          writeFileSync(join(site, name), text);
        }
      },
    },
  };
}
