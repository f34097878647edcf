import { html, nothing, type PropertyValues } from "lit";
import { customElement, eventOptions, property, query, state } from "lit/decorators.js";
import type { Frame, ObjectView } from "../../engine/types.js";
import type { KeyFrames } from "../../state/key-frames.js";
import { reveal } from "../reveal.js";
import { SizeWatcher } from "../size-watcher.js";
import { column, controls, objectLook } from "../theme.js";
import { FrameView } from "../view.js";
import { barStyles } from "./bar-styles.js";
import { type Action, actionBar, actionOfKey, pickingBar, titleBar } from "./bars.js";
import { drawHeap, type Pen } from "./drawing.js";
import {
  candidates,
  idAt,
  neighbour,
  type Picking,
  pickedGesture,
  removalAt,
  rootedIn,
} from "./editing.js";
import { legend } from "./legend.js";
import type { Mark } from "./marks.js";
import { messages } from "./messages.js";
import { animateChange } from "./motion.js";
import { type Cell, Placements } from "./placement.js";
import { contains, type Point, RouteCache } from "./routing.js";
import {
  buildScene,
  type Node,
  naturalHeightOf,
  ROOTS_WIDTH,
  type Scene,
  vacancyAt,
} from "./scene.js";
import { arrowheads, backdrop, draftArrow, vacancyShape } from "./shapes.js";
import { styles } from "./styles.js";
import { Viewport } from "./viewport.js";

const DRAG_THRESHOLD = 8;
/** A finger that moves sooner than this is scrolling, and not dragging a link. */
const TOUCH_HOLD_MS = 350;
const ZOOM_STEP = 1.3;

/** The object graph: roots at the left, a lane for each space. */
@customElement("hg-graph")
export class GraphView extends FrameView {
  static override styles = [controls, column, objectLook, styles, barStyles];

  @property({ attribute: false }) keyFrames?: KeyFrames;
  /** It emits no gesture. Pointing, selecting and zooming still work. */
  @property({ type: Boolean, reflect: true }) readonly = false;
  /** It takes the height that its content needs, instead of filling the one it is given. */
  @property({ type: Boolean, reflect: true }) autosize = false;
  /** The objects with a breakpoint. Null where nobody listens for `hg-break`. */
  @property({ attribute: false }) watched: number[] | null = null;
  /** Where the reader predicts: what each object is marked with. */
  @property({ attribute: false }) marks?: ReadonlyMap<number, Mark>;
  @state() private drag: { holder: number; start: Point; tip: Point | null } | null = null;
  @state() private picking: Picking | null = null;
  @state() private vacancy: ReturnType<typeof vacancyAt> = null;
  @state() private scene?: Scene;
  @query(".canvas") private canvas!: SVGSVGElement;

  private readonly placements = new Placements();
  private readonly routes = new RouteCache();
  private readonly size = new SizeWatcher(this, ".viewport", () => this.rebuild());
  private readonly viewport = new Viewport(this, () => this.rebuild());
  private reserved: { keyFrames?: KeyFrames; width: number; height: number } = {
    width: 0,
    height: 0,
  };
  /** The click that ends a drag must not add an object as well. */
  private pressedOnBackground = false;
  /** Runs while a finger rests on an object, and has not yet begun to drag. */
  private holdTimer: number | null = null;

  protected override willUpdate(changed: PropertyValues<this>): void {
    if (changed.has("keyFrames") && this.keyFrames) {
      if (this.keyFrames.keepsLayout) this.placements.retain(this.keyFrames.frames);
      else this.arrange();
    }
    if (changed.has("frame") || changed.has("readonly")) this.picking = null;
    if (changed.has("keyFrames") || changed.has("frame") || changed.has("autosize")) this.rebuild();
  }

  protected override updated(changed: PropertyValues): void {
    const { scene } = this;
    if (!changed.has("frame") || !scene) return;
    const before: Scene | undefined = changed.get("scene");
    if (before && !changed.has("keyFrames")) animateChange(this.canvas, before, scene);
    if (!scene.overflows) return;
    const find = (selector: string) => this.renderRoot.querySelector(selector);
    // Measuring now would lay the page out before the other views have changed it.
    requestAnimationFrame(() => reveal(find(".scroller"), find(".touched")));
  }

