/** Turns a drawing that leans on the page's style sheets into one that any SVG program reads. */

import { plainColour } from "./colours.js";

const INHERITED = [
  "fill",
  "fill-opacity",
  "stroke",
  "stroke-width",
  "stroke-opacity",
  "stroke-dasharray",
  "stroke-linecap",
  "stroke-linejoin",
  "paint-order",
  "marker-end",
  "font-family",
  "font-size",
  "font-weight",
  "text-anchor",
];
const OF_THE_PAGE = /^(style|class|role|tabindex|aria-.*)$/;

/** All of `drawing`, at its own scale, less what is hidden or has the class `screen-only`. */
export function standaloneSvg(drawing: SVGSVGElement, background: string): string {
  function copyOf(element: Element, inherited: Map<string, string>): Element | null {
    const style = getComputedStyle(element);
    const isHidden = style.display === "none" && !element.closest("defs, title");
    if (isHidden || element.matches(".screen-only")) return null;
    const copy = document.createElementNS(element.namespaceURI, element.localName);
    for (const { name, value } of element.attributes) {
      if (!OF_THE_PAGE.test(name)) copy.setAttribute(name, value);
    }
    const own = new Map(INHERITED.map((name) => [name, style.getPropertyValue(name)]));
    for (const [name, value] of own) {
      if (value === inherited.get(name)) continue;
      copy.setAttribute(name, plainColour(value).replace(/^url\(".*(#.*)"\)$/, "url($1)"));
    }
    if (style.transform !== "none") copy.setAttribute("transform", style.transform);
    if (style.opacity !== "1") copy.setAttribute("opacity", style.opacity);
    if (style.textDecorationLine !== "none") {
      copy.setAttribute("text-decoration", style.textDecorationLine);
    }
    for (const child of element.childNodes) {
      if (child instanceof Element) copy.append(copyOf(child, own) ?? "");
      else if (child instanceof Text && element.closest("text, title")) copy.append(child.data);
    }
    return copy;
  }

  // A picture shows where things are going, not how far they have come.
  for (const animation of drawing.getAnimations({ subtree: true })) animation.finish();
  const copy = copyOf(drawing, new Map());
  if (!copy) throw new Error("The view is hidden, so there is nothing to export");
  const { width, height } = drawing.viewBox.baseVal;
  copy.setAttribute("width", `${Math.ceil(width)}`);
  copy.setAttribute("height", `${Math.ceil(height)}`);
  const paper = document.createElementNS(drawing.namespaceURI, "rect");
  paper.setAttribute("width", "100%");
  paper.setAttribute("height", "100%");
  paper.setAttribute("fill", background);
  copy.prepend(paper);
  return new XMLSerializer().serializeToString(copy);
}
