import {
  type GraphView,
  type Moment,
  notices,
  PagePart,
  type Survey,
  type ViewEvent,
} from "heapglass/playground";
import { html, nothing } from "lit";
import { customElement, property, state } from "lit/decorators.js";
import type { Desk } from "./desk.js";
import { arrowOf, isWithin } from "./keys.js";
import { explanationPane } from "./panes/explanation.js";
import { graphPane } from "./panes/graph.js";
import { memoryPane } from "./panes/memory.js";
import { timePane } from "./panes/time.js";
import "./script-column.js";
import { orderButtons } from "./step-controls.js";
import { words } from "./words.js";

/** Step mode: the editor and the views of one moment, and the wiring between them. */
@customElement("step-mode")
export class StepMode extends PagePart {
  /** The desk changes in place, so every assignment counts as a change. */
  @property({ attribute: false, hasChanged: () => true }) desk!: Desk;
  @state() private pointed: number | null = null;
  @state() private selected: number | null = null;

  private survey?: Survey;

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
    const move = arrowOf(event);
    if (move) this.desk.stepBy(move);
  };

  private select(id: number | null): void {
    // A closing inspector hands the focus back to its object, or the keyboard would lose its place.
    if (id === null && document.activeElement?.matches("hg-inspector")) {
      this.querySelector<GraphView>("hg-graph")?.focus();
    }
    this.selected = id;
  }

  protected override willUpdate(): void {
    const { moment } = this.desk.player;
    // In another scenario, the same id is another object.
    if (moment?.survey !== this.survey && !moment?.survey.keepsPlaces) this.selected = null;
    this.survey = moment?.survey;
    const objects = moment?.frame.objects ?? [];
    const isHere = (id: number | null) => objects.some((object) => object.id === id);
    if (!isHere(this.selected)) this.selected = null;
    if (!isHere(this.pointed)) this.pointed = null;
  }

  private renderMoment(moment: Moment) {
    const { language, pointed, selected, desk, say } = this;
    const scene = { desk, moment, language, say, pointed, selected };
    const { outline } = moment;
    const atEnd = desk.player.step >= outline.steps && !desk.hasCycleToFinish;
    const orders = orderButtons({ outline, atEnd, say }, (order) => desk.collect(order));
    return html`${graphPane(scene)} ${memoryPane(scene)} ${explanationPane(scene)}
      <div class="panel deck">${orders} ${timePane(scene)}</div>
      <hg-logcat .language=${language} .lines=${moment.frame.log}></hg-logcat>`;
  }

  protected override render() {
    const { desk } = this;
    const { moment, stale, failure } = desk.player;
    const waiting = html`<p class="panel waiting"
      >${failure === null && !desk.stopped ? this.say(words.loading) : nothing}</p>`;
    return html`<div class="stepping ${stale ? "stale" : ""}" ?data-busy=${desk.busy}
      @hg-point=${({ detail }: ViewEvent<"hg-point">) => {
        this.pointed = detail;
      }}
      @hg-select=${({ detail }: ViewEvent<"hg-select">) => this.select(detail)}
      @hg-seek=${({ detail }: ViewEvent<"hg-seek">) => desk.player.seek(detail)}
      @hg-gesture=${({ detail }: ViewEvent<"hg-gesture">) => desk.perform(detail)}>
      <script-column .language=${this.language} .desk=${desk}></script-column>
      ${moment ? this.renderMoment(moment) : waiting} ${notices(desk, desk, this.say)}
    </div>`;
  }
}
