import { nothing, svg } from "lit";
import type { ObjectView, Text } from "../../engine/types.js";
import { bytes, columnsOf, hex, shorten } from "../format.js";
import { type IconName, iconPaths } from "../icons.js";
import { titleOf } from "../spaces.js";
import { terms } from "../terms.js";
import { messages } from "./messages.js";
import type { Point } from "./routing.js";
import { type GroupNode, type Lane, type Node, ROOTS_WIDTH, type Scene } from "./scene.js";

export type Say = (text: Text) => string;

const STAR = "q0 4.5 4.5 4.5q-4.5 0 -4.5 4.5q0 -4.5 -4.5 -4.5q4.5 0 4.5 -4.5";

export function at({ x, y }: Point): string {
  return `transform: translate(${x}px, ${y}px)`;
}

export const arrowheads = svg`<defs>${["plain", "root", "lit", "from-space", "dangling"].map(
  (kind) => svg`<marker id=${kind} viewBox="0 0 8 8" refX="7" refY="4" markerWidth="8"
    markerHeight="8" markerUnits="userSpaceOnUse" orient="auto"><path d="M0 0.5L8 4L0 7.5z"/></marker>`,
)}<marker id="weak" viewBox="0 0 9 9" refX="8" refY="4.5" markerWidth="9" markerHeight="9"
  markerUnits="userSpaceOnUse" orient="auto"><path d="M1 1L8 4.5L1 8z"/></marker></defs>`;

function nodeRect({ width, height }: Scene["nodeSize"], className: string, grow = 0) {
  return svg`<rect class=${className} x=${-width / 2 - grow} y=${-height / 2 - grow}
    width=${width + 2 * grow} height=${height + 2 * grow} rx=${8 + grow} />`;
}

export function roundIcon(name: IconName) {
  return svg`<circle class="reach" r="13" /><circle class="disc" r="9" />
    <path d=${iconPaths[name]} transform="scale(0.75) translate(-8 -8)" />`;
}

/** Empty, half or full: the three colours for those who cannot tell the fills apart. */
export function colourGlyph(colour: NonNullable<ObjectView["colour"]>, x = 0, y = 0) {
  const filled = { white: "", grey: "a4 4 0 0 0 0 8z", black: "a4 4 0 1 0 0.01 0z" };
  // No transform: each one is a separate piece of work for the compositor, at every step.
  return svg`<g class="glyph"><circle cx=${x} cy=${y} r="4" />
    <path d="M${x} ${y - 4}${filled[colour]}" /></g>`;
}

function laneShape({ space, top, height }: Lane, { width, visibleWidth }: Scene, say: Say) {
  // The title is at the right, clear of the links that run down between the first columns.
  return svg`<g class="lane" data-space=${space.name} style=${at({ x: ROOTS_WIDTH, y: top })}>
    <rect width=${width - ROOTS_WIDTH} height=${height} rx="9" />
    <path class="wipe screen-only" d="M0 0H${width - ROOTS_WIDTH}V${height}H0z" />
    <text x=${visibleWidth - ROOTS_WIDTH - 10} y="16">${
      space.immune ? svg`<tspan>${say(messages.immune)} · </tspan>` : nothing
    }${say(titleOf(space))}</text>
  </g>`;
}

/** The lanes and the titles. Clicks go through it to the canvas. */
export function backdrop(scene: Scene, say: Say) {
  const lastRoot = scene.roots.at(-1)?.box.y ?? 0;
  return svg`<g pointer-events="none">
    ${scene.lanes.map((lane) => laneShape(lane, scene, say))}
    <text class="roots-title" x=${ROOTS_WIDTH / 2 - 2} y="16">${say(messages.roots)}</text>
    <text class="roots-title" x=${ROOTS_WIDTH / 2 - 2} y=${lastRoot + 32}
      >${scene.hiddenRoots ? say(messages.moreRoots(scene.hiddenRoots)) : nothing}</text>
  </g>`;
}

export function vacancyShape(place: Point, { nodeSize }: Scene) {
  return svg`<g class="vacancy screen-only" style=${at(place)}>${nodeRect(nodeSize, "")}<text y="7">+</text></g>`;
}

export function draftArrow(from: Point, to: Point) {
  return svg`<g class="link lit draft">
    <path class="arrow" d="M${from.x} ${from.y}L${to.x} ${to.y}" />
  </g>`;
}

