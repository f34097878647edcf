/** Which panes there are, in the order that they are read in whatever the order in `views`. */

import { html, nothing } from "lit";
import "./live-pane.js";
import { problemPane } from "./messages.js";
import { graphPane, logcatPane, phasesPane, steadyPane } from "./panes.js";
import { answerPane, question } from "./predict/panel.js";
import type { Scene } from "./scene.js";
import type { ViewName } from "./settings.js";
import { sourcePane } from "./source-pane.js";
import { footPane, transportPane } from "./transport.js";

function livePane({ exhibit, moment: { outline }, language, inSight, link }: Scene) {
  return html`<hg-live-pane class="pane" .language=${language} .collector=${outline.collector}
    .android=${outline.android} .link=${link({ mode: "live" })} .inSight=${inSight}
    .autostart=${exhibit.settings.autoplay}></hg-live-pane>`;
}

export function layOut(scene: Scene) {
  const { exhibit, moment } = scene;
  const { prediction, player, script, settings } = exhibit;
  const hasEditor = exhibit.isEditable && script.editor !== null;
  // A text that cannot start has no heap to show.
  const runs = moment.outline.steps > 0 || !player.problem || script.canUndo;
  const has = (...names: ViewName[]) => runs && names.some((name) => settings.views.includes(name));
  const steps = runs && settings.views.some((name) => name !== "live");
  return html`
    ${prediction ? question(prediction, scene) : nothing}
    ${hasEditor || settings.views.includes("source") ? sourcePane(scene) : nothing}
    ${has("graph") ? graphPane(scene) : nothing}
    ${has("memory", "bitmaps", "cards") ? steadyPane("memory", scene) : nothing}
    ${prediction ? answerPane(prediction, scene) : nothing}
    ${steps ? transportPane(scene) : nothing}
    ${has("narration") ? steadyPane("narration", scene) : nothing}
    ${has("phases") ? phasesPane(scene) : nothing}
    ${has("stacks") ? steadyPane("stacks", scene) : nothing}
    ${has("threads") ? steadyPane("threads", scene) : nothing}
    ${has("logcat") ? logcatPane(scene) : nothing}
    ${has("live") ? livePane(scene) : nothing}
    ${player.problem && !hasEditor ? problemPane(player.problem, scene) : nothing}
    ${footPane(scene)}`;
}
