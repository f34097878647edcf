/** The buttons above and below the graph, and the keys that do the same. */

import { html, nothing } from "lit";
import type { ObjectView, Text } from "../../engine/types.js";
import { iconPaths } from "../icons.js";
import { onePress } from "../one-press.js";
import type { Picking } from "./editing.js";
import { messages } from "./messages.js";
import type { Say } from "./shapes.js";

const ACTIONS = {
  zoomOut: { keys: ["-"], icon: "M7 2.5a4.5 4.5 0 1 0 .01 0M10.5 10.5L14 14M5 7h4" },
  zoomIn: { keys: ["+", "="], icon: "M7 2.5a4.5 4.5 0 1 0 .01 0M10.5 10.5L14 14M5 7h4M7 5v4" },
  fit: { keys: ["0"], icon: "M2.5 6V3h3M10.5 3h3v3M13.5 10v3h-3M5.5 13h-3v-3" },
  add: { keys: ["A"], icon: iconPaths.add },
  tidy: { keys: [], icon: iconPaths.tidy },
  link: { keys: ["L"], icon: iconPaths.arrow },
  unlink: { keys: ["U"], icon: "M1.5 8H5M11 8h3.5M12 5.5L14.5 8 12 10.5M9.5 4l-3 8" },
  root: { keys: ["R"], icon: iconPaths.anchor },
  delete: { keys: ["DELETE", "BACKSPACE"], icon: "M3 4.5h10M6 4.5v-2h4v2M4.5 4.5l.5 9h6l.5-9" },
  watch: { keys: ["B"], icon: "M5.7 2.5h4.6l3.2 3.2v4.6l-3.2 3.2H5.7l-3.2-3.2V5.7z" },
  cancel: { keys: [], icon: iconPaths.close },
};

export type Action = keyof typeof ACTIONS;
type Act = (action: Action, object?: ObjectView) => void;

export function actionOfKey(key: string): Action | undefined {
  const keysOf = (action: Action): string[] => ACTIONS[action].keys;
  return (Object.keys(ACTIONS) as Action[]).find((it) => keysOf(it).includes(key.toUpperCase()));
}

interface Look {
  label?: Text;
  iconOnly?: boolean;
  possible?: boolean;
  pressed?: boolean;
}

function buttonsFor(act: Act, say: Say, object?: ObjectView) {
  return (action: Action, { label, iconOnly, possible = true, pressed }: Look = {}) => {
    const name = say(label ?? messages.actions[action]);
    const { icon, keys } = ACTIONS[action];
    const press = () => act(action, object);
    const isRepeatable = action === "add" || action === "zoomIn" || action === "zoomOut";
    return html`<button class="quiet" aria-label=${name} aria-pressed=${pressed ?? nothing}
      title=${keys[0] ? `${name} (${keys[0].replace("DELETE", "Delete")})` : name}
      aria-disabled=${!possible} @click=${isRepeatable ? press : onePress(press)}>
      <svg class="icon" viewBox="0 0 16 16" aria-hidden="true"><path d=${icon} /></svg>
      ${iconOnly ? nothing : html`<span class=${action}>${name}</span>`}
    </button>`;
  };
}

export function titleBar(readonly: boolean, act: Act, say: Say) {
  const button = buttonsFor(act, say);
  return html`<div class="bar">
    <h2>${say(messages.title)}</h2>
    ${(["zoomOut", "zoomIn", "fit"] as const).map((action) => button(action, { iconOnly: true }))}
    ${readonly ? nothing : [button("add"), button("tidy")]}
  </div>`;
}

export function actionBar(
  object: ObjectView,
  { rooted, linked, watched }: { rooted: boolean; linked: boolean; watched: boolean | null },
  act: Act,
  say: Say,
) {
  const button = buttonsFor(act, say, object);
  return html`<div class="actions" role="group" aria-label=${object.label}>
    <b>${object.label}</b>
    ${button("link")} ${button("unlink", { possible: linked })}
    ${button("root", rooted ? { label: messages.unroot } : {})} ${button("delete")}
    ${watched === null ? nothing : button("watch", { pressed: watched })}
  </div>`;
}

export function pickingBar({ verb, holder }: Picking, act: Act, say: Say) {
  return html`<div class="actions">
    <span class="prompt">${say(messages.pick[verb](holder.label))}</span>
    ${buttonsFor(act, say)("cancel")}
  </div>`;
}
