/** The views that the `views` attribute names, each as a pane of the element. */

import { html } from "lit";
import type { Frame } from "../engine/types.js";
import { columnsOf } from "../views/format.js";
import "../views/graph/graph-view.js";
import "../views/logcat.js";
import type { MemoryRow } from "../views/memory/rows.js";
import "../views/memory/memory-view.js";
import { LONG_NARRATION } from "../views/narration.js";
import "../views/phases.js";
import "../views/stacks.js";
import "../views/threads.js";
import { messages } from "./messages.js";
import type { PaneContext } from "./pane-context.js";
import type { ViewName } from "./settings.js";
import type { Steadied } from "./steady.js";

/** Near in length, sentences can still differ by a line. */
const LONGEST_NARRATIONS = 8;

/** One frame for each value of `shape`. */
function distinct(frames: Frame[], shape: (frame: Frame) => unknown): Frame[] {
  return [...new Map(frames.map((frame) => [JSON.stringify(shape(frame)), frame])).values()];
}

function memoryRows(views: ViewName[]): MemoryRow[] {
  const tables = (["bitmaps", "cards"] as const).filter((table) => views.includes(table));
  // Alone, `memory` is the whole picture. The tables mean nothing without the objects above them.
  return ["objects", ...(tables.length ? tables : (["bitmaps", "cards"] as const))];
}

function memoryShape({ spaces, objects, finger }: Frame) {
  const inhabited = new Set(objects.flatMap(({ isClass, space }) => (isClass ? [] : space)));
  const tables = spaces.map((space) => [
    [space.name, space.allocator, space.end > space.begin, space.bound],
    [space.modUnion?.kind, space.tlabs !== null, space.missingPages.length > 0],
  ]);
  return [[...inhabited].sort(), tables, finger !== null];
}

/** The panes whose height depends on the step. */
export const steadied = {
  memory: {
    draw: ({ embed, snapshot, language, pointed, selected }, frame) =>
      html`<hg-memory .language=${language} .frame=${frame} .ask=${snapshot.session.ask}
        .windows=${snapshot.windows} .rows=${memoryRows(embed.settings.views)}
        .pointed=${pointed} .selected=${selected}></hg-memory>`,
    tallest: (frames) => distinct(frames, memoryShape),
  },
  narration: {
    draw: ({ embed, language }, frame) =>
      html`<hg-narration .language=${language} .frame=${frame} .hushed=${embed.player.state.playing}
        ></hg-narration>`,
    tallest(frames, { say }) {
      const length = (frame: Frame) => columnsOf(say(frame.narration));
      const sorted = distinct(frames, (it) => it.narration).sort((a, b) => length(b) - length(a));
      // Long sentences are set smaller, so those just short of long are candidates too.
      const short = sorted.filter((frame) => length(frame) <= LONG_NARRATION);
      return [...new Set([sorted, short].flatMap((it) => it.slice(0, LONGEST_NARRATIONS)))];
    },
  },
  stacks: {
    draw: ({ language, pointed }, frame) =>
      html`<hg-stacks .language=${language} .frame=${frame} .pointed=${pointed}></hg-stacks>`,
    tallest: (frames) => distinct(frames, ({ stacks }) => stacks.map(({ kind }) => kind)),
  },
  threads: {
    draw: ({ language }, { threads }) =>
      html`<hg-threads .language=${language} .threads=${threads}></hg-threads>`,
    tallest: (frames) => distinct(frames, ({ threads }) => threads.length),
  },
} satisfies Record<string, Steadied>;

export function steadyPane(name: keyof typeof steadied, context: PaneContext) {
  return html`<div class="pane ${name}" data-steady=${name}
    >${steadied[name].draw(context, context.snapshot.frame)}</div>`;
}

export function graphPane({ embed, snapshot, language, pointed, selected }: PaneContext) {
  const marks = embed.script.isEdited ? undefined : embed.prediction?.marks;
  return html`<hg-graph class="pane graph" autosize ?readonly=${!embed.isEditable}
    .language=${language} .frame=${snapshot.frame} .keyFrames=${snapshot.keyFrames} .marks=${marks}
    .pointed=${pointed} .selected=${selected}></hg-graph>`;
}

/** Between cycles it shows the next one to come, or else the last. */
export function phasesPane({ snapshot: { frame, outline }, language, say }: PaneContext) {
  const running = frame.cycle && outline.cycles[frame.cycle.index];
  const next = outline.cycles.find(({ firstStep }) => firstStep > frame.step);
  const cycle = running ?? next ?? outline.cycles.at(-1);
  const current = running ? (frame.cycle?.phase ?? -1) : next ? -1 : Infinity;
  return html`<div class="pane phases">${
    cycle
      ? html`<hg-phases .language=${language} .cycle=${cycle} .current=${current}></hg-phases>`
      : html`<p class="note">${say(messages.noCycle)}</p>`
  }</div>`;
}

export function logcatPane({ snapshot, language }: PaneContext) {
  return html`<hg-logcat class="pane logcat" unfolded .language=${language}
    .lines=${snapshot.frame.log}></hg-logcat>`;
}
