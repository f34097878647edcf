/** Reads and writes the `disable` and `enable` statements behind the switches. */

import {
  AT_END,
  appended,
  codeOf,
  type Edit,
  lastStepUpTo,
  raceIn,
  splice,
  type Workpiece,
} from "heapglass/playground";

export const PARTS = ["write-barrier", "read-barrier", "remark", "mod-union"] as const;
export type Part = (typeof PARTS)[number];

/** The lines whose effect the switches show: those before the race, or else those that have run. */
export function linesInForce(lines: string[], running: number): string[] {
  const race = raceIn(lines);
  return lines.slice(0, race < 0 ? running : race);
}

export function disabledBy(lines: string[]): Set<string> {
  const disabled = new Set<string>();
  for (const line of lines) {
    const [, verb, part = ""] = /^(disable|enable) (\S+)$/.exec(codeOf(line)) ?? [];
    if (verb === "disable") disabled.add(part);
    else disabled.delete(part);
  }
  return disabled;
}

/** `head` without a last-minute statement about `part`, if that is all it takes to flip it. */
function takenBack(head: string[], part: Part): string[] | null {
  const since = head.findLastIndex((line) => !/^((dis|en)able \S+)?$/.test(codeOf(line)));
  const index = head.findLastIndex((line) => codeOf(line).endsWith(`able ${part}`));
  const rest = head.toSpliced(index, 1);
  return index > since && disabledBy(rest).has(part) !== disabledBy(head).has(part) ? rest : null;
}

/** Opens `source` just before the line after `line` runs. */
export async function stoppingAfter(piece: Workpiece, source: string, line: number): Promise<Edit> {
  const step = await piece.rehearse(source, (session) => lastStepUpTo(session, line));
  return { source, arrival: { step: () => step, keepsPlaces: true } };
}

export async function flip(piece: Workpiece, part: Part): Promise<Edit> {
  const lines = piece.source.split("\n");
  const head = linesInForce(lines, piece.moment.frame.line);
  const statement = `${disabledBy(head).has(part) ? "enable" : "disable"} ${part}`;
  const changed = takenBack(head, part) ?? (raceIn(lines) < 0 ? null : [...head, statement]);
  if (changed) {
    const source = [...changed, ...lines.slice(head.length)].join("\n");
    return stoppingAfter(piece, source, changed.length);
  }
  return (
    (await splice(piece, [statement])) ?? {
      source: appended(piece.source, [statement]),
      arrival: { ...AT_END, keepsPlaces: true },
    }
  );
}
