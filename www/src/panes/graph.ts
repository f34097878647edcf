import { html } from "lit";
import type { Scene } from "./scene.js";

export function graphPane({ moment, language, pointed, selected }: Scene) {
  return html`<hg-graph class="panel" .language=${language} .frame=${moment.frame}
    .survey=${moment.survey} .pointed=${pointed} .selected=${selected}></hg-graph>`;
}
