import { html, nothing, type PropertyValues, svg } from "lit";
import { customElement, eventOptions, property, query, state } from "lit/decorators.js";
import { repeat } from "lit/directives/repeat.js";
import type { Frame, Text } from "../../engine/types.js";
import type { Gesture } from "../events.js";
import { shorten } from "../format.js";
import { icon } from "../icons.js";
import { reveal } from "../reveal.js";
import { SizeWatcher } from "../size-watcher.js";
import { column, controls, objectLook } from "../theme.js";
import { FrameView } from "../view.js";
import { traitsOf } from "../words.js";
import { type Cell, Placement } from "./placement.js";
import { contains, type Point } from "./routing.js";
import {
  buildScene,
  type Link,
  NODE,
  type Node,
  ROOT,
  ROOTS_WIDTH,
  type Scene,
  vacancyAt,
} from "./scene.js";
import {
  arrowheads,
  at,
  backdrop,
  colourGlyph,
  draftArrow,
  nodeShape,
  roundIcon,
  vacancyShape,
} from "./shapes.js";
import { styles } from "./styles.js";
import { words } from "./words.js";

/** Frames from across one scenario, which show the graph what it must leave room for. */
export interface Survey {
  frames: Frame[];
  /** The scenario grew by a gesture, so what is on the screen should stay where it is. */
  keepsPlaces: boolean;
}

const DRAG_THRESHOLD = 8;
const ARROW_KEYS: Record<string, number> = {
  ArrowRight: 1,
  ArrowDown: 1,
  ArrowLeft: -1,
  ArrowUp: -1,
};

/** The object graph: roots at the left, a lane for each space. */
@customElement("hg-graph")
export class GraphView extends FrameView {
  static override styles = [controls, column, objectLook, styles];

  @property({ attribute: false }) survey?: Survey;
  @state() private drag: { holder: Node; start: Point; tip: Point | null } | null = null;
  @state() private vacancy: ReturnType<typeof vacancyAt> = null;
  @state() private scene?: Scene;
  @query(".canvas") private canvas!: SVGSVGElement;

  private readonly placement = new Placement();
  private readonly viewport = new SizeWatcher(this, ".viewport", () => this.rebuild());
  /** The click that ends a drag must not add an object as well. */
  private pressedOnBackground = false;

  protected override willUpdate(changed: PropertyValues<this>): void {
    if (changed.has("survey") && this.survey) {
      if (this.survey.keepsPlaces) this.placement.retain(this.survey.frames);
      else this.placement.arrange(this.survey.frames);
    }
    if (changed.has("survey") || changed.has("frame")) this.rebuild();
  }

  protected override updated(changed: PropertyValues<this>): void {
    if (!changed.has("frame")) return;
    const find = (selector: string) => this.renderRoot.querySelector(selector);
    reveal(find(".scroller"), find(".touched"));
  }

  /** Focuses the selected object, or else the first. */
  override focus(): void {
    this.renderRoot.querySelector<SVGElement>('.node[tabindex="0"]')?.focus();
  }

  private rebuild(): void {
    if (!this.frame || !this.viewport.width) return;
    this.scene = buildScene(this.frame, this.placement, this.viewport);
    this.vacancy = null;
  }

  private tidy(): void {
    this.placement.arrange(this.survey?.frames ?? []);
    this.rebuild();
  }

  private add(cell: Cell | null): void {
    this.placement.reserve(cell);
    this.emit("hg-gesture", { kind: "add" });
  }

  private pointOf(event: MouseEvent): Point {
    const toScene = this.canvas.getScreenCTM()?.inverse();
    return new DOMPoint(event.clientX, event.clientY).matrixTransform(toScene);
  }

  private nodeAt(point: Point): Node | undefined {
    return this.scene?.nodes.find((node) => contains(node, point, 6));
  }

  private vacancyUnder(event: MouseEvent) {
    const open = this.scene && event.target === this.canvas && !this.objectWithId(this.selected);
    return open && this.scene ? vacancyAt(this.scene, this.pointOf(event)) : null;
  }

  private onPressNode(event: PointerEvent, holder: Node): void {
    if (event.button !== 0) return;
    this.canvas.setPointerCapture(event.pointerId);
    this.drag = { holder, start: this.pointOf(event), tip: null };
  }

  private onMove(event: PointerEvent): void {
    if (!this.drag) {
      this.vacancy = this.vacancyUnder(event);
      return;
    }
    const point = this.pointOf(event);
    const { holder, start, tip } = this.drag;
    if (tip || Math.hypot(point.x - start.x, point.y - start.y) > DRAG_THRESHOLD) {
      this.drag = { holder, start, tip: point };
      this.emit("hg-point", (this.nodeAt(point) ?? holder).object.id);
    }
  }

