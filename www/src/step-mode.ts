import {
  type GraphView,
  isWithin,
  type KeyFrames,
  notices,
  PagePart,
  type Snapshot,
  stepsForKey,
  type ViewEvent,
} from "heapglass/playground";
import { html, nothing } from "lit";
import { customElement, property, state } from "lit/decorators.js";
import { explanationPane } from "./panes/explanation.js";
import { graphPane } from "./panes/graph.js";
import { memoryPane } from "./panes/memory.js";
import { timePane } from "./panes/time.js";
import type { PlaygroundDocument } from "./playground-document.js";
import "./script-column.js";
import { messages } from "./messages.js";
import { orderButtons } from "./step-controls.js";

/** Step mode: the editor and the views of one moment, and the wiring between them. */
@customElement("step-mode")
export class StepMode extends PagePart {
  /** The document changes in place, so every assignment counts as a change. */
  @property({ attribute: false, hasChanged: () => true }) doc!: PlaygroundDocument;
  @state() private pointed: number | null = null;
  @state() private selected: number | null = null;

  private keyFrames?: KeyFrames;

  override connectedCallback(): void {
    super.connectedCallback();
    document.addEventListener("keydown", this.onKey);
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    document.removeEventListener("keydown", this.onKey);
  }

  private readonly onKey = (event: KeyboardEvent): void => {
    const isFree = !event.defaultPrevented && !isWithin(event, "dialog, [popover]");
    if (event.key === "Escape" && isFree) this.select(null);
    const move = stepsForKey(event);
    if (move) this.doc.stepBy(move);
  };

  private select(id: number | null): void {
    // A closing inspector hands the focus back to its object, or the keyboard would lose its place.
    if (id === null && document.activeElement?.matches("hg-inspector")) {
      this.querySelector<GraphView>("hg-graph")?.focus();
    }
    this.selected = id;
  }

  protected override willUpdate(): void {
    const { snapshot } = this.doc.player.state;
    // In another scenario, the same id is another object.
    if (snapshot?.keyFrames !== this.keyFrames && !snapshot?.keyFrames.keepsLayout)
      this.selected = null;
    this.keyFrames = snapshot?.keyFrames;
    const objects = snapshot?.frame.objects ?? [];
    const isHere = (id: number | null) => objects.some((object) => object.id === id);
    if (!isHere(this.selected)) this.selected = null;
    if (!isHere(this.pointed)) this.pointed = null;
  }

  private renderSnapshot(snapshot: Snapshot) {
    const { language, pointed, selected, doc, say } = this;
    const context = { doc, snapshot, language, say, pointed, selected };
    const { outline } = snapshot;
    const atEnd = doc.player.state.step >= outline.steps && !doc.hasCycleToFinish;
    const orders = orderButtons({ outline, atEnd, say }, (order) => doc.collect(order));
    return html`${graphPane(context)} ${memoryPane(context)} ${explanationPane(context)}
      <div class="panel deck">${orders} ${timePane(context)}</div>
      <hg-logcat .language=${language} .lines=${snapshot.frame.log}></hg-logcat>`;
  }

  protected override render() {
    const { doc } = this;
    const { snapshot, stale, failure } = doc.player.state;
    const waiting = html`<p class="panel waiting"
      >${failure === null && !doc.stopped ? this.say(messages.loading) : nothing}</p>`;
    return html`<div class="stepping ${stale ? "stale" : ""}" ?data-busy=${doc.busy}
      @hg-point=${({ detail }: ViewEvent<"hg-point">) => {
        this.pointed = detail;
      }}
      @hg-select=${({ detail }: ViewEvent<"hg-select">) => this.select(detail)}
      @hg-seek=${({ detail }: ViewEvent<"hg-seek">) => doc.player.seek(detail)}
      @hg-gesture=${({ detail }: ViewEvent<"hg-gesture">) => doc.perform(detail)}>
      <script-column .language=${this.language} .doc=${doc}></script-column>
      ${snapshot ? this.renderSnapshot(snapshot) : waiting} ${notices(doc, doc, this.say)}
    </div>`;
  }
}
