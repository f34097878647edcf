/** Which panes there are, in the order that they are read in whatever the order in `views`. */

import { html, nothing } from "lit";
import "./live-pane.js";
import { problemPane } from "./errors.js";
import type { PaneContext } from "./pane-context.js";
import { graphPane, logcatPane, phasesPane, steadyPane } from "./panes.js";
import { answerPane, question } from "./predict/panel.js";
import type { ViewName } from "./settings.js";
import { sourcePane } from "./source-pane.js";
import { footPane, transportPane } from "./transport.js";

function livePane({ embed, snapshot: { outline }, language, inSight, link }: PaneContext) {
  return html`<hg-live-pane class="pane" .language=${language} .collector=${outline.collector}
    .android=${outline.android} .link=${link({ mode: "live" })} .inSight=${inSight}
    .autostart=${embed.settings.autoplay}></hg-live-pane>`;
}

export function layOut(context: PaneContext) {
  const { embed, snapshot } = context;
  const { prediction, player, script, settings } = embed;
  const hasEditor = embed.isEditable && script.editor !== null;
  // A text that cannot start has no heap to show.
  const runs = snapshot.outline.steps > 0 || !player.state.problem || script.canUndo;
  const has = (...names: ViewName[]) => runs && names.some((name) => settings.views.includes(name));
  const steps = runs && settings.views.some((name) => name !== "live");
  return html`
    ${prediction ? question(prediction, context) : nothing}
    ${hasEditor || settings.views.includes("source") ? sourcePane(context) : nothing}
    ${has("graph") ? graphPane(context) : nothing}
    ${has("memory", "bitmaps", "cards") ? steadyPane("memory", context) : nothing}
    ${prediction ? answerPane(prediction, context) : nothing}
    ${steps ? transportPane(context) : nothing}
    ${has("narration") ? steadyPane("narration", context) : nothing}
    ${has("phases") ? phasesPane(context) : nothing}
    ${has("stacks") ? steadyPane("stacks", context) : nothing}
    ${has("threads") ? steadyPane("threads", context) : nothing}
    ${has("logcat") ? logcatPane(context) : nothing}
    ${has("live") ? livePane(context) : nothing}
    ${player.state.problem && !hasEditor ? problemPane(player.state.problem, context) : nothing}
    ${footPane(context)}`;
}
