import { css, html, nothing } from "lit";
import { customElement } from "lit/decorators.js";
import { text } from "../../text.js";
import { withCode } from "../code-spans.js";
import { controls } from "../theme.js";
import { AskingView, Inquiry } from "./inquiry.js";

const messages = {
  title: text("Why was this freed?", "它为什么被回收了？"),
  goTo: (step: number) => text(`Go to step ${step}`, `跳到第 ${step} 步`),
};

/** The engine's answer to why the selected object is no longer in the heap. */
@customElement("hg-freeing")
export class FreeingView extends AskingView {
  static override styles = [
    controls,
    css`
      :host {
        display: block;
        padding: 6px 8px 8px;
        border-radius: 8px;
        background: var(--hg-well);
      }
      p {
        margin: 3px 0 0;
      }
      button {
        min-height: 24px;
        margin-top: 5px;
      }
    `,
  ];

  private readonly inquiry = new Inquiry(this, "whyFate", () =>
    this.frame && this.selected !== null ? [this.frame.step, this.selected, "survival"] : undefined,
  );

  protected override render() {
    const { answer } = this.inquiry;
    const step = answer?.step ?? null;
    const goTo = (to: number) => html`<button @click=${() => this.emit("hg-seek", to)}
      >${this.say(messages.goTo(to))}</button>`;
    return html`<b>${this.say(messages.title)}</b>
      ${answer ? html`<p>${withCode(this.say(answer.text))}</p>` : nothing}
      ${step === null || step === this.frame?.step ? nothing : goTo(step)}`;
  }
}
