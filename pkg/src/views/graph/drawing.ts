/** A scene as SVG. It binds no listener: the view reads `data-id` and `data-act` off the target. */

import { nothing, svg } from "lit";
import { guard } from "lit/directives/guard.js";
import { repeat } from "lit/directives/repeat.js";
import type { ObjectView, Text } from "../../engine/types.js";
import { shorten } from "../format.js";
import { traitsOf } from "../terms.js";
import { MARKS, type Mark, markShape } from "./marks.js";
import { messages } from "./messages.js";
import type { Point } from "./routing.js";
import { type Bundle, type GroupNode, type Link, type Node, ROOT, type Scene } from "./scene.js";
import { at, groupShape, nodeShape, roundIcon, type Say } from "./shapes.js";

/** What the drawing shows besides the heap. */
export interface Pen {
  say: Say;
  language: string;
  readonly: boolean;
  lookOf: (object: ObjectView) => string;
  /** The ids pointed at or selected, with those of their groups. */
  lit: (number | null | undefined)[];
  tabStop: number | undefined;
  rooted: Set<number | null>;
  watched: number[];
  marks: ReadonlyMap<number, Mark> | undefined;
}

function removeHandle(act: string, label: Text, place: Point, { say }: Pen) {
  return svg`<g class="handle remove screen-only" data-act=${act} role="button"
    aria-label=${say(label)} style=${at(place)}><title>${say(label)}</title>${roundIcon("close")}</g>`;
}

function drawNode(node: Node, dense: boolean, pen: Pen) {
  const { object, x, y, width, height } = node;
  const { id, label, state, space, type, young, immune, moved, forwardedFrom, forwardsTo } = object;
  const [look, rooted, watched] = [
    pen.lookOf(object),
    pen.rooted.has(id),
    pen.watched.includes(id),
  ];
  const mark = pen.marks?.get(id);
  const isTabStop = id === pen.tabStop;
  const [lit, live] = [pen.lit.includes(id), state === "live"];
  const draw = () => {
    const corner = at({ x: -width / 2, y: -height / 2 });
    const anchor = pen.readonly
      ? svg`<g class="handle anchor on" style=${corner}>${roundIcon("anchor")}</g>`
      : svg`<g class="handle anchor ${rooted ? "on" : "screen-only"}" data-act="root" role="button"
          aria-pressed=${rooted} aria-label=${pen.say(messages.root(label))} style=${corner}
          ><title>${pen.say(messages.root(label))}</title>${roundIcon("anchor")}</g>`;
    const pull = svg`<g class="handle pull screen-only" style=${at({ x: width / 2, y: 4 })}
      >${roundIcon("arrow")}</g>`;
    const editable = live && lit && !pen.readonly;
    const extras = [watched && messages.watched, mark && MARKS[mark].name];
    const traits = [...traitsOf(object), ...extras.flatMap((it) => it || [])];
    return svg`<g class="place" data-id=${id} data-space=${space} style=${at(node)}>
      <g class="node ${look}" data-label=${label} role="button" tabindex=${isTabStop ? 0 : -1}
        aria-pressed=${mark === "open" || mark === "picked" ? mark === "picked" : nothing}
        aria-describedby="keys" aria-label=${[label, ...traits.map(pen.say)].join(", ")}
        >${nodeShape(node, dense, watched, pen.say)}${markShape(mark, node)}</g>
      ${editable || (live && rooted) ? anchor : nothing}${editable ? pull : nothing}
    </g>`;
  };
  // A step changes few objects, and comparing is far cheaper than drawing.
  const own = [x, y, label, space, type, young, immune, moved, forwardedFrom, forwardsTo];
  return guard(
    [...own, look, rooted, watched, mark, isTabStop, dense, pen.language, pen.readonly],
    draw,
  );
}

