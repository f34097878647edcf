/** The little that the page must know of a scenario's lines in order to edit them. */

import type { Session } from "../engine/api.js";

/** A line's statement in lower case, without its comment, and with ASCII for full-width forms. */
export function codeOf(line: string): string {
  const [code = ""] = line.normalize("NFKC").split("#");
  return code.replaceAll(";", " ").trim().replace(/\s+/g, " ").toLowerCase();
}

export function commentOf(line: string): string {
  return /\s*[#＃].*/.exec(line)?.[0] ?? "";
}

/** Whether the line at `index` opens a block or lies in one. */
export function isInBlock(lines: string[], index: number): boolean {
  const codes = lines.slice(0, index + 1).map(codeOf);
  return codes.filter((it) => it.endsWith("{")).length > codes.filter((it) => it === "}").length;
}

/** The index of the line that opens the first race, or -1. */
export function raceIn(lines: string[]): number {
  return lines.findIndex((line) => codeOf(line).startsWith("gc race "));
}

export function appended(source: string, statements: string[]): string {
  const separator = source === "" || source.endsWith("\n") ? "" : "\n";
  return `${source}${separator}${statements.join("\n")}\n`;
}

/** The last step, from `from` on, before the run goes past `line`. */
export async function lastStepUpTo(session: Session, line: number, from = 0): Promise<number> {
  const isWithin = async (step: number) =>
    step <= session.outline.steps && (await session.frame(step)).line <= line;
  // Growing strides, since the answer is usually near and each step back replays the run.
  let [step, stride] = [from, 1];
  for (; await isWithin(step + stride); stride *= 2) step += stride;
  for (stride /= 2; stride >= 1; stride /= 2) if (await isWithin(step + stride)) step += stride;
  return step;
}
