import { html, nothing, type PropertyValues } from "lit";
import { customElement, property, state } from "lit/decorators.js";
import type { Frame, MemoryWindow, ObjectView, SpaceName, SpaceView } from "../../engine/types.js";
import { bytes, hex } from "../format.js";
import { onePress } from "../one-press.js";
import { SizeWatcher } from "../size-watcher.js";
import { spaceOf, titleOf } from "../spaces.js";
import { terms } from "../terms.js";
import { column, controls, objectLook } from "../theme.js";
import { arithmetic } from "./arithmetic.js";
import "./heap-map.js";
import { AskingView } from "./inquiry.js";
import "./object-words.js";
import { messages } from "./messages.js";
import { type Ribbon, ribbonsOf, Tables } from "./ribbon.js";
import { rowStyles } from "./row-styles.js";
import { type MemoryRow, type Row, rowsFor } from "./rows.js";
import { Ruler } from "./ruler.js";
import { type Canvas, StretchPainter } from "./stretch.js";
import { styles } from "./styles.js";

export type { MemoryRow };

const ZOOMS = ["heap", "bits", "words"] as const;
export type Zoom = (typeof ZOOMS)[number];

/** Pixels drawn beyond each edge, so that scrolling shows no blank. */
const MARGIN = 160;
/** What of an object must be in sight for it to count as seen. */
const GLIMPSE = 40;

/** The spaces side by side, with each side table lined up under the bytes that it describes. */
@customElement("hg-memory")
export class MemoryView extends AskingView {
  static override styles = [controls, column, objectLook, styles, rowStyles];

  /** The windows that `windowsFor(frame)` asks for. */
  @property({ attribute: false }) windows: MemoryWindow[] = [];
  @property({ attribute: false }) rows: readonly MemoryRow[] = ["objects", "bitmaps", "cards"];
  /** The other two need `ask`, and are not offered without it. */
  @property() zoom: Zoom = "bits";
  @state() private chosen: Partial<Record<SpaceName, boolean>> = {};
  @state() private scrolled = 0;

  private readonly viewport = new SizeWatcher(this, ".scroller");
  private shown: Ribbon[] = [];
  private tablesBefore = new Tables([]);
  private ruler = new Ruler([], 0);
  /** Where a click on the heap's map leads. */
  private destination: number | undefined;
  private mustScroll = false;
  /** The object under the pointer in this view, which must not scroll away from under it. */
  private hovered: number | null = null;

  private get scroller(): Element | null {
    return this.renderRoot.querySelector(".scroller");
  }

  private get focused(): ObjectView | undefined {
    return this.objectWithId(this.pointed ?? this.selected);
  }

  private isShown(name: SpaceName, frame: Frame): boolean {
    const inhabited = frame.objects.some(
      (object) => object.space === name && (!object.isClass || object.id === this.selected),
    );
    return this.chosen[name] ?? (inhabited || name === "allocation");
  }

  /** The address to keep in sight after these changes. */
  private subject(changed: PropertyValues<this>, frame: Frame): number | undefined {
    const drawn = (object: ObjectView | undefined) =>
      object && this.shown.some(({ space }) => space.name === object.space)
        ? object.address
        : undefined;
    const ofStep = () =>
      drawn(this.objectWithId(frame.touched[0] ?? null)) ??
      frame.touchedCards[0] ??
      (this.shown.some(({ fingered }) => fingered) ? (frame.finger ?? undefined) : undefined);
    if (changed.has("frame")) return ofStep();
    if (changed.has("zoom")) return this.destination ?? drawn(this.focused) ?? ofStep();
    if (this.hovered !== null) return undefined;
    if (changed.has("selected")) return drawn(this.objectWithId(this.selected));
    return changed.has("pointed") ? drawn(this.objectWithId(this.pointed)) : undefined;
  }

