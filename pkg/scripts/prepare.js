/** npm's `prepare` hook: builds the package before it is packed or installed from git. */

import { spawnSync } from "node:child_process";
import { realpathSync } from "node:fs";
import { join, sep } from "node:path";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("../..", import.meta.url));
const { npm_command: command = "", INIT_CWD: calledFrom = root } = process.env;

// npm also runs the hook after it installs the checkout's own tools, which the build itself asks for.
const isPacking = ["pack", "publish"].includes(command);
if (!isPacking && join(realpathSync(calledFrom), sep).startsWith(root)) process.exit(0);

// These flags were meant for the outer npm. They would keep the build's `npm ci` from installing.
const outerFlag = /^npm_config_(dry_run|global|location|prefix|omit|production|workspaces?)$/i;
const env = Object.fromEntries(Object.entries(process.env).filter(([key]) => !outerFlag.test(key)));

// Standard output is left to npm, which prints the tarball's name there.
const build = spawnSync("cargo", ["xtask", "build"], { cwd: root, env, stdio: ["ignore", 2, 2] });
if (build.error) {
  console.error(
    `Heapglass is built from source, which needs Rust 1.88 or later (https://rustup.rs): ${build.error.message}`,
  );
}
process.exit(build.status ?? 1);
