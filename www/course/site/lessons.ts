/// <reference types="node" />
/** Reads the course's Markdown. A file's name gives its place; its first two blocks, its entry in the index. */

import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import MarkdownIt from "markdown-it";

export const LANGUAGES = ["en", "zh-CN"] as const;
export type Language = (typeof LANGUAGES)[number];

export interface Lesson {
  /** The file's name without `.md`, the same in every language. */
  name: string;
  /** Null for a page that is no numbered lesson. */
  number: number | null;
  markdown: string;
  /** Plain text. */
  title: string;
  /** The first paragraph, as plain text. */
  question: string;
  html: string;
  sections: { id: string; title: string }[];
}

export interface Course {
  language: Language;
  index: Lesson;
  lessons: Lesson[];
}

const markdownIt = new MarkdownIt({ html: true });
export const escapeHtml = markdownIt.utils.escapeHtml;

type Token = ReturnType<typeof markdownIt.parse>[number];

function plainText(inline: Token | undefined): string {
  return (inline?.children ?? []).map(({ content }) => content).join("");
}

function slug(title: string): string {
  return (title.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? []).join("-");
}

function readLesson(file: string, name: string): Lesson {
  const markdown = readFileSync(file, "utf8");
  const tokens = markdownIt.parse(markdown, {});
  if (tokens[0]?.tag !== "h1" || tokens[3]?.type !== "paragraph_open") {
    throw new Error(`${file} must start with a "# Title" and a paragraph.`);
  }
  const sections = [];
  for (const [at, token] of tokens.entries()) {
    if (token.type !== "heading_open" || token.tag === "h1") continue;
    const title = plainText(tokens[at + 1]);
    token.attrSet("id", slug(title));
    if (token.tag === "h2") sections.push({ id: slug(title), title });
  }
  return {
    name,
    number: Number.parseInt(name, 10) || null,
    markdown,
    title: plainText(tokens[1]),
    question: plainText(tokens[4]),
    // Without the title, which the page sets together with the lesson's number.
    html: markdownIt.renderer.render(tokens.slice(3), markdownIt.options, {}),
    sections,
  };
}

/** The course in each language. Throws if one lacks a page that another has. */
export function readCourses(folder: string): Course[] {
  const files = LANGUAGES.flatMap((language) => readdirSync(join(folder, language)));
  const names = new Set(files.filter((file) => file.endsWith(".md")).map((f) => f.slice(0, -3)));
  names.delete("index");
  return LANGUAGES.map((language) => {
    const read = (name: string) => {
      const file = join(folder, language, `${name}.md`);
      if (!existsSync(file)) throw new Error(`Missing translation: ${language}/${name}.md`);
      return readLesson(file, name);
    };
    return { language, index: read("index"), lessons: [...names].sort().map(read) };
  });
}
