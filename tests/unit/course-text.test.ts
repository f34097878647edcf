/** What the lessons say is what the engine does, in both languages. */

import { cpSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { readCourses } from "../../www/course/site/lessons";
import {
  codeSpans,
  FOLDER,
  LANGUAGES,
  LESSONS,
  lastParagraph,
  namesIn,
  PAGES,
  readPage,
  suggestedChange,
} from "../browser/course-pages";
import { runNatively } from "../browser/package-fixtures";

test("every page has its translation, and the build stops without one", () => {
  expect(LESSONS.length).toBeGreaterThanOrEqual(14);
  expect(namesIn("zh-CN")).toEqual(namesIn("en"));

  const copy = mkdtempSync(join(tmpdir(), "heapglass-"));
  onTestFinished(() => rmSync(copy, { recursive: true }));
  cpSync(FOLDER, copy, { recursive: true });
  rmSync(join(copy, "zh-CN", `${LESSONS[2]}.md`));
  expect(() => readCourses(copy)).toThrow(`Missing translation: zh-CN/${LESSONS[2]}.md`);
});

for (const name of PAGES) {
  test(`${name}: the translation has the same scenarios, quotations and outline`, () => {
    const [en, zh] = LANGUAGES.map((language) => readPage(language, name));
    const essentials = ({ scenarios, quotations, prose }) => ({
      scenarios: scenarios.map(({ attributes, program }) => ({ ...attributes, lang: "", program })),
      quotations,
      outline: prose.match(/^(#+ |<details)/gm),
      code: [...new Set(codeSpans(prose))].sort(),
    });
    expect(essentials(zh)).toEqual(essentials(en));
    for (const { attributes } of zh.scenarios) expect(attributes.lang).toBe("zh-CN");
    const untranslated = zh.prose
      .split("\n")
      .filter((line) => /[a-z]/i.test(line.replace(/<.*?>/g, "")) && !/\p{Script=Han}/u.test(line));
    expect(untranslated).toEqual([]);
  });

  for (const language of LANGUAGES) {
    test(`${name}, ${language}: every scenario holds, and prints what is quoted`, () => {
      const { markdown, scenarios, quotations } = readPage(language, name);
      expect(scenarios).toHaveLength(markdown.split("<heap-glass").length - 1);
      const printed = scenarios.flatMap(({ source }) => {
        const { error, logcat, cycles, violations } = runNatively(source, "--check");
        expect(error, source).toBeNull();
        if (!source.includes("disable")) expect(violations, source).toBeUndefined();
        return [...logcat, ...cycles.map(({ log }) => log)];
      });
      for (const line of quotations) expect(printed.join("\n")).toContain(line);
    });
  }
}

for (const name of LESSONS) {
  test(`${name}: the change that it suggests runs, and makes a difference`, () => {
    const { from, to, before, after } = suggestedChange(name);
    const translated = codeSpans(lastParagraph(readPage("zh-CN", name).prose));
    expect(translated).toEqual(expect.arrayContaining([from, to].filter(Boolean)));
    const withoutExpectations = (source) => runNatively(source.replace(/^expect (?!oom).*/gm, ""));
    const [original, changed] = [before, after].map(withoutExpectations);
    expect(changed.error?.message ?? "Expected an OutOfMemoryError").toMatch(/^Expected an OutOf/);
    expect(changed).not.toEqual(original);
  });
}

test("every misconception has a scenario", () => {
  const claims = readPage("en", "misconceptions").markdown.split("\n### ").slice(1);
  expect(claims.length).toBeGreaterThanOrEqual(27);
  for (const claim of claims) expect(claim).toContain("<heap-glass");
});

test("the claims that no `expect` line can state", () => {
  const second = (name) => runNatively(readPage("en", name).scenarios[1].source);
  const refutation = (words) => {
    const { markdown } = readPage("en", "misconceptions");
    return markdown.slice(markdown.indexOf(words)).match(/<pre>\n(.*?)<\/pre>/s)[1];
  };

  const { A, B, Same, Bigger } = second("08-allocators").objects;
  expect([Same.address, B.address]).toEqual([A.address + A.size, A.address + 2 * A.size]);
  expect(Bigger.address >> 12).not.toBe(A.address >> 12);

  const copies = second("10-compaction").objects;
  const byAddress = ["A", "B", "D", "F"].sort((x, y) => copies[x].address - copies[y].address);
  expect(byAddress).toEqual(["A", "B", "F", "D"]);

  const compaction = runNatively(readPage("en", "13-mark-compact").scenarios[0].source);
  expect(compaction.cycles).toMatchObject([{ pauses: 2, slow_paths: 1 }]);
  expect(second("14-logcat").cycles).toMatchObject([{ pauses: 2 }]);

  expect(runNatively(refutation("its pause repeats")).cycles).toMatchObject([{ pauses: 1 }]);
  const types = runNatively(refutation("Cycles take turns")).cycles.map(({ type }) => type);
  expect(types).toEqual(["full", "partial", "sticky", "sticky"]);
  const underCc = runNatively(refutation("always uses CC"), "--collector", "cc");
  expect(underCc.cycles[0].moved).toContain("A");

  // Each of these does start a cycle of its own once the first one is taken away.
  for (const words of ["A background request", "min free less"]) {
    const source = refutation(words);
    const requests = (text) =>
      runNatively(text).decisions.filter(({ kind }) => kind === "concurrent-start");
    expect(requests(source)).toEqual([]);
    expect(requests(source.replace(/^gc.*/gm, ""))).toHaveLength(1);
  }
});
