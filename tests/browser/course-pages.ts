/** The course's Markdown, as its tests read it. */

import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { root } from "./package-fixtures";

export const FOLDER = join(root, "www/course");
export const LANGUAGES = ["en", "zh-CN"];

export const namesIn = (language: string) =>
  readdirSync(join(FOLDER, language))
    .map((file) => file.replace(/\.md$/, ""))
    .sort();

export const PAGES = namesIn("en").filter((name) => name !== "index");
export const LESSONS = PAGES.filter((name) => /^\d/.test(name));

// The one form that Python-Markdown and CommonMark both pass through untouched.
const ELEMENT = /^<div><heap-glass([^>]*)><pre>\n((?:.+\n)+?)<\/pre><\/heap-glass><\/div>$/gm;
const QUOTATION = /^```text\n(.+)\n```$/gm;

export function readPage(language: string, name: string) {
  const markdown = readFileSync(join(FOLDER, language, `${name}.md`), "utf8");
  const scenarios = [...markdown.matchAll(ELEMENT)].map(([, tag, source]) => ({
    attributes: Object.fromEntries([...tag.matchAll(/(\w+)="(.*?)"/g)].map(([, k, v]) => [k, v])),
    source,
    program: source.replace(/ *#.*/g, ""),
  }));
  const quotations = [...markdown.matchAll(QUOTATION)].map(([, line]) => line);
  const prose = markdown.replace(ELEMENT, "").replace(QUOTATION, "");
  return { markdown, scenarios, quotations, prose };
}

export const codeSpans = (prose: string) => [...prose.matchAll(/`(.+?)`/g)].map(([, code]) => code);

export const lastParagraph = (prose: string) => prose.trim().split("\n\n").at(-1);

/** The scenario that a lesson's last paragraph names, before and after the change that it asks for. */
export function suggestedChange(name: string) {
  const { scenarios, prose } = readPage("en", name);
  const request = lastParagraph(prose);
  const [, from, to = ""] = request.match(/(?:change|delete)[^`]*`(.+?)`(?: to `(.+?)`)?/);
  const before = scenarios.at(request.includes("the first scenario") ? 0 : -1).program;
  const at = before.lastIndexOf(from);
  if (at < 0) throw new Error(`${name} asks to change "${from}", which its scenario lacks.`);
  return { from, to, before, after: before.slice(0, at) + to + before.slice(at + from.length) };
}
