/** Runs only the animation, which an ordinary test run must not rewrite. */

import { defineConfig } from "@playwright/test";
import tests from "../../playwright.config";

export default defineConfig({
  ...tests,
  testDir: ".",
  testMatch: "playground-animation.ts",
  outputDir: "../../test-results/animation",
  webServer: { ...tests.webServer, cwd: "../.." },
});