function drawLink({ holder, field, target, route }: Link, pen: Pen) {
  const live = holder.state === "live";
  const stale = live ? field.stale : null;
  const look = [
    field.weak && `weak ${field.strength}`,
    // The runtime's own links, to classes and loaders, stand back behind the program's.
    !field.weak && !field.selector && "runtime",
    stale,
    !live && "dead",
    pen.lit.includes(holder.id) && "lit",
  ]
    .filter(Boolean)
    .join(" ");
  const draw = () => {
    const { path, middle, labelOffset } = route;
    const slot = `${holder.label}${field.selector ?? `.${field.name}`}`;
    const name = field.strength
      ? pen.say(messages.strength[field.strength])
      : shorten(field.selector?.replace(/^\./, "") ?? field.name, 11);
    // Beside an upright arrow there is no room for two words on one line.
    const place =
      Math.abs(labelOffset.x) > Math.abs(labelOffset.y)
        ? { x: labelOffset.x, y: labelOffset.y + 14 }
        : { x: -labelOffset.x * 1.6, y: 3 - labelOffset.y };
    const warning =
      stale && svg`<text x=${place.x} y=${place.y}>${pen.say(messages.stale[stale])}</text>`;
    const removable = live && field.selector && !pen.readonly;
    return svg`<g class="link ${look}" data-slot=${slot} data-target=${target.label}
      data-holder=${holder.id} data-field=${field.name}>
      <path class="grip screen-only" d=${path} /><path class="arrow" d=${path} />
      <g class="slot" style=${at(middle)}>
        <text x=${labelOffset.x} y=${labelOffset.y + 3}>${name}</text>${warning}
        ${removable ? removeHandle("unlink", messages.unlink(slot), { x: 0, y: 0 }, pen) : nothing}
      </g>
    </g>`;
  };
  return guard([route, look, holder.label, target.label, pen.language, pen.readonly], draw);
}

function drawRoot({ root, box, route }: Scene["roots"][number], dense: boolean, pen: Pen) {
  const { name, weak, target } = root;
  const kind = root.kind === "local" ? (root.thread === "main" ? null : root.thread) : root.kind;
  const corner = { x: ROOT.width / 2 - 4, y: 3 - ROOT.height / 2 };
  const draw = () => svg`${
    route &&
    svg`<g class="link ${weak ? "weak" : "root"}"><path class="arrow" d=${route.path} /></g>`
  }
    <g class="pill" data-root=${name} data-id=${target ?? nothing} style=${at(box)}>
      <rect x=${-ROOT.width / 2} y=${-ROOT.height / 2} width=${ROOT.width} height=${ROOT.height}
        rx="13" />
      <text y=${kind ? 0 : 4}>${shorten(name, dense ? 7 : 10)}</text>
      ${kind ? svg`<text class="kind" y="9.5">${shorten(kind, 13)}</text>` : nothing}
      ${pen.readonly ? nothing : removeHandle("drop", messages.drop(name), corner, pen)}
    </g>`;
  return guard([route, box.y, dense, kind, weak, target, pen.language, pen.readonly], draw);
}

function drawGroup(node: GroupNode, { say, lit }: Pen) {
  const { group } = node;
  const summary = say(messages.group(group));
  return svg`<g class="place" data-space=${group.space} style=${at(node)}>
    <g class="group object ${group.count ? "" : "freed"} ${group.touched ? "touched" : ""}
      ${lit.includes(group.id) ? "lit" : ""}" role="img" aria-label=${summary}
      ><title>${summary}</title>${groupShape(node, say)}</g>
  </g>`;
}

function drawBundle({ count, route: { path, middle, labelOffset } }: Bundle) {
  return svg`<g class="link ${count > 1 ? "bundle" : ""}"><path class="arrow" d=${path} />
    <g class="slot" style=${at(middle)}>
      <text x=${labelOffset.x} y=${labelOffset.y + 3}>${count > 1 ? `×${count}` : nothing}</text>
    </g>
  </g>`;
}

export function drawHeap({ roots, links, bundles, groups, nodes, dense }: Scene, pen: Pen) {
  return svg`${repeat(
    roots,
    ({ root }) => `${root.thread} ${root.name} ${root.kind === "lock" && root.target}`,
    (root) => drawRoot(root, dense, pen),
  )}
  ${repeat(
    links,
    (link) => `${link.holder.id} ${link.field.name}`,
    (link) => drawLink(link, pen),
  )}
  ${bundles.map(drawBundle)} ${groups.map((group) => drawGroup(group, pen))}
  ${repeat(
    nodes,
    (node) => node.object.id,
    (node) => drawNode(node, dense, pen),
  )}`;
}
