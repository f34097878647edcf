import { css, html } from "lit";
import { customElement, property } from "lit/decorators.js";
import { text } from "../text.js";
import { controls } from "./theme.js";
import { View } from "./view.js";

const messages = {
  modelled: text("durations are modelled", "耗时为模型估算"),
  measured: text("durations are measured", "耗时为实测"),
  empty: text("Each finished cycle writes a line here.", "每完成一轮回收，这里就会多一行日志。"),
};

/** The newest log line, which unfolds into all of them. */
@customElement("hg-logcat")
export class LogcatView extends View {
  static override styles = [
    controls,
    css`
      :host {
        display: block;
        min-width: 0;
        font-size: 11.5px;
      }
      summary {
        display: flex;
        gap: 8px;
        align-items: center;
        min-height: 26px;
        white-space: nowrap;
        cursor: pointer;
      }
      summary::before {
        content: "▸" / "";
        color: var(--hg-muted);
      }
      [open] summary::before {
        rotate: 90deg;
      }
      .last {
        flex: 1;
        min-width: 0;
        overflow: hidden;
        color: var(--hg-muted);
        text-overflow: ellipsis;
      }
      [open] .last {
        visibility: hidden;
      }
      .tag {
        color: var(--hg-muted);
        font-weight: 400;
      }
      .lines {
        display: flex;
        flex-direction: column-reverse;
        max-height: 120px;
        margin-bottom: 6px;
        overflow: auto;
      }
      :host([unfolded]) .lines {
        height: 84px;
      }
      :host([unfolded]) pre {
        margin-bottom: auto;
        white-space: pre-wrap;
        overflow-wrap: anywhere;
      }
      pre {
        margin: 0;
        font-family: var(--hg-mono);
      }
    `,
  ];

  @property({ attribute: false }) lines: string[] = [];
  /** Stepped runs have no real time, so their durations come from a model. */
  @property({ type: Boolean }) measured = false;

  /** It opens with all its lines showing, wrapped, in a height that no new line changes. */
  @property({ type: Boolean, reflect: true }) unfolded = false;

  protected override render() {
    const last = this.lines.at(-1);
    return html`<details ?open=${this.unfolded}>
      <summary>
        <b>logcat</b>
        <span class="last">${last ? html`<code>${last}</code>` : this.say(messages.empty)}</span>
        <span class="tag">${this.say(this.measured ? messages.measured : messages.modelled)}</span>
      </summary>
      <div class="lines" tabindex="0" role="group" aria-label="logcat">
        <pre>${this.lines.join("\n") || this.say(messages.empty)}</pre>
      </div>
    </details>`;
  }
}
