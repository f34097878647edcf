/** The little that the page must know of a scenario's lines in order to edit them. */

import type { Session } from "../engine/api.js";

/** A block comment, closed or not, or one to the end of the line in ASCII or full-width form. */
const COMMENTS = /\/\*.*?(?<closed>\*\/|$)|(?:[#＃]|[/／]{2}).*/gs;

/** A line's code in lower case, without its comments, and with ASCII for full-width forms. */
export function codeOf(line: string): string {
  const code = line.replace(COMMENTS, " ").normalize("NFKC");
  return code
    .replace(/\s+/g, " ")
    .replace(/[; ]+$/, "")
    .trim()
    .toLowerCase();
}

/** A line may have several, or none. */
export function statementsIn(line: string): string[] {
  const pieces = codeOf(line).split(/;|(?<=[{}])|(?=})/);
  return pieces.map((piece) => piece.trim()).filter(Boolean);
}

/** The comment that runs to the end of the line, with the space before it. */
export function commentOf(line: string): string {
  const last = [...line.matchAll(COMMENTS)].at(-1);
  if (!last || last.groups?.closed) return "";
  return line.slice(line.slice(0, last.index).trimEnd().length);
}

/** Which line opens the outermost block that is still open after the line at `index`, or -1. */
export function blockAround(lines: string[], index: number): number {
  let [depth, opening] = [0, -1];
  for (const [at, line] of lines.slice(0, index + 1).entries()) {
    if (depth === 0) opening = at;
    const code = codeOf(line);
    depth += code.split("{").length - code.split("}").length;
  }
  return depth > 0 ? opening : -1;
}

/** The index of the line that opens the first race, or -1. */
export function raceIn(lines: string[]): number {
  return lines.findIndex((line) => statementsIn(line).some((it) => it.startsWith("gc race ")));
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
