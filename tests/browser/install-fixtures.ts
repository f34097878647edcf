/** The packed package, installed once into an empty folder outside the checkout. */

import { execFileSync } from "node:child_process";
import { cpSync, mkdtempSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect } from "@playwright/test";
import { test as base } from "./hosting-fixtures.js";
import { root } from "./package-fixtures.js";

/** Gives its standard output. The time limit catches a process that never exits. */
export function run(cwd: string, program: string, ...args: string[]) {
  return execFileSync(program, args, { cwd, encoding: "utf8", stdio: "pipe", timeout: 100_000 });
}

/** Without `prepare`, since the check has just built everything. */
export function pack(folder: string, ...flags: string[]) {
  return JSON.parse(run(folder, "npm", "pack", "--ignore-scripts", "--json", ...flags))[0];
}

export const test = base.extend<{ example: (name: string) => string }, { project: string }>({
  project: [
    async ({ playwright: _playwright }, use) => {
      const project = realpathSync(mkdtempSync(join(tmpdir(), "heapglass user ")));
      const tarball = join(project, pack(root, "--pack-destination", project).filename);
      const quietly = ["--prefer-offline", "--no-audit", "--no-fund"];
      run(project, "npm", "install", "--prefix", project, ...quietly, tarball);
      await use(project);
      rmSync(project, { recursive: true });
    },
    { scope: "worker", timeout: 200_000 },
  ],

  /** Copies an example into the project, with the package's `dist` in it as `heapglass`. */
  example: async ({ project, context }, use) => {
    const outside = [];
    context.on("request", (request) => {
      if (/^https?:\/\/(?!127\.0\.0\.1:)/.test(request.url())) outside.push(request.url());
    });
    await use((name) => {
      const folder = join(project, name);
      cpSync(join(root, "examples", name), folder, { recursive: true });
      const dist = join(project, "node_modules/heapglass/dist");
      cpSync(dist, join(folder, "heapglass"), { recursive: true });
      return folder;
    });
    expect(outside).toEqual([]);
  },
});
