/**
 * The last step of a build: puts the site into the package, and gives the root and `pkg` the same
 * files to pack. The root must be the package too, since npm installs no subfolder of a git URL.
 */

import { cpSync, rmSync } from "node:fs";

const COPIES = {
  "pkg/dist/site": "www/dist",
  dist: "pkg/dist",
  "pkg/README.md": "README.md",
  "pkg/README.zh-CN.md": "README.zh-CN.md",
  "pkg/LICENSE-APACHE": "LICENSE-APACHE",
  "pkg/LICENSE-MIT": "LICENSE-MIT",
};

const root = new URL("../..", import.meta.url);
for (const [copy, original] of Object.entries(COPIES)) {
  rmSync(new URL(copy, root), { recursive: true, force: true });
  cpSync(new URL(original, root), new URL(copy, root), { recursive: true });
}
