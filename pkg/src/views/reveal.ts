/** Brings `element` into `scroller`'s view. `scrollIntoView` would also scroll a phone's page. */
export function reveal(scroller: Element | null, element: Element | null): void {
  if (!scroller || !element) return;
  const view = scroller.getBoundingClientRect();
  const { left, right, top, bottom } = element.getBoundingClientRect();
  if (left < view.left || right > view.right)
    scroller.scrollLeft += left - view.left - view.width / 3;
  if (top < view.top || bottom > view.bottom)
    scroller.scrollTop += top - view.top - view.height / 3;
}