  /** Focuses the selected object, or else the first. */
  override focus(): void {
    this.renderRoot.querySelector<SVGElement>('.node[tabindex="0"]')?.focus();
  }

  private focusOn(id: number | undefined): void {
    this.renderRoot.querySelector<SVGElement>(`.place[data-id="${id}"] .node`)?.focus();
  }

  private arrange(): void {
    this.placements.arrange(this.keyFrames?.frames ?? []);
    this.viewport.zoom = "auto";
    this.reserved.width = 0;
  }

  private rebuild(): void {
    const { frame, size } = this;
    if (!frame || !size.width) return;
    const room = { width: size.width, height: this.autosize ? this.heightFor(frame) : size.height };
    this.scene = buildScene(
      frame,
      this.placements.for(frame),
      this.routes,
      room,
      this.viewport.zoom,
    );
    this.vacancy = null;
  }

  /** The tallest key frame or frame seen sets this, so that stepping does not move the page. */
  private heightFor(frame: Frame): number {
    const { keyFrames, size, reserved } = this;
    const heightOf = (it: Frame) => naturalHeightOf(it, this.placements.for(it), size.width);
    const isKnown = reserved.keyFrames === keyFrames && reserved.width === size.width;
    const others = isKnown ? [reserved.height] : (keyFrames?.frames ?? []).map(heightOf);
    this.reserved = { keyFrames, width: size.width, height: Math.max(...others, heightOf(frame)) };
    return this.reserved.height;
  }

  private add(cell: Cell | null): void {
    if (this.frame) this.placements.for(this.frame).reserve(cell);
    this.emit("hg-gesture", { kind: "add" });
  }

  private readonly act = (action: Action, object?: ObjectView): void => {
    const zoom = this.scene?.zoom ?? 1;
    if (action === "zoomIn") void this.viewport.zoomBy(ZOOM_STEP, zoom);
    else if (action === "zoomOut") void this.viewport.zoomBy(1 / ZOOM_STEP, zoom);
    else if (action === "fit") this.viewport.fit();
    else if (action === "cancel") {
      this.focusOn(this.picking?.holder.id);
      this.picking = null;
    } else if (action === "watch") {
      if (object && this.watched) {
        this.emit("hg-break", { kind: "object", id: object.id, label: object.label });
      }
    } else if (this.readonly) return;
    else if (action === "add") this.add(null);
    else if (action === "tidy") {
      this.arrange();
      this.rebuild();
    } else if (object?.state !== "live") return;
    else if (action === "root") this.toggleRoot(object.id);
    else if (action === "delete") this.emit("hg-gesture", { kind: "delete", object: object.id });
    else this.startPicking({ verb: action, holder: object });
  };

  private startPicking(picking: Picking): void {
    const [first] = candidates(picking, this.scene?.nodes ?? []);
    if (!first) return;
    this.picking = picking;
    this.focusOn((picking.verb === "link" ? picking.holder : first.object).id);
  }

  /** A click, a tap or Enter on an object. */
  private choose(id: number): void {
    if (!this.picking) {
      this.emit("hg-select", id);
      return;
    }
    const gesture = pickedGesture(this.picking, id);
    if (!gesture) return;
    this.picking = null;
    this.emit("hg-gesture", gesture);
  }

  private pointOf(event: MouseEvent): Point {
    const toScene = this.canvas.getScreenCTM()?.inverse();
    return new DOMPoint(event.clientX, event.clientY).matrixTransform(toScene);
  }

  private nodeAt(point: Point): Node | undefined {
    return this.scene?.nodes.find((node) => contains(node, point, 6));
  }

  private vacancyUnder(event: MouseEvent) {
    const isBusy = this.readonly || this.picking || this.objectWithId(this.selected);
    if (!this.scene || isBusy || event.target !== this.canvas) return null;
    return vacancyAt(this.scene, this.pointOf(event));
  }

