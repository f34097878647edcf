/** What the switches for the safeguards show, and what pressing one does. */

import {
  AT_END,
  appended,
  type Edit,
  type EditContext,
  type EditedText,
  lastStepUpTo,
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

async function stoppingAfter(
  context: EditContext,
  { source, lastLine }: EditedText,
): Promise<Edit> {
  const step = await context.dryRun(source, (session) => lastStepUpTo(session, lastLine));
  return { source, openAt: { step: () => step, keepsLayout: true } };
}

export async function openBeforeRace(context: EditContext, source: string): Promise<Edit> {
  const step = await context.dryRun(source, (session) =>
    lastStepUpTo(session, (session.outline.text.race ?? 1) - 1),
  );
  return { source, openAt: { step: () => step, keepsLayout: true } };
}

export async function flip(context: EditContext, safeguard: Safeguard): Promise<Edit> {
  const { source, snapshot, ask } = context;
  const { frame, outline, session } = snapshot;
  const edit = await ask("flipSwitch", source, frame.line, safeguard);
  if ("made" in edit) return stoppingAfter(context, edit.made);

  const spliced = await splice(context, [edit.insert]);
  if (spliced) return spliced;
  if (frame.step >= outline.steps) {
    return { source: appended(source, [edit.insert]), openAt: { ...AT_END, keepsLayout: true } };
  }
  // Where nothing fits at the very step, a switch acts a little early, since late is too late.
  const running = frame.line || (await session.frame(1)).line;
  return stoppingAfter(context, await ask("insertBefore", source, running, edit.insert));
}
