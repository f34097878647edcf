import type { ViewEvent } from "heapglass/playground";
import { html } from "lit";
import type { Scene } from "./scene.js";

export function graphPane(scene: Scene, { readonly = false, autosize = false } = {}) {
  const { desk, moment, language, pointed, selected } = scene;
  const { player } = desk;
  // A moment of another player, as in Compare, has other ids and no breakpoints.
  const watched =
    moment === player.moment
      ? player.breakpoints.flatMap((it) => (it.kind === "object" ? [it.id] : []))
      : null;
  return html`<hg-graph class="panel" .language=${language} .frame=${moment.frame}
    .survey=${moment.survey} .pointed=${pointed} .selected=${selected} .watched=${watched}
    ?readonly=${readonly} ?autosize=${autosize}
    @hg-break=${({ detail }: ViewEvent<"hg-break">) => player.toggleBreakpoint(detail)}></hg-graph>`;
}
