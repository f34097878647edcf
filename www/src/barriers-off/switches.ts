/** What the switches for the safeguards show, and what pressing one does. */

import {
  AT_END,
  appended,
  type Edit,
  type EditContext,
  type EditedText,
  lastStepUpTo,
  type Outline,
  type Safeguard,
  type Snapshot,
  splice,
} from "heapglass/playground";

/** A switch shows what holds before the race if there is one, and otherwise at the running line. */
export function isDisabled({ outline, frame }: Snapshot, safeguard: Safeguard): boolean {
  const { race, switches } = outline.text;
  const lastLine = race === null ? frame.line : race - 1;
  const latest = switches.findLast(([line, name]) => line <= lastLine && name === safeguard);
  return latest?.[2] ?? false;
}

/** Opens `source` once the line that `lastLineOf` names has run. */
export async function stoppingAfter(
  context: EditContext,
  source: string,
  lastLineOf: (outline: Outline) => number,
): Promise<Edit> {
  const step = await context.dryRun(source, (session) =>
    lastStepUpTo(session, lastLineOf(session.outline)),
  );
  return { source, openAt: { step: () => step, keepsLayout: true } };
}

export async function flip(context: EditContext, safeguard: Safeguard): Promise<Edit> {
  const { source, snapshot, ask } = context;
  const { frame, outline, session } = snapshot;
  const open = (edited: EditedText) => stoppingAfter(context, edited.source, () => edited.lastLine);
  const edit = await ask("flipSwitch", source, frame.line, safeguard);
  if ("made" in edit) return open(edit.made);

  const spliced = await splice(context, [edit.insert]);
  if (spliced) return spliced;
  if (frame.step >= outline.steps) {
    return { source: appended(source, [edit.insert]), openAt: { ...AT_END, keepsLayout: true } };
  }
  // Where nothing fits at the very step, a switch acts a little early, since late is too late.
  const running = frame.line || (await session.frame(1)).line;
  return open(await ask("insertBefore", source, running, edit.insert));
}
