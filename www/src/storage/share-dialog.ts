import {
  encodeShare,
  icon,
  onePress,
  PagePart,
  type RunPosition,
  ShareError,
  type Text,
} from "heapglass/playground";
import { html, nothing } from "lit";
import { customElement, property, query, state } from "lit/decorators.js";
import type { PlaygroundDocument } from "../playground-document.js";
import { keysFor, type ModeState } from "./link.js";
import { messages } from "./messages.js";
import { elementSnippet, frameHeight, iframeSnippet } from "./snippets.js";

type Field = HTMLInputElement | HTMLTextAreaElement;

interface Offer {
  link: string;
  element: string;
  iframe: string;
}

/** The Share button and its dialog. */
@customElement("share-dialog")
export class ShareDialog extends PagePart {
  @property({ attribute: false }) doc!: PlaygroundDocument;
  /** The mode on show, and in Compare the scenario and step of its left side. */
  @property({ attribute: false }) showing!: () => { state: ModeState; side?: RunPosition };
  /** Null if the scenario fits in no link. */
  @state() private offer: Offer | null = null;
  @state() private status: Text | null = null;
  @query("dialog") private dialog!: HTMLDialogElement;

  private async open(): Promise<void> {
    this.doc.player.pause();
    try {
      this.offer = await this.compose();
      this.status = null;
    } catch (error) {
      if (!(error instanceof ShareError)) throw error;
      this.offer = null;
      this.status = error.reason;
    }
    await this.updateComplete;
    this.dialog.showModal();
  }

  private async compose(): Promise<Offer> {
    const { position, busy, player } = this.doc;
    const { state, side } = this.showing();
    // An embed has one collector, so of a comparison it shows the left side.
    const shown = side ?? position;
    const { source } = shown;
    const step = Number.isFinite(shown.step) && !busy ? shown.step : null;
    const linked = { source: position.source, step: source === position.source ? step : null };
    const lang = this.language === "zh" ? "zh-CN" : "en";
    const height = await frameHeight(
      busy || player.state.stale ? null : player.state.snapshot,
      this.language,
    );
    return {
      link: new URL(`#${await encodeShare(linked, keysFor(state))}`, location.href).href,
      element: elementSnippet(location.href, source, step),
      iframe: iframeSnippet(location.href, await encodeShare({ source, step }, { lang }), height),
    };
  }

  /** Copies the field beside the button. */
  private async copy({ currentTarget }: { currentTarget: Element }): Promise<void> {
    const field = currentTarget.parentElement?.querySelector<Field>("input, textarea");
    try {
      await navigator.clipboard.writeText(field?.value ?? "");
      this.status = messages.copied;
    } catch {
      field?.select();
      this.status = messages.copyByHand;
    }
  }

  private renderOffer(offer: Offer) {
    const { say } = this;
    const select = ({ target }: { target: Field }) => target.select();
    const snippet = (kind: "element" | "iframe", rows: number) =>
      html`<label class="note" for="share-${kind}">${say(messages.snippet[kind])}</label>
      <div class="row">
        <textarea id="share-${kind}" readonly rows=${rows} .value=${offer[kind]} @focus=${select}></textarea>
        <button aria-label=${say(messages.copySnippet[kind])} @click=${this.copy}
          >${say(messages.copy)}</button>
      </div>`;
    return html`<p class="note">${say(messages.shareHelp)}</p>
      <div class="row">
        <input readonly aria-label=${say(messages.link)} .value=${offer.link} @focus=${select} />
        <button class="primary" autofocus @click=${this.copy}>${say(messages.copy)}</button>
      </div>
      <h3>${say(messages.embed)}</h3>
      ${snippet("element", 5)} ${snippet("iframe", 3)}`;
  }

  protected override render() {
    const { say, offer, status } = this;
    return html`<button aria-haspopup="dialog" @click=${onePress(() => this.open())}
        >${icon("share")}<span class="wordy">${say(messages.share)}</span></button>
      <dialog aria-labelledby="share-title"
        @click=${onePress(({ target }) => target === this.dialog && this.dialog.close())}>
        <div class="sheet">
          <div class="row">
            <h2 id="share-title">${say(messages.shareTitle)}</h2>
            <button class="quiet" aria-label=${say(messages.close)} @click=${() => this.dialog.close()}
              >${icon("close")}</button>
          </div>
          ${offer ? this.renderOffer(offer) : nothing}
          <p class="outcome" aria-live="polite">${status ? say(status) : nothing}</p>
        </div>
      </dialog>`;
  }
}
