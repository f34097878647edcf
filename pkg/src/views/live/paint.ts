/** A canvas knows neither `var()` nor `light-dark()`, so the style engine resolves them first. */
export function resolveColour(probe: HTMLElement, variable: string): string {
  probe.style.color = `var(${variable})`;
  return getComputedStyle(probe).color;
}
