import { html } from "lit";
import type { Scene } from "./scene.js";

export function memoryPane({ moment, language, pointed, selected }: Scene) {
  return html`<hg-memory class="panel" .language=${language} .frame=${moment.frame}
    .ask=${moment.session.ask} .windows=${moment.windows}
    .pointed=${pointed} .selected=${selected}></hg-memory>`;
}
