import { fileURLToPath } from "node:url";
import { defineConfig } from "vite";

const here = (path: string) => fileURLToPath(new URL(path, import.meta.url));

// Shared memory, and so threads, need a cross-origin isolated page.
const headers = {
  "Cross-Origin-Opener-Policy": "same-origin",
  "Cross-Origin-Embedder-Policy": "require-corp",
};

export default defineConfig({
  root: here("."),
  base: "./",
  resolve: { alias: { "heapglass/playground": here("../pkg/src/playground.ts") } },
  build: {
    outDir: "dist",
    target: "es2022",
    chunkSizeWarningLimit: 700,
    rolldownOptions: { input: [here("index.html"), here("app.html")] },
  },
  server: { headers },
  preview: { headers },
});
