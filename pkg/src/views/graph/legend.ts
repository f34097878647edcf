import { html, nothing } from "lit";
import { messages } from "./messages.js";
import type { Scene } from "./scene.js";
import { colourGlyph, type Say } from "./shapes.js";

/** Explains only the marks that the scene has. With few of those, there is room for the hint. */
export function legend({ nodes, groups, links, roots }: Scene, readonly: boolean, say: Say) {
  const hasColours =
    nodes.some(({ object }) => object.colour) ||
    groups.some(({ group }) => group.white + group.grey + group.black > 0);
  const hasWeak = links.some(({ field }) => field.weak) || roots.some(({ root }) => root.weak);
  const living = nodes.filter(({ object }) => object.state === "live");
  const young = living.filter(({ object }) => object.young).length;
  const keys = [
    ...(hasWeak ? [messages.weak] : []),
    ...(young ? [young < living.length ? messages.youngAndOld : messages.young] : []),
  ];
  const colours = (["white", "grey", "black"] as const).map(
    (colour) => html`<span class="colour">
      <svg class="object ${colour}" viewBox="-10 -7.5 20 15" aria-hidden="true">
        <rect class="body" x="-9" y="-6.5" width="18" height="13" rx="3" />${colourGlyph(colour)}
      </svg>
      ${say(messages.legend[colour])}
    </span>`,
  );
  const hint = say(groups.length ? messages.grouped : messages.hint);
  const hasHint = groups.length > 0 || !(readonly || hasWeak);
  return html`${hasColours ? colours : hasHint ? html`<span class="hint" title=${hint}>${hint}</span>` : nothing}
    <span class="key">${keys.map(say).join("\u2003")}</span>`;
}
