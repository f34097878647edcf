import { html, nothing, type PropertyValues } from "lit";
import { customElement, property, state } from "lit/decorators.js";
import { repeat } from "lit/directives/repeat.js";
import type {
  Frame,
  MemoryWindow,
  ObjectView,
  RegionView,
  SpaceName,
  SpaceView,
  Text,
} from "../../engine/types.js";
import { bytes, columnsOf, hex } from "../format.js";
import { reveal } from "../reveal.js";
import { SizeWatcher } from "../size-watcher.js";
import { isOldGeneration, spaceOf, titleOf } from "../spaces.js";
import { column, controls, objectLook } from "../theme.js";
import { FrameView } from "../view.js";
import { terms } from "../words.js";
import {
  ALIGNMENT,
  addressesIn,
  type Range,
  type Ribbon,
  ribbonOf,
  type Stretch,
  Tables,
} from "./ribbon.js";
import { styles } from "./styles.js";
import { words } from "./words.js";

/** Pixels for one bit. Few steps, so that the scale seldom changes in the middle of a cycle. */
const SLOT_WIDTHS = [18, 13, 10, 8];
const BLOCK_HEIGHT = 38;
const GAP_WIDTH = 14;
const FINGER_LABEL_WIDTH = 60;
/** About the width of one letter of a label. */
const COLUMN_WIDTH = 7.5;

/** The optional rows, which all spaces have or lack together so as to stay aligned. */
interface Rows {
  regions: boolean;
  /** The row's name and help; null without the row. */
  modUnion: [Text, Text] | null;
}

function rowsFor(spaces: SpaceView[]): Rows {
  const tables = spaces.filter((space) => space.modUnion);
  const modUnion: Rows["modUnion"] = tables.every(isOldGeneration)
    ? [words.rememberedSet, words.help.rememberedSet]
    : [words.modUnion, words.help.modUnion];
  return {
    regions: spaces.some(({ allocator }) => allocator === "region"),
    modUnion: tables.length ? modUnion : null,
  };
}

/** The spaces side by side, with each side table lined up under the bytes that it describes. */
@customElement("hg-memory")
export class MemoryView extends FrameView {
  static override styles = [controls, column, objectLook, styles];

  /** The windows that `windowsFor(frame)` asks for. */
  @property({ attribute: false }) windows: MemoryWindow[] = [];
  @state() private chosen: Partial<Record<SpaceName, boolean>> = {};

  private readonly viewport = new SizeWatcher(this, ".scroller");
  private slotWidth = 0;

  private get tables(): Tables {
    return new Tables(this.windows);
  }

  protected override updated(changed: PropertyValues<this>): void {
    if (!changed.has("frame") && !changed.has("selected")) return;
    const find = (selector: string) => this.renderRoot.querySelector(selector);
    const subject = changed.has("frame")
      ? (find(".touched:not(.old-copy)") ?? find(".finger"))
      : find(".lit");
    reveal(find(".scroller"), subject);
  }

  private isShown(name: SpaceName, frame: Frame): boolean {
    const inhabited = frame.objects.some((object) => object.space === name && !object.isClass);
    return this.chosen[name] ?? (inhabited || name === "allocation");
  }

  /** The style that puts `size` bytes at `address` in their place, cut to the stretch. */
  private span(stretch: Range, address: number, size: number): string {
    const begin = Math.max(address, stretch.begin);
    const end = Math.min(address + size, stretch.end);
    const pixels = (count: number) => Math.ceil(count / ALIGNMENT) * this.slotWidth;
    return `left: ${pixels(begin - stretch.begin)}px; width: ${pixels(end - begin) - 1}px`;
  }

  private renderBlock(object: ObjectView, address: number, stretch: Stretch) {
    const oldCopy = address !== object.address;
    const room =
      (Math.min(object.size, stretch.end - Math.max(address, stretch.begin)) / ALIGNMENT) *
      this.slotWidth;
    const classes = {
      "old-copy": oldCopy,
      cut: address + object.size > stretch.end,
      upright: room < BLOCK_HEIGHT && columnsOf(object.label) * COLUMN_WIDTH + 2 > room,
    };
    const shape = Object.entries(classes).flatMap(([name, applies]) => (applies ? [name] : []));
    const title = oldCopy
      ? `${object.label} · ${this.say(terms.oldCopy)} → ${hex(object.address)}`
      : `${object.label} · ${object.type} · ${bytes(object.size)}`;
    return html`<div
      class="cell block ${this.lookOf(object)} ${shape.join(" ")}"
      style=${this.span(stretch, address, object.size)} title=${title} data-label=${object.label}
      @pointerenter=${() => this.emit("hg-point", object.id)}
      @pointerleave=${() => this.emit("hg-point", null)}
      @click=${() => this.emit("hg-select", object.id)}
    ><span>${object.label}${oldCopy ? html`<br />→` : nothing}</span></div>`;
  }

