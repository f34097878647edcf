/** Bundles the `npx heapglass` command with its libraries, so that users install none of them. */

import { fileURLToPath } from "node:url";
import { defineConfig } from "vite";

export default defineConfig({
  root: fileURLToPath(new URL(".", import.meta.url)),
  ssr: { noExternal: true },
  build: {
    ssr: "bin/heapglass.ts",
    outDir: "dist/bin",
    target: "node20",
    license: { fileName: "third-party-licences.txt" },
  },
});
