import { css, html, nothing, type PropertyValues } from "lit";
import { customElement, property } from "lit/decorators.js";
import type { HeatMap, Text } from "../../engine/types.js";
import { text } from "../../text.js";
import { bytes, hex } from "../format.js";
import { terms } from "../terms.js";
import { column, controls, objectLook } from "../theme.js";
import { View } from "../view.js";
import "./events.js";
import { resolveColour, ThemeWatcher } from "./paint.js";

const messages = {
  title: text("Bitmaps and cards", "位图与卡表"),
  scale: text(
    "Addresses rise to the right. Taller is denser. Pale bars are left from the last cycle.",
    "地址从左到右递增。色条越高，密度越大；浅色是上一轮回收留下的痕迹。",
  ),
  pick: text(
    "Click a map, or use the arrow keys on it, to see what is there.",
    "点击图上任意位置，或在图上按方向键，查看那里的内容。",
  ),
  cell: text("cell to inspect", "要查看的位置"),
  filled: text("Regions in use", "已用 Region"),
  inUse: text("In use", "已使用"),
  fromSpace: text("From-space", "From-space"),
  dirtyCards: text("Dirty cards", "脏卡"),
};

const STRIP_HEIGHT = 32;

function stripsOf(map: HeatMap): { name: Text; cells: Uint8Array; colour: string }[] {
  const fullness = map.regions ? messages.filled : messages.inUse;
  // Large objects hold no references, so their cards would be an empty row.
  const cards = { name: messages.dirtyCards, cells: map.dirtyCards, colour: "--hg-danger" };
  return [
    { name: map.hasLiveBitmap ? terms.liveBits : fullness, cells: map.live, colour: "--hg-root" },
    map.regions
      ? { name: messages.fromSpace, cells: map.mark, colour: "--hg-active" }
      : { name: terms.markBits, cells: map.mark, colour: "--hg-ink" },
    ...(map.space === "large-object" ? [] : [cards]),
  ];
}

function drawBars(context: CanvasRenderingContext2D, cells: Uint8Array, opacity: number): void {
  context.globalAlpha = opacity;
  for (const [x, density] of cells.entries()) {
    if (!density) continue;
    // Low densities are lifted, so that a few dirty cards or one large object still show.
    const share = 0.15 + 0.85 * Math.sqrt(density / 255);
    context.fillRect(x, STRIP_HEIGHT, 1, -Math.ceil(share * STRIP_HEIGHT));
  }
}

/** The memory view's rows, for a heap too large to draw bit by bit. */
@customElement("hg-heat-maps")
export class HeatMaps extends View {
  static override styles = [
    controls,
    column,
    objectLook,
    css`
      .maps {
        display: grid;
        grid-template-columns: auto minmax(0, 1fr);
        gap: 0 10px;
        align-content: start;
        padding: 0 12px 3px;
        overflow-y: auto;
        scrollbar-width: thin;
      }
      section {
        position: relative;
        display: grid;
        grid-column: 1 / -1;
        grid-template-columns: subgrid;
        row-gap: 2px;
        align-items: center;
      }
      section .note {
        line-height: 1.15;
      }
      .picker {
        position: absolute;
        grid-area: 2 / 2 / auto / 3;
        inset: 0;
        border-radius: 3px;
      }
      .picker:has(:focus-visible) {
        outline: 2px solid var(--hg-accent);
      }
      /* A slider brings the pointer, touch and keys; only its thumb is ours. */
      input {
        position: absolute;
        inset: 0;
        width: 100%;
        height: 100%;
        margin: 0;
        opacity: 0;
        appearance: none;
        cursor: crosshair;
      }
      input::-webkit-slider-thumb {
        width: 1px;
        height: 1px;
        appearance: none;
      }
      input::-moz-range-thumb {
        width: 1px;
        border: 0;
      }
      .cursor {
        position: absolute;
        inset-block: -2px;
        width: 7px;
        border: 2px solid var(--hg-accent);
        border-radius: 3px;
        outline: 1px solid var(--hg-panel);
        translate: -50%;
      }
      h3 {
        grid-column: 1 / -1;
        margin-top: 4px;
        color: var(--hue);
      }
      h3 span {
        font-weight: 400;
      }
      canvas {
        width: 100%;
        height: 14px;
        border-radius: 3px;
        background: var(--hg-well);
        image-rendering: pixelated;
      }
      canvas[data-space="allocation"] {
        height: max(14px, clamp(24px, 4.5vh, 56px) / var(--allocation-spaces));
      }
      p.note {
        padding: 6px 12px;
      }
    `,
  ];

