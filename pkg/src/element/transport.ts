/** Moving through time, and the bar of tools at the foot. */

import { html, nothing } from "lit";
import { live } from "lit/directives/live.js";
import type { Text } from "../engine/types.js";
import { type IconName, icon } from "../views/icons.js";
import { onePress } from "../views/one-press.js";
import "../views/timeline.js";
import { type Transport, transportBar } from "../views/transport-bar.js";
import { messages } from "./messages.js";
import type { PaneContext } from "./pane-context.js";

export function transportPane({ embed, snapshot, language, say }: PaneContext) {
  const { player, limit, isAsking, settings } = embed;
  const { step, steps, playing } = player.state;
  const transport: Transport = {
    canGoBack: step > 0,
    canGoOn: step < limit,
    playing,
    playButton: isAsking || steps === 0 ? "disabled" : "primary",
    stepBy: (by) => embed.seek(player.state.step + by),
    play: () => embed.play(),
    pause: () => player.pause(),
    finish: () => embed.seek(steps),
  };
  const slider = settings.views.includes("timeline")
    ? html`<hg-timeline .language=${language} .outline=${snapshot.outline} .step=${live(step)}
        ></hg-timeline>`
    : html`<div class="slider">
        <input type="range" max=${steps} .value=${live(`${step}`)} aria-label=${say(messages.step)}
          aria-valuetext=${say(messages.position(step, steps))}
          @input=${({ target }: { target: HTMLInputElement }) => embed.seek(target.valueAsNumber)} />
        <span class="count">${`${step}`.padStart(`${steps}`.length, "\u2007")} / ${steps}</span>
      </div>`;
  return html`<div class="pane deck">
    ${transportBar(transport, say)}
    ${slider}
  </div>`;
}

export function footPane(context: PaneContext) {
  const { embed, snapshot, say, edit } = context;
  const link = context.link();
  const { doc, script, isEditable, settings } = embed;
  const tool = (name: IconName, label: Text, possible: boolean, act: (it: MouseEvent) => void) =>
    html`<button class="quiet" aria-disabled=${!(isEditable && possible)}
      @click=${(event: MouseEvent) => isEditable && possible && act(event)}>${icon(name)}${say(label)}</button>`;
  const tools = [
    tool("edit", messages.edit, true, edit),
    tool(
      "play",
      messages.collect,
      true,
      onePress(() => doc.collect("gc full")),
    ),
    tool("undo", messages.undo, script.canUndo, () => script.undo()),
    tool("start", messages.reset, script.isEdited, () => embed.reset()),
  ];
  const hasTools = !settings.readonly && settings.views.some((view) => view !== "live");
  const { collector, android } = snapshot.outline;
  return html`<div class="pane tools">
    ${hasTools ? html`<div class="edits">${tools}</div>` : nothing}
    <span class="note">${collector} · Android ${android}</span>
    ${
      link === null
        ? nothing
        : html`<a href=${link} target="_blank" rel="noopener"
          >${say(messages.open)}${icon("away")}</a>`
    }
  </div>`;
}
