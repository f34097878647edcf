import { terms } from "heapglass/playground";
import { html, nothing } from "lit";
import { ordersFor } from "../step-controls.js";
import "../styles/explanation.css";
import { words } from "../words.js";
import type { Scene } from "./scene.js";

function guide({ moment, say }: Scene) {
  return html`<div class="guide" tabindex="0">
    <h3>${say(words.guide)}</h3>
    <dl>
      ${ordersFor(moment.outline).map(
        ({ name, help }) => html`<dt>${say(terms.cycle[name])}</dt><dd>${say(help)}</dd>`,
      )}
    </dl>
  </div>`;
}

function collector(scene: Scene) {
  const { language, pointed } = scene;
  const { frame, outline, session } = scene.moment;
  const cycle = frame.cycle && outline.cycles[frame.cycle.index];
  const latest = outline.cycles.findLastIndex(({ firstStep }) => firstStep <= frame.step);
  const reason = html`<hg-cycle-reason .language=${language} .ask=${session.ask} .cycle=${latest}
    .running=${frame.cycle !== null}></hg-cycle-reason>`;
  return html`${latest < 0 ? nothing : reason} ${
    cycle
      ? html`<hg-phases .language=${language} .cycle=${cycle} .current=${frame.cycle?.phase ?? -1}
        ></hg-phases>`
      : guide(scene)
  }
    <div class="machinery">
      <hg-stacks .language=${language} .frame=${frame} .pointed=${pointed}></hg-stacks>
      <hg-threads .language=${language} .threads=${frame.threads}></hg-threads>
    </div>`;
}

export function explanationPane(scene: Scene) {
  const { desk, language, say, pointed, selected } = scene;
  const { frame, session } = scene.moment;
  const inspector = html`<hg-inspector tabindex="0" .language=${language} .frame=${frame}
    .ask=${session.ask} .pointed=${pointed} .selected=${selected}></hg-inspector>`;
  return html`<section class="panel explanation" aria-label=${say(words.details)}>
    <hg-narration .language=${language} .frame=${frame} .hushed=${desk.player.playing}
      ></hg-narration>
    <div class="detail">${selected === null ? collector(scene) : inspector}</div>
  </section>`;
}
