import type { Exhibit } from "./exhibit.js";

const MOVES: Record<string, number> = { ArrowLeft: -1, ArrowRight: 1 };

/**
 * Arrows step. Slide shows and books bind plain keys to their own pages, and cannot see that the
 * focus is in a field here, so the keys that the element uses stop at its edge.
 */
export function handleKey(event: KeyboardEvent, exhibit: Exhibit | null): void {
  const [target] = event.composedPath();
  if (!(target instanceof Element)) return;
  const isTyping = target.closest("input, select, textarea, .cm-editor, [role=group][tabindex]");
  const isPlain = !(event.altKey || event.ctrlKey || event.metaKey);
  const move = MOVES[event.key];
  if (move && exhibit && isPlain && !isTyping && !event.defaultPrevented) {
    exhibit.seek(exhibit.player.step + move);
    event.preventDefault();
  }
  const presses = event.key === " " || event.key === "Enter";
  const leaves = event.key === "Tab" || event.key === "Escape";
  if (event.defaultPrevented || presses || (isTyping && !leaves)) event.stopPropagation();
}
