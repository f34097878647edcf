/** What the page says about the saving of the user's work. */

import { icon, messageOf, onePress } from "heapglass/playground";
import { html, nothing } from "lit";
import type { Say } from "../panes/scene.js";
import { saveAsFile } from "./files.js";
import type { Keeper } from "./keeper.js";
import { words } from "./words.js";

/** Under the editor: the way to the list, and whether the text is in it. */
export function saveStatus({ list, current }: Keeper, say: Say) {
  const { entries, failure } = list;
  const hasFailed = failure !== null && list.unsavedWith(current.id);
  const isListed = entries.some(({ id }) => id === current.id);
  const openList = onePress(({ target }) =>
    target?.dispatchEvent(new Event("list-wanted", { bubbles: true })),
  );
  return html`<div class="save-status">
    <button class="quiet" aria-haspopup="dialog" @click=${openList}
      >${icon("list")}${say(words.myScenarios)}${
        entries.length
          ? html`<span class="tag" aria-hidden="true">${entries.length}</span>`
          : nothing
      }</button>
    ${
      isListed
        ? html`<span class=${hasFailed ? "wrong" : "note"}
            >${say(hasFailed ? words.notStored : words.stored)}</span>`
        : nothing
    }
  </div>`;
}

/** Across the header, for as long as any work is only in this tab. */
export function saveFailure({ list, current }: Keeper, say: Say) {
  const { failure, entries } = list;
  if (failure === null) return nothing;
  const isFull = failure instanceof DOMException && failure.name === "QuotaExceededError";
  const unsaved = entries.flatMap(({ id }) => list.unsavedWith(id) ?? []);
  const saveFile = onePress(() => saveAsFile(unsaved[0] ?? current));
  return html`<div class="save-failure">
    ${icon("warning")}
    <p role="alert">${say(isFull ? words.storageFull : words.storageFailed(messageOf(failure)))}</p>
    <button @click=${saveFile}>${say(words.entryActions.download)}</button>
  </div>`;
}
