/**
 * Draws HTML that the browser has laid out as plain SVG shapes and text, which need no browser to
 * show. It knows the CSS that the memory view uses, so that view is still written only once.
 */

import { boxShapes, Hatchings } from "./box-shapes.js";
import { isOpaque, plainColour } from "./colours.js";
import { type Box, grown, intersection, isEmpty, svg, union } from "./markup.js";
import { type Run, runsOf, shareLine, textShape } from "./text-lines.js";

const MARGIN = 12;

/** What an element takes over from its ancestors. */
interface Context {
  clip: Box;
  zIndex: number;
  /** The nearest element that is not inline, whose lines the text is in. */
  block: Element;
  isCentred: boolean;
}

interface Shapes {
  box: Box;
  zIndex: number;
  shapes: Element[];
  isOpaque: boolean;
}

interface Line extends Context {
  box: Box;
  runs: [Run, ...Run[]];
}

class Layout {
  readonly hatchings = new Hatchings();
  /** In the document's order. */
  readonly items: (Shapes | Line)[] = [];

  constructor(private readonly origin: DOMRect) {}

  readonly place = ({ left, top, right, bottom }: DOMRect): Box => {
    const { x, y } = this.origin;
    return { left: left - x, top: top - y, right: right - x, bottom: bottom - y };
  };

  addChildren(element: Element, context: Context): void {
    for (const child of (element.shadowRoot ?? element).childNodes) {
      if (child instanceof Element) this.addElement(child, context);
      else if (child instanceof Text) this.addText(child, getComputedStyle(element), context);
    }
  }

  private addElement(element: Element, outer: Context): void {
    const style = getComputedStyle(element);
    if (style.display === "none" || style.visibility === "hidden") return;
    const whole = this.place(element.getBoundingClientRect());
    const box = intersection(whole, outer.clip);
    const context = { ...outer };
    if (style.zIndex !== "auto") context.zIndex = Number(style.zIndex);
    if (style.overflowX !== "visible") context.clip = box;
    if (style.display !== "inline") {
      context.block = element;
      context.isCentred = style.textAlign === "center";
    }
    let shapes = boxShapes(whole, box, style, this.hatchings);
    if (shapes.length) {
      if (style.opacity !== "1") shapes = [svg("g", { opacity: style.opacity }, ...shapes)];
      const covers = isOpaque(plainColour(style.backgroundColor));
      this.items.push({ box, zIndex: context.zIndex, shapes, isOpaque: covers });
    }
    if (!isEmpty(context.clip)) this.addChildren(element, context);
  }

  private addText(node: Text, style: CSSStyleDeclaration, context: Context): void {
    for (const run of runsOf(node, style, context.clip, this.place)) {
      const last = this.items.at(-1);
      if (last && "runs" in last && last.block === context.block && shareLine(last.runs[0], run)) {
        last.runs.push(run);
        last.box = union(last.box, run.box);
      } else if (run.text.trim()) this.items.push({ ...context, box: run.box, runs: [run] });
    }
  }
}

/** As when a new object lies over a dead one: half of a label would be worse than none. */
function isCovered({ box }: Line, above: (Shapes | Line)[]): boolean {
  const ink = grown(box, -2);
  return above.some((it) => "shapes" in it && it.isOpaque && !isEmpty(intersection(it.box, ink)));
}

/** The picture ends where the content does, however wide `view` is. */
export function layoutSvg(view: HTMLElement, background: string): string {
  const bounds = view.getBoundingClientRect();
  const layout = new Layout(bounds);
  layout.addChildren(view, {
    clip: layout.place(bounds),
    zIndex: 0,
    block: view,
    isCentred: false,
  });
  const items = layout.items.toSorted((a, b) => a.zIndex - b.zIndex);
  const { fontFamily } = getComputedStyle(view);
  const shapes = items.flatMap((item, index) => {
    if ("shapes" in item) return item.shapes;
    if (isCovered(item, items.slice(index + 1))) return [];
    return textShape(item.runs, item.isCentred, fontFamily);
  });
  const width = Math.ceil(Math.max(0, ...items.map(({ box }) => box.right))) + 2 * MARGIN;
  const height = Math.ceil(Math.max(0, ...items.map(({ box }) => box.bottom))) + MARGIN;
  const picture = svg(
    "svg",
    { width, height, viewBox: `0 0 ${width} ${height}`, "font-family": fontFamily },
    svg("defs", {}, ...layout.hatchings.patterns.values()),
    svg("rect", { width, height, fill: background }),
    ...shapes,
  );
  // Or the space between two runs of a line would be lost.
  picture.setAttributeNS("http://www.w3.org/XML/1998/namespace", "xml:space", "preserve");
  return new XMLSerializer().serializeToString(picture);
}
