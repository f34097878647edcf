import { html, nothing, type TemplateResult } from "lit";
import { keyed } from "lit/directives/keyed.js";
import type { Frame, ObjectView, RunView, Text } from "../../engine/types.js";
import { bytes, columnsOf, hex } from "../format.js";
import { terms } from "../terms.js";
import { messages } from "./messages.js";
import {
  ALIGNMENT,
  addressesIn,
  type Block,
  overlaps,
  type Range,
  type Ribbon,
  type Stretch,
  type Tables,
} from "./ribbon.js";
import type { Row } from "./rows.js";

const BLOCK_HEIGHT = 38;
const FINGER_LABEL_WIDTH = 60;
/** About the width of one letter of a label. */
const COLUMN_WIDTH = 7.5;

/** What all the stretches of one drawing share. */
export interface Canvas {
  frame: Frame;
  tables: Tables;
  /** Those of the frame before, to tell a bit that was just set from one that came into view. */
  tablesBefore: Tables;
  rows: Row[];
  /** Pixels for one bit. */
  slotWidth: number;
  /** The object that is pointed at, or else selected. */
  focused: ObjectView | undefined;
  say(text: Text): string;
  lookOf(object: ObjectView): string;
}

/**
 * Draws the rows of one stretch, as far as they lie in `visible`, which is whole cards. Cells have
 * no keys: a trace jumps to another part of the heap at most steps, and reuse is then the cheaper.
 */
export class StretchPainter {
  constructor(
    private readonly canvas: Canvas,
    private readonly ribbon: Ribbon,
    private readonly stretch: Stretch,
    private readonly visible: Range,
  ) {}

  private pixels(count: number): number {
    return Math.ceil(count / ALIGNMENT) * this.canvas.slotWidth;
  }

  /** The style that puts `size` bytes at `address` in their place, cut to the stretch. */
  private span(address: number, size: number): string {
    const begin = Math.max(address, this.stretch.begin);
    const end = Math.min(address + size, this.stretch.end);
    return `left: ${this.pixels(begin - this.stretch.begin)}px; width: ${this.pixels(end - begin) - 1}px`;
  }

  private shows(begin: number, size = 1): boolean {
    return overlaps(this.visible, begin, size);
  }

  private labelled(
    look: string,
    begin: number,
    size: number,
    parts: Text[],
    extra?: { share: TemplateResult; exactly: Text },
  ) {
    const { say } = this.canvas;
    const label = parts.map(say).join(" · ");
    return html`<div class="cell ${look}" style=${this.span(begin, size)}
      title=${extra ? say(extra.exactly) : label}><span class="label">${label}</span>${extra?.share}</div>`;
  }

  /** Something to say of the whole space, once. */
  private remark(look: string, text: Text) {
    if (this.stretch !== this.ribbon.stretches[0]) return nothing;
    return html`<div class=${look}>${this.canvas.say(text)}</div>`;
  }

  private block({ object, address }: Block) {
    const { stretch, canvas } = this;
    const oldCopy = address !== object.address;
    const end = Math.min(address + object.size, stretch.end);
    const room = this.pixels(end - Math.max(address, stretch.begin));
    const shape = [
      oldCopy && "old-copy",
      address + object.size > stretch.end && "cut",
      room < BLOCK_HEIGHT && columnsOf(object.label) * COLUMN_WIDTH + 2 > room && "upright",
    ].filter(Boolean);
    const title = oldCopy
      ? `${object.label} · ${canvas.say(terms.oldCopy)} → ${hex(object.address)}`
      : `${object.label} · ${object.type} · ${bytes(object.size)}`;
    return html`<div class="cell block ${canvas.lookOf(object)} ${shape.join(" ")}"
      style=${this.span(address, object.size)} title=${title}
      data-label=${object.label} data-id=${object.id}
    ><span>${object.label}${oldCopy && !shape.includes("upright") ? html`<br />→` : nothing}</span></div>`;
  }

