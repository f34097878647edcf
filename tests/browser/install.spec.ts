import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { cpSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { get } from "node:http";
import { join } from "node:path";
import { expect } from "@playwright/test";
import { pack, run, test } from "./install-fixtures.js";
import { root, runNatively, SCENARIO } from "./package-fixtures.js";

const readJson = (file) => JSON.parse(readFileSync(join(root, file), "utf8"));
const evaluate = (folder, code) => run(folder, "node", "--input-type=module", "--eval", code);

test("the root and pkg pack the same package, with its licences", () => {
  const files = (folder) => pack(folder, "--dry-run").files.map(({ path }) => path);
  const packed = files(root);
  expect(files(join(root, "pkg"))).toEqual(packed);
  expect(packed).toEqual(
    expect.arrayContaining([
      "README.md",
      "LICENSE-MIT",
      "LICENSE-APACHE",
      "dist/third-party-licences.txt",
      "dist/wasm-licences.txt",
      "dist/site/_headers",
      "dist/site/.htaccess",
    ]),
  );
  expect(readFileSync(join(root, "dist/wasm-licences.txt"), "utf8")).toMatch(/^## .*\brayon\b/m);
  const forUsers = ({ workspaces: _w, devDependencies: _d, scripts: _s, ...rest }) => rest;
  expect(forUsers(readJson("pkg/package.json"))).toEqual(forUsers(readJson("package.json")));
});

test("npm's hook builds for a pack or another project, and not for the checkout's own install", ({
  project,
}) => {
  // With no cargo to be found, the complaint shows that a build was tried.
  const prepare = (npm_command, INIT_CWD) =>
    spawnSync(process.execPath, [join(root, "pkg/scripts/prepare.js")], {
      env: { npm_command, INIT_CWD, PATH: project },
      encoding: "utf8",
    });
  const tried = { status: 1, stdout: "", stderr: expect.stringContaining("needs Rust") };
  for (const folder of [root, join(root, "pkg")]) {
    expect(prepare("pack", folder)).toMatchObject(tried);
    expect(prepare("ci", folder)).toMatchObject({ status: 0, stderr: "" });
  }
  expect(prepare("install", project)).toMatchObject(tried);
});

test("Node gets the native command's results, also after a pause and a refusal", ({ project }) => {
  const printed = evaluate(
    project,
    `import { createHeap } from "heapglass";
     const heap = await createHeap();
     await new Promise((resolve) => setTimeout(resolve, 50));
     await heap.run("gc", { seed: () => 1 }).catch(() => {});
     const runs = [heap.run(${JSON.stringify(SCENARIO)}, { collector: "cc" }), heap.run("oops")];
     console.log(JSON.stringify(await Promise.all(runs)));`,
  );
  expect(JSON.parse(printed)).toEqual([
    runNatively(SCENARIO, "--collector", "cc"),
    runNatively("oops"),
  ]);
});

test("Node waits for a run that reports its progress", ({ project }) => {
  const printed = evaluate(
    project,
    `import { createHeap } from "heapglass";
     const heap = await createHeap();
     const { objects } = await heap.run("repeat 200000 { new A }");
     console.log(objects.A.state);`,
  );
  expect(printed.trim()).toBe("live");
});

test("importing in Node defines no global and starts nothing", ({ project }) => {
  const printed = evaluate(
    project,
    `const before = new Set(Reflect.ownKeys(globalThis));
     await import("heapglass");
     console.log(Reflect.ownKeys(globalThis).filter((key) => !before.has(key)));`,
  );
  expect(printed).toBe("[]\n");
});

test("Node names a file that the package has lost", ({ project }) => {
  const copy = join(project, "damaged");
  for (const lost of [/\.wasm$/, /-worker-/]) {
    const filter = (file) => !lost.test(file) && !file.endsWith("site");
    rmSync(copy, { recursive: true, force: true });
    cpSync(join(project, "node_modules/heapglass"), copy, { recursive: true, filter });
    const printed = evaluate(
      copy,
      `import { createHeap } from "heapglass";
       await createHeap().catch((error) => console.log(error.message));`,
    );
    expect(printed).toMatch(/^Cannot .* file:\S+damaged/);
    expect(printed.split(": ")[0]).toMatch(lost);
  }
});

test("the types check in a strict project, and reject misuse", ({ project }) => {
  cpSync(join(root, "examples/vite/main.ts"), join(project, "element.mts"));
  writeFileSync(
    join(project, "heap.mts"),
    `import { createHeap, type Heap, type State } from "heapglass";
     const heap: Heap = await createHeap();
     export const state: State = await heap.run("gc", { collector: "cc", seed: 1 });
     // @ts-expect-error
     heap.run(1);
     // @ts-expect-error
     state.cycles[0].nothing;`,
  );
  const tsc = [join(root, "node_modules/typescript/bin/tsc"), "--noEmit", "--strict"];
  for (const module of ["nodenext", "preserve"]) {
    const flags = ["--skipLibCheck", "false", "--target", "es2022", "--module", module];
    const check = spawnSync("node", [...tsc, ...flags, "element.mts", "heap.mts"], {
      cwd: project,
    });
    expect([`${check.stdout}`, check.status]).toEqual(["", 0]);
  }
});

test.describe("npx heapglass", () => {
  const command = (project) => join(project, "node_modules/.bin/heapglass");
  const outcome = (project, ...args) => spawnSync(command(project), args, { encoding: "utf8" });

  test("has help and a version, and names a wrong argument", ({ project }) => {
    expect(run(project, "npx", "--no", "--", "heapglass", "--help")).toContain("--port <PORT>");
    expect(outcome(project, "-V").stdout).toBe(`heapglass ${readJson("package.json").version}\n`);
    for (const args of [["--port", "65536"], ["--port", "8o"], ["--port"], ["--host"], ["run"]]) {
      const { status, stderr } = outcome(project, ...args);
      expect(status).toBe(2);
      expect(stderr.split("\n")[0]).toContain(args.at(-1));
    }
  });

  test("serves the playground with threads, and nothing beside it", async ({ project, page }) => {
    const server = spawn(command(project), ["--port", "0"]);
    try {
      const [line] = await once(server.stdout, "data");
      const [url, port] = /http:\/\/127\.0\.0\.1:(\d+)\//.exec(line);
      const headers = await (await page.goto(url)).allHeaders();
      await expect(page.locator(".build")).toHaveText("wasm: threads");
      expect(headers["cache-control"]).toBe("no-cache");
      for (const [name, value] of Object.entries(readJson("pkg/bin/headers.json"))) {
        expect(headers[name.toLowerCase()]).toBe(value);
      }
      await page.goto(`${url}course/zh-CN?a`);
      expect(page.url()).toBe(`${url}course/zh-CN/?a`);

      // A browser would tidy these before sending them. The file lies just above the site.
      for (const up of ["/../", "/%2e%2e/", "/..%2f", "/lib/../../", "/..\\", "/%", "/%00"]) {
        const request = get({ host: "127.0.0.1", port, path: `${up}playground.js` });
        const [response] = await once(request, "response");
        expect(response.resume().statusCode, up).toBe(404);
      }

      const second = outcome(project, "--port", port);
      expect(second.stderr).toBe(`error: cannot listen on port ${port}: it is in use\n`);
      expect(second.status).toBe(1);
    } finally {
      server.kill();
    }
  });
});