function caption(object: ObjectView, say: Say): string {
  if (object.state !== "live") return say(terms.state[object.state]);
  if (object.forwardedFrom !== null) return say(messages.copied);
  if (object.moved) return say(messages.moved);
  const type = object.type.replace(/(?<=.)Reference$/, "").replace(/^ClassLoader$/, "Loader");
  return shorten(type, object.colour || object.young ? 9 : 12);
}

/** The centre of the chip that stands for an object's other address. */
export function chipOf({ height }: Node, dense: boolean): Point {
  return dense ? { x: -2, y: -height / 2 - 10 } : { x: -3, y: -height / 2 - 15 };
}

/** The old copy with its forwarding arrow to the object, or the place that the object will go to. */
function forwarding(node: Node, dense: boolean, say: Say) {
  const { forwardedFrom, forwardsTo, address, state } = node.object;
  const other = forwardedFrom ?? forwardsTo;
  if (state !== "live" || other === null || other === address) return nothing;
  const { x, y } = chipOf(node, dense);
  const [width, height] = dense ? [18, 8] : [49, 13];
  const [right, turn, top] = [x + width / 2, node.width / 2 - 5, -node.height / 2 - 1];
  const name = say(forwardedFrom === null ? messages.newPlace : terms.oldCopy);
  const path =
    forwardedFrom === null
      ? `M${turn} ${top}Q${turn + 3} ${y} ${right + 1} ${y}`
      : `M${right} ${y}Q${turn + 3} ${y - 2} ${turn} ${top}`;
  return svg`<g class="forwarding">
    <title>${name} ${hex(other)}</title>
    <rect x=${x - width / 2} y=${y - height / 2} width=${width} height=${height} rx="4" />
    <text x=${x} y=${y + 3}>${dense ? nothing : name}</text><path d=${path} />
  </g>`;
}

export function nodeShape(node: Node, dense: boolean, watched: boolean, say: Say) {
  const { object, width, height } = node;
  const live = object.state === "live";
  // A small node has no second line, so its marks sit on its lower corners.
  const [inset, markY] = dense ? [3, height / 2 - 2] : [9, 9];
  const young = svg`<path class="young" d="M${width / 2 - inset} ${markY - 4.5}${STAR}" />`;
  const glyph =
    live && object.colour ? colourGlyph(object.colour, inset - width / 2, markY) : nothing;
  const room = dense ? 6 : 9;
  const long = columnsOf(object.label) > room;
  const breakpoint = svg`<path class="breakpoint" transform="translate(${width / 2} ${-height / 2})"
    d="M-2.3 -5.5h4.6l3.2 3.2v4.6l-3.2 3.2h-4.6l-3.2 -3.2v-4.6z" />`;
  return svg`<g class="figure">${nodeRect(node, "halo", dense ? 2.5 : 4)}${nodeRect(node, "body")}
      <text class="label ${long ? "long" : ""}" y=${dense ? 4.5 : -1}
        textLength=${columnsOf(object.label) > room + 2 ? width - 7 : nothing}
        lengthAdjust="spacingAndGlyphs">${shorten(object.label, long ? room + 4 : room)}</text>
      ${dense ? nothing : svg`<text class="caption" y="12">${caption(object, say)}</text>`}
      ${glyph}${live && object.young ? young : nothing}${watched ? breakpoint : nothing}
    </g>${forwarding(node, dense, say)}`;
}

/** A pile of cards. In a cycle, its last line counts the three colours. */
export function groupShape(node: GroupNode, say: Say) {
  const { type, count, freed, white, grey, black } = node.group;
  const counts = `○${white} ◐${grey} ●${black}`;
  const detail = freed
    ? say(messages.freed(freed))
    : white + grey + black
      ? counts
      : bytes(node.group.bytes);
  return svg`${[6, 3].map((by) => svg`<g transform="translate(${by} ${by})">${nodeRect(node, "body")}</g>`)}
    ${nodeRect(node, "halo", 4)}${nodeRect(node, "body")}
    <text class="label" y="-9">×${count}</text>
    <text class="caption" y="4">${shorten(type, 17)}</text>
    <text class="caption" y="17">${detail}</text>`;
}