  private slots({ begin, end, slots, slotSize }: RunView) {
    const first = end - slots * slotSize;
    const skipped = Math.max(0, Math.floor((this.visible.begin - first) / slotSize));
    const range = { begin: first + skipped * slotSize, end: Math.min(end, this.visible.end) };
    const header = this.shows(begin, first - begin);
    return html`${header ? this.labelled("run-header", begin, first - begin, [messages.runHeader]) : nothing}
      ${addressesIn(range, slotSize).map(
        (slot) => html`<div class="cell slot" style=${this.span(slot, slotSize)}></div>`,
      )}`;
  }

  private get visibleRuns(): RunView[] {
    return this.ribbon.space.runs.filter(({ begin, end }) => this.shows(begin, end - begin));
  }

  private objects() {
    const { space, blocks } = this.ribbon;
    const isVisible = ({ begin, size }: { begin: number; size: number }) => this.shows(begin, size);
    return html`<div class="row objects">
      ${space.freeChunks.filter(isVisible).map(
        ({ begin, size }) => html`<div class="cell chunk" style=${this.span(begin, size)}
          title="${this.canvas.say(messages.free)} · ${bytes(size)}"></div>`,
      )}
      ${this.visibleRuns.map((run) => this.slots(run))}
      ${blocks
        .filter(({ object, address }) => this.shows(address, object.size))
        .map((block) => this.block(block))}
      ${space.missingPages
        .filter(isVisible)
        .map(
          ({ begin, size }) => html`<div class="missing" style=${this.span(begin, size)}></div>`,
        )}
    </div>`;
  }

  private regions() {
    const { region, begin, end } = this.stretch;
    if (this.ribbon.space.allocator !== "region") return nothing;
    if (!region) return this.labelled("unit region", begin, end - begin, [messages.freeRegion]);
    const look = `unit region ${region.type}`;
    const type = messages.region[region.type];
    if (region.liveBytes === null) {
      const age = region.newlyAllocated ? [messages.newRegion] : [];
      return this.labelled(look, begin, end - begin, [type, ...age]);
    }
    // A large object's bytes are all counted in its first region.
    const used = Math.max(region.top - region.begin, region.liveBytes, 1);
    const percent = Math.round((100 * region.liveBytes) / used);
    const label = region.type === "unevac-from-space" ? messages.countedShare : messages.liveShare;
    const share = html`<span class="share" style="width: ${percent}%"></span>`;
    const exactly = messages.liveBytes(bytes(region.liveBytes));
    return this.labelled(look, begin, end - begin, [type, label(percent)], { share, exactly });
  }

  private runs() {
    return this.visibleRuns.map(({ begin, end, slotSize, slots, freeSlots, threadLocal }) =>
      this.labelled("unit run", begin, end - begin, [
        messages.run(bytes(slotSize), slots - freeSlots, slots),
        ...(threadLocal ? [messages.threadLocal] : []),
      ]),
    );
  }

  private pages() {
    const { pageSize, missingPages, begin } = this.ribbon.space;
    if (!pageSize) return nothing;
    const first = this.visible.begin - ((this.visible.begin - begin) % pageSize);
    return addressesIn({ begin: first, end: this.visible.end }, pageSize).map((page) => {
      const name = messages.page((page - begin) / pageSize);
      return missingPages.some((missing) =>
        overlaps({ begin: page, end: page + 1 }, missing.begin, missing.size),
      )
        ? this.labelled("unit page absent-page", page, pageSize, [name, messages.missing])
        : this.labelled("unit page", page, pageSize, [name]);
    });
  }

  private tlabs() {
    if (this.ribbon.space.tlabs?.length === 0) return this.remark("absent", messages.noTlab);
    return this.ribbon.space.tlabs?.map(({ thread, begin, top }) => {
      const pointer = html`<div class="cell top" style=${this.span(top, 2 * ALIGNMENT)}>▸</div>`;
      const used = this.labelled("unit tlab", begin, top - begin, [messages.tlab(thread)]);
      return [this.shows(begin, top - begin) ? used : nothing, this.shows(top) ? pointer : nothing];
    });
  }

