/** Runs every benchmark in this folder. They print their figures, and assert no time. */

import { defineConfig } from "@playwright/test";
import tests from "../../playwright.config";

export default defineConfig({
  ...tests,
  testDir: ".",
  testMatch: "*.ts",
  testIgnore: ["playwright.config.ts", "collectors/{runners,comparisons}.ts"],
  projects: undefined,
  outputDir: "../../test-results/benchmarks",
  timeout: 300_000,
  webServer: { ...tests.webServer, cwd: "../.." },
});
