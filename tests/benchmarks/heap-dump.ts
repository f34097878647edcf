/**
 * A dump of 200 MB and 3 million objects. The targets are 15 s and three times its size in memory.
 * It measures, and asserts neither. It reads Linux's /proc.
 */

import { mkdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { loadavg } from "node:os";
import { HprofWriter } from "../../www/src/app/dump/hprof-writer";
import { expect, test } from "../browser/dump-page";

const OBJECTS = 3_000_000;
/** An entry, its record, a string and the string's bytes. */
const GROUPS = OBJECTS / 4;

/** A linked hash map of records, each of which also points at a random other. */
function generate(): Buffer {
  const out = new HprofWriter();
  const object = "object";
  out.enterHeap("app");
  const array = out.defineClass("java.lang.Object[]");
  const string = out.defineClass("java.lang.String", {
    fields: { count: "int", hash: "int", value: object },
  });
  const entry = out.defineClass("java.util.LinkedHashMap$Entry", {
    fields: { before: object, after: object, key: object, value: object, hash: "int" },
  });
  const models = Array.from({ length: 5000 }, (_, index) =>
    out.defineClass(`com.example.Model${index}`, {
      fields: { owner: object, peer: object, title: object, tag: object, id: "int", flags: "int" },
    }),
  );
  let seed = 1;
  const random = (below: number) => {
    seed = (seed * 48271) % 0x7fffffff;
    return seed % below;
  };
  const [entries, records] = [0, 1].map(() => Array.from({ length: GROUPS }, () => out.newId()));
  const content = Uint8Array.from({ length: 1 << 20 }, () => 32 + random(95));
  for (const [index, id] of entries.entries()) {
    // One in 10,000 is a megabyte or less, like a bitmap.
    const count = index % 10_000 ? 10 + random(170) : random(content.length);
    const key = out.instance(string, {
      count,
      hash: index,
      value: out.bytes(content.subarray(0, count)),
    });
    const [value, peer] = [records[index], records[random(GROUPS)]];
    out.instance(models[random(models.length)], { owner: id, peer, title: key, id: index }, value);
    out.instance(
      entry,
      { before: entries[index - 1], after: entries[index + 1], key, value, hash: index },
      id,
    );
  }
  out.root("jniGlobal", entries[0]);
  out.root(
    "jniGlobal",
    out.array(
      array,
      entries.filter(() => random(2)),
    ),
  );
  return Buffer.concat(out.finish());
}

/** The page's process, which is its worker's too. */
async function renderer(browser) {
  const { processInfo } = await (await browser.newBrowserCDPSession()).send(
    "SystemInfo.getProcessInfo",
  );
  const megabytes = (id: number, key: string) =>
    (Number(new RegExp(`${key}:\\s+(\\d+)`).exec(readFileSync(`/proc/${id}/status`, "utf8"))[1]) *
      1024) /
    1e6;
  const all = processInfo
    .filter(({ type }) => type === "renderer")
    .map(({ id, cpuTime }) => ({
      cpuTime,
      resident: megabytes(id, "VmRSS"),
      peak: megabytes(id, "VmHWM"),
    }));
  return all.sort((a, b) => b.peak - a.peak)[0];
}

test("a 200 MB heap dump", async ({ dump, page, browser }, { outputDir }) => {
  const file = `${outputDir}/generated.hprof`;
  mkdirSync(outputDir, { recursive: true });
  writeFileSync(file, generate());
  const size = statSync(file).size / 1e6;
  const idle = await renderer(browser);

  async function measure(what: string, act: () => Promise<unknown>) {
    const [started, before] = [performance.now(), await renderer(browser)];
    await act();
    await dump.settled(200_000);
    const [seconds, after] = [(performance.now() - started) / 1000, await renderer(browser)];
    const grown = after.peak - idle.resident;
    console.log(
      `${what}: ${seconds.toFixed(1)} s, of which ${(after.cpuTime - before.cpuTime).toFixed(1)} s of CPU, ` +
        `at load ${loadavg()[0].toFixed(1)}; peak memory ${grown.toFixed(0)} MB above the idle page's ` +
        `${idle.resident.toFixed(0)}, ${(grown / size).toFixed(2)} times the file`,
    );
  }

  await measure(`Load ${size.toFixed(0)} MB`, () =>
    page.locator("dump-tab [type=file]").setInputFiles(file),
  );
  await expect(page.locator(".dump-facts")).toContainText("3,005,004 objects");
  await measure("Cut a root", () => dump.button("Cut JNI global").click());
  await measure("A full cycle of cms", () => dump.button("Run a cycle").click());
  await measure("Change to cmc", () => page.locator("select.collector").selectOption("cmc"));
  await measure("A full cycle of cmc", () => dump.button("Run a cycle").click());
});
