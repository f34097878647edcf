import { encodeShare, icon, PagePart, ShareError, type Text } from "heapglass/playground";
import { html, nothing } from "lit";
import { customElement, property, query, state } from "lit/decorators.js";
import type { Desk } from "../desk.js";
import { words } from "./words.js";

/** The Share button and its dialog. */
@customElement("share-dialog")
export class ShareDialog extends PagePart {
  @property({ attribute: false }) desk!: Desk;
  /** Null if the scenario fits in no link. */
  @state() private link: string | null = null;
  @state() private status: Text | null = null;
  @query("dialog") private dialog!: HTMLDialogElement;

  private async open(): Promise<void> {
    this.desk.player.pause();
    const { source, step } = this.desk.place;
    try {
      const isKnown = Number.isFinite(step) && !this.desk.busy;
      const fragment = await encodeShare({ source, step: isKnown ? step : null });
      this.link = new URL(`#${fragment}`, location.href).href;
      this.status = null;
    } catch (error) {
      if (!(error instanceof ShareError)) throw error;
      this.link = null;
      this.status = error.reason;
    }
    await this.updateComplete;
    this.dialog.showModal();
  }

  private async copy(link: string): Promise<void> {
    try {
      await navigator.clipboard.writeText(link);
      this.status = words.copied;
    } catch {
      this.querySelector("input")?.select();
      this.status = words.copyByHand;
    }
  }

  private renderLink(link: string) {
    return html`<p class="note">${this.say(words.shareHelp)}</p>
      <div class="row">
        <input readonly aria-label=${this.say(words.link)} .value=${link}
          @focus=${({ target }: { target: HTMLInputElement }) => target.select()} />
        <button class="primary" autofocus @click=${() => this.copy(link)}
          >${this.say(words.copy)}</button>
      </div>`;
  }

  protected override render() {
    const { say, link, status } = this;
    return html`<button aria-haspopup="dialog" @click=${this.open}
        >${icon("share")}<span class="wordy">${say(words.share)}</span></button>
      <dialog aria-labelledby="share-title"
        @click=${({ target }: Event) => target === this.dialog && this.dialog.close()}>
        <div class="sheet">
          <div class="row">
            <h2 id="share-title">${say(words.shareTitle)}</h2>
            <button class="quiet" aria-label=${say(words.close)} @click=${() => this.dialog.close()}
              >${icon("close")}</button>
          </div>
          ${link === null ? nothing : this.renderLink(link)}
          <p class="outcome" aria-live="polite">${status ? say(status) : nothing}</p>
        </div>
      </dialog>`;
  }
}
