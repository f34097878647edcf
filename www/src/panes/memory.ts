import { html } from "lit";
import type { PaneContext } from "./pane-context.js";

export function memoryPane({ snapshot, language, pointed, selected }: PaneContext) {
  return html`<hg-memory class="panel" .language=${language} .frame=${snapshot.frame}
    .ask=${snapshot.session.ask} .windows=${snapshot.windows}
    .pointed=${pointed} .selected=${selected}></hg-memory>`;
}
