/** Moving through time, and the bar of tools at the foot. */

import { html, nothing } from "lit";
import { live } from "lit/directives/live.js";
import type { Text } from "../engine/types.js";
import { type IconName, icon } from "../views/icons.js";
import { onePress } from "../views/one-press.js";
import "../views/timeline.js";
import type { Scene } from "./scene.js";
import { words } from "./words.js";

export function transportPane({ exhibit, moment, language, say }: Scene) {
  const { player, limit, isAsking, settings } = exhibit;
  const { step, steps, playing } = player;
  // Not `disabled`, which would throw the keyboard's focus out at either end of the run.
  const button = (name: IconName, label: Text, possible: boolean, to: () => number) =>
    html`<button aria-label=${say(label)} title=${say(label)} aria-disabled=${!possible}
      @click=${() => exhibit.seek(to())}>${icon(name)}</button>`;
  const slider = settings.views.includes("timeline")
    ? html`<hg-timeline .language=${language} .outline=${moment.outline} .step=${live(step)}
        ></hg-timeline>`
    : html`<div class="slider">
        <input type="range" max=${steps} .value=${live(`${step}`)} aria-label=${say(words.step)}
          aria-valuetext=${say(words.position(step, steps))}
          @input=${({ target }: { target: HTMLInputElement }) => exhibit.seek(target.valueAsNumber)} />
        <span class="count">${`${step}`.padStart(`${steps}`.length, "\u2007")} / ${steps}</span>
      </div>`;
  return html`<div class="pane deck">
    <div class="transport" role="group" aria-label=${say(words.transport)}>
      ${button("start", words.start, step > 0, () => 0)}
      ${button("back", words.back, step > 0, () => player.step - 1)}
      <button class="play ${isAsking ? "" : "primary"}" aria-disabled=${isAsking || steps === 0}
        @click=${onePress(() => (playing ? player.pause() : exhibit.play()))}
        >${icon(playing ? "pause" : "play")}${say(playing ? words.pause : words.play)}</button>
      ${button("forward", words.forward, step < limit, () => player.step + 1)}
      ${button("end", words.finish, step < limit, () => steps)}
    </div>
    ${slider}
  </div>`;
}

export function footPane(scene: Scene) {
  const { exhibit, moment, say, edit } = scene;
  const link = scene.link();
  const { desk, script, isEditable, settings } = exhibit;
  const tool = (name: IconName, label: Text, possible: boolean, act: (it: MouseEvent) => void) =>
    html`<button class="quiet" aria-disabled=${!(isEditable && possible)}
      @click=${(event: MouseEvent) => isEditable && possible && act(event)}>${icon(name)}${say(label)}</button>`;
  const tools = [
    tool("edit", words.edit, true, edit),
    tool(
      "play",
      words.collect,
      true,
      onePress(() => desk.collect("gc full")),
    ),
    tool("undo", words.undo, script.canUndo, () => script.undo()),
    tool("start", words.reset, script.isEdited, () => exhibit.reset()),
  ];
  const hasTools = !settings.readonly && settings.views.some((view) => view !== "live");
  const { collector, android } = moment.outline;
  return html`<div class="pane tools">
    ${hasTools ? html`<div class="edits">${tools}</div>` : nothing}
    <span class="note">${collector} · Android ${android}</span>
    ${
      link === null
        ? nothing
        : html`<a href=${link} target="_blank" rel="noopener"
          >${say(words.open)}${icon("away")}</a>`
    }
  </div>`;
}
