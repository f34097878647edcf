/** Everything that can run a workload: ours natively and in Chromium, and the peers. */

import { execFileSync } from "node:child_process";
import { mkdirSync } from "node:fs";
import { cpus } from "node:os";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { type Browser, chromium } from "@playwright/test";

const root = fileURLToPath(new URL("../../..", import.meta.url));
const built = join(root, "target/peers");
const source = (name: string) => join(root, "tests/benchmarks/peers", name);

export interface Case {
  /** `native` and `browser` are ours. */
  on: "native" | "browser" | "boehm" | "serial" | "g1" | "v8" | "v8Roomy";
  workload: string;
  size: number;
  heapMiB: number;
  /** Or `bare`. */
  collector?: string;
  android?: string;
  markers: number;
}

function run(program: string, args: string[], env = {}): string {
  const options = { encoding: "utf8", stdio: "pipe", env: { ...process.env, ...env } } as const;
  return execFileSync(program, args, options);
}

/** Builds the peers, and gives the reason for each that is missing. */
export function buildPeers(): Map<Case["on"], string> {
  mkdirSync(built, { recursive: true });
  const missing = new Map<Case["on"], string>();
  try {
    run("cc", ["-O2", "-o", join(built, "boehm"), source("boehm.c"), "-lgc"]);
  } catch {
    missing.set("boehm", "it needs a C compiler and libgc (Debian's libgc-dev)");
  }
  try {
    run("javac", ["-d", built, source("HotSpot.java")]);
  } catch {
    for (const peer of ["serial", "g1"] as const) missing.set(peer, "it needs a JDK, 17 or later");
  }
  return missing;
}

function settingsOf({ workload, size, heapMiB, collector, android, markers }: Case) {
  const sized = { [["binary-trees", "gcbench"].includes(workload) ? "depth" : "nodes"]: size };
  if (collector === "bare") return { ...sized, bare: true };
  return { ...sized, collector, android, markers, heap: `${heapMiB}m` };
}

/** A browser keeps a core busy for a while as it starts and ends, which two markers would miss. */
async function untilIdle() {
  const [WATCHED_MS, ATTEMPTS] = [200, 25];
  const busyMs = () => cpus().reduce((sum, { times }) => sum + times.user + times.sys, 0);
  for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
    const before = busyMs();
    await setTimeout(WATCHED_MS);
    if (busyMs() - before <= WATCHED_MS / 10) return;
  }
}

export class Runner {
  constructor(private readonly site: { baseURL: string; launchOptions: object }) {}

  async measure(it: Case) {
    const { on, workload, size, heapMiB, markers } = it;
    if (on === "browser" || on.startsWith("v8")) return this.inChromium(it);
    await untilIdle();
    if (on === "boehm") {
      const args = [workload, `${size}`, `${heapMiB}`];
      return JSON.parse(run(join(built, "boehm"), args, { GC_MARKERS: `${markers}` }));
    }
    if (on === "native") {
      const flags = Object.entries(settingsOf(it)).flatMap(([name, value]) =>
        value === true ? [`--${name}`] : value ? [`--${name}`, `${value}`] : [],
      );
      const command = join(root, "target/release/heapglass");
      return JSON.parse(run(command, ["bench", workload, "--json", ...flags]));
    }
    const collector = on === "g1" ? "-XX:+UseG1GC" : "-XX:+UseSerialGC";
    const heap = [`-Xms${heapMiB}m`, `-Xmx${heapMiB}m`];
    return JSON.parse(
      run("java", [collector, ...heap, "-cp", built, "HotSpot", workload, `${size}`]),
    );
  }

  /** A browser for each run, since V8's limit is a flag, and so that no run inherits garbage. */
  private async inChromium(it: Case) {
    const { args = [], ...options } = this.site.launchOptions as { args?: string[] };
    // The roomy one keeps its usual young generation, on top of the limit.
    const limited = it.on === "v8" ? "heap" : "old-space";
    const limit = `--js-flags=--expose-gc --max-${limited}-size=${it.heapMiB}`;
    const browser: Browser = await chromium.launch({
      ...options,
      args: it.on === "browser" ? args : [...args, limit],
    });
    try {
      const page = await browser.newPage();
      await page.goto(`${this.site.baseURL}bench.html`);
      await page.locator("button:enabled").waitFor();
      await untilIdle();
      const settings = { workload: it.workload, collector: "ms", markers: 1, ...settingsOf(it) };
      return await page.locator("bench-page").evaluate(
        ({ runners }, [{ on, workload, size }, settings]) => {
          const { signal } = new AbortController();
          return on !== "browser"
            ? runners.runOnBrowsersCollector(workload, size, signal)
            : runners.runBenchmark(settings, signal);
        },
        [it, settings],
      );
    } finally {
      await browser.close();
    }
  }
}
