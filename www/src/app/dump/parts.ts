/** What the three panels share. */

import { type DumpListing, type DumpRow, onePress, PagePart } from "heapglass/playground";
import { html, nothing } from "lit";
import { property } from "lit/decorators.js";
import { sentences } from "./messages.js";
import type { OpenedDump } from "./opened-dump.js";

/** The package is dimmed, and is what gives way when there is no room. */
export function className(name: string, isClassObject = false) {
  const split = name.lastIndexOf(".") + 1;
  return html`<span class="class-name" title=${name}
    >${isClassObject ? html`<i>class </i>` : nothing}${
      split ? html`<span>${name.slice(0, split)}</span>` : nothing
    }<b>${name.slice(split)}</b></span>`;
}

export function objectName({ kind, class: name, length }: DumpRow) {
  return className(length === null ? name : name.replace("[]", `[${length}]`), kind === "class");
}

export class DumpPanel extends PagePart {
  /** It changes in place, so being given it again is the sign to draw. */
  @property({ attribute: false, hasChanged: () => true }) dump!: OpenedDump;

  protected async choose(id: string): Promise<void> {
    await this.dump.select(id);
    this.dispatchEvent(new Event("dump-chosen", { bubbles: true }));
  }

  protected objectLink(row: DumpRow) {
    return html`<button class="dump-link" aria-current=${row.id === this.dump.object?.id}
      @click=${onePress(() => this.choose(row.id))}>
      ${objectName(row)}
      ${row.text === null ? html`<code>${row.id}</code>` : html`<q><bdi>${row.text}</bdi></q>`}
    </button>`;
  }

  protected moreButton({ total, items }: DumpListing<unknown>, more: () => void) {
    return total > items.length
      ? html`<button class="quiet more" @click=${more}
          >${this.say(sentences.more(total - items.length))}</button>`
      : nothing;
  }
}
