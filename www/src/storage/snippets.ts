/** The HTML that puts a moment into another page. */

import {
  columnsOf,
  graphHeight,
  keyFrameSteps,
  type Language,
  type Snapshot,
} from "heapglass/playground";

/** Text columns from a phone's up, each with the height of all but the picture and the narration. */
const COLUMNS = [
  { width: 360, rest: 290 },
  { width: 560, rest: 240 },
  { width: 720, rest: 205 },
];
const NARRATION = { padding: 24, pixelsPerColumn: 7.6, lineHeight: 20.3 };
/** Going through a longer run again would keep the dialog waiting. */
const MOST_STEPS_REPLAYED = 5000;
const PROBLEM_HEIGHT = 150;
const USUAL_HEIGHT = 600;

/** A frame cannot follow its content, so it gets what the element needs in the worst column. */
export async function frameHeight(snapshot: Snapshot | null, language: Language): Promise<number> {
  const last = snapshot?.keyFrames.frames.at(-1);
  if (!snapshot || !last) return USUAL_HEIGHT;
  const steps = last.step <= MOST_STEPS_REPLAYED ? keyFrameSteps(snapshot.outline, last) : [];
  const more = await Promise.all(steps.map((step) => snapshot.session.frame(step)));
  const keyFrames = [...more, ...snapshot.keyFrames.frames].sort((a, b) => a.step - b.step);
  const longest = Math.max(0, ...keyFrames.map(({ narration }) => columnsOf(narration[language])));
  const forProblem = snapshot.outline.problem ? PROBLEM_HEIGHT : 0;
  const heights = COLUMNS.map(({ width, rest }) => {
    const lines = Math.ceil((longest * NARRATION.pixelsPerColumn) / (width - NARRATION.padding));
    return graphHeight(keyFrames, width) + lines * NARRATION.lineHeight + rest + forProblem;
  });
  return Math.ceil(Math.max(...heights) / 10) * 10;
}

function escaped(text: string): string {
  return text.replace(/[&<>"{}]/g, (character) => ENTITIES[character] ?? character);
}

/** Braces too, which templates and MDX take for their own. */
const ENTITIES: Record<string, string> = {
  "&": "&amp;",
  "<": "&lt;",
  ">": "&gt;",
  '"': "&quot;",
  "{": "&#123;",
  "}": "&#125;",
};

/** `site` is the playground's address. */
export function elementSnippet(site: string, source: string, step: number | null): string {
  const script = new URL("./lib/heapglass.js", site).href;
  // A blank line would end the block of HTML in Markdown.
  const text = escaped(source.replace(/^\s*\n/, "").trimEnd()).replace(/\n(?=[ \t]*\n)/g, "&#10;");
  return `<script type="module" src="${escaped(script)}"></script>
<heap-glass step="${step ?? "end"}">
<pre>${text}</pre>
</heap-glass>`;
}

export function iframeSnippet(site: string, fragment: string, height: number): string {
  const page = new URL(`./embed.html#${fragment}`, site).href;
  return `<iframe src="${escaped(page)}" title="Heapglass" width="100%" height="${height}" loading="lazy" allow="cross-origin-isolated" style="border: 0"></iframe>`;
}
