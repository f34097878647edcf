import { css, html, nothing } from "lit";
import { customElement, property } from "lit/decorators.js";
import type { HeapMap, SpaceView } from "../../engine/types.js";
import { text } from "../../text.js";
import { bytes, hex } from "../format.js";
import { spaceOf, titleOf } from "../spaces.js";
import { controls, objectLook } from "../theme.js";
import { AskingView, Inquiry } from "./inquiry.js";
import { ribbonsOf } from "./ribbon.js";

const messages = {
  size: (used: string, reserved: string) => text(`${used} of ${reserved}`, `${used} / ${reserved}`),
  objects: (count: number) =>
    text(count === 1 ? "1 object" : `${count} objects`, `${count} 个对象`),
  zoomIn: text("Zoom in", "放大"),
  cell: (size: string) => text(`One cell is ${size}`, `每格 ${size}`),
  filled: text("objects", "对象"),
  marked: text("marked", "已标记"),
  dirty: text("card not clean", "脏卡或老化卡"),
  totals: ({ bytesAllocated, footprint, growthLimit }: HeapMap) => {
    const [allocated, target, limit] = [bytesAllocated, footprint, growthLimit].map(bytes);
    return text(
      `${allocated} allocated · footprint ${target} · limit ${limit}`,
      `已分配 ${allocated} · 目标 ${target} · 上限 ${limit}`,
    );
  },
};

/** Every space on one scale, however many objects there are. */
@customElement("hg-heap-map")
export class HeapMapView extends AskingView {
  static override styles = [
    controls,
    objectLook,
    css`
      :host {
        display: flex;
        flex: 1;
        flex-direction: column;
        gap: 2px;
        padding: 2px 12px 6px;
        container-type: inline-size;
        font-size: 11px;
      }
      .spaces {
        display: grid;
      }
      button.space {
        display: grid;
        grid-template-columns: 118px minmax(0, 1fr) 116px;
        gap: 0 8px;
        padding: 1px 4px;
        border-color: transparent;
        background: none;
        font-size: 11px;
        line-height: 13px;
        text-align: left;
        cursor: zoom-in;
      }
      b {
        display: block;
        color: var(--hue);
      }
      small {
        display: block;
        color: var(--hg-muted);
        font-size: 10px;
      }
      .size {
        text-align: right;
      }
      .cells {
        display: grid;
        grid-template-columns: repeat(var(--cells), minmax(0, 1fr));
        height: 22px;
      }
      .cell {
        border-right: 1px solid var(--hg-panel);
        border-bottom: 3px solid transparent;
        background: linear-gradient(
            to top,
            var(--hg-ink) var(--marked),
            color-mix(in srgb, var(--hue) 55%, var(--hg-panel)) 0 var(--filled),
            light-dark(#eaedf2, #272d39) 0
          )
          padding-box no-repeat;
      }
      .cell.dirty {
        border-bottom-color: var(--hg-danger);
      }
      .cell.lit {
        z-index: 1;
        outline: 2px solid var(--hg-accent);
      }
      .key {
        display: flex;
        flex-wrap: wrap;
        gap: 0 10px;
        margin-top: auto;
        padding-top: 4px;
        font-size: 11px;
      }
      .key .cell {
        display: inline-block;
        width: 9px;
        height: 13px;
        margin-right: 3px;
        vertical-align: -3px;
      }
      .totals {
        margin-left: auto;
      }
      @container (max-width: 480px) {
        button.space {
          grid-template-columns: 1fr 1fr;
          gap: 3px 8px;
          padding-bottom: 6px;
        }
        .cells {
          grid-area: 2 / 1 / 3 / 3;
        }
        .cell {
          border-right: 0;
        }
        .totals {
          margin-left: 0;
        }
      }
    `,
  ];

  @property({ attribute: false }) zoomTo?: (space: SpaceView, address: number) => void;

  private readonly inquiry = new Inquiry(this, "heapMap", () => this.frame && [this.frame.step]);

  private renderSpace(space: SpaceView, { spaces, cellSize }: HeapMap) {
    // An empty zygote space starts where the next one does.
    const map = spaces.findLast(({ begin }) => begin === space.begin);
    if (!map || !this.frame) return nothing;
    const object = this.objectWithId(this.pointed ?? this.selected);
    const isHome = object && spaceOf(object, this.frame) === space;
    const lit = isHome ? Math.floor((object.address - space.begin) / cellSize) : -1;
    // However little there is, it shows.
    const height = (size: number) => `${size && Math.max(10, (100 * size) / cellSize)}%`;
    const cells = map.cells.map(
      ({ filled, marked, dirty }, index) => html`<span data-index=${index}
        class="cell ${dirty ? "dirty" : ""} ${index === lit ? "lit" : ""}"
        style="--filled: ${height(filled)}; --marked: ${height(marked)}"></span>`,
    );
    const zoomIn = ({ target }: { target: HTMLElement }) =>
      this.zoomTo?.(space, space.begin + Number(target.dataset.index ?? 0) * cellSize);
    const size = messages.size(bytes(space.end - space.begin), bytes(map.reserved));
    return html`<button class="space" data-space=${space.name} title=${this.say(messages.zoomIn)}
      @click=${zoomIn}>
      <span><b>${this.say(titleOf(space))}</b><small><code>${hex(space.begin)}</code></small></span>
      <span class="cells">${cells}</span>
      <span class="size">${this.say(size)}<small>${this.say(messages.objects(map.objects))}</small></span>
    </button>`;
  }

  protected override render() {
    const { frame } = this;
    const map = this.inquiry.answer;
    if (!frame || !map) return nothing;
    const sample = (filled: number, marked: number, look = "") =>
      html`<span class="cell ${look}" style="--filled: ${filled}%; --marked: ${marked}%"></span>`;
    const longest = Math.max(...map.spaces.map(({ cells }) => cells.length));
    return html`<div class="spaces" style="--cells: ${longest}">
        ${ribbonsOf(frame).map(({ space }) => this.renderSpace(space, map))}
      </div>
      <p class="key note" data-space="allocation">
        <span>${this.say(messages.cell(bytes(map.cellSize)))}</span>
        <span>${sample(100, 0)}${this.say(messages.filled)}</span>
        <span>${sample(100, 100)}${this.say(messages.marked)}</span>
        <span>${sample(0, 0, "dirty")}${this.say(messages.dirty)}</span>
        <span class="totals">${this.say(messages.totals(map))}</span>
      </p>`;
  }
}