  private onRelease(event: PointerEvent): void {
    if (!this.drag) return;
    const holder = this.drag.holder.object.id;
    const target = this.nodeAt(this.pointOf(event))?.object.id;
    this.cancelDrag();
    if (target === holder) this.emit("hg-select", holder);
    else if (target !== undefined) {
      this.emit("hg-gesture", { kind: "store", holder, field: null, target });
    }
  }

  /** Chromium ignores `touch-action` inside an SVG, and would scroll instead of dragging. */
  @eventOptions({ passive: false })
  private onTouchMove(event: TouchEvent): void {
    if (this.drag) event.preventDefault();
  }

  private cancelDrag(): void {
    this.drag = null;
    this.emit("hg-point", null);
  }

  private onClick(event: MouseEvent): void {
    if (!this.pressedOnBackground || !this.scene) return;
    if (this.objectWithId(this.selected)) this.emit("hg-select", null);
    else if (this.pointOf(event).x > ROOTS_WIDTH) this.add(this.vacancyUnder(event)?.cell ?? null);
  }

  private onNodeKey(event: KeyboardEvent, index: number, id: number): void {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const move = ARROW_KEYS[event.key];
    if (move) {
      const nodes = [...this.renderRoot.querySelectorAll<SVGElement>(".node")];
      nodes.at((index + move) % nodes.length)?.focus();
    } else if (event.key === "Enter" || event.key === " ") this.emit("hg-select", id);
    else if (event.key.toLowerCase() === "r") this.toggleRoot(id);
    else return;
    event.preventDefault();
  }

  private removeHandle(label: Text, place: Point, gesture: Gesture) {
    return svg`<g class="handle remove" role="button" aria-label=${this.say(label)}
      style=${at(place)}
      @click=${() => this.emit("hg-gesture", gesture)}
      ><title>${this.say(label)}</title>${roundIcon("close")}</g>`;
  }

  private renderNode(node: Node, index: number, tabStop: number | undefined) {
    const { id, label, state, space } = node.object;
    const rooted = this.rootsOf(id).length > 0;
    const press = (event: PointerEvent) => this.onPressNode(event, node);
    const handles = svg`
      <g class="handle anchor" role="button" aria-pressed=${rooted}
        aria-label=${this.say(words.root(label))}
          style=${at({ x: -NODE.width / 2, y: -NODE.height / 2 })}
        @click=${() => this.toggleRoot(id)}
        ><title>${this.say(words.root(label))}</title>${roundIcon("anchor")}</g>
      <g class="handle pull" style=${at({ x: NODE.width / 2, y: 4 })} @pointerdown=${press}
        >${roundIcon("arrow")}</g>`;
    return svg`<g class="place" data-space=${space} style=${at(node)}
      @pointerenter=${() => this.emit("hg-point", id)}
      @pointerleave=${() => this.emit("hg-point", null)}>
      <g class="node ${this.lookOf(node.object)}" data-label=${label} role="button"
        tabindex=${id === tabStop ? 0 : -1} aria-describedby="keys"
        aria-label=${[label, ...traitsOf(node.object).map(this.say)].join(", ")}
        @pointerdown=${press}
        @keydown=${(event: KeyboardEvent) => this.onNodeKey(event, index, id)}
        @focus=${() => this.emit("hg-point", id)} @blur=${() => this.emit("hg-point", null)}
        >${nodeShape(node.object, this.say)}</g>
      ${state === "live" ? handles : nothing}
    </g>`;
  }

  private renderLink({ holder, field, target, path, middle, labelOffset }: Link) {
    const live = holder.state === "live";
    const lit = holder.id === this.pointed || holder.id === this.selected;
    const slot = `${holder.label}${field.selector ?? `.${field.name}`}`;
    const name = shorten(field.selector?.replace(/^\./, "") ?? field.name, 9);
    const stale = live ? field.stale : null;
    // Beside an upright arrow there is no room for two words on one line.
    const place =
      Math.abs(labelOffset.x) > Math.abs(labelOffset.y)
        ? { x: labelOffset.x, y: labelOffset.y + 14 }
        : { x: -labelOffset.x * 1.6, y: 3 - labelOffset.y };
    const warning =
      stale && svg`<text x=${place.x} y=${place.y}>${this.say(words.stale[stale])}</text>`;
    const clear: Gesture = { kind: "store", holder: holder.id, field: field.name, target: null };
    return svg`<g class="link ${field.weak ? "weak" : ""} ${stale ?? ""} ${live ? "" : "dead"} ${lit ? "lit" : ""}"
      data-slot=${slot} data-target=${target.label}>
      <path class="grip" d=${path} /><path class="arrow" d=${path} />
      <g class="slot" style=${at(middle)}>
        <text x=${labelOffset.x} y=${labelOffset.y + 3}>${name}</text>
        ${warning}
        ${live && field.selector ? this.removeHandle(words.unlink(slot), { x: 0, y: 0 }, clear) : nothing}
      </g>
    </g>`;
  }

