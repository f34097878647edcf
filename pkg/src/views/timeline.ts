import { css, html, nothing } from "lit";
import { customElement, property } from "lit/decorators.js";
import { guard } from "lit/directives/guard.js";
import { live } from "lit/directives/live.js";
import type { Outline, Steps, ThreadLane } from "../engine/types.js";
import { text } from "../text.js";
import { terms } from "./terms.js";
import { controls } from "./theme.js";
import { View } from "./view.js";

const messages = {
  timeline: text("Timeline", "时间轴"),
  program: text("app", "应用"),
  collector: text("GC", "GC"),
  position: (step: number, steps: number) =>
    text(`Step ${step} of ${steps}`, `第 ${step} 步，共 ${steps} 步`),
};

/** About a pixel each: stretches that lie closer than one of these are drawn as one. */
const COLUMNS = 600;

function joined<Stretch extends Steps>(stretches: Stretch[], steps: number): Stretch[] {
  const least = steps / COLUMNS;
  const result: Stretch[] = [];
  for (const stretch of stretches) {
    const last = result.at(-1);
    if (last && stretch.lastStep - last.firstStep < least * 2) last.lastStep = stretch.lastStep;
    else result.push({ ...stretch });
  }
  return result;
}

function percent(step: number, steps: number): string {
  return `${(100 * step) / Math.max(steps, 1)}%`;
}

/** A step is the stretch that ends at its number, since a frame shows the heap after it. */
function span({ firstStep, lastStep }: Steps, steps: number): string {
  return `left: ${percent(firstStep - 1, steps)}; width: ${percent(lastStep - firstStep + 1, steps)}`;
}

/** A scrubber over the whole run: the cycles, then a lane for each thread, with pauses shaded. */
@customElement("hg-timeline")
export class TimelineView extends View {
  static override styles = [
    controls,
    css`
      :host {
        --row: 13px;
        display: flex;
        gap: 4px;
        align-items: center;
        min-width: 0;
        color: var(--hg-muted);
        font-size: 10px;
        line-height: var(--row);
      }
      .scroller {
        display: flex;
        flex: 1;
        gap: 8px;
        align-items: start;
        min-width: 0;
        max-height: calc(6.5 * var(--row));
        padding-right: 8px;
        overflow: hidden auto;
        scrollbar-width: thin;
      }
      .scroller:has(:focus-visible) {
        border-radius: 4px;
        outline: 2px solid var(--hg-accent);
        outline-offset: 2px;
      }
      .names {
        max-width: 86px;
        padding-top: var(--row);
        text-align: right;
      }
      .names div {
        overflow: hidden;
        text-overflow: ellipsis;
        white-space: nowrap;
      }
      .track {
        position: relative;
        flex: 1;
      }
      .cycles,
      .lane {
        position: relative;
        height: var(--row);
      }
      .lane {
        border-block: 1px solid transparent;
        background: var(--hg-well) padding-box;
      }
      .lane > *,
      .cycle,
      .track > :is(.pause, .head, input) {
        position: absolute;
        top: 0;
        bottom: 0;
        min-width: 1px;
      }
      /* Thin for the program and thick for the collector, so that not only the hue differs. */
      .program {
        margin-block: 3px;
        background: var(--hg-root);
      }
      .collector {
        background: var(--hg-accent);
      }
      .cycle {
        overflow: hidden;
        border-left: 1px solid;
        border-radius: 0 4px 0 0;
        background: color-mix(in srgb, currentColor 10%, var(--hg-panel));
        color: var(--hg-accent);
        font-weight: 650;
        text-indent: 3px;
        white-space: nowrap;
      }
      .cycle.fork {
        color: var(--hg-zygote);
      }
      .pause {
        --shade: color-mix(in srgb, var(--hg-danger) 14%, transparent);
        --hatch: color-mix(in srgb, var(--hg-danger) 60%, transparent);
        background: repeating-linear-gradient(135deg, var(--hatch) 0 1px, var(--shade) 1px 4.5px);
      }
      .track > .pause {
        top: var(--row);
      }
      .side {
        display: grid;
        justify-items: end;
        white-space: nowrap;
      }
      .key {
        display: flex;
        gap: 3px;
        align-items: center;
      }
      .key i {
        width: 9px;
        height: 9px;
      }
      .key i:not(:first-child) {
        margin-left: 3px;
      }
      .key .program {
        height: 4px;
      }
      .count {
        min-width: 52px;
        color: var(--hg-ink);
        font-size: 12px;
        font-variant-numeric: tabular-nums;
        text-align: right;
      }
      .head {
        width: 5px;
        margin-left: -2.5px;
        border: 1px solid var(--hg-panel);
        border-radius: 3px;
        background: var(--hg-ink);
      }
      input {
        left: -8px;
        width: calc(100% + 16px);
        height: 100%;
        margin: 0;
        opacity: 0;
        cursor: ew-resize;
      }
    `,
  ];

  @property({ attribute: false }) outline?: Outline;
  @property({ type: Number }) step = 0;

  private renderLane(lane: ThreadLane, steps: number) {
    return html`<div class="lane" data-thread=${lane.name}>
      ${(["program", "collector"] as const).map((work) =>
        joined(lane[work], steps).map(
          (it) => html`<div class=${work} style=${span(it, steps)}></div>`,
        ),
      )}
    </div>`;
  }

  private renderRun({ steps, cycles, lanes }: Outline) {
    const pauses = cycles.flatMap((cycle) => cycle.pauses);
    return html`<div class="cycles">
        ${joined(cycles, steps).map(
          (cycle) => html`<div class="cycle ${cycle.role === "fork" ? "fork" : ""}"
            style=${span(cycle, steps)}
            >${this.say(terms.cycle[cycle.role === "fork" ? "fork" : cycle.type])}</div>`,
        )}
      </div>
      ${lanes.map((lane) => this.renderLane(lane, steps))}
      ${joined(pauses, steps).map((it) => html`<div class="pause" style=${span(it, steps)}></div>`)}`;
  }

  protected override render() {
    const { outline, step } = this;
    if (!outline) return nothing;
    const { steps, lanes } = outline;
    const seek = ({ target }: { target: HTMLInputElement }) =>
      this.emit("hg-seek", target.valueAsNumber);
    return html`<div class="scroller">
        <div class="names">${lanes.map(({ name }) => html`<div title=${name}>${name}</div>`)}</div>
        <div class="track">
          ${guard([outline, this.language], () => this.renderRun(outline))}
          <div class="head" style="left: ${percent(step, steps)}"></div>
          <input type="range" max=${steps} .value=${live(`${step}`)}
            aria-label=${this.say(messages.timeline)}
            aria-valuetext=${this.say(messages.position(step, steps))} @input=${seek} />
        </div>
      </div>
      <div class="side">
        <span class="count">${step} / ${steps}</span>
        <span class="key">
          <i class="program"></i>${this.say(messages.program)}
          <i class="collector"></i>${this.say(messages.collector)}
        </span>
        <span class="key"><i class="pause"></i>${this.say(terms.pause)}</span>
      </div>`;
  }
}
