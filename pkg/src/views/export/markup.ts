/** SVG elements, and the rectangles that they are placed by. */

export interface Box {
  left: number;
  top: number;
  right: number;
  bottom: number;
}

/** An undefined attribute is left out. */
export type Attributes = Record<string, string | number | undefined>;

export const short = (length: number): number => Math.round(length * 10) / 10;

/** Text goes in as nodes and never as markup, so a label stays a label. */
export function svg(name: string, attributes: Attributes, ...children: (Node | string)[]): Element {
  const element = document.createElementNS("http://www.w3.org/2000/svg", name);
  for (const [key, value] of Object.entries(attributes)) {
    if (value === undefined) continue;
    element.setAttribute(key, `${typeof value === "number" ? short(value) : value}`);
  }
  element.append(...children);
  return element;
}

export function rect({ left, top, right, bottom }: Box, attributes: Attributes): Element {
  return svg("rect", { x: left, y: top, width: right - left, height: bottom - top, ...attributes });
}

export function grown({ left, top, right, bottom }: Box, by: number): Box {
  return { left: left - by, top: top - by, right: right + by, bottom: bottom + by };
}

export function intersection(a: Box, b: Box): Box {
  return {
    left: Math.max(a.left, b.left),
    top: Math.max(a.top, b.top),
    right: Math.min(a.right, b.right),
    bottom: Math.min(a.bottom, b.bottom),
  };
}

export function union(a: Box, b: Box): Box {
  return {
    left: Math.min(a.left, b.left),
    top: Math.min(a.top, b.top),
    right: Math.max(a.right, b.right),
    bottom: Math.max(a.bottom, b.bottom),
  };
}

export function isEmpty({ left, top, right, bottom }: Box): boolean {
  return right <= left || bottom <= top;
}
