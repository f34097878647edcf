import type { Frame, ObjectView } from "../../engine/types.js";
import type { Gesture } from "../../state/gestures.js";
import type { Node } from "./scene.js";

/** Linking and unlinking without a drag: first the holder, then the target. */
export interface Picking {
  verb: "link" | "unlink";
  holder: ObjectView;
}

/** The objects that can be picked as the target. */
export function candidates({ verb, holder }: Picking, nodes: Node[]): Node[] {
  return nodes.filter(({ object }) =>
    verb === "link"
      ? object.state === "live"
      : holder.fields.some(({ selector, target }) => selector && target === object.id),
  );
}

export function pickedGesture({ verb, holder }: Picking, target: number): Gesture | null {
  if (verb === "link") return { kind: "store", holder: holder.id, field: null, target };
  const field = holder.fields.find((it) => it.selector && it.target === target);
  return field ? { kind: "store", holder: holder.id, field: field.name, target: null } : null;
}

/** The gesture of the × on an arrow or a root, if `element` is in one. */
export function removalAt(element: Element): Gesture | null {
  if (!element.closest(".remove")) return null;
  const { holder, field, root } = element.closest<SVGElement>(".link, .pill")?.dataset ?? {};
  if (root !== undefined) return { kind: "drop", roots: [root] };
  return field ? { kind: "store", holder: Number(holder), field, target: null } : null;
}

export function idAt(target: EventTarget | null): number | null {
  const id = target instanceof Element && target.closest<SVGElement>("[data-id]")?.dataset.id;
  return id ? Number(id) : null;
}

export function rootedIn(frame: Frame): Set<number | null> {
  return new Set(frame.roots.filter((root) => !root.weak).map((root) => root.target));
}

/** Left and right go by age, and so reach every object. Up and down go by the picture. */
export function neighbour(nodes: Node[], from: Node, key: string): Node | undefined {
  const index = nodes.indexOf(from);
  const side = key === "ArrowRight" || key === "ArrowDown" ? 1 : -1;
  const next = nodes.at((index + side) % nodes.length);
  if (key === "ArrowRight" || key === "ArrowLeft") return next;
  const distance = ({ x, y }: Node) => Math.abs(y - from.y) + 2 * Math.abs(x - from.x);
  const beyond = nodes.filter(({ y }) => (y - from.y) * side > 0);
  return beyond.sort((a, b) => distance(a) - distance(b))[0] ?? next;
}
