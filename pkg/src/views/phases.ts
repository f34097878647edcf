import { css, html, nothing } from "lit";
import { customElement, property } from "lit/decorators.js";
import type { CycleOutline } from "../engine/types.js";
import { controls } from "./theme.js";
import { View } from "./view.js";
import { terms, text } from "./words.js";

const words = {
  cycle: (type: string) =>
    text(`Phases of this ${type.toLowerCase()} cycle`, `本轮 ${type} GC 的各阶段`),
  fork: text("Phases of the fork", "Fork 的各阶段"),
};

/** One cycle's phases with ART's function names. Each is a way to its first step. */
@customElement("hg-phases")
export class PhasesView extends View {
  static override styles = [
    controls,
    css`
      :host { display: flex; flex-direction: column; min-height: 0; }
      h3 { padding: 0 12px 4px; }
      ol { position: relative; margin: 0; padding: 2px 6px; overflow-y: auto; list-style: none; scrollbar-width: thin; }
      button { display: grid; grid-template-columns: 14px 1fr auto; gap: 0 4px; width: 100%; min-height: 24px; padding: 2px 6px; border-color: transparent; background: none; color: var(--hg-muted); font-size: 12px; text-align: left; white-space: normal; }
      button::before { content: "·" / ""; font-weight: 700; text-align: center; }
      .done::before { content: "✓" / ""; color: var(--hg-root); }
      [aria-current] { background: color-mix(in srgb, var(--hg-accent) 11%, transparent); color: var(--hg-ink); }
      [aria-current]::before { content: "▸" / ""; color: var(--hg-accent); }
      [aria-current] .title { font-weight: 650; }
      code { grid-area: 2 / 2 / 3 / 4; overflow: hidden; color: var(--hg-muted); font-size: 10.5px; line-height: 1.2; text-overflow: ellipsis; white-space: nowrap; }
      .tag { padding: 0 6px; color: var(--hg-danger); font-size: 10px; }
    `,
  ];

  @property({ attribute: false }) cycle?: CycleOutline;
  /** The index of the running phase; the number of phases once the cycle is over. */
  @property({ type: Number }) current = -1;

  protected override updated(): void {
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
      cycle.role === "fork" ? words.fork : words.cycle(this.say(terms.cycle[cycle.type]));
    return html`<h3>${this.say(title)}</h3>
      <ol>
        ${cycle.phases.map(
          (phase, index) => html`<li>
            <button class=${index < current ? "done" : ""} aria-current=${index === current ? "step" : nothing}
              @click=${() => this.emit("hg-seek", phase.firstStep)}>
              <span class="title">${this.say(phase.title)}</span>
              ${phase.paused ? html`<span class="tag">${this.say(terms.pause)}</span>` : nothing}
              <code title=${phase.art}>${phase.art}</code>
            </button>
          </li>`,
        )}
      </ol>`;
  }
}
