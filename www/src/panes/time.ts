import { html } from "lit";
import type { Scene } from "./scene.js";
import { transportButtons } from "./transport.js";

export function timePane({ desk: { player }, moment, language, say }: Scene) {
  return html`${transportButtons(player, say, language)}
    <hg-timeline .language=${language} .outline=${moment.outline} .step=${player.step}
      ></hg-timeline>`;
}