  private bits(bitmap: "live" | "mark") {
    const focus = this.canvas.focused?.address ?? -1;
    const set = this.canvas.tables.setBits(bitmap, this.visible);
    const zero = html`<div class="cell zero lit" style=${this.span(focus, ALIGNMENT)}>0</div>`;
    const one = (address: number) => {
      const isNew = this.canvas.tablesBefore.isClear(bitmap, address);
      const cell = html`<div class="cell bit ${isNew ? "new" : ""} ${address === focus ? "lit" : ""}"
        style=${this.span(address, ALIGNMENT)}>1</div>`;
      return isNew ? keyed(address, cell) : cell;
    };
    return html`${set.map(one)}${this.shows(focus) && !set.includes(focus) ? zero : nothing}`;
  }

  private live() {
    const { bound, hasLiveBitmap } = this.ribbon.space;
    const bits = () => this.bits("live");
    if (bound) {
      return html`<div class="row bits live mark bound">${bits()}${this.remark("tie", messages.bound)}</div>`;
    }
    if (hasLiveBitmap) return html`<div class="row bits live">${bits()}</div>`;
    return html`<div class="row">${this.remark("absent", messages.noLiveBitmap)}</div>`;
  }

  private cards() {
    const { tables, frame, focused } = this.canvas;
    return addressesIn(this.visible, frame.cardSize).map((card) => {
      const state = tables.card(card, frame.cardSize);
      const lit =
        focused && overlaps({ begin: card, end: card + frame.cardSize }, focused.address, 1);
      const look = `card ${state} ${frame.touchedCards.includes(card) ? "touched" : ""} ${lit ? "lit" : ""}`;
      return this.labelled(look, card, frame.cardSize, [terms.card[state]]);
    });
  }

  private entries() {
    const { objects, cardSize } = this.canvas.frame;
    const labelAt = (address: number) =>
      objects.find((object) => object.address === address)?.label ?? hex(address);
    return this.ribbon.space.modUnion?.entries
      .filter(({ card }) => this.shows(card))
      .map(({ card, targets }) => {
        const names = `→ ${targets.map(labelAt).join(" ")}`;
        const label = targets.length ? { en: names, zh: names } : messages.remembered;
        return this.labelled("entry", card, cardSize, [label]);
      });
  }

  /** In a part of the space that is not drawn, the finger stands at the nearest edge. */
  private finger(finger: number) {
    const { begin, end } = this.stretch;
    const left = this.pixels(Math.max(begin, Math.min(finger, end)) - begin);
    const nearEnd = this.pixels(end - begin) - left < FINGER_LABEL_WIDTH;
    return html`<div class="finger ${nearEnd ? "near-end" : ""}" style="left: ${left}px"
      ><span>${this.canvas.say(messages.finger)} ▸</span></div>`;
  }

  private row({ kind }: Row) {
    const { space } = this.ribbon;
    switch (kind) {
      case "objects":
      case "live":
        return this[kind]();
      case "mark":
        return space.bound ? nothing : html`<div class="row bits mark">${this.bits("mark")}</div>`;
      case "entries":
        return html`<div class="row ${space.modUnion ? "entries" : ""}">${this.entries()}</div>`;
      default:
        return html`<div class="row">${this[kind]()}</div>`;
    }
  }

  paint(): TemplateResult {
    const { frame, rows, focused } = this.canvas;
    const focus = focused?.address ?? -1;
    const beam = html`<div class="beam" style=${this.span(focus, ALIGNMENT)}></div>`;
    return html`<div class="row addresses">
        ${this.ribbon.space.immune ? this.remark("immune", terms.immune) : nothing}
        ${addressesIn(this.visible, frame.cardSize).map(
          (card) =>
            html`<div class="cell" style=${this.span(card, frame.cardSize)}>${hex(card)}</div>`,
        )}
      </div>
      ${rows.map((row) => this.row(row))} ${this.shows(focus) ? beam : nothing}
      ${this.stretch === this.ribbon.fingered ? this.finger(frame.finger ?? 0) : nothing}`;
  }
}
