/**
 * A click listener for which a double click is one press: `@click=${onePress(act)}`.
 *
 * The second click is dropped wherever it lands, so a button that takes the place of the one
 * pressed needs this too. A button that is pressed in quick runs, as Step is, must not have it.
 */
export function onePress(act: (event: MouseEvent) => unknown): (event: MouseEvent) => void {
  return (event) => {
    // `detail` counts the clicks in a row, and is 0 for a key.
    if (event.detail <= 1) act(event);
  };
}

/** The same for a button whose action is the browser's own, such as to submit a form. */
export function ignoreSecondClick(event: MouseEvent): void {
  if (event.detail > 1) event.preventDefault();
}
