import { css, html } from "lit";
import { customElement, property } from "lit/decorators.js";
import type { HeatMap, Text } from "../../engine/types.js";
import { bytes } from "../format.js";
import { controls, objectLook } from "../theme.js";
import { View } from "../view.js";
import { terms, text } from "../words.js";
import { resolveColour } from "./paint.js";

const words = {
  title: text("Bitmaps and cards", "位图与卡表"),
  scale: text(
    "Addresses rise to the right. Taller and stronger means denser.",
    "地址从左到右递增。色条越高越浓，密度越大。",
  ),
  filled: text("Regions in use", "已用 Region"),
  fromSpace: text("From-space", "From-space"),
  dirtyCards: text("Dirty cards", "脏卡"),
};

const STRIP_HEIGHT = 32;

function stripsOf(map: HeatMap): { name: Text; cells: Uint8Array; colour: string }[] {
  return [
    { name: map.regions ? words.filled : terms.liveBits, cells: map.live, colour: "--hg-root" },
    map.regions
      ? { name: words.fromSpace, cells: map.mark, colour: "--hg-active" }
      : { name: terms.markBits, cells: map.mark, colour: "--hg-ink" },
    { name: words.dirtyCards, cells: map.dirtyCards, colour: "--hg-danger" },
  ];
}

/** The memory view's rows, for a heap too large to draw bit by bit. */
@customElement("hg-heat-maps")
export class HeatMaps extends View {
  static override styles = [
    controls,
    objectLook,
    css`
      :host { display: flex; flex-direction: column; min-width: 0; }
      .maps { display: grid; grid-template-columns: auto minmax(0, 1fr); gap: 3px 10px; align-items: center; padding: 0 12px; }
      h3 { grid-column: 1 / -1; margin-top: 4px; color: var(--hue); }
      h3 span { font-weight: 400; }
      canvas { width: 100%; height: 16px; border-radius: 3px; background: var(--hg-well); image-rendering: pixelated; }
      canvas[data-space="allocation"] { height: 40px; }
      p.note { padding: 6px 12px; }
    `,
  ];

  @property({ attribute: false }) maps: HeatMap[] = [];

  /** The workload's own spaces. The image never changes. */
  private get shown(): HeatMap[] {
    return this.maps.filter((map) => map.space !== "image" && map.live.length > 0);
  }

  protected override updated(): void {
    const canvases = this.renderRoot.querySelectorAll("canvas");
    for (const [index, { cells, colour }] of this.shown.flatMap(stripsOf).entries()) {
      const canvas = canvases[index];
      const context = canvas?.getContext("2d");
      if (!canvas || !context) continue;
      canvas.width = Math.max(cells.length, 1);
      context.fillStyle = resolveColour(canvas, colour);
      for (const [x, density] of cells.entries()) {
        // One bit per object is a sparse bitmap even in a full heap, so low densities are lifted.
        const strength = Math.sqrt(density / 255);
        context.globalAlpha = 0.35 + 0.65 * strength;
        context.fillRect(x, STRIP_HEIGHT, 1, -Math.ceil(strength * STRIP_HEIGHT));
      }
    }
  }

  private renderMap(map: HeatMap) {
    const space = this.say(terms.space[map.space]);
    return html`<h3 data-space=${map.space}>${space} <span>${bytes(map.live.length * map.bytesPerCell)}</span></h3>
      ${stripsOf(map).map(
        ({ name }) => html`<span class="note">${this.say(name)}</span>
          <canvas data-space=${map.space} height=${STRIP_HEIGHT} role="img" aria-label="${space}: ${this.say(name)}"></canvas>`,
      )}`;
  }

  protected override render() {
    return html`<div class="bar"><h2>${this.say(words.title)}</h2></div>
      <div class="maps">${this.shown.map((map) => this.renderMap(map))}</div>
      <p class="note">${this.say(words.scale)}</p>`;
  }
}
