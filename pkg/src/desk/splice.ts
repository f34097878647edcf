/** Puts statements into a scenario so that they run at the moment on the screen. */

import type { Frame, Text } from "../engine/types.js";
import { text } from "../views/words.js";
import type { Edit, Workpiece } from "./desk.js";
import { blockAround, codeOf, commentOf, lastStepUpTo } from "./lines.js";
import { Refusal } from "./refusal.js";

const words = {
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

/** What takes the place of the running line: the lines before the new statements, and after. */
interface Cut {
  before: string[];
  after: string[];
}

const stepsOf = (count: number) => (count > 0 ? [`step ${count}`] : []);

/** Cuts a line that began the cycle, `taken` steps after the first. */
function cutOrder(line: string, taken: number): Cut | null {
  const order = /^gc(?: (sticky|young|partial|full))?( clear-soft)?$/.exec(codeOf(line));
  if (!order) return null;
  const start = `gc start ${order[1] ?? "full"}${order[2] ?? ""}${commentOf(line)}`;
  return { before: [start, ...stepsOf(taken)], after: ["gc finish"] };
}

/** Cuts a line that has let a running cycle take `taken` steps so far. */
function cutWait(line: string, taken: number): Cut {
  const count = /^step (\d+)$/.exec(codeOf(line))?.[1];
  const rest = count ? `step ${BigInt(count) - BigInt(taken)}${commentOf(line)}` : line;
  return { before: stepsOf(taken), after: [rest] };
}

async function cutAt({ moment }: Workpiece, line: string): Promise<Cut | null> {
  const { frame, outline, session } = moment;
  if ((await session.frame(frame.step + 1)).line !== frame.line) {
    return { before: [line], after: [] };
  }
  const cycle = frame.cycle && outline.cycles[frame.cycle.index];
  if (!cycle) return null;
  if ((await session.frame(cycle.firstStep)).line === frame.line) {
    return cutOrder(line, frame.step - cycle.firstStep);
  }
  return cutWait(line, frame.step - (await lastStepUpTo(session, frame.line - 1, cycle.firstStep)));
}

function heapOf({ cycle, roots, objects }: Frame): string {
  const looks = objects.map(({ id, address, colour, fields }) => [id, address, colour, fields]);
  return JSON.stringify([cycle, roots, looks]);
}

/**
 * The edit that runs `statements` right after the step shown. Null where they belong at the end:
 * the run is over, has not begun, or is between cycles in a line that cannot be cut.
 */
export async function splice(piece: Workpiece, statements: string[]): Promise<Edit | null> {
  const { frame, outline } = piece.moment;
  const lines = piece.source.split("\n");
  const index = frame.line - 1;
  const line = lines[index];
  if (line === undefined || frame.step >= outline.steps) return null;
  const giveUp = (reason: Text) => {
    const cycle = frame.cycle && outline.cycles[frame.cycle.index];
    if (cycle && frame.step < cycle.lastStep) throw new Refusal(reason);
    return null;
  };
  if (blockAround(lines, index) >= 0) return giveUp(words.inBlock(frame.line));
  const cut = await cutAt(piece, line);
  if (!cut) return giveUp(words.indivisible(frame.line));

  const head = [...lines.slice(0, index), ...cut.before, ...statements];
  const source = [...head, ...cut.after, ...lines.slice(index + 1)].join("\n");
  return piece.rehearse(source, async (session) => {
    // The engine has the last word on whether the new text passes through the same moment.
    if (heapOf(await session.frame(frame.step)) !== heapOf(frame)) {
      return giveUp(words.indivisible(frame.line));
    }
    const step = await lastStepUpTo(session, head.length, frame.step);
    const waited = frame.cycle?.paused && step > frame.step + statements.length;
    const arrival = { step: () => step, keepsPlaces: true };
    return { source, arrival, notice: waited ? words.waited : undefined };
  });
}