  private onPress(event: PointerEvent): void {
    const { target } = event;
    this.pressedOnBackground = target === this.canvas;
    if (event.button !== 0 || !(target instanceof Element)) return;
    const holder = target.closest(".node, .pull") ? idAt(target) : null;
    if (holder === null) this.viewport.press(event);
    else if (!this.readonly && !this.picking) {
      this.canvas.setPointerCapture(event.pointerId);
      const start = this.pointOf(event);
      this.drag = { holder, start, tip: null };
      if (event.pointerType !== "touch") return;
      this.holdTimer = window.setTimeout(() => {
        this.holdTimer = null;
        this.drag = { holder, start, tip: start };
      }, TOUCH_HOLD_MS);
    }
  }

  private onMove(event: PointerEvent): void {
    if (!this.drag) {
      this.vacancy = this.viewport.move(event) ? null : this.vacancyUnder(event);
      return;
    }
    const point = this.pointOf(event);
    const { holder, start, tip } = this.drag;
    if (!tip && Math.hypot(point.x - start.x, point.y - start.y) <= DRAG_THRESHOLD) return;
    if (this.holdTimer !== null) this.cancelDrag();
    else {
      this.drag = { holder, start, tip: point };
      this.emit("hg-point", this.nodeAt(point)?.object.id ?? holder);
    }
  }

  private onRelease(event: PointerEvent): void {
    this.viewport.release();
    if (!this.drag) return;
    const { holder, tip } = this.drag;
    const target = tip ? this.nodeAt(this.pointOf(event))?.object.id : holder;
    this.cancelDrag();
    if (target === holder) this.emit("hg-select", holder);
    else if (target !== undefined) {
      this.emit("hg-gesture", { kind: "store", holder, field: null, target });
    }
  }

  /** Once a finger drags, the page must not scroll, or open the menu of a long press. */
  @eventOptions({ passive: false })
  private keepDragging(event: Event): void {
    if (this.drag?.tip) event.preventDefault();
  }

  /** A pinch on a touchpad arrives as a wheel with Ctrl, too. */
  @eventOptions({ passive: false })
  private onWheel(event: WheelEvent): void {
    if (!(event.ctrlKey || event.metaKey) || !this.scene) return;
    event.preventDefault();
    const factor = Math.exp(-Math.max(-30, Math.min(event.deltaY, 30)) / 120);
    void this.viewport.zoomBy(factor, this.scene.zoom, { x: event.clientX, y: event.clientY });
  }

  private cancelDrag(): void {
    clearTimeout(this.holdTimer ?? undefined);
    this.holdTimer = null;
    this.drag = null;
    this.emit("hg-point", null);
  }

  private onPoint({ type, target }: Event): void {
    const id = type === "pointerover" || type === "focusin" ? idAt(target) : null;
    if (!this.drag && id !== this.pointed) this.emit("hg-point", id);
  }

  private onClick(event: MouseEvent): void {
    const { target } = event;
    // The second click of a double click would undo the first, or do it again.
    if (!(target instanceof Element) || event.detail > 1) return;
    const [removal, id] = [removalAt(target), idAt(target)];
    if (removal) this.emit("hg-gesture", removal);
    else if (id !== null && target.closest(".place") && (this.readonly || this.picking))
      this.choose(id);
    else if (id !== null && target.closest("[data-act=root]")) this.toggleRoot(id);
    else if (!this.pressedOnBackground || this.viewport.panned) return;
    else if (this.picking) this.picking = null;
    else if (this.objectWithId(this.selected)) this.emit("hg-select", null);
    else if (!this.readonly && this.pointOf(event).x > ROOTS_WIDTH) {
      this.add(this.vacancyUnder(event)?.cell ?? null);
    }
  }

