import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { defineConfig } from "@playwright/test";

const port = Number(process.env.HEAPGLASS_TEST_PORT ?? 4179);
const baseURL = `http://127.0.0.1:${port}/`;

// `cargo xtask test` passes its own binary, which spares a second wait for cargo's lock.
const xtask = process.env.HEAPGLASS_XTASK ? `"${process.env.HEAPGLASS_XTASK}"` : "cargo xtask";

function chromiumOnPath(): string | undefined {
  const folders = (process.env.PATH ?? "").split(delimiter);
  return ["chromium", "chromium-browser", "google-chrome"]
    .flatMap((name) => folders.map((folder) => join(folder, name)))
    .find(existsSync);
}

export default defineConfig({
  testDir: "tests/browser",
  // A folder per port, since a run empties its folder first.
  outputDir: `test-results/${port}`,
  // Live tests occupy several cores each.
  workers: 1,
  timeout: 120_000,
  expect: { timeout: 20_000 },
  forbidOnly: true,
  reporter: [["list"], ["./tests/browser/failures-reporter.ts"]],
  use: {
    baseURL,
    browserName: "chromium",
    launchOptions: {
      executablePath: process.env.HEAPGLASS_CHROMIUM ?? chromiumOnPath(),
      args: ["--disable-gpu", "--disable-quic"],
    },
  },
  webServer: {
    command: `${xtask} serve --no-build --port ${port}`,
    url: baseURL,
    timeout: 600_000,
  },
});