  protected override willUpdate(changed: PropertyValues<this>): void {
    const { frame } = this;
    if (changed.has("windows")) this.tablesBefore = new Tables(changed.get("windows") ?? []);
    if (!frame || this.zoom !== "bits") return;
    const { width } = this.viewport;
    this.shown = ribbonsOf(frame).filter(({ space }) => this.isShown(space.name, frame));
    this.ruler = new Ruler(this.shown, width);
    const subject = this.subject(changed, frame);
    this.destination = undefined;
    // The scroller is empty at the other zooms, and has lost its place.
    this.mustScroll ||= changed.get("zoom") !== undefined;
    if (subject === undefined || !width) return;
    const left = this.ruler.leftOf(subject);
    if (left >= this.scrolled && left + GLIMPSE <= this.scrolled + width) return;
    this.scrolled = Math.max(0, left - width / 3);
    this.mustScroll = true;
  }

  protected override updated(): void {
    const { scroller } = this;
    if (!this.mustScroll || !scroller) return;
    this.mustScroll = false;
    scroller.scrollLeft = this.scrolled;
    // It may have stopped short, and then no scroll event need follow.
    requestAnimationFrame(this.onScroll);
  }

  private readonly onScroll = (): void => {
    this.scrolled = this.scroller?.scrollLeft ?? 0;
  };

  private readonly zoomTo = (space: SpaceView, address: number): void => {
    this.chosen = { ...this.chosen, [space.name]: true };
    this.destination = address;
    this.zoomByPointer("bits");
  };

  /** What was clicked goes away, so the focus moves to the zoom's own button. */
  private zoomByPointer(zoom: Zoom): void {
    this.zoom = zoom;
    this.hover(null);
    this.renderRoot.querySelector<HTMLElement>(`[data-zoom="${zoom}"]`)?.focus();
  }

  private hover(id: number | null): void {
    if (id === this.hovered) return;
    this.hovered = id;
    this.emit("hg-point", id);
  }

  private renderSpace(ribbon: Ribbon, canvas: Canvas) {
    const { space, stretches } = ribbon;
    const { ruler, scrolled } = this;
    const allocator = space.allocator === "none" ? "" : space.allocator;
    const [from, to] = [scrolled - MARGIN, scrolled + this.viewport.width + MARGIN];
    const parts = stretches.map((stretch, index) => {
      const part = ruler.partOf(stretch, from, to, canvas.frame.cardSize);
      return html`${index ? html`<div class="gap" aria-hidden="true">⋯</div>` : nothing}
        <div class="stretch" style="width: ${ruler.widthOf(stretch)}px">${
          part.begin < part.end
            ? new StretchPainter(canvas, ribbon, stretch, part).paint()
            : nothing
        }</div>`;
    });
    return html`<div class="space" data-space=${space.name}>
      <div class="row title"
        ><span><b>${this.say(titleOf(space))}</b> ${allocator}</span></div>
      <div class="stretches">${parts}</div>
    </div>`;
  }

  private renderLegend(rows: Row[]) {
    return html`<div class="legend">
      <div class="row title"></div>
      <div class="row addresses"></div>
      ${rows.map(
        ({ kind, name, help }) => html`<div class="row ${kind === "objects" ? kind : ""}"
          title=${help ? this.say(help) : nothing}
        >${this.say(name)}</div>`,
      )}
    </div>`;
  }

  private renderBits(frame: Frame) {
    const { shown, say, focused, tablesBefore } = this;
    const { slotWidth } = this.ruler;
    const rows = rowsFor(
      shown.map(({ space }) => space),
      this.rows,
    );
    const lookOf = (object: ObjectView) => this.lookOf(object);
    const tables = new Tables(this.windows);
    const canvas = { frame, tables, tablesBefore, rows, slotWidth, focused, say, lookOf };
    const onBlock =
      (act: (id: number) => void, otherwise?: () => void) =>
      ({ target }: { target: Element }) => {
        const id = target.closest<HTMLElement>(".block")?.dataset.id;
        if (id) act(Number(id));
        else otherwise?.();
      };
    const leave = () => this.hover(null);
    // Hidden rather than removed, so that it keeps its size watcher.
    return html`<div class="table" ?hidden=${this.zoom !== "bits"}>
      ${this.renderLegend(rows)}
      <div class="scroller" tabindex="0" role="group" aria-label=${say(messages.title)}
        style="--slot: ${slotWidth}px" @scroll=${this.onScroll}
        @pointerover=${onBlock((id) => this.hover(id), leave)} @pointerleave=${leave}
        @click=${onBlock((id) => this.emit("hg-select", id))}
        @dblclick=${onBlock(() => this.ask && this.zoomByPointer("words"))}>
        ${this.zoom === "bits" ? shown.map((ribbon) => this.renderSpace(ribbon, canvas)) : nothing}
      </div>
    </div>`;
  }

