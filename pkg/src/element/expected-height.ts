/** The room that an element keeps until it has started, and knows its real height. */

export function expectedHeight(element: Element): number {
  return element ? 460 : 0;
}
