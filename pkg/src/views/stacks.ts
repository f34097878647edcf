import { css, html, nothing } from "lit";
import { customElement } from "lit/decorators.js";
import type { StackView } from "../engine/types.js";
import { text } from "../text.js";
import { controls, objectLook } from "./theme.js";
import { FrameView } from "./view.js";

const empty = text("empty", "空");

/** The mark, allocation and live stacks, each with its top at the right. */
@customElement("hg-stacks")
export class StacksView extends FrameView {
  static override styles = [
    controls,
    objectLook,
    css`
      :host {
        display: grid;
        grid-template-columns: auto minmax(0, 1fr) auto;
        gap: 3px 8px;
        align-items: center;
      }
      h3 {
        font-weight: 400;
      }
      /* Reversed, so that a long stack loses its bottom and not its top. */
      .entries {
        display: flex;
        flex-flow: row-reverse wrap;
        gap: 4px 2px;
        justify-content: flex-end;
        width: fit-content;
        max-width: 100%;
        height: 22px;
        padding: 2px;
        overflow: hidden;
      }
      .object {
        flex: none;
        max-width: 80px;
        padding: 0 4px;
        overflow: hidden;
        border: 1px solid var(--rim);
        border-radius: 4px;
        background: var(--fill);
        color: var(--ink);
        font-size: 11px;
        line-height: 16px;
        text-overflow: ellipsis;
        cursor: pointer;
      }
      .lit {
        outline: 2px solid var(--hg-accent);
      }
    `,
  ];

  private renderEntry(id: number) {
    const object = this.objectWithId(id);
    if (!object) return html`<span class="note">…</span>`;
    return html`<span class=${this.lookOf(object)} data-space=${object.space}
      @pointerenter=${() => this.emit("hg-point", id)}
        @pointerleave=${() => this.emit("hg-point", null)}
      @click=${() => this.emit("hg-select", id)}>${object.label}</span>`;
  }

  private renderStack({ kind, title, size, top }: StackView) {
    return html`<h3>${this.say(title)}</h3>
      <div class="entries" data-stack=${kind}>
        ${
          size
            ? top.toReversed().map((id) => this.renderEntry(id))
            : html`<span class="note"
          >${this.say(empty)}</span>`
        }
      </div>
      <span class="note">${size || nothing}</span>`;
  }

  protected override render() {
    return this.frame?.stacks.map((stack) => this.renderStack(stack));
  }
}
