/** Keeps the page below the element still: each pane is as tall as its tallest step needs. */

import { LitElement, nothing, render } from "lit";
import type { Frame } from "../engine/types.js";
import type { PaneContext } from "./pane-context.js";

export interface Steadied {
  draw(context: PaneContext, frame: Frame): unknown;
  /** The few of `frames` among which the pane is at its tallest. */
  tallest(frames: Frame[], context: PaneContext): Frame[];
}

/**
 * Draws each candidate out of sight, and gives `pane` the greatest height as its least. Lit draws
 * in microtasks, so all of it happens between two paints.
 */
export async function reserveHeight(pane: HTMLElement, view: Steadied, context: PaneContext) {
  const probes = view.tallest(context.snapshot.keyFrames.frames, context).map((frame) => {
    const probe = pane.appendChild(document.createElement("div"));
    probe.className = "probe";
    render(view.draw(context, frame), probe);
    return probe;
  });
  const drawn = probes.map(
    ({ firstElementChild: it }) => it instanceof LitElement && it.updateComplete,
  );
  await Promise.all(drawn);
  // Not the bounding box, which a slide show's transform would scale.
  const heights = probes.map((probe) => Number.parseFloat(getComputedStyle(probe).height) || 0);
  pane.style.minHeight = `${Math.ceil(Math.max(0, ...heights))}px`;
  for (const probe of probes) {
    render(nothing, probe);
    probe.remove();
  }
}

/** A tab or a frame that is out of sight may not be painted at all. */
const PAINT_WAIT_MS = 200;

/** The graph learns its width, and so its height, only as the page is next painted. */
export function laidOut(): Promise<void> {
  return new Promise((resolve) => {
    requestAnimationFrame(() => setTimeout(resolve));
    setTimeout(resolve, PAINT_WAIT_MS);
  });
}
