/**
 * The README's ways to install, each from what is committed, into an empty folder outside the
 * checkout. They are cold builds, so only `cargo xtask test install` runs them.
 */

import assert from "node:assert/strict";
import { execSync } from "node:child_process";
import { cpSync, existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { test } from "node:test";
import { fileURLToPath, pathToFileURL } from "node:url";

const root = resolve(fileURLToPath(new URL("../..", import.meta.url)));

/** The README's line that starts so, for this checkout. */
function readmeCommand(start) {
  const lines = readFileSync(join(root, "README.md"), "utf8").split("\n");
  const line = lines.find((line) => line.startsWith(start));
  assert.ok(line, `README.md has no line that starts with ${start}`);
  return line.replace(/ +#.*/, "").replace("file:///path/to/heapglass", pathToFileURL(root).href);
}

function emptyFolder(context) {
  const cwd = mkdtempSync(join(tmpdir(), "heapglass-"));
  context.after(() => rmSync(cwd, { recursive: true }));
  const env = { ...process.env, CARGO_INSTALL_ROOT: cwd };
  const stdio = ["pipe", "pipe", "inherit"];
  return { cwd, run: (line, input) => execSync(line, { cwd, env, input, stdio }).toString() };
}

test("npm installs from a git URL", (context) => {
  const { cwd, run } = emptyFolder(context);
  run(readmeCommand("npm install git+"));
  cpSync(join(root, "examples/node/run.mjs"), join(cwd, "run.mjs"));
  assert.equal(run("node run.mjs"), "freed: Ping Pong\n");
  assert.match(run("npx --no -- heapglass --version"), /^heapglass \d/);
  assert.ok(existsSync(join(cwd, "node_modules/heapglass/dist/site/index.html")));
});

test("cargo installs from a git URL", (context) => {
  const { run } = emptyFolder(context);
  run(readmeCommand("cargo install "));
  const state = JSON.parse(run(`${join("bin", "heapglass")} run - --json`, "new A B\ndrop B\ngc"));
  assert.deepEqual(state.cycles[0].freed, ["B"]);
});
