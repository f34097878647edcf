import { css, html, nothing } from "lit";
import { customElement, property } from "lit/decorators.js";
import type { CycleReason, Growth } from "../../engine/types.js";
import { text } from "../../text.js";
import { controls } from "../theme.js";
import { AskingView, Inquiry } from "./inquiry.js";
import { question } from "./question.js";

const messages = {
  running: text("Why did this GC run?", "这次 GC 为什么发生？"),
  last: text("Why did the last GC run?", "上一次 GC 为什么发生？"),
  cause: text("Cause in logcat:", "logcat 中的原因："),
  ladder: text("The allocation ladder", "分配失败后的逐级尝试"),
  current: text("this cycle", "本次回收"),
  exactly: (count: number) => text(`${count} bytes`, `${count} 字节`),
};

/** The engine's answer to why a cycle ran: its cause, the ladder and the growth formula. */
@customElement("hg-cycle-reason")
export class CycleReasonView extends AskingView {
  static override styles = [
    controls,
    question,
    css`
      :host {
        display: block;
        padding: 0 12px;
        overflow-y: auto;
        font-size: 12px;
        scrollbar-width: thin;
      }
      .answer {
        padding-bottom: 12px;
      }
      h3 {
        margin: 12px 0 4px;
      }
      p.note {
        margin-top: 4px;
        font-size: 12px;
      }
      li {
        position: relative;
        margin: 0 -6px;
        padding: 3px 6px 3px 24px;
        border-radius: 6px;
      }
      li::before {
        content: "✕" / "";
        position: absolute;
        left: 7px;
        color: var(--hg-danger);
      }
      li.succeeded::before {
        content: "✓" / "";
        color: var(--hg-root);
      }
      li[aria-current="step"] {
        background: color-mix(in srgb, var(--hg-accent) 10%, var(--hg-panel));
      }
      li .tag {
        padding: 0;
        background: none;
        color: var(--hg-accent);
      }
      dl,
      dd {
        margin: 0;
      }
      .term {
        display: grid;
        grid-template-columns: minmax(0, 1fr) auto;
        gap: 0 8px;
        padding: 3px 0;
        border-top: 1px solid var(--hg-line);
      }
      dt,
      .size,
      b {
        font-weight: 600;
      }
      .how {
        display: block;
        grid-column: 1 / -1;
        color: var(--hg-muted);
        font-size: 11px;
      }
      .sum {
        color: var(--hg-ink);
      }
    `,
  ];

  /** An index into `Outline.cycles`. */
  @property({ type: Number }) cycle = 0;
  @property({ type: Boolean }) running = false;
  @property({ type: Boolean, reflect: true }) open = false;

  private readonly inquiry = new Inquiry(this, "whyCollected", () =>
    this.open ? [this.cycle] : undefined,
  );

  private renderLadder(ladder: CycleReason["ladder"]) {
    const tag = html`<span class="tag">◂ ${this.say(messages.current)}</span>`;
    return html`<h3>${this.say(messages.ladder)}</h3>
      <ol>${ladder.map(
        ({ action, outcome, succeeded, current }) => html`<li
          class=${succeeded ? "succeeded" : ""} aria-current=${current ? "step" : "false"}>
          <b>${this.say(action)}</b> ${current ? tag : nothing}
          <span class="how">${this.say(outcome)}</span>
        </li>`,
      )}</ol>`;
  }

  private renderGrowth(growth: Growth | null, when: string) {
    if (!growth) return nothing;
    const terms = growth.terms.map(
      ({ key, name, rule, sum, bytes, size }) => html`<div class="term" data-term=${key}>
        <dt>${this.say(name)}</dt>
        <dd class="size" title=${this.say(messages.exactly(bytes))}>${size}</dd>
        ${rule ? html`<dd class="how">${this.say(rule)}</dd>` : nothing}
        ${sum ? html`<dd class="how sum">= ${sum}</dd>` : nothing}
      </div>`,
    );
    return html`<h3>${this.say(growth.title)}</h3>
      <dl class=${when}>${terms}</dl>
      ${growth.remark ? html`<p class="note">${this.say(growth.remark)}</p>` : nothing}`;
  }

  private renderAnswer({ trigger, art, explanation, ladder, before, after }: CycleReason) {
    return html`<div class="answer" data-trigger=${trigger}>
      <p>${this.say(explanation)}</p>
      ${art ? html`<p class="note">${this.say(messages.cause)} <code>${art}</code></p>` : nothing}
      ${ladder.length ? this.renderLadder(ladder) : nothing}
      ${this.renderGrowth(before, "before")} ${this.renderGrowth(after, "after")}
    </div>`;
  }

  protected override render() {
    const { answer } = this.inquiry;
    return html`<details ?open=${this.open}
      @toggle=${({ newState }: ToggleEvent) => {
        this.open = newState === "open";
      }}>
      <summary>${this.say(this.running ? messages.running : messages.last)}</summary>
      ${answer?.cycle === this.cycle ? this.renderAnswer(answer) : nothing}
    </details>`;
  }
}
