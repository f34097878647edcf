import type { Frame, Outline } from "../engine/types.js";

/** A short run of a small heap is surveyed whole, so that an embed knows the room it needs. */
export const SURVEYED_STEPS = { small: 300, large: 12 };
const SMALL_HEAP = 60;

/** The steps that an embed looks at, spread over the run. `last` is the run's last frame. */
export function stepsToSurvey({ steps }: Outline, last: Frame): number[] {
  const count = Math.min(
    steps,
    SURVEYED_STEPS[last.objects.length > SMALL_HEAP ? "large" : "small"],
  );
  return Array.from({ length: count }, (_, index) => Math.floor((index * steps) / count));
}
