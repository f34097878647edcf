import type { LitElement, ReactiveController } from "lit";

/** Tracks the size of one element in a view, for drawings that must fit it. */
export class SizeWatcher implements ReactiveController {
  width = 0;
  height = 0;
  private watching = false;
  private readonly observer = new ResizeObserver(([entry]) => {
    if (!entry) return;
    this.width = Math.floor(entry.contentRect.width);
    this.height = Math.floor(entry.contentRect.height);
    this.onResize();
  });

  constructor(
    private readonly host: LitElement,
    private readonly selector: string,
    private readonly onResize = () => host.requestUpdate(),
  ) {
    host.addController(this);
  }

  hostConnected(): void {
    this.host.requestUpdate();
  }

  hostUpdated(): void {
    const element = this.watching ? null : this.host.renderRoot.querySelector(this.selector);
    if (!element) return;
    this.observer.observe(element);
    this.watching = true;
  }

  hostDisconnected(): void {
    this.observer.disconnect();
    this.watching = false;
  }
}
