import type { Session } from "../engine/api.js";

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
