/** Rewrites a scenario's set-up lines for another collector. */

import type { Problem } from "../engine/types.js";
import { codeOf, commentOf } from "./lines.js";

export interface Choice {
  collector: string;
  android: string;
  /** The collector's default version, which needs no `android` line. */
  isDefault: boolean;
}

/** What the engine finds wrong with a scenario. */
type Judge = (source: string) => Promise<Problem | null>;

// No word is reserved: `flags .left = A` is a store.
const SET_UP = /^\s*(collector|android|scale|barrier|flags)\s+[^\s.[=]/i;

function keywordOf(line: string): string | undefined {
  return /^\s*[-–]X/i.test(line) ? "flags" : SET_UP.exec(line)?.[1]?.toLowerCase();
}

/** Gives each set-up statement that shares its line with others a line of its own. */
export function withSetUpApart(lines: string[]): string[] {
  return lines.flatMap((line) => {
    if (!keywordOf(line) || !codeOf(line).includes(";")) return [line];
    const comment = commentOf(line);
    const pieces = line.slice(0, line.length - comment.length).split(/[;；]\s*/);
    const setUp = pieces.filter(keywordOf);
    const others = pieces.filter((piece) => !keywordOf(piece)).join("; ");
    const rest = `${others.trimEnd()}${comment}`.trim();
    return rest ? [...setUp, rest] : setUp;
  });
}

export function withChoice(lines: string[], { collector, android, isDefault }: Choice): string[] {
  const values = new Map([
    ["collector", collector],
    ["android", android],
  ]);
  const rewritten = withSetUpApart(lines).map((line) => {
    const value = values.get(keywordOf(line) ?? "");
    return value ? line.replace(/^(\s*\S+\s+)[^\s#;/]+/, `$1${value}`) : line;
  });
  const find = (keyword: string) => rewritten.findIndex((line) => keywordOf(line) === keyword);
  if (find("collector") < 0) {
    const afterComments = rewritten.findIndex((line) => !/^\s*(#|\/\/)/.test(line));
    rewritten.splice(Math.max(0, afterComments), 0, `collector ${collector}`);
  }
  if (!isDefault && find("android") < 0) {
    rewritten.splice(find("collector") + 1, 0, `android ${android}`);
  }
  // A bare line for the default version says nothing; one with a comment is the user's own.
  return rewritten.filter((line) => !isDefault || line !== `android ${android}`);
}

/** The `flags` line without the word that `problem` points at; empty if it was the only one. */
function withoutFlag(line: string, { column, length }: Problem) {
  const characters = [...line];
  const before = characters.slice(0, column - 1).join("");
  const flag = characters.slice(column - 1, column - 1 + length).join("");
  const after = characters.slice(column - 1 + length).join("");
  // The options of one flag stand or fall separately.
  if (/^-Xgc:.*,/i.test(flag)) return { rest: before + flag.replaceAll(",", " -Xgc:") + after };
  const rest = before.trimEnd() + after;
  return { rest: /^(flags)?$/.test(codeOf(rest)) ? "" : rest, flag };
}

/**
 * `source` under `choice`, and the settings that had to go. The engine says which those are,
 * so the page keeps no table of what each version accepts.
 */
export async function withCollector(source: string, choice: Choice, judge: Judge) {
  const lines = withChoice(source.split("\n"), choice);
  const removed: string[] = [];
  for (;;) {
    const problem = await judge(lines.map((line) => (keywordOf(line) ? line : "")).join("\n"));
    const line = problem && lines[problem.line - 1];
    if (!problem || !line) break;
    const keyword = keywordOf(line);
    if (keyword !== "barrier" && keyword !== "flags") break;
    const { rest, flag } =
      keyword === "flags" ? withoutFlag(line, problem) : { rest: "", flag: line.trim() };
    if (rest === line) break;
    lines.splice(problem.line - 1, 1, ...(rest ? [rest] : []));
    if (flag) removed.push(flag);
  }
  return { source: lines.join("\n"), removed };
}
