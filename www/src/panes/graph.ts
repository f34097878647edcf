import type { ViewEvent } from "heapglass/playground";
import { html } from "lit";
import type { PaneContext } from "./pane-context.js";

export function graphPane(context: PaneContext, { readonly = false, autosize = false } = {}) {
  const { doc, snapshot, language, pointed, selected } = context;
  const { player } = doc;
  // A moment of another player, as in Compare, has other ids and no breakpoints.
  const watched =
    snapshot === player.state.snapshot
      ? player.state.breakpoints.flatMap((it) => (it.kind === "object" ? [it.id] : []))
      : null;
  return html`<hg-graph class="panel" .language=${language} .frame=${snapshot.frame}
    .keyFrames=${snapshot.keyFrames} .pointed=${pointed} .selected=${selected} .watched=${watched}
    ?readonly=${readonly} ?autosize=${autosize}
    @hg-break=${({ detail }: ViewEvent<"hg-break">) => player.toggleBreakpoint(detail)}></hg-graph>`;
}
