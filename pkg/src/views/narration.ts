import { css, html, nothing } from "lit";
import { customElement, property } from "lit/decorators.js";
import { text } from "../text.js";
import { withCode } from "./code-spans.js";
import { columnsOf } from "./format.js";
import { icon } from "./icons.js";
import { controls } from "./theme.js";
import { FrameView } from "./view.js";

/** Past this many Latin letters, or half as many Chinese ones, the print is smaller. */
export const LONG_NARRATION = 190;

const messages = { title: text("This step", "这一步"), paused: text("app paused", "应用已暂停") };

/** The engine's account of this step, which screen readers speak as it changes. */
@customElement("hg-narration")
export class NarrationView extends FrameView {
  static override styles = [
    controls,
    css`
      :host {
        display: block;
      }
      .bar {
        padding-right: 12px;
      }
      .actor {
        overflow: hidden;
        color: var(--hg-muted);
        text-overflow: ellipsis;
      }
      p {
        margin: 0;
        padding: 0 12px;
        font-size: 14.5px;
        line-height: 1.4;
        overflow-wrap: anywhere;
      }
      /* The cap leaves the phases some room on a low screen. */
      p.long {
        max-height: max(150px, 34vh);
        overflow-y: auto;
        font-size: 13px;
        scrollbar-width: thin;
        outline-offset: -2px;
      }
      code {
        padding: 0 3px;
        border-radius: 4px;
        background: var(--hg-well);
        font-size: 0.9em;
      }
      .paused {
        display: inline-flex;
        gap: 2px;
        align-items: center;
        color: var(--hg-danger);
      }
      .icon {
        width: 11px;
        height: 11px;
        stroke-width: 2.5;
      }
    `,
  ];

  /** While playing, sentences come faster than anyone could speak them. */
  @property({ type: Boolean }) hushed = false;

  protected override render() {
    const { frame } = this;
    const account = frame ? this.say(frame.narration) : "";
    const isLong = columnsOf(account) > LONG_NARRATION;
    const paused = html`<span class="tag paused">${icon("pause")}${this.say(messages.paused)}</span>`;
    return html`<div class="bar">
        <h2>${this.say(messages.title)}</h2>
        ${frame?.cycle?.paused ? paused : nothing}
        ${frame?.actor ? html`<span class="tag actor">${frame.actor}</span>` : nothing}
      </div>
      <p aria-live=${this.hushed ? "off" : "polite"} aria-atomic="true"
        class=${isLong ? "long" : ""} tabindex=${isLong ? 0 : nothing}>${withCode(account)}</p>`;
  }
}
