import type { RunPosition } from "heapglass/playground";
import { examples } from "../examples/index.js";

/** A text that a tab has open, with what ties it to the list of the user's scenarios. */
export interface Scenario extends RunPosition {
  id: string;
  /** Null unless a file or the user gave it one. */
  name: string | null;
  /** The stored revision that `source` grew from, or 0 if it has never been stored. */
  revision: number;
}

const TITLE_LENGTH = 80;

export function newId(): string {
  // `randomUUID` is missing on plain HTTP.
  return Array.from(crypto.getRandomValues(new Uint32Array(3)), (it) => it.toString(36)).join("");
}

export function newScenario({ source, step }: RunPosition, name: string | null = null): Scenario {
  // The editor does the same to line ends, which must not count as an edit.
  return { id: newId(), name, revision: 0, source: source.replace(/\r\n?/g, "\n"), step };
}

/** An untouched example is nobody's work. */
export function isExample(source: string): boolean {
  return examples.some((example) => Object.values(example.source).includes(source));
}

/** What a scenario without a name is called: its first line, which is often a comment. */
export function titleOf(source: string): string {
  const [line = ""] = /[^\s#/][^\n]{0,200}/.exec(source) ?? [];
  return [...line].slice(0, TITLE_LENGTH).join("").trim();
}