  private onKey(event: KeyboardEvent): void {
    const { key } = event;
    const { picking } = this;
    const nodes = this.scene?.nodes ?? [];
    const id = idAt(event.target);
    const node = nodes.find(({ object }) => object.id === id);
    const action = key === "Escape" && picking ? "cancel" : actionOfKey(key);
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (action) this.act(action, node?.object);
    else if (node && key.startsWith("Arrow")) {
      this.focusOn(neighbour(picking ? candidates(picking, nodes) : nodes, node, key)?.object.id);
    } else if (node && (key === "Enter" || key === " ")) this.choose(node.object.id);
    else return;
    event.preventDefault();
  }

  private penFor(frame: Frame, { nodes }: Scene): Pen {
    const { say, language, readonly, pointed, selected } = this;
    return {
      say,
      language,
      readonly,
      lookOf: (object) => this.lookOf(object),
      lit: [pointed, selected].flatMap((id) => [id, this.objectWithId(id)?.group]),
      tabStop: (nodes.find(({ object }) => object.id === selected) ?? nodes[0])?.object.id,
      rooted: rootedIn(frame),
      watched: this.watched ?? [],
      marks: this.marks,
    };
  }

  private renderCanvas(frame: Frame, scene: Scene) {
    const { width, height, zoom, dense } = scene;
    const { drag, vacancy, picking } = this;
    const modes = Object.entries({ vacant: vacancy, dragging: drag?.tip, picking, dense });
    return html`<svg class="canvas ${modes.flatMap(([name, on]) => (on ? name : [])).join(" ")}"
      role="group" aria-label=${this.say(messages.title)} viewBox="0 0 ${width} ${height}"
      width=${Math.floor(width * zoom)} height=${Math.floor(height * zoom)}
      @pointerdown=${this.onPress} @pointermove=${this.onMove} @pointerup=${this.onRelease}
      @pointercancel=${this.cancelDrag} @touchmove=${this.keepDragging}
      @contextmenu=${this.keepDragging} @click=${this.onClick}
      @pointerover=${this.onPoint} @pointerleave=${(event: Event) => {
        this.vacancy = null;
        this.onPoint(event);
      }}>
      ${arrowheads} ${backdrop(scene, this.say)} ${vacancy && vacancyShape(vacancy, scene)}
      ${drawHeap(scene, this.penFor(frame, scene))}
      ${drag?.tip && draftArrow(drag.start, drag.tip)}
    </svg>`;
  }

  private renderFoot(scene: Scene) {
    const { say, act, picking } = this;
    const object = scene.nodes.find((node) => node.object.id === this.selected)?.object;
    if (picking) return pickingBar(picking, act, say);
    if (this.readonly || object?.state !== "live") return legend(scene, this.readonly, say);
    const facts = {
      rooted: this.rootsOf(object.id).length > 0,
      linked: candidates({ verb: "unlink", holder: object }, scene.nodes).length > 0,
      watched: this.watched?.includes(object.id) ?? null,
    };
    return actionBar(object, facts, act, say);
  }

  protected override render() {
    const { frame, scene, readonly, say } = this;
    // Zooming must not resize the page, so the height is the one at the automatic zoom.
    const height = this.autosize && scene ? `height: ${this.reserved.height}px` : nothing;
    // Lacking a node to focus, the keyboard could not scroll.
    const tabindex = scene?.overflows && !scene.nodes.length ? 0 : nothing;
    return html`${titleBar(readonly, this.act, say)}
      <div class="viewport" style=${height}>
        <div class="scroller" tabindex=${tabindex} @keydown=${this.onKey} @wheel=${this.onWheel}
          @focusin=${this.onPoint} @focusout=${this.onPoint}
          >${frame && scene ? this.renderCanvas(frame, scene) : nothing}</div>
      </div>
      <div class="foot note">${scene ? this.renderFoot(scene) : nothing}</div>
      <p class="spoken" aria-live="polite"
        >${this.picking ? say(messages.pick[this.picking.verb](this.picking.holder.label)) : nothing}</p>
      <p id="keys" hidden>${say(messages.keys)} ${readonly ? nothing : say(messages.editingKeys)}</p>`;
  }
}
