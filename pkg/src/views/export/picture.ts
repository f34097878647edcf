/** A view as a file, in the colours and the language that it has on the screen. */

import { MemoryView } from "../memory/memory-view.js";
import { backgroundOf } from "./colours.js";
import { memorySvg } from "./memory-svg.js";
import { standaloneSvg } from "./standalone-svg.js";

const PNG_SCALE = 2;
/** Larger canvases fail in some browsers. */
const MOST_PIXELS = { side: 16_000, area: 16_000_000 };

/** The graph is SVG already, and the memory view is HTML. */
async function markupOf(view: HTMLElement): Promise<string> {
  const background = backgroundOf(view);
  if (view instanceof MemoryView) return memorySvg(view, background);
  const drawing = view.shadowRoot?.querySelector("svg.canvas");
  if (drawing instanceof SVGSVGElement) return standaloneSvg(drawing, background);
  throw new Error("The view has no drawing to export");
}

export async function viewToSvg(view: HTMLElement): Promise<Blob> {
  return new Blob([await markupOf(view)], { type: "image/svg+xml" });
}

export async function viewToPng(view: HTMLElement): Promise<Blob> {
  const image = new Image();
  image.src = `data:image/svg+xml;charset=utf-8,${encodeURIComponent(await markupOf(view))}`;
  await image.decode();
  const { width, height } = image;
  const scale = Math.min(
    PNG_SCALE,
    MOST_PIXELS.side / Math.max(width, height),
    Math.sqrt(MOST_PIXELS.area / (width * height)),
  );
  const canvas = new OffscreenCanvas(Math.round(width * scale), Math.round(height * scale));
  canvas.getContext("2d")?.drawImage(image, 0, 0, canvas.width, canvas.height);
  return canvas.convertToBlob({ type: "image/png" });
}
