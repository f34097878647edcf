import { css, html, nothing } from "lit";
import { customElement, state } from "lit/decorators.js";
import type { Survival } from "../../engine/types.js";
import { text } from "../../text.js";
import { icon } from "../icons.js";
import { controls, objectLook } from "../theme.js";
import { AskingView, Inquiry } from "./inquiry.js";
import { question } from "./question.js";

const messages = {
  title: text("Why is this alive?", "它为什么还活着？"),
  skipped: (count: number) => text(`${count} more`, `另有 ${count} 个`),
  pathAt: (step: number) => text(`The path at step ${step}:`, `第 ${step} 步时的路径：`),
  goTo: (step: number) => text(`Go to step ${step}`, `跳到第 ${step} 步`),
};

/** The engine's answer to why the selected object is still in the heap. */
@customElement("hg-survival")
export class SurvivalView extends AskingView {
  static override styles = [
    controls,
    objectLook,
    question,
    css`
      :host {
        display: block;
        padding: 0 8px;
        border-radius: 8px;
        background: var(--hg-well);
      }
      .answer {
        display: grid;
        grid-template-columns: minmax(0, 1fr);
        gap: 5px;
        padding-bottom: 8px;
      }
      b {
        display: block;
        font-size: 13px;
      }
      ol,
      li,
      .origin {
        display: flex;
        gap: 4px 3px;
        align-items: center;
        max-width: 100%;
      }
      ol {
        flex-wrap: wrap;
      }
      .origin {
        color: var(--hg-root);
        font-weight: 600;
        overflow-wrap: anywhere;
      }
      .field {
        color: var(--hg-muted);
        font-size: 11px;
        white-space: nowrap;
      }
      button.object {
        display: block;
        min-width: 24px;
        min-height: 24px;
        padding: 0 6px;
        overflow: hidden;
        border-color: var(--rim);
        border-radius: 5px;
        background: var(--fill);
        color: var(--ink);
        font-weight: 600;
        text-overflow: ellipsis;
      }
      .lit {
        outline: 2px solid var(--hg-accent);
      }
      .go {
        justify-self: start;
        min-height: 24px;
      }
    `,
  ];

  @state() private open = true;

  private readonly inquiry = new Inquiry(this, "whyAlive", () =>
    this.open && this.frame && this.selected !== null
      ? [this.frame.step, this.selected]
      : undefined,
  );

  private choose(id: number): void {
    // The button goes with the answer, and the keyboard must not lose its place.
    this.renderRoot.querySelector("summary")?.focus();
    this.emit("hg-point", null);
    this.emit("hg-select", id);
  }

  private renderHop({ skipped, field, id, label }: Survival["path"][number], isFirst: boolean) {
    const object = this.objectWithId(id);
    const point = (at: number | null) => () => this.emit("hg-point", at);
    const name = object
      ? html`<button class=${this.lookOf(object)} data-space=${object.space}
          @pointerenter=${point(id)} @pointerleave=${point(null)}
          @click=${() => this.choose(id)}>${label}</button>`
      : html`<span>${label}</span>`;
    const gap = html`<li class="field">⋯ ${this.say(messages.skipped(skipped))} ⋯</li>`;
    return html`${skipped ? gap : nothing}
      <li>${isFirst ? nothing : html`<span class="field">${field} →</span>`}${name}</li>`;
  }

  private renderAnswer({ reason, title, explanation, origin, path, markedAt }: Survival) {
    const root = origin && html`<li class="origin">${icon("anchor")}${this.say(origin)}</li>`;
    const hops = path.map((hop, index) => this.renderHop(hop, index === 0 && !origin));
    const past = markedAt !== null && path.length > 0 && messages.pathAt(markedAt);
    const goTo = (step: number) => html`<button class="go"
      @click=${() => this.emit("hg-seek", step)}>${this.say(messages.goTo(step))}</button>`;
    return html`<div class="answer" data-reason=${reason}>
      <p><b>${this.say(title)}</b> ${this.say(explanation)}</p>
      ${past ? html`<p class="note">${this.say(past)}</p>` : nothing}
      ${path.length ? html`<ol>${root}${hops}</ol>` : nothing}
      ${markedAt === null ? nothing : goTo(markedAt)}
    </div>`;
  }

  protected override render() {
    const { answer } = this.inquiry;
    return html`<details ?open=${this.open}
      @toggle=${({ newState }: ToggleEvent) => {
        this.open = newState === "open";
      }}>
      <summary>${this.say(messages.title)}</summary>
      ${answer?.id === this.selected ? this.renderAnswer(answer) : nothing}
    </details>`;
  }
}