  @property({ attribute: false }) maps: HeatMap[] = [];
  /** Whether a cell can be picked, which is reported as `hg-inspect`. */
  @property({ type: Boolean }) frozen = false;
  /** Where the picked cell begins. */
  @property({ attribute: false }) picked: number | null = null;

  /** For each space, by its address, the fullest marks of the latest cycle, which is over in a blink. */
  private readonly afterglow = new Map<number, { cells: Uint8Array; marking: boolean }>();
  /** A semi-space comes and goes with each cycle. Its rows stay, so that the page holds still. */
  private readonly seen = new Map<number, HeatMap>();

  constructor() {
    super();
    new ThemeWatcher(this, () => this.requestUpdate());
  }

  private get shown(): HeatMap[] {
    const rank = ({ space }: HeatMap) => Number(space !== "allocation");
    return [...this.seen.values()].sort((a, b) => rank(a) - rank(b) || a.begin - b.begin);
  }

  protected override willUpdate(changed: PropertyValues): void {
    if (!changed.has("maps")) return;
    if (!this.maps.length) {
      this.afterglow.clear();
      this.seen.clear();
    }
    for (const [begin, map] of this.seen) {
      const blank = () => new Uint8Array(map.live.length);
      this.seen.set(begin, { ...map, live: blank(), mark: blank(), dirtyCards: blank() });
    }
    for (const map of this.maps) {
      const { space, begin, live, mark } = map;
      const inUse = space === "allocation" || live.some(Boolean);
      if (inUse || this.seen.has(begin)) this.seen.set(begin, map);
      const glow = this.afterglow.get(begin);
      if (mark.some(Boolean)) {
        const earlier = glow?.marking ? glow.cells : [];
        const cells = mark.map((density, x) => Math.max(density, earlier[x] ?? 0));
        this.afterglow.set(begin, { cells, marking: true });
      } else if (glow) glow.marking = false;
    }
  }

  protected override updated(): void {
    const canvases = [...this.renderRoot.querySelectorAll("canvas")];
    for (const map of this.shown) {
      for (const { cells, colour } of stripsOf(map)) {
        const context = canvases.shift()?.getContext("2d");
        if (!context) continue;
        if (context.canvas.width !== cells.length) context.canvas.width = cells.length;
        context.clearRect(0, 0, cells.length, STRIP_HEIGHT);
        context.fillStyle = resolveColour(context.canvas, colour);
        const glow = !this.frozen && cells === map.mark && this.afterglow.get(map.begin);
        if (glow) drawBars(context, glow.cells, 0.22);
        drawBars(context, cells, 0.9);
      }
    }
  }

  private renderPicker({ space, begin, bytesPerCell, live }: HeatMap) {
    const cell = Math.floor(((this.picked ?? -1) - begin) / bytesPerCell);
    const isHere = cell >= 0 && cell < live.length;
    const value = isHere ? cell : 0;
    const pick = ({ target }: { target: HTMLInputElement }) =>
      this.emit("hg-inspect", begin + target.valueAsNumber * bytesPerCell);
    const cursor = html`<i class="cursor" style="left: ${(100 * (cell + 0.5)) / live.length}%"></i>`;
    // A click too, since one on the slider's present value is no input.
    return html`<div class="picker">
      ${isHere ? cursor : nothing}
      <input type="range" max=${live.length - 1} .value=${String(value)}
        aria-label="${this.say(terms.space[space])} ${hex(begin)}: ${this.say(messages.cell)}"
        aria-valuetext=${hex(begin + value * bytesPerCell)} @input=${pick} @click=${pick} />
    </div>`;
  }

  private renderMap(map: HeatMap) {
    const space = this.say(terms.space[map.space]);
    return html`<section>
      <h3 data-space=${map.space}
        >${space} <span>${hex(map.begin)} · ${bytes(map.live.length * map.bytesPerCell)}</span></h3>
      ${stripsOf(map).map(
        ({ name }) => html`<span class="note">${this.say(name)}</span>
          <canvas data-space=${map.space} height=${STRIP_HEIGHT} role="img"
            aria-label="${space}: ${this.say(name)}"></canvas>`,
      )}
      ${this.frozen ? this.renderPicker(map) : nothing}
    </section>`;
  }

  protected override render() {
    const count = this.shown.filter(({ space }) => space === "allocation").length;
    return html`<div class="bar"><h2 id="title">${this.say(messages.title)}</h2></div>
      <div class="maps" style="--allocation-spaces: ${count}" tabindex="0" role="group"
        aria-labelledby="title">${this.shown.map((map) => this.renderMap(map))}</div>
      <p class="note">${this.say(this.frozen ? messages.pick : messages.scale)}</p>`;
  }
}
