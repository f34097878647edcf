import { terms } from "heapglass/playground";
import { html, nothing } from "lit";
import { ordersFor } from "../step-controls.js";
import "../styles/explanation.css";
import { messages } from "../messages.js";
import type { PaneContext } from "./pane-context.js";

function guide({ snapshot, say }: PaneContext) {
  return html`<div class="guide" tabindex="0">
    <h3>${say(messages.guide)}</h3>
    <dl>
      ${ordersFor(snapshot.outline).map(
        ({ name, help }) => html`<dt>${say(terms.cycle[name])}</dt><dd>${say(help)}</dd>`,
      )}
    </dl>
  </div>`;
}

function collector(context: PaneContext) {
  const { language, pointed } = context;
  const { frame, outline, session } = context.snapshot;
  const cycle = frame.cycle && outline.cycles[frame.cycle.index];
  const latest = outline.cycles.findLastIndex(({ firstStep }) => firstStep <= frame.step);
  const reason = html`<hg-cycle-reason .language=${language} .ask=${session.ask} .cycle=${latest}
    .running=${frame.cycle !== null}></hg-cycle-reason>`;
  return html`${latest < 0 ? nothing : reason} ${
    cycle
      ? html`<hg-phases .language=${language} .cycle=${cycle} .current=${frame.cycle?.phase ?? -1}
        ></hg-phases>`
      : guide(context)
  }
    <div class="machinery">
      <hg-stacks .language=${language} .frame=${frame} .pointed=${pointed}></hg-stacks>
      <hg-threads .language=${language} .threads=${frame.threads}></hg-threads>
    </div>`;
}

export function explanationPane(context: PaneContext) {
  const { doc, language, say, pointed, selected } = context;
  const { frame, session } = context.snapshot;
  const inspector = html`<hg-inspector tabindex="0" .language=${language} .frame=${frame}
    .ask=${session.ask} .pointed=${pointed} .selected=${selected}></hg-inspector>`;
  return html`<section class="panel explanation" aria-label=${say(messages.details)}>
    <hg-narration .language=${language} .frame=${frame} .hushed=${doc.player.state.playing}
      ></hg-narration>
    <div class="detail">${selected === null ? collector(context) : inspector}</div>
  </section>`;
}
