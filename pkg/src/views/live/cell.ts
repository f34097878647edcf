import { css, html, nothing, type PropertyValues } from "lit";
import { customElement, property, query } from "lit/decorators.js";
import type { InspectedObject, Inspection, Text } from "../../engine/types.js";
import { text } from "../../text.js";
import { bytes, hex } from "../format.js";
import { icon } from "../icons.js";
import { terms } from "../terms.js";
import { column, controls, objectLook } from "../theme.js";
import { View } from "../view.js";
import "./events.js";

const messages = {
  objects: text("Objects", "对象"),
  liveBits: text("Live bits", "存活位"),
  markBits: text("Mark bits", "标记位"),
  dirtyCards: text("Dirty cards", "脏卡"),
  agedCards: text("Aged cards", "老化的卡"),
  region: text("Region", "Region"),
  address: text("Address", "地址"),
  class: text("Class", "类"),
  size: text("Size", "大小"),
  liveBit: text("Live bit", "存活位"),
  markBit: text("Mark bit", "标记位"),
  card: text("Card", "卡"),
  references: text("Points at", "指向"),
  forwarded: text("moved to", "已移到"),
  empty: text("No object starts in this cell.", "没有对象从这一格开始。"),
  previous: text("Lower addresses", "更低的地址"),
  next: text("Higher addresses", "更高的地址"),
};

const count = (value: number) => value.toLocaleString("en");

/** One cell of a frozen heap's heat map: its bits and cards, and its objects a page at a time. */
@customElement("hg-live-cell")
export class CellView extends View {
  static override styles = [
    controls,
    column,
    objectLook,
    css`
      :host {
        font-size: 12px;
      }
      .bar {
        flex-wrap: wrap;
      }
      h2 {
        color: var(--hue);
      }
      h2 span {
        font-weight: 400;
      }
      .pager {
        display: flex;
        align-items: center;
        font-variant-numeric: tabular-nums;
      }
      dl {
        display: flex;
        flex-wrap: wrap;
        gap: 0 18px;
        margin: 0 12px 6px;
      }
      dl div {
        display: flex;
        gap: 5px;
      }
      dt,
      th {
        color: var(--hg-muted);
        font-weight: 400;
      }
      dd {
        margin: 0;
        font-weight: 650;
      }
      .viewport {
        min-height: 0;
        margin-bottom: 6px;
        overflow: auto;
        scrollbar-width: thin;
      }
      table {
        width: 100%;
        border-spacing: 0;
        text-align: left;
        white-space: nowrap;
      }
      th {
        position: sticky;
        top: 0;
        border-bottom: 1px solid var(--hg-line);
        background: var(--hg-panel);
      }
      th,
      td {
        height: 24px;
        padding: 0 min(12px, 1vw) 0 4px;
      }
      th:last-child {
        width: 45%;
      }
      tbody tr:nth-child(even) {
        background: var(--hg-well);
      }
      .bit {
        display: inline-block;
        width: 18px;
        border-radius: 4px;
        color: var(--hg-muted);
        text-align: center;
      }
      .bit.set {
        background: var(--set);
        color: var(--hg-panel);
        font-weight: 700;
      }
      .clean {
        color: var(--hg-muted);
      }
      .aged {
        color: var(--hg-warning);
      }
      .dirty {
        color: var(--hg-danger);
        font-weight: 650;
      }
      td button.quiet {
        min-height: 24px;
        margin-right: 8px;
        padding: 0;
        color: var(--hg-accent);
        text-decoration: underline;
      }
      p {
        padding: 8px 4px;
      }
    `,
  ];

  @property({ attribute: false }) inspection?: Inspection;
  @query(".viewport") private list?: HTMLElement;

  protected override updated(changed: PropertyValues): void {
    if (changed.has("inspection")) this.list?.scrollTo(0, 0);
  }

  private renderLink(address: number) {
    const follow = () => {
      // The button goes with its row.
      this.list?.focus();
      this.emit("hg-inspect", address);
    };
    return html`<button class="quiet" @click=${follow}><code>${hex(address)}</code></button>`;
  }

  private renderRow(object: InspectedObject) {
    const bit = (isSet: boolean, colour: string) =>
      html`<td><span class="bit ${isSet ? "set" : ""}" style="--set: var(${colour})"
        >${Number(isSet)}</span></td>`;
    const targets =
      object.forwardedTo === null
        ? html`${object.references.map((target) => this.renderLink(target))}
          ${object.moreReferences ? `+${count(object.moreReferences)}` : nothing}`
        : html`${this.say(messages.forwarded)} ${this.renderLink(object.forwardedTo)}`;
    return html`<tr>
      <td><code>${hex(object.address)}</code></td>
      <td>${object.class}</td>
      <td>${bytes(object.size)}</td>
      ${object.liveBit === null ? nothing : bit(object.liveBit, "--hg-root")}
      ${bit(object.markBit, "--hg-ink")}
      <td class=${object.card}>${this.say(terms.card[object.card])}</td>
      <td>${targets}</td>
    </tr>`;
  }

  private renderTable({ objects, liveBits }: Inspection) {
    if (!objects.length) return html`<p class="note">${this.say(messages.empty)}</p>`;
    const bits = liveBits === null ? [messages.markBit] : [messages.liveBit, messages.markBit];
    const headings = [
      messages.address,
      messages.class,
      messages.size,
      ...bits,
      messages.card,
      messages.references,
    ];
    return html`<table>
      <thead><tr>${headings.map((heading) => html`<th>${this.say(heading)}</th>`)}</tr></thead>
      <tbody>${objects.map((object) => this.renderRow(object))}</tbody>
    </table>`;
  }

  private renderPager({ skipped, objects, objectCount, previous, next }: Inspection) {
    const turn = (name: Text, to: number | null, picture: "back" | "forward") =>
      html`<button class="quiet" aria-label=${this.say(name)} title=${this.say(name)}
        aria-disabled=${to === null} @click=${() => to !== null && this.emit("hg-inspect", to)}
        >${icon(picture)}</button>`;
    return html`<div class="pager">
      ${turn(messages.previous, previous, "back")}
      ${count(skipped + 1)}–${count(skipped + objects.length)} / ${count(objectCount)}
      ${turn(messages.next, next, "forward")}
    </div>`;
  }

  protected override render() {
    const cell = this.inspection;
    if (!cell) return nothing;
    const cards = count(Math.ceil((cell.end - cell.begin) / cell.cardSize));
    const facts: [Text, string | null][] = [
      [messages.objects, count(cell.objectCount)],
      [messages.liveBits, cell.liveBits === null ? null : count(cell.liveBits)],
      [messages.markBits, count(cell.markBits)],
      [messages.dirtyCards, `${count(cell.dirtyCards)} / ${cards}`],
      [messages.agedCards, count(cell.agedCards)],
      [messages.region, cell.region],
    ];
    return html`<div class="bar">
        <h2 data-space=${cell.space}>${this.say(terms.space[cell.space])}
          <span>${hex(cell.begin)} · ${bytes(cell.end - cell.begin)}</span></h2>
        ${cell.objects.length ? this.renderPager(cell) : nothing}
      </div>
      <dl>${facts.map(([name, value]) =>
        value === null ? nothing : html`<div><dt>${this.say(name)}</dt><dd>${value}</dd></div>`,
      )}</dl>
      <div class="viewport" tabindex="0" role="group" aria-label=${this.say(messages.objects)}
        >${this.renderTable(cell)}</div>`;
  }
}