  private renderObjects({ space, blocks }: Ribbon, stretch: Stretch) {
    const overlaps = (begin: number, size: number) =>
      begin < stretch.end && begin + size > stretch.begin;
    const chunks = space.freeChunks.filter(({ begin, size }) => overlaps(begin, size));
    const missing = space.missingPages.filter(({ begin, size }) => overlaps(begin, size));
    const copies = blocks.filter(({ object, address }) => overlaps(address, object.size));
    return html`<div class="row objects">
      ${chunks.map(
        ({ begin, size }) => html`<div class="cell chunk" style=${this.span(stretch, begin, size)}
          title="${this.say(words.free)} · ${bytes(size)}"></div>`,
      )}
      ${repeat(
        copies,
        ({ object, address }) => `${object.id} ${address}`,
        ({ object, address }) => this.renderBlock(object, address, stretch),
      )}
      ${missing.map(
        ({ begin, size }) => html`<div class="missing" style=${this.span(stretch, begin, size)}
          ><span>${this.say(words.missing)}</span></div>`,
      )}
    </div>`;
  }

  /** In a part of the space that is not drawn, the finger stands at the nearest edge. */
  private renderFinger(stretch: Stretch, finger: number) {
    const address = Math.max(stretch.begin, Math.min(finger, stretch.end));
    const left = this.widthOf({ begin: stretch.begin, end: address });
    const nearEnd = this.widthOf(stretch) - left < FINGER_LABEL_WIDTH;
    return html`<div class="finger ${nearEnd ? "near-end" : ""}" style="left: ${left}px"
      ><span>${this.say(words.finger)} ▸</span></div>`;
  }

  private renderBitmaps(space: SpaceView, stretch: Stretch, first: boolean) {
    const bits = (bitmap: "live" | "mark") =>
      repeat(
        this.tables.setBits(bitmap, stretch),
        (address) => address,
        (address) =>
          html`<div class="cell bit" style=${this.span(stretch, address, ALIGNMENT)}>1</div>`,
      );
    if (space.bound) return html`<div class="row bits live mark bound">${bits("live")}</div>`;
    const live = space.hasLiveBitmap
      ? html`<div class="row bits live">${bits("live")}</div>`
      : html`<div class="row absent">${first ? this.say(words.noLiveBitmap) : nothing}</div>`;
    return html`${live}<div class="row bits mark">${bits("mark")}</div>`;
  }

  private renderCard(card: number, stretch: Stretch, frame: Frame) {
    const state = this.tables.card(card, frame.cardSize);
    const address = this.focused?.address ?? -1;
    const lit = address >= card && address < card + frame.cardSize;
    return html`<div
      class="cell card ${state} ${frame.touchedCards.includes(card) ? "touched" : ""} ${lit ? "lit" : ""}"
      style=${this.span(stretch, card, frame.cardSize)}
    >${this.say(terms.card[state])}</div>`;
  }

  private renderModUnion(space: SpaceView, stretch: Stretch, frame: Frame) {
    const labelAt = (address: number) =>
      frame.objects.find((object) => object.address === address)?.label ?? hex(address);
    return space.modUnion?.entries
      .filter(({ card }) => card >= stretch.begin && card < stretch.end)
      .map(({ card, targets }) => {
        const label = targets.length
          ? `→ ${targets.map(labelAt).join(" ")}`
          : this.say(words.remembered);
        return html`<div class="cell entry" title=${label}
          style=${this.span(stretch, card, frame.cardSize)}>${label}</div>`;
      });
  }

  private renderRegion(region: RegionView | undefined) {
    if (!region) return html`<div class="cell region">${this.say(words.freeRegion)}</div>`;
    const label = [
      words.region[region.type],
      ...(region.tlabOf === null ? [] : [words.tlab(region.tlabOf)]),
      ...(region.liveBytes === null ? [] : [words.liveBytes(bytes(region.liveBytes))]),
    ]
      .map(this.say)
      .join(" · ");
    return html`<div class="cell region ${region.type}" title=${label}>${label}</div>`;
  }

  private renderStretch(ribbon: Ribbon, stretch: Stretch, rows: Rows, frame: Frame) {
    const { space, stretches, fingered } = ribbon;
    const cards = addressesIn(stretch, frame.cardSize);
    const address = this.focused?.address ?? -1;
    const holdsFocus = address >= stretch.begin && address < stretch.end;
    const beam = html`<div class="beam" style=${this.span(stretch, address, ALIGNMENT)}></div>`;
    const modUnion = html`<div class="row ${space.modUnion ? "entries" : ""}">
      ${this.renderModUnion(space, stretch, frame)}
    </div>`;
    const region = space.allocator === "region" ? this.renderRegion(stretch.region) : nothing;
    return html`<div class="stretch" style="width: ${this.widthOf(stretch)}px">
      <div class="row addresses">
        ${cards.map(
          (card) => html`<div class="cell"
          style=${this.span(stretch, card, frame.cardSize)}>${hex(card)}</div>`,
        )}
      </div>
      ${this.renderObjects(ribbon, stretch)}
      ${rows.regions ? html`<div class="row">${region}</div>` : nothing}
      ${this.renderBitmaps(space, stretch, stretch === stretches[0])}
      <div class="row">${cards.map((card) => this.renderCard(card, stretch, frame))}</div>
      ${rows.modUnion ? modUnion : nothing}
      ${holdsFocus ? beam : nothing}
      ${stretch === fingered ? this.renderFinger(stretch, frame.finger ?? 0) : nothing}
    </div>`;
  }

