import { css, html, nothing } from "lit";
import { customElement, property } from "lit/decorators.js";
import type { CycleOutline } from "../engine/types.js";
import { text } from "../text.js";
import { icon } from "./icons.js";
import { SizeWatcher } from "./size-watcher.js";
import { terms } from "./terms.js";
import { column, controls } from "./theme.js";
import { View } from "./view.js";

const messages = {
  cycle: (type: string) =>
    text(`Phases of this ${type.toLowerCase()} cycle`, `本轮 ${type} GC 的各阶段`),
  fork: text("Phases of the fork", "Fork 的各阶段"),
};

/** One cycle's phases with ART's function names. Each is a way to its first step. */
@customElement("hg-phases")
export class PhasesView extends View {
  static override styles = [
    controls,
    column,
    css`
      h3 {
        padding: 0 12px 4px;
      }
      ol {
        position: relative;
        margin: 0;
        padding: 2px 6px;
        overflow-y: auto;
        list-style: none;
        scrollbar-width: thin;
      }
      button {
        display: flex;
        flex-wrap: wrap;
        gap: 0 4px;
        justify-content: start;
        width: 100%;
        min-height: 22px;
        padding: 0 6px 0 2px;
        border-color: transparent;
        background: none;
        color: var(--hg-muted);
        font-size: 12px;
      }
      button::before {
        content: "·" / "";
        width: 14px;
        font-weight: 700;
      }
      .done::before {
        content: "✓" / "";
        color: var(--hg-root);
      }
      [aria-current] {
        padding-block: 2px;
        background: color-mix(in srgb, var(--hg-accent) 11%, transparent);
      }
      [aria-current]::before {
        content: "▸" / "";
        color: var(--hg-accent);
      }
      .title {
        color: var(--hg-ink);
      }
      [aria-current] .title {
        font-weight: 650;
      }
      code {
        /* A name that does not fit beside its title takes a line of its own. */
        flex: auto;
        min-width: 0;
        padding-left: 4px;
        font-size: 10px;
        text-align: right;
        white-space: normal;
        overflow-wrap: anywhere;
      }
      [aria-current] code {
        flex-basis: 100%;
        padding-left: 18px;
        font-size: 11px;
        text-align: left;
      }
      @media (pointer: coarse) {
        button {
          min-height: 30px;
        }
      }
      .paused {
        display: flex;
        color: var(--hg-danger);
      }
      .icon {
        width: 11px;
        height: 11px;
        stroke-width: 3;
      }
    `,
  ];

  @property({ attribute: false }) cycle?: CycleOutline;
  /** The index of the running phase; -1 before the first. */
  @property({ type: Number }) current = -1;

  /** The list also changes its height, as the narration above it grows and shrinks. */
  private readonly list = new SizeWatcher(this, "ol", () => this.centreCurrent());

  protected override updated(): void {
    if (this.list.height) this.centreCurrent();
  }

  private centreCurrent(): void {
    const list = this.renderRoot.querySelector("ol");
    const row = list?.children[Math.min(this.current, list.children.length - 1)];
    if (list && row instanceof HTMLElement) {
      list.scrollTop = row.offsetTop + (row.offsetHeight - list.clientHeight) / 2;
    }
  }

  protected override render() {
    const { cycle, current } = this;
    if (!cycle) return nothing;
    const title =
      cycle.role === "fork" ? messages.fork : messages.cycle(this.say(terms.cycle[cycle.type]));
    const paused = html`<span class="paused" role="img" aria-label=${this.say(terms.paused)}
      title=${this.say(terms.paused)}>${icon("pause")}</span>`;
    return html`<h3>${this.say(title)}</h3>
      <ol>
        ${cycle.phases.map(
          (phase, index) => html`<li>
            <button class=${index < current ? "done" : ""}
              aria-current=${index === current ? "step" : nothing}
              @click=${() => this.emit("hg-seek", phase.firstStep)}>
              <span class="title">${this.say(phase.title)}</span>
              ${phase.paused ? paused : nothing}
              <code title=${phase.art}>${phase.art}</code>
            </button>
          </li>`,
        )}
      </ol>`;
  }
}
