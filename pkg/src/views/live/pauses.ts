import { css, html, nothing } from "lit";
import { customElement, property } from "lit/decorators.js";
import type { LiveCycle } from "../../engine/types.js";
import { text } from "../../text.js";
import { milliseconds } from "../format.js";
import { terms } from "../terms.js";
import { controls } from "../theme.js";
import { View } from "../view.js";

const messages = {
  title: text("Measured pauses", "实测暂停时间"),
  cycle: text("Cycle", "类型"),
  paused: text("Paused", "暂停"),
  total: text("Total", "总耗时"),
  none: text("No cycle has finished yet.", "还没有完成任何一轮回收。"),
  last: ({ scannedByMarker, operationsWhileTracing }: LiveCycle) => {
    const scanned =
      scannedByMarker
        .filter(Boolean)
        .map((count) => count.toLocaleString("en"))
        .join(" + ") || "0";
    const operations = operationsWhileTracing.toLocaleString("en");
    return text(
      `In the last cycle the markers scanned ${scanned} objects, while the program did ${operations} operations.`,
      `上一轮中，标记线程扫描了 ${scanned} 个对象，同时程序完成了 ${operations} 次操作。`,
    );
  },
};

const ROWS = 8;

/** The latest cycles, newest first, each with the share of its time that stopped the program. */
@customElement("hg-pauses")
export class PausesView extends View {
  static override styles = [
    controls,
    css`
      :host {
        display: block;
        font-size: 12px;
      }
      table {
        width: 100%;
        margin: 4px 0 8px;
        border-spacing: 0;
        font-variant-numeric: tabular-nums;
        table-layout: fixed;
      }
      th {
        color: var(--hg-muted);
        font-weight: 400;
      }
      th,
      td {
        padding: 2px 0;
        text-align: right;
        white-space: nowrap;
      }
      tr > :first-child {
        text-align: left;
      }
      .total {
        height: 8px;
        border-radius: 2px;
        background: color-mix(in srgb, var(--hg-accent) 35%, transparent);
      }
      .paused {
        min-width: 1px;
        max-width: 100%;
        height: 100%;
        background: var(--hg-danger);
      }
    `,
  ];

  /** Oldest first. */
  @property({ attribute: false }) cycles: LiveCycle[] = [];

  private renderRow(cycle: LiveCycle, longest: number) {
    const paused = cycle.pausesMs.reduce((sum, pause) => sum + pause, 0);
    return html`<tr title=${cycle.cause}>
      <td>${this.say(terms.cycle[cycle.type])}</td>
      <td>
        <div class="total" style="width: ${(100 * cycle.totalMs) / longest}%">
          <div class="paused" style="width: ${(100 * paused) / cycle.totalMs}%"></div>
        </div>
      </td>
      <td>${milliseconds(paused)}</td>
      <td>${milliseconds(cycle.totalMs)}</td>
    </tr>`;
  }

  protected override render() {
    const latest = this.cycles.slice(-ROWS).reverse();
    const longest = Math.max(...latest.map((cycle) => cycle.totalMs));
    const table = html`<table aria-labelledby="title">
      <thead>
        <tr><th colspan="2"
          >${this.say(messages.cycle)}</th><th>${this.say(messages.paused)}</th><th>${this.say(messages.total)}</th></tr>
      </thead>
      <tbody>${latest.map((cycle) => this.renderRow(cycle, longest))}</tbody>
    </table>`;
    return html`<h3 id="title">${this.say(messages.title)}</h3>
      ${latest[0] ? table : nothing}
      <p class="note">${this.say(latest[0] ? messages.last(latest[0]) : messages.none)}</p>`;
  }
}
