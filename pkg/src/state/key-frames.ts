import type { Frame, Outline } from "../engine/types.js";

/** Frames from across one scenario, which show the views what they must leave room for. */
export interface KeyFrames {
  frames: Frame[];
  /** The scenario grew by a gesture, so what is on the screen should stay where it is. */
  keepsLayout: boolean;
}

/** Every step of a short run of a small heap is a key frame, so that an embed knows the room it needs. */
export const KEY_FRAMES = { small: 300, large: 12 };
const SMALL_HEAP = 60;

/** The steps that an embed looks at, spread over the run. `last` is the run's last frame. */
export function keyFrameSteps({ steps }: Outline, last: Frame): number[] {
  const count = Math.min(steps, KEY_FRAMES[last.objects.length > SMALL_HEAP ? "large" : "small"]);
  return Array.from({ length: count }, (_, index) => Math.floor((index * steps) / count));
}
