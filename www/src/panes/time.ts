import { html } from "lit";
import type { PaneContext } from "./pane-context.js";
import { transportButtons } from "./transport.js";

export function timePane({ doc, snapshot, language, say }: PaneContext) {
  return html`${transportButtons(doc, say, language)}
    <hg-timeline .language=${language} .outline=${snapshot.outline} .step=${doc.player.state.step}
      ></hg-timeline>`;
}
