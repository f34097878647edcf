/** What a prediction adds to an object: whether it is picked, and afterwards how that turned out. */

import { nothing, svg } from "lit";
import type { Text } from "../../engine/types.js";
import { text } from "../../text.js";
import { iconPaths } from "../icons.js";
import type { Box } from "./routing.js";
import { at } from "./shapes.js";

export type Mark = "open" | "picked" | "right" | "wrong" | "missed" | "none";

const RING = "M8 3a5 5 0 1 0 .01 0";

/** Each has a shape of its own, on the icons' grid. */
export const MARKS: Record<Mark, { path: string; name: Text | null }> = {
  open: { path: RING, name: null },
  none: { path: RING, name: null },
  picked: { path: `${RING}M8 6a2 2 0 1 0 .01 0M8 7.3v1.4`, name: null },
  right: { path: iconPaths.check, name: text("rightly picked", "选对了") },
  wrong: { path: iconPaths.close, name: text("wrongly picked", "选错了") },
  missed: { path: "M8 3.5V9M8 12.5v.01", name: text("missed", "漏选了") },
};

export function markShape(mark: Mark | undefined, { width, height }: Box) {
  if (!mark || mark === "none") return nothing;
  return svg`<g class="mark ${mark}" style=${at({ x: width / 2 - 1, y: 1 - height / 2 })}>
    <circle r=${mark === "open" ? 6.5 : 9} />
    <path d=${mark === "open" ? nothing : MARKS[mark].path} transform="scale(0.8) translate(-8 -8)" />
  </g>`;
}
