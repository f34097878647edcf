/** The room that an element keeps until it has started, and knows its real height. */

/** In pixels, for a wide and for a narrow element. They are the medians of the course's elements. */
const HEIGHTS: Record<string, [wide: number, narrow: number]> = {
  controls: [82, 138],
  predict: [224, 300],
  graph: [340, 300],
  memory: [185, 247],
  narration: [86, 127],
  phases: [190, 190],
  threads: [75, 75],
  logcat: [121, 121],
};
const NARROW_BELOW = 520;
const SOURCE = { around: 42, line: 21.25, fewestLines: 7, mostLines: 22 };

export function expectedHeight(element: Element): number {
  const views = element.getAttribute("views")?.toLowerCase().trim() || "graph narration";
  const has = (name: string) => views.replace(/bitmaps|cards/g, "memory").includes(name);
  const isNarrow = innerWidth < NARROW_BELOW;
  const heightOf = (name: string) => HEIGHTS[name]?.[Number(isNarrow)] ?? 0;
  const parts = Object.keys(HEIGHTS).filter(
    (name) => name === "controls" || has(name) || element.getAttribute(name),
  );
  const lines = element.textContent.trim().split("\n", SOURCE.mostLines).length;
  const source = has("source")
    ? SOURCE.around + SOURCE.line * Math.max(lines, SOURCE.fewestLines)
    : 0;
  // Where there is room, the text stands beside the graph.
  const shared = has("graph") && !isNarrow ? Math.min(source, heightOf("graph")) : 0;
  return parts.reduce((sum, name) => sum + heightOf(name), source - shared);
}
