/** Runs only the screenshot, which an ordinary test run must not rewrite. */

import { defineConfig } from "@playwright/test";
import tests from "../../playwright.config";

export default defineConfig({
  ...tests,
  testDir: ".",
  testMatch: "playground-screenshot.ts",
  outputDir: "../../test-results/screenshot",
  use: { ...tests.use, deviceScaleFactor: 1.5 },
  webServer: { ...tests.webServer, cwd: "../.." },
});
