import { css, html, nothing } from "lit";
import { customElement, property } from "lit/decorators.js";
import { live } from "lit/directives/live.js";
import type { CycleOutline, Outline } from "../engine/types.js";
import { controls } from "./theme.js";
import { View } from "./view.js";
import { terms, text } from "./words.js";

const words = {
  timeline: text("Timeline", "时间轴"),
  app: text("App", "应用"),
  gc: text("GC", "GC"),
  position: (step: number, steps: number) =>
    text(`Step ${step} of ${steps}`, `第 ${step} 步，共 ${steps} 步`),
};

/** A scrubber over the whole run: the program above, the collector below, pauses shaded. */
@customElement("hg-timeline")
export class TimelineView extends View {
  static override styles = [
    controls,
    css`
      :host {
        display: flex;
        gap: 8px;
        align-items: center;
        min-width: 0;
        color: var(--hg-muted);
        font-size: 10.5px;
        line-height: 16px;
      }
      .names {
        display: grid;
        gap: 2px;
        white-space: nowrap;
      }
      .track {
        position: relative;
        flex: 1;
        height: 34px;
        border-radius: 4px;
      }
      .track:has(:focus-visible) {
        outline: 2px solid var(--hg-accent);
        outline-offset: 4px;
      }
      .track > * {
        position: absolute;
      }
      .app,
      .idle {
        width: 100%;
        height: 16px;
        border-radius: 4px;
      }
      .app {
        background: color-mix(in srgb, var(--hg-root) 22%, var(--hg-panel));
      }
      .idle {
        top: 18px;
        background: var(--hg-well);
      }
      .cycle {
        top: 18px;
        height: 16px;
        overflow: hidden;
        border-right: 1px solid var(--hg-panel);
        border-radius: 4px;
        background: var(--hg-accent);
        color: var(--hg-on-accent);
        font-weight: 600;
        text-indent: 5px;
        white-space: nowrap;
      }
      .cycle.fork {
        background: var(--hg-zygote);
        text-indent: 2px;
      }
      .pause {
        height: 16px;
        background:
          repeating-linear-gradient(135deg, var(--hg-danger) 0 1.5px, transparent 1.5px 4.5px),
          var(--hg-panel);
      }
      .key {
        display: flex;
        gap: 4px;
        align-items: center;
        justify-content: flex-end;
      }
      .key .pause {
        width: 12px;
        height: 10px;
      }
      .count {
        min-width: 52px;
        color: var(--hg-ink);
        font-size: 12px;
        font-variant-numeric: tabular-nums;
        text-align: right;
      }
      .head {
        top: -4px;
        bottom: -4px;
        width: 5px;
        margin-left: -2.5px;
        border: 1px solid var(--hg-panel);
        border-radius: 3px;
        background: var(--hg-ink);
      }
      input {
        inset: -4px -8px;
        width: calc(100% + 16px);
        height: auto;
        margin: 0;
        opacity: 0;
        cursor: ew-resize;
      }
    `,
  ];

  @property({ attribute: false }) outline?: Outline;
  @property({ type: Number }) step = 0;

  protected override render() {
    if (!this.outline) return nothing;
    const { steps, cycles } = this.outline;
    const percent = (step: number) => `${(100 * step) / Math.max(steps, 1)}%`;
    // A step is the stretch that ends at its number, since a frame shows the heap after it.
    const span = ({ firstStep, lastStep }: CycleOutline["pauses"][number]) =>
      `left: ${percent(firstStep - 1)}; width: ${percent(lastStep - firstStep + 1)}`;
    const seek = ({ target }: { target: HTMLInputElement }) =>
      this.emit("hg-seek", target.valueAsNumber);
    return html`<div class="names"
      ><span>${this.say(words.app)}</span><span>${this.say(words.gc)}</span></div>
      <div class="track">
        <div class="app"></div>
        <div class="idle"></div>
        ${cycles.map(
          (
            cycle,
          ) => html`<div class="cycle ${cycle.role === "fork" ? "fork" : ""}" style=${span(cycle)}
            >${this.say(terms.cycle[cycle.role === "fork" ? "fork" : cycle.type])}</div>
            ${cycle.pauses.map((pause) => html`<div class="pause" style=${span(pause)}></div>`)}`,
        )}
        <div class="head" style="left: ${percent(this.step)}"></div>
        <input type="range" max=${steps} .value=${live(`${this.step}`)}
          aria-label=${this.say(words.timeline)}
          aria-valuetext=${this.say(words.position(this.step, steps))} @input=${seek} />
      </div>
      <div class="names">
        <span class="count">${this.step} / ${steps}</span>
        <span class="key"><span class="pause"></span>${this.say(terms.pause)}</span>
      </div>`;
  }
}
