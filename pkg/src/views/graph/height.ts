import type { Frame } from "../../engine/types.js";
import { Placements } from "./placement.js";
import { naturalHeightOf } from "./scene.js";

/** The height, in pixels, that an `autosize` graph of this width gives to the picture of a run. */
export function graphHeight(keyFrames: Frame[], width: number): number {
  const placements = new Placements();
  placements.arrange(keyFrames);
  return Math.max(0, ...keyFrames.map((it) => naturalHeightOf(it, placements.for(it), width)));
}
