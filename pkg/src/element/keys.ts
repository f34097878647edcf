import { isInKeyOwner, stepsForKey } from "../views/keys.js";
import type { EmbedState } from "./embed-state.js";

/**
 * Arrows step. Slide shows and books bind plain keys to their own pages, and cannot see that the
 * focus is in a field here, so the keys that the element uses stop at its edge.
 */
export function handleKey(event: KeyboardEvent, embed: EmbedState | null): void {
  const steps = embed ? stepsForKey(event) : 0;
  if (steps) embed?.seek(embed.player.state.step + steps);
  const presses = event.key === " " || event.key === "Enter";
  const leaves = event.key === "Tab" || event.key === "Escape";
  if (event.defaultPrevented || presses || (isInKeyOwner(event) && !leaves))
    event.stopPropagation();
}
