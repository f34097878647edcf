import type { ReactiveController, ReactiveControllerHost } from "lit";

/** A canvas knows neither `var()` nor `light-dark()`, so the style engine resolves them first. */
export function resolveColour(probe: HTMLElement, variable: string): string {
  probe.style.color = `var(${variable})`;
  return getComputedStyle(probe).color;
}

/** Calls `repaint` when the theme changes, since a canvas keeps the colours that it was given. */
export class ThemeWatcher implements ReactiveController {
  private readonly system = matchMedia("(prefers-color-scheme: dark)");
  private readonly attributes = new MutationObserver(() => this.repaint());

  constructor(
    private readonly host: ReactiveControllerHost & Element,
    private readonly repaint: () => void,
  ) {
    host.addController(this);
  }

  hostConnected(): void {
    this.system.addEventListener("change", this.repaint);
    // A page sets its theme as a style of the root, and an embed has an attribute for it.
    this.attributes.observe(document.documentElement, { attributeFilter: ["style"] });
    const root = this.host.getRootNode();
    if (root instanceof ShadowRoot)
      this.attributes.observe(root.host, { attributeFilter: ["theme"] });
  }

  hostDisconnected(): void {
    this.system.removeEventListener("change", this.repaint);
    this.attributes.disconnect();
  }
}
