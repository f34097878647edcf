import type { Scene } from "./scene.js";
import { chipOf } from "./shapes.js";

/** Shows what happened between two scenes that a change of style cannot: a move, and the fork. */
export function animateChange(canvas: SVGSVGElement, before: Scene, after: Scene): void {
  const addresses = new Map(before.nodes.map(({ object }) => [object.id, object.address]));
  const moved = after.nodes.filter(
    ({ object }) => object.moved && (addresses.get(object.id) ?? object.address) !== object.address,
  );
  const hasZygote = ({ lanes }: Scene) => lanes.some(({ space }) => space.name === "zygote");
  const forked = hasZygote(after) && !hasZygote(before);
  if (!(moved.length || forked) || matchMedia("(prefers-reduced-motion: reduce)").matches) return;
  for (const node of moved) {
    const { x, y } = chipOf(node, after.dense);
    canvas
      .querySelector(`.place[data-id="${node.object.id}"] .figure`)
      ?.animate(
        { transform: [`translate(${x}px, ${y}px) scale(0.45)`, "none"] },
        { duration: 600, easing: "ease-in-out" },
      );
  }
  if (!forked) return;
  canvas
    .querySelector('.lane[data-space="zygote"] .wipe')
    ?.animate(
      { transform: ["scaleX(0)", "scaleX(1)", "scaleX(1)"], opacity: [0.3, 0.3, 0] },
      { duration: 1200, easing: "ease-in-out" },
    );
}
