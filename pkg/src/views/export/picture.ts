/** A view as a file, in the colours and the language that it has on the screen. */

import { standaloneSvg } from "./standalone-svg.js";

const PNG_SCALE = 2;
/** Larger canvases fail in some browsers. */
const MOST_PIXELS = { side: 16_000, area: 16_000_000 };

function backgroundOf(element: Element | null): string {
  if (!element) return "white";
  const { backgroundColor } = getComputedStyle(element);
  if (backgroundColor !== "rgba(0, 0, 0, 0)") return backgroundColor;
  const root = element.getRootNode();
  return backgroundOf(element.parentElement ?? (root instanceof ShadowRoot ? root.host : null));
}

function scrolledIn(element: Element): Element[] {
  const children = [...(element.shadowRoot ?? element).children];
  return [
    ...(element.scrollLeft || element.scrollTop ? [element] : []),
    ...children.flatMap(scrolledIn),
  ];
}

/** A copy starts unscrolled, where a view that draws only what is in sight has nothing. */
function withScrolling(markup: string): string {
  const picture = new DOMParser().parseFromString(markup, "image/svg+xml");
  for (const scroller of picture.querySelectorAll("[data-scrolled]")) {
    const restyle = (element: Element, rule: string) =>
      element.setAttribute("style", `${element.getAttribute("style") ?? ""};${rule}`);
    restyle(scroller, "overflow: hidden");
    for (const child of scroller.children) {
      restyle(child, `translate: ${scroller.getAttribute("data-scrolled")}`);
    }
  }
  return new XMLSerializer().serializeToString(picture);
}

/** The graph is SVG already. Any other view is HTML, which goes into a `foreignObject`. */
async function markupOf(view: HTMLElement): Promise<string> {
  const backgroundColor = backgroundOf(view);
  const drawing = view.matches("hg-graph") && view.shadowRoot?.querySelector("svg.canvas");
  if (drawing instanceof SVGSVGElement) return standaloneSvg(drawing, backgroundColor);
  if (!view.offsetWidth) throw new Error("The view is hidden, so there is nothing to export");
  const { toSvg } = await import("html-to-image");
  const scrolled = scrolledIn(view);
  for (const it of scrolled)
    it.setAttribute("data-scrolled", `${-it.scrollLeft}px ${-it.scrollTop}px`);
  try {
    const url = await toSvg(view, { backgroundColor, skipFonts: true, style: { margin: "0" } });
    return withScrolling(decodeURIComponent(url.slice(url.indexOf(",") + 1)));
  } finally {
    for (const it of scrolled) it.removeAttribute("data-scrolled");
  }
}

export async function viewToSvg(view: HTMLElement): Promise<Blob> {
  return new Blob([await markupOf(view)], { type: "image/svg+xml" });
}

export async function viewToPng(view: HTMLElement): Promise<Blob> {
  const image = new Image();
  // From a blob URL, a `foreignObject` would taint the canvas.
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