  private renderSpace(ribbon: Ribbon, rows: Rows, frame: Frame) {
    const { space, stretches } = ribbon;
    const details = [
      space.allocator !== "none" && space.allocator,
      space.immune && this.say(terms.immune),
      space.bound && this.say(words.bound),
    ]
      .filter(Boolean)
      .join(" · ");
    return html`<div class="space" data-space=${space.name}>
      <div class="row title" title=${details}
        ><span><b>${this.say(titleOf(space))}</b> ${details}</span></div>
      <div class="stretches">
        ${stretches.map(
          (
            stretch,
            index,
          ) => html`${index ? html`<div class="gap" aria-hidden="true">⋯</div>` : nothing}
            ${this.renderStretch(ribbon, stretch, rows, frame)}`,
        )}
      </div>
    </div>`;
  }

  private renderLegend(rows: Rows) {
    const row = (name: Text, help?: Text) =>
      html`<div class="row" title=${help ? this.say(help) : nothing}>${this.say(name)}</div>`;
    return html`<div class="legend">
      <div class="row title"></div>
      <div class="row addresses"></div>
      <div class="row objects">${this.say(words.objects)}</div>
      ${rows.regions ? row(words.regions) : nothing}
      ${row(terms.liveBits, words.help.live)} ${row(terms.markBits, words.help.mark)}
      ${row(terms.cards, words.help.cards)}
      ${rows.modUnion ? row(...rows.modUnion) : nothing}
    </div>`;
  }

  private renderToggle(space: SpaceName, frame: Frame) {
    const shown = this.isShown(space, frame);
    const name = this.say(terms.space[space]);
    return html`<button class="quiet toggle" data-space=${space} aria-pressed=${shown}
      title=${this.say(words.show(name))}
      @click=${() => {
        this.chosen = { ...this.chosen, [space]: !shown };
      }}>${name}</button>`;
  }

  private get focused(): ObjectView | undefined {
    return this.objectWithId(this.pointed ?? this.selected);
  }

  private widthOf({ begin, end }: Range, slotWidth = this.slotWidth): number {
    return ((end - begin) / ALIGNMENT) * slotWidth;
  }

  private caption(frame: Frame, shown: SpaceView[]): Text {
    const { cardSize, finger } = frame;
    const object = this.focused;
    const space = object && spaceOf(object, frame);
    if (!object || !space) {
      if (finger !== null) {
        const pastEnd = frame.spaces.every(({ end }) => finger > end);
        return pastEnd ? words.help.fingerPastEnd : words.help.finger(hex(finger));
      }
      if (shown.some(({ missingPages }) => missingPages.length)) return words.help.missing;
      return shown.some(({ bound }) => bound) ? words.help.bound : words.scale(cardSize);
    }
    const offset = object.address - space.begin;
    const card = `⌊${offset} ÷ ${cardSize}⌋ = ${Math.floor(offset / cardSize)}`;
    return words.arithmetic(object.label, hex(object.address), offset, offset / ALIGNMENT, card);
  }

  protected override render() {
    const { frame } = this;
    if (!frame) return nothing;
    const inUse = frame.spaces.filter(
      (space) => space.end > space.begin || space.name === "allocation",
    );
    const shown = inUse.filter(({ name }) => this.isShown(name, frame));
    const ribbons = shown.map((space) => ribbonOf(space, frame));
    const rows = rowsFor(shown);
    const widthAt = (slotWidth: number) =>
      ribbons
        .flatMap(({ stretches }) => stretches)
        .reduce((sum, stretch) => sum + this.widthOf(stretch, slotWidth) + GAP_WIDTH, -GAP_WIDTH);
    this.slotWidth =
      SLOT_WIDTHS.find((width) => widthAt(width) <= this.viewport.width) ??
      Math.min(...SLOT_WIDTHS);
    return html`<div class="bar">
        <h2>${this.say(words.title)}</h2>
        ${[...new Set(inUse.map(({ name }) => name))].map((name) => this.renderToggle(name, frame))}
      </div>
      <div class="table">
        ${this.renderLegend(rows)}
        <div class="scroller" tabindex="0" role="group" aria-label=${this.say(words.title)}
          style="--slot: ${this.slotWidth}px">
          ${ribbons.map((ribbon) => this.renderSpace(ribbon, rows, frame))}
        </div>
      </div>
      <p class="foot note">${this.say(this.caption(frame, shown))}</p>`;
  }
}
