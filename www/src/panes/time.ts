import { html } from "lit";
import type { Scene } from "./scene.js";
import { transportButtons } from "./transport.js";

export function timePane({ desk, moment, language, say }: Scene) {
  return html`${transportButtons(desk, say, language)}
    <hg-timeline .language=${language} .outline=${moment.outline} .step=${desk.player.step}
      ></hg-timeline>`;
}
