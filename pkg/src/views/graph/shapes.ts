import { nothing, svg } from "lit";
import type { ObjectView, Text } from "../../engine/types.js";
import { columnsOf, hex, shorten } from "../format.js";
import { type IconName, iconPaths } from "../icons.js";
import { titleOf } from "../spaces.js";
import { terms } from "../words.js";
import type { Point } from "./routing.js";
import { type Lane, NODE, ROOTS_WIDTH, type Scene } from "./scene.js";
import { words } from "./words.js";

type Say = (text: Text) => string;

const STAR = "q0 4.5 4.5 4.5q-4.5 0 -4.5 4.5q0 -4.5 -4.5 -4.5q4.5 0 4.5 -4.5";

export function at({ x, y }: Point): string {
  return `transform: translate(${x}px, ${y}px)`;
}

export const arrowheads = svg`<defs>${["plain", "root", "lit", "from-space", "dangling"].map(
  (kind) => svg`<marker id=${kind} viewBox="0 0 8 8" refX="7" refY="4" markerWidth="8"
    markerHeight="8" markerUnits="userSpaceOnUse" orient="auto"><path d="M0 0.5L8 4L0 7.5z"/></marker>`,
)}<marker id="weak" viewBox="0 0 9 9" refX="8" refY="4.5" markerWidth="9" markerHeight="9"
  markerUnits="userSpaceOnUse" orient="auto"><path d="M1 1L8 4.5L1 8z"/></marker></defs>`;

function nodeRect(className: string, grow = 0) {
  return svg`<rect class=${className} x=${-NODE.width / 2 - grow} y=${-NODE.height / 2 - grow}
    width=${NODE.width + 2 * grow} height=${NODE.height + 2 * grow} rx=${8 + grow} />`;
}

export function roundIcon(name: IconName) {
  return svg`<circle class="reach" r="13" /><circle class="disc" r="9" />
    <path d=${iconPaths[name]} transform="scale(0.75) translate(-8 -8)" />`;
}

/** Empty, half or full: the three colours for those who cannot tell the fills apart. */
export function colourGlyph(colour: NonNullable<ObjectView["colour"]>) {
  const filled = { white: "", grey: "M0 -4a4 4 0 0 0 0 8z", black: "M0 -4a4 4 0 1 0 0.01 0z" };
  return svg`<g class="glyph"><circle r="4" /><path d=${filled[colour]} /></g>`;
}

function laneShape({ space, top, height }: Lane, { width, visibleWidth }: Scene, say: Say) {
  // The title is at the right, clear of the links that run down between the first columns.
  return svg`<g class="lane" data-space=${space.name} style=${at({ x: ROOTS_WIDTH, y: top })}>
    <rect width=${width - ROOTS_WIDTH} height=${height} rx="9" />
    <text x=${visibleWidth - ROOTS_WIDTH - 10} y="16">${
      space.immune ? svg`<tspan>${say(words.immune)} · </tspan>` : nothing
    }${say(titleOf(space))}</text>
  </g>`;
}

/** The lanes and the titles. Clicks go through it to the canvas. */
export function backdrop(scene: Scene, say: Say) {
  const showsWeak =
    scene.links.some(({ field }) => field.weak) || scene.roots.some(({ root }) => root.weak);
  const keys = [
    ...(showsWeak ? [words.weak] : []),
    ...(scene.nodes.some(({ object }) => object.young) ? [words.young] : []),
  ];
  return svg`<g pointer-events="none">
    ${scene.lanes.map((lane) => laneShape(lane, scene, say))}
    <text class="roots-title" x=${ROOTS_WIDTH / 2 - 2} y="16">${say(words.roots)}</text>
    <text class="key" x=${scene.visibleWidth - 10} y=${scene.height - 9}
      >${keys.map(say).join("\u2003")}</text>
  </g>`;
}

export function vacancyShape(place: Point) {
  return svg`<g class="vacancy" style=${at(place)}>${nodeRect("")}<text y="7">+</text></g>`;
}

export function draftArrow(from: Point, to: Point) {
  return svg`<g class="link lit draft">
    <path class="arrow" d="M${from.x} ${from.y}L${to.x} ${to.y}" />
  </g>`;
}

function caption(object: ObjectView, say: Say): string {
  if (object.state !== "live") return say(terms.state[object.state]);
  return object.forwardedFrom === null
    ? shorten(object.type.replace(/(?<=.)Reference$/, ""), object.colour || object.young ? 8 : 12)
    : say(words.copied);
}

export function nodeShape(object: ObjectView, say: Say) {
  const live = object.state === "live";
  const forwarded = live && object.forwardedFrom !== null;
  const young = svg`<path class="young" d="M${NODE.width / 2 - 9} 4.5${STAR}" />`;
  const oldCopy = svg`<g class="old-copy" transform="translate(-7 8)">${nodeRect("")}
    <title>${say(terms.oldCopy)} ${hex(object.forwardedFrom ?? 0)}</title></g>`;
  const long = columnsOf(object.label) > 9;
  const glyph = live && object.colour ? colourGlyph(object.colour) : nothing;
  return svg`${forwarded ? oldCopy : nothing}${nodeRect("halo", 4)}${nodeRect("body")}
    <text class="label ${long ? "long" : ""}" y="-1">${shorten(object.label, long ? 13 : 9)}</text>
    <text class="caption" y="12">${caption(object, say)}</text>
    <g transform="translate(${9 - NODE.width / 2} 9)">${glyph}</g>
    ${live && object.young ? young : nothing}`;
}
