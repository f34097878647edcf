/** Reads and writes the `disable` and `enable` statements behind the switches. */

import {
  AT_END,
  appended,
  blockAround,
  codeOf,
  type Edit,
  lastStepUpTo,
  raceIn,
  splice,
  statementsIn,
  type Workpiece,
  withSetUpApart,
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
  for (const statement of lines.flatMap(statementsIn)) {
    const [, verb, part = ""] = /^(disable|enable) (\S+)$/.exec(statement) ?? [];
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
  const spliced = await splice(piece, [statement]);
  if (spliced) return spliced;
  const { frame, outline } = piece.moment;
  if (frame.step < outline.steps) return insertBeforeRunningLine(piece, statement);
  return { source: appended(piece.source, [statement]), arrival: { ...AT_END, keepsPlaces: true } };
}

/** Where nothing fits at the very step, a switch acts a little early, since late is too late. */
async function insertBeforeRunningLine(piece: Workpiece, statement: string): Promise<Edit> {
  const { frame, session } = piece.moment;
  const lines = piece.source.split("\n");
  const running = (frame.line || (await session.frame(1)).line) - 1;
  const block = blockAround(lines, running - 1);
  const index = block < 0 ? running : block;
  // Set-up on the same line must stay first.
  const parts = withSetUpApart(lines.slice(index, index + 1));
  const head = [...lines.slice(0, index), ...parts.slice(0, -1), statement];
  const source = [...head, ...parts.slice(-1), ...lines.slice(index + 1)].join("\n");
  return stoppingAfter(piece, source, head.length);
}
