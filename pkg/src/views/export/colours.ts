/** Computed colours may be in a syntax that only browsers know; a painted pixel is plain RGB. */

const known = new Map<string, string>();
let context: CanvasRenderingContext2D | null | undefined;

export const TRANSPARENT = "none";

function paintedAs(colour: string): string {
  context ??= document.createElement("canvas").getContext("2d", { willReadFrequently: true });
  if (!context) return colour;
  context.clearRect(0, 0, 1, 1);
  context.fillStyle = colour;
  context.fillRect(0, 0, 1, 1);
  const [red = 0, green = 0, blue = 0, alpha = 0] = context.getImageData(0, 0, 1, 1).data;
  if (alpha === 0) return TRANSPARENT;
  if (alpha < 255) return `rgba(${red},${green},${blue},${(alpha / 255).toFixed(2)})`;
  return `#${((red << 16) | (green << 8) | blue).toString(16).padStart(6, "0")}`;
}

/** A computed colour as any SVG program reads it. Another kind of value comes back as it is. */
export function plainColour(value: string): string {
  if (!/^(rgba?|color|okl..)\(/.test(value)) return value;
  const plain = known.get(value) ?? paintedAs(value);
  known.set(value, plain);
  return plain;
}

export function isOpaque(plain: string): boolean {
  return plain.startsWith("#");
}

/** The colour that shows behind `element`. */
export function backgroundOf(element: Element | null): string {
  if (!element) return "#ffffff";
  const colour = plainColour(getComputedStyle(element).backgroundColor);
  if (isOpaque(colour)) return colour;
  const root = element.getRootNode();
  return backgroundOf(element.parentElement ?? (root instanceof ShadowRoot ? root.host : null));
}
