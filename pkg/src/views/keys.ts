const MOVES: Record<string, number> = { ArrowLeft: -1, ArrowRight: 1 };

export function isWithin(event: Event, selector: string): boolean {
  const [target] = event.composedPath();
  return target instanceof Element && target.closest(selector) !== null;
}

/** Whether the focus is in something that has its own use for plain keys. */
export function isInKeyOwner(event: Event): boolean {
  return isWithin(
    event,
    "input, select, textarea, dialog, [popover], .cm-editor, [role=group][tabindex]",
  );
}

/** The steps that a key asks for, which takes the key. 0 if it is no arrow, or another's to use. */
export function stepsForKey(event: KeyboardEvent): number {
  const move = MOVES[event.key];
  if (!move || event.defaultPrevented || event.altKey || event.ctrlKey || event.metaKey) return 0;
  if (isInKeyOwner(event)) return 0;
  event.preventDefault();
  return move;
}