  /** The selected object, or else the one that the step is about, or else any. */
  private closeUp(frame: Frame): ObjectView | undefined {
    const wanted = [this.selected, ...frame.touched].map((id) => this.objectWithId(id));
    const others = frame.objects.filter(({ isClass }) => !isClass);
    return [...wanted, ...others, ...frame.objects].find((object) => object?.state === "live");
  }

  private renderWords(frame: Frame) {
    const object = this.closeUp(frame);
    if (!object) return nothing;
    return html`<div class="close-up" data-space=${object.space}>
      <p><b>${object.label}</b> ${object.type} · ${bytes(object.size)} ·
        <code>${hex(object.address)}</code></p>
      <hg-object-words strip .ask=${this.ask} .language=${this.language} .frame=${frame}
        .selected=${object.id}></hg-object-words>
    </div>`;
  }

  private caption(frame: Frame) {
    const { cardSize, finger, omittedObjects } = frame;
    const object = this.focused;
    const space = object && spaceOf(object, frame);
    if (object && space) return arithmetic(object, space, cardSize, this.say);
    const spaces = this.shown.map(({ space }) => space);
    if (finger !== null) {
      const pastEnd = frame.spaces.every(({ end }) => finger > end);
      return this.say(pastEnd ? messages.help.fingerPastEnd : messages.help.finger(hex(finger)));
    }
    if (spaces.some(({ missingPages }) => missingPages.length))
      return this.say(messages.help.missing);
    if (spaces.some(({ bound }) => bound)) return this.say(messages.help.bound);
    return this.say(omittedObjects ? messages.omitted(omittedObjects) : messages.scale(cardSize));
  }

  private renderToggle(space: SpaceName, frame: Frame) {
    const shown = this.isShown(space, frame);
    const name = this.say(terms.space[space]);
    return html`<button class="quiet toggle" data-space=${space} aria-pressed=${shown}
      title=${this.say(messages.show(name))}
      @click=${onePress(() => {
        this.chosen = { ...this.chosen, [space]: !shown };
      })}>${name}</button>`;
  }

  private renderZooms() {
    return html`<div class="zoom" role="group" aria-label=${this.say(messages.zoom.title)}>
      ${ZOOMS.map(
        (zoom) => html`<button class="quiet" data-zoom=${zoom} aria-pressed=${zoom === this.zoom}
          @click=${() => {
            this.zoom = zoom;
          }}>${this.say(messages.zoom[zoom])}</button>`,
      )}
    </div>`;
  }

  protected override render() {
    const { frame, zoom } = this;
    if (!frame) return nothing;
    const names = new Set(ribbonsOf(frame).map(({ space }) => space.name));
    const toggles = [...names].map((name) => this.renderToggle(name, frame));
    const map = html`<hg-heap-map .ask=${this.ask} .language=${this.language} .frame=${frame}
      .pointed=${this.pointed} .selected=${this.selected} .zoomTo=${this.zoomTo}></hg-heap-map>`;
    return html`<div class="bar">
        <h2>${this.say(messages.title)}</h2>
        ${this.ask ? this.renderZooms() : nothing}
        ${zoom === "bits" ? html`<div class="toggles">${toggles}</div>` : nothing}
      </div>
      ${zoom === "heap" ? map : nothing} ${this.renderBits(frame)}
      ${zoom === "words" ? this.renderWords(frame) : nothing}
      ${zoom === "bits" ? html`<p class="foot note">${this.caption(frame)}</p>` : nothing}`;
  }
}
