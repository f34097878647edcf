/** Puts statements into a scenario so that they run at the moment on the screen. */

import type { Frame, Text } from "../engine/types.js";
import { text } from "../text.js";
import type { Edit, EditContext } from "./document.js";
import { lastStepUpTo } from "./lines.js";
import { Refusal } from "./refusal.js";
import type { Snapshot } from "./snapshots.js";

const messages = {
  inBlock: (line: number) =>
    text(
      `Line ${line} is part of a block, which decides for itself when its statements run. Type the change into the block, or finish the cycle first.`,
      `第 ${line} 行属于一个语句块，块内语句的执行时机由它自己决定。请直接在块里输入，或先让这轮回收结束。`,
    ),
  indivisible: (line: number) =>
    text(
      `No statement can run in the middle of line ${line}. Step to its end first. A cycle such as \`gc full\` can be interrupted at any step.`,
      `第 ${line} 行执行到一半时无法插入语句，请先走完这一行。\`gc full\` 这样的回收则可以在任何一步打断。`,
    ),
  waited: text(
    "The app was paused, so your change had to wait until the pause ended.",
    "应用当时处于暂停状态，所以这次修改等到暂停结束后才执行。",
  ),
};

/** How far the line of the step on show has run, and how many steps its cycle has taken in it. */
async function progressOfLine({ frame, outline, session }: Snapshot) {
  if ((await session.frame(frame.step + 1)).line !== frame.line) return ["done", 0] as const;
  const cycle = frame.cycle && outline.cycles[frame.cycle.index];
  if (!cycle) return ["busy", 0] as const;
  if ((await session.frame(cycle.firstStep)).line === frame.line) {
    return ["collecting", frame.step - cycle.firstStep] as const;
  }
  const before = await lastStepUpTo(session, frame.line - 1, cycle.firstStep);
  return ["waiting", frame.step - before] as const;
}

function heapOf({ cycle, roots, objects }: Frame): string {
  const looks = objects.map(({ id, address, colour, fields }) => [id, address, colour, fields]);
  return JSON.stringify([cycle, roots, looks]);
}

/**
 * The edit that runs `statements` right after the step shown. Null where they belong at the end:
 * the run is over, has not begun, or is between cycles in a line that cannot be cut.
 */
export async function splice(context: EditContext, statements: string[]): Promise<Edit | null> {
  const { frame, outline } = context.snapshot;
  if (frame.line === 0 || frame.step >= outline.steps) return null;
  const giveUp = (reason: Text) => {
    const cycle = frame.cycle && outline.cycles[frame.cycle.index];
    if (cycle && frame.step < cycle.lastStep) throw new Refusal(reason);
    return null;
  };
  const [progress, steps] = await progressOfLine(context.snapshot);
  const insertion = await context.ask(
    "insertAfter",
    context.source,
    frame.line,
    progress,
    steps,
    statements.join("\n"),
  );
  if (insertion === "in-block") return giveUp(messages.inBlock(frame.line));
  if (insertion === "indivisible") return giveUp(messages.indivisible(frame.line));

  const { source, lastLine } = insertion.made;
  return context.dryRun(source, async (session) => {
    // The engine has the last word on whether the new text passes through the same moment.
    if (heapOf(await session.frame(frame.step)) !== heapOf(frame)) {
      return giveUp(messages.indivisible(frame.line));
    }
    const step = await lastStepUpTo(session, lastLine, frame.step);
    const waited = frame.cycle?.paused && step > frame.step + statements.length;
    const openAt = { step: () => step, keepsLayout: true };
    return { source, openAt, notice: waited ? messages.waited : undefined };
  });
}
