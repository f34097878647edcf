import { css, html, nothing } from "lit";
import { customElement, property } from "lit/decorators.js";
import type { BitField, ObjectWords, Text } from "../../engine/types.js";
import { text } from "../../text.js";
import { bytes, hex } from "../format.js";
import { controls } from "../theme.js";
import { AskingView, Inquiry } from "./inquiry.js";

const messages = {
  raw: text("Raw words", "原始内存"),
  more: (size: string) => text(`and ${size} more`, `还有 ${size}`),
  lockWord: text("The lock word, bit by bit", "逐位解读锁字"),
  oldLockWord: text("The old copy's lock word", "旧副本的锁字"),
};

type Word = ObjectWords["words"][number];

/** The selected object's raw words, and the bit fields of its lock word. */
@customElement("hg-object-words")
export class ObjectWordsView extends AskingView {
  static override styles = [
    controls,
    css`
      :host {
        display: block;
        font-size: 11px;
      }
      h3 {
        margin: 8px 0 3px;
        font-size: 11px;
      }
      table {
        border-spacing: 0;
        font-size: 12px;
      }
      td {
        padding: 0 10px 0 0;
        overflow-wrap: anywhere;
      }
      td code {
        white-space: nowrap;
      }
      td:first-child {
        text-align: right;
      }
      ol {
        display: flex;
        gap: 2px;
        margin: 0;
        padding: 0;
        list-style: none;
      }
      li {
        display: grid;
        align-content: start;
        text-align: center;
        white-space: nowrap;
      }
      li code {
        padding: 3px 4px;
        border: 1px solid var(--hg-line);
        border-radius: 3px;
        background: var(--hg-well);
      }
      small {
        color: var(--hg-muted);
        font: 9.5px / 14px var(--hg-mono);
        text-align: left;
      }
      li span {
        padding: 0 3px;
        color: var(--hg-muted);
      }
      .strip {
        align-items: start;
        overflow-x: auto;
        scrollbar-width: thin;
      }
      .strip li {
        flex: none;
      }
      .header code,
      .fields code {
        border-color: var(--hg-image);
        background: color-mix(in srgb, var(--hg-image) 10%, var(--hg-panel));
      }
      .reference code {
        border-color: var(--hg-accent);
        background: color-mix(in srgb, var(--hg-accent) 9%, var(--hg-panel));
      }
      button.quiet {
        min-height: 24px;
        padding: 0 3px;
        color: var(--hg-accent);
        font-size: 11px;
        font-weight: 600;
      }
      .caption {
        display: flex;
        align-items: center;
        justify-content: center;
        min-height: 24px;
      }
      .lock-words {
        display: flex;
        flex-wrap: wrap;
        gap: 0 24px;
      }
      .fields {
        flex-wrap: wrap;
      }
      .fields li {
        flex: auto;
      }
      b {
        padding: 0 3px;
        font-weight: 600;
      }
    `,
  ];

  /** Side by side, as they lie in memory, rather than in a table. */
  @property({ type: Boolean }) strip = false;

  private readonly inquiry = new Inquiry(this, "objectWords", () =>
    this.frame && this.selected !== null ? [this.frame.step, this.selected] : undefined,
  );

  private renderRow({ offset, value, name, target }: Word) {
    return html`<tr>
      <td class="note"><code>+${offset}</code></td>
      <td><code>${hex(value, 8)}</code></td>
      <td class="note">${this.say(name)} ${target ? `→ ${target.label}` : nothing}</td>
    </tr>`;
  }

  private renderCell({ offset, value, role, name, target }: Word) {
    const follow = (id: number) => {
      this.renderRoot.querySelector<HTMLElement>(".strip")?.focus();
      this.emit("hg-select", id);
    };
    const link =
      target &&
      html`<button class="quiet" aria-disabled=${!this.objectWithId(target.id)}
        @click=${() => this.objectWithId(target.id) && follow(target.id)}>→ ${target.label}</button>`;
    return html`<li class=${role}>
      <small>+${offset}</small><code>${hex(value, 8)}</code>
      <div class="caption"><span>${this.say(name)}</span>${link}</div>
    </li>`;
  }

  private renderLockWord(title: Text, fields: BitField[], which: string) {
    return html`<div class=${which}>
      <h3>${this.say(title)}</h3>
      <ol class="fields">${fields.map(
        ({ high, low, bits, name, meaning }) => html`<li>
          <small>${high === low ? high : `${high}–${low}`}</small><code>${bits}</code>
          <span>${this.say(name)}</span><b>${this.say(meaning)}</b>
        </li>`,
      )}</ol>
    </div>`;
  }

  protected override render() {
    const { answer } = this.inquiry;
    if (!answer) return nothing;
    const { omittedBytes, lockWord, oldLockWord } = answer;
    const name = this.say(messages.raw);
    const more = this.say(messages.more(bytes(omittedBytes)));
    const list = this.strip
      ? html`<ol class="strip" tabindex="0" aria-label=${name}>
          ${answer.words.map((word) => this.renderCell(word))}
          ${omittedBytes ? html`<li><small>⋯</small><span>${more}</span></li>` : nothing}
        </ol>`
      : html`<table aria-label=${name}>${answer.words.map((word) => this.renderRow(word))}</table>
          ${omittedBytes ? html`<p class="note">${more}</p>` : nothing}`;
    return html`${list}
      <div class="lock-words">
        ${this.renderLockWord(messages.lockWord, lockWord, "own")}
        ${oldLockWord ? this.renderLockWord(messages.oldLockWord, oldLockWord, "old") : nothing}
      </div>`;
  }
}
