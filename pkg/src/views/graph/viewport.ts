import type { LitElement } from "lit";
import type { Point } from "./routing.js";

const ZOOM = { least: 0.1, most: 3 };
const DRAG_THRESHOLD = 6;

/** Zoom and pan. Panning is plain scrolling, which wheels, fingers and scroll bars already do. */
export class Viewport {
  /** `auto` stays readable even if that takes scrolling; `fit` shows everything. */
  zoom: number | "auto" | "fit" = "auto";
  /** The last press became a pan, so the click that ends it means nothing. */
  panned = false;
  private grip: { start: Point; scroll: Point } | null = null;

  constructor(
    private readonly host: LitElement,
    private readonly rebuild: () => void,
  ) {}

  private get scroller(): HTMLElement | null {
    return this.host.renderRoot.querySelector(".scroller");
  }

  fit(): void {
    this.zoom = "fit";
    this.rebuild();
  }

  /** Keeps still what is at `pivot` on the screen, or else in the middle. */
  async zoomBy(factor: number, current: number, pivot?: Point): Promise<void> {
    const { scroller } = this;
    if (!scroller) return;
    const zoom = Math.max(Math.min(ZOOM.least, current), Math.min(current * factor, ZOOM.most));
    const box = scroller.getBoundingClientRect();
    const x = pivot ? pivot.x - box.left : box.width / 2;
    const y = pivot ? pivot.y - box.top : box.height / 2;
    const left = ((scroller.scrollLeft + x) * zoom) / current - x;
    const top = ((scroller.scrollTop + y) * zoom) / current - y;
    this.zoom = zoom;
    this.rebuild();
    await this.host.updateComplete;
    scroller.scrollTo(left, top);
  }

  press(event: PointerEvent): void {
    const { scrollLeft = 0, scrollTop = 0 } = this.scroller ?? {};
    this.panned = false;
    if (event.pointerType === "touch") return;
    const start = { x: event.clientX, y: event.clientY };
    this.grip = { start, scroll: { x: scrollLeft, y: scrollTop } };
  }

  /** True while panning. */
  move(event: PointerEvent): boolean {
    if (!event.buttons) this.release();
    if (!this.grip) return false;
    const { start, scroll } = this.grip;
    const [across, down] = [event.clientX - start.x, event.clientY - start.y];
    this.panned ||= Math.hypot(across, down) > DRAG_THRESHOLD;
    if (this.panned) this.scroller?.scrollTo(scroll.x - across, scroll.y - down);
    return this.panned;
  }

  release(): void {
    this.grip = null;
  }
}
