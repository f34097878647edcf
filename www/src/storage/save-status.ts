/** What the page says about the saving of the user's work. */

import type { Say } from "heapglass/playground";
import { icon, messageOf, onePress } from "heapglass/playground";
import { html, nothing } from "lit";
import type { Autosave } from "./autosave.js";
import { saveAsFile } from "./files.js";
import { messages } from "./messages.js";

/** Under the editor: the way to the list, and whether the text is in it. */
export function saveStatus({ list, current }: Autosave, say: Say) {
  const { entries, failure } = list;
  const hasFailed = failure !== null && list.unsavedWith(current.id);
  const isListed = entries.some(({ id }) => id === current.id);
  const openList = onePress(({ target }) =>
    target?.dispatchEvent(new Event("list-wanted", { bubbles: true })),
  );
  return html`<div class="save-status">
    <button class="quiet" aria-haspopup="dialog" @click=${openList}
      >${icon("list")}${say(messages.myScenarios)}${
        entries.length
          ? html`<span class="tag" aria-hidden="true">${entries.length}</span>`
          : nothing
      }</button>
    ${
      isListed
        ? html`<span class=${hasFailed ? "wrong" : "note"}
            >${say(hasFailed ? messages.notStored : messages.stored)}</span>`
        : nothing
    }
  </div>`;
}

/** Across the header, for as long as any work is only in this tab. */
export function saveFailure({ list, current }: Autosave, say: Say) {
  const { failure, entries } = list;
  if (failure === null) return nothing;
  const isFull = failure instanceof DOMException && failure.name === "QuotaExceededError";
  const unsaved = entries.flatMap(({ id }) => list.unsavedWith(id) ?? []);
  const saveFile = onePress(() => saveAsFile(unsaved[0] ?? current));
  return html`<div class="save-failure">
    ${icon("warning")}
    <p role="alert">${say(isFull ? messages.storageFull : messages.storageFailed(messageOf(failure)))}</p>
    <button @click=${saveFile}>${say(messages.entryActions.download)}</button>
  </div>`;
}