  private renderRootPill({ root, box, route }: Scene["roots"][number]) {
    const kind = root.kind === "local" ? (root.thread === "main" ? null : root.thread) : root.kind;
    const corner = { x: ROOT.width / 2 - 4, y: 3 - ROOT.height / 2 };
    const arrow =
      route &&
      svg`<g class="link ${root.weak ? "weak" : "root"}"><path class="arrow" d=${route.path} /></g>`;
    return svg`${arrow}
      <g class="pill" data-root=${root.name} style=${at(box)}
        @pointerenter=${() => this.emit("hg-point", root.target)}
        @pointerleave=${() => this.emit("hg-point", null)}>
        <rect x=${-ROOT.width / 2} y=${-ROOT.height / 2} width=${ROOT.width} height=${ROOT.height}
          rx="13" />
        <text y=${kind ? 0 : 4}>${shorten(root.name, 10)}</text>
        ${kind ? svg`<text class="kind" y="9.5">${shorten(kind, 13)}</text>` : nothing}
        ${this.removeHandle(words.drop(root.name), corner, { kind: "drop", roots: [root.name] })}
      </g>`;
  }

  private renderCanvas(scene: Scene) {
    const { width, height, zoom, nodes, links, roots } = scene;
    const { drag, vacancy } = this;
    const tabStop = (nodes.find((node) => node.object.id === this.selected) ?? nodes[0])?.object.id;
    return html`<svg class="canvas ${vacancy ? "vacant" : ""} ${drag?.tip ? "dragging" : ""}"
      role="group" aria-label=${this.say(words.title)} viewBox="0 0 ${width} ${height}"
      width=${Math.floor(width * zoom)} height=${Math.floor(height * zoom)}
      @pointerdown=${(event: Event) => {
        this.pressedOnBackground = event.target === this.canvas;
      }}
      @touchmove=${this.onTouchMove} @pointermove=${this.onMove} @pointerup=${this.onRelease}
      @pointercancel=${this.cancelDrag}
      @pointerleave=${() => {
        this.vacancy = null;
      }} @click=${this.onClick}>
      ${arrowheads}
      ${backdrop(scene, this.say)} ${vacancy && vacancyShape(vacancy)}
      ${repeat(
        roots,
        ({ root }) => `${root.thread} ${root.name}`,
        (root) => this.renderRootPill(root),
      )}
      ${repeat(
        links,
        (link) => `${link.holder.id} ${link.field.name}`,
        (link) => this.renderLink(link),
      )}
      ${repeat(
        nodes,
        (node) => node.object.id,
        (node, index) => this.renderNode(node, index, tabStop),
      )}
      ${drag?.tip && draftArrow(drag.start, drag.tip)}
    </svg>`;
  }

  private renderFoot() {
    if (!this.frame?.objects.some((object) => object.colour)) return this.say(words.hint);
    return (["white", "grey", "black"] as const).map(
      (colour) => html`<span>
        <svg class="object ${colour}" viewBox="-10 -7.5 20 15" aria-hidden="true">
          <rect class="body" x="-9" y="-6.5" width="18" height="13" rx="3" />${colourGlyph(colour)}
        </svg>
        ${this.say(words.legend[colour])}
      </span>`,
    );
  }

  protected override render() {
    const omitted = this.frame?.omittedObjects;
    return html`<div class="bar">
        <h2>${this.say(words.title)}</h2>
        ${omitted ? html`<span class="note">${this.say(words.omitted(omitted))}</span>` : nothing}
        <button class="quiet" @click=${() => this.add(null)}
          >${icon("add")}${this.say(words.add)}</button>
        <button class="quiet" @click=${this.tidy}>${icon("tidy")}${this.say(words.tidy)}</button>
      </div>
      <div class="viewport">
        <div class="scroller">${this.scene ? this.renderCanvas(this.scene) : nothing}</div>
      </div>
      <p class="foot note">${this.renderFoot()}</p>
      <p id="keys" hidden>${this.say(words.keys)}</p>`;
  }
}
