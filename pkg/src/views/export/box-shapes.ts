/** The backgrounds, borders and outline of one HTML box, as SVG shapes. */

import { plainColour, TRANSPARENT } from "./colours.js";
import { type Attributes, type Box, grown, isEmpty, rect, short, svg } from "./markup.js";

const SIDES = ["top", "right", "bottom", "left"] as const;
/** A colour with its arguments, and then the positions of its stop. */
const GRADIENT_STOP = /((?:rgba?|color|okl..)\([^)]*\))([^,]*)/g;

/** The hatchings of one picture, each defined once. */
export class Hatchings {
  readonly patterns = new Map<string, Element>();

  paintFor(gradient: string): string {
    const pattern = this.patterns.get(gradient) ?? this.define(gradient);
    this.patterns.set(gradient, pattern);
    return `url(#${pattern.id})`;
  }

  private define(gradient: string): Element {
    const bands = bandsOf(gradient, 0);
    const period = bands.at(-1)?.to ?? 1;
    const degrees = Number(/(\d+)deg/.exec(gradient)?.[1] ?? 180);
    const tile = { width: period, height: period, patternUnits: "userSpaceOnUse" };
    return svg(
      "pattern",
      {
        id: `hatching-${this.patterns.size}`,
        ...tile,
        patternTransform: `rotate(${degrees - 90})`,
      },
      ...bands.map(({ fill, from, to }) =>
        rect({ left: from, top: 0, right: to, bottom: period }, { fill }),
      ),
    );
  }
}

/** The views' gradients have hard stops only, so each is bands of plain colour along `length`. */
function bandsOf(gradient: string, length: number) {
  const stops = [...gradient.matchAll(GRADIENT_STOP)];
  let from = 0;
  return stops.map(([, colour = "", positions = ""], index) => {
    const last = /(calc\(.*?\)|[^\s()]+)\)?$/.exec(positions.trim())?.[1] ?? "";
    const terms = [...last.replace("- ", "-").matchAll(/(-?[\d.]+)(px|%)/g)];
    const position = terms.reduce(
      (sum, [, count, unit]) => sum + Number(count) * (unit === "%" ? length / 100 : 1),
      0,
    );
    const to = Math.max(from, position, index === stops.length - 1 ? length : 0);
    const band = { fill: plainColour(colour), from, to };
    from = to;
    return band;
  });
}

/** One band in each tile of a row of tiles, which a single dashed line draws. */
function tiles(whole: Box, shown: Box, { backgroundImage, backgroundSize }: CSSStyleDeclaration) {
  const [width = "", height = ""] = backgroundSize.split(" ");
  const period = Number.parseFloat(width);
  const thickness = height.endsWith("px") ? Number.parseFloat(height) : whole.bottom - whole.top;
  const [band] = bandsOf(backgroundImage, period);
  if (!band) return [];
  const line = svg("path", {
    d: `M${short(shown.left)} ${short(whole.top + thickness / 2)}H${short(shown.right)}`,
    stroke: band.fill,
    "stroke-width": thickness,
    "stroke-dasharray": `${band.to} ${period - band.to}`,
    "stroke-dashoffset": (shown.left - whole.left) % period || undefined,
  });
  return [line];
}

/** Bands from the bottom up, inside the borders. */
function levels(shown: Box, style: CSSStyleDeclaration) {
  const right = shown.right - Number.parseFloat(style.borderRightWidth);
  const floor = shown.bottom - Number.parseFloat(style.borderBottomWidth);
  return bandsOf(style.backgroundImage, floor - shown.top)
    .filter(({ from, to }) => to > from)
    .map(({ fill, from, to }) =>
      rect({ left: shown.left, top: floor - to, right, bottom: floor - from }, { fill }),
    );
}

function gradientShapes(whole: Box, shown: Box, style: CSSStyleDeclaration, hatchings: Hatchings) {
  const { backgroundImage, backgroundSize } = style;
  if (backgroundImage === "none") return [];
  if (backgroundImage.startsWith("repeating")) {
    return [rect(shown, { fill: hatchings.paintFor(backgroundImage) })];
  }
  return backgroundSize.includes("px") ? tiles(whole, shown, style) : levels(shown, style);
}

/** `property` is `outline`, or the border of one side. Null if nothing shows. */
function lineOf(style: CSSStyleDeclaration, property: string) {
  const width = Number.parseFloat(style.getPropertyValue(`${property}-width`));
  const kind = style.getPropertyValue(`${property}-style`);
  const stroke = plainColour(style.getPropertyValue(`${property}-color`));
  if (!width || kind === "none" || stroke === TRANSPARENT) return null;
  const dashes: Record<string, string> = { dashed: "3 2", dotted: "1 1" };
  const attributes: Attributes = {
    stroke,
    "stroke-width": width === 1 ? undefined : width,
    "stroke-dasharray": dashes[kind],
  };
  return { width, attributes };
}

/** `shown` is the part of `whole` that no ancestor cuts off. A cut side has no border. */
export function boxShapes(
  whole: Box,
  shown: Box,
  style: CSSStyleDeclaration,
  hatchings: Hatchings,
): Element[] {
  if (isEmpty(shown)) return [];
  const fill = plainColour(style.backgroundColor);
  const rx = Number.parseFloat(style.borderTopLeftRadius) || undefined;
  const borders = SIDES.map((side) =>
    Math.abs(whole[side] - shown[side]) < 1 ? lineOf(style, `border-${side}`) : null,
  );
  const [top] = borders;
  const frame = new Set(borders.map((border) => JSON.stringify(border))).size === 1 ? top : null;
  const shapes: Element[] = [];
  if (frame) shapes.push(rect(grown(shown, -frame.width / 2), { rx, fill, ...frame.attributes }));
  else if (fill !== TRANSPARENT) shapes.push(rect(shown, { rx, fill }));
  shapes.push(...gradientShapes(whole, shown, style, hatchings));
  SIDES.forEach((side, index) => {
    const border = borders[index];
    if (frame || !border) return;
    const at = short(grown(shown, -border.width / 2)[side]);
    const d =
      side === "top" || side === "bottom"
        ? `M${short(shown.left)} ${at}H${short(shown.right)}`
        : `M${at} ${short(shown.top)}V${short(shown.bottom)}`;
    shapes.push(svg("path", { d, ...border.attributes }));
  });
  const outline = lineOf(style, "outline");
  if (outline) {
    shapes.push(rect(grown(shown, outline.width / 2), { rx, fill: "none", ...outline.attributes }));
  }
  return shapes;
}
