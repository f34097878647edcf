import {
  AT_END,
  appended,
  type Gesture,
  type IconName,
  icon,
  type Moment,
  notices,
  type Outline,
  onChoice,
  onePress,
  PagePart,
  type Place,
  type Player,
  Refusal,
  statementsFor,
  type Text,
  type ViewEvent,
  withCode,
} from "heapglass/playground";
import { html, nothing, type PropertyValues } from "lit";
import { customElement, property, state } from "lit/decorators.js";
import { live } from "lit/directives/live.js";
import type { Desk } from "../desk.js";
import type { ComparedMoment } from "../keeping/link.js";
import type { Scenario } from "../keeping/scenario.js";
import { arrowOf } from "../keys.js";
import { graphPane } from "../panes/graph.js";
import { memoryPane } from "../panes/memory.js";
import "../script-column.js";
import { orderButtons } from "../step-controls.js";
import { words as pageWords } from "../words.js";
import { Comparison, type Order } from "./comparison.js";
import { comparisonTable } from "./table.js";
import { words } from "./words.js";

const beforeLastCycle = ({ cycles, steps }: Outline) => (cycles.at(-1)?.firstStep ?? steps + 1) - 1;

/** Compare mode: the desk's scenario under two collectors, side by side. */
@customElement("compare-mode")
export class CompareMode extends PagePart {
  /** The desk changes in place, so every assignment counts as a change. */
  @property({ attribute: false, hasChanged: () => true }) desk!: Desk;
  /** What a link asks to be shown. */
  @property({ attribute: false }) preset?: ComparedMoment;
  @state() private sides: string[] = [];
  @state() private view: "graph" | "memory" = "graph";
  @state() private tabulatesAll = false;
  /** Labels, since an object's id may differ between the two runs. */
  @state() private pointed: string | null = null;
  @state() private selected: string | null = null;

  private comparison = new Comparison(() => this.requestUpdate());
  /** How to take up the text that an action is about to write. */
  private next: Pick<Order, "arrival" | "keepsPlaces" | "time"> | null = null;
  /** The left side returns to the scenario's own collector when either of these changes. */
  private followed: { scenario?: Scenario; collector?: string } = {};
  private isPresetDue = false;

  /** For a link. Undefined until both runs are on show. */
  get shown(): { moment: ComparedMoment; left: Place } | undefined {
    const { sources, players, time } = this.comparison;
    const [source, step] = [sources[0], players[0]?.step];
    if (source === undefined || step === undefined) return undefined;
    return { moment: { sides: this.sides, time }, left: { source, step } };
  }

  override connectedCallback(): void {
    super.connectedCallback();
    document.addEventListener("keydown", this.onKey);
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    document.removeEventListener("keydown", this.onKey);
    this.comparison.close();
    this.comparison = new Comparison(() => this.requestUpdate());
  }

  private readonly onKey = (event: KeyboardEvent): void => {
    if (event.key === "Escape" && !event.defaultPrevented) this.selected = null;
    const move = arrowOf(event);
    if (move) this.comparison.seek(this.comparison.time + move);
  };

  /** The desk runs each text first, so a wrong or endless one never gets here. */
  protected override willUpdate(changed: PropertyValues): void {
    this.isPresetDue ||= changed.has("preset");
    const { desk, comparison, tabulatesAll } = this;
    const { moment, stale, problem } = desk.player;
    if (!this.isConnected || !moment || desk.busy || stale || problem?.kind === "input") return;
    const { collectors } = moment.outline;
    this.followScenario(moment.outline);
    if (this.isPresetDue) this.takePreset(moment.outline);
    const { order } = comparison;
    const { sides, next } = this;
    const { source } = desk.editor;
    this.next = null;
    const showsSame = order?.source === source && order.sides === sides;
    if (showsSame && order.tabulatesAll === tabulatesAll) return;
    const arriving = showsSame
      ? { arrival: beforeLastCycle, keepsPlaces: true, time: comparison.time }
      : (next ?? { arrival: beforeLastCycle, keepsPlaces: false });
    void comparison.load({ source, collectors, sides, tabulatesAll, ...arriving });
  }

  private followScenario({ collector }: Outline): void {
    const scenario = this.desk.keeper.current;
    if (scenario === this.followed.scenario && collector === this.followed.collector) return;
    const rival = [this.sides[1], "cc", "cms"].find((name) => name && name !== collector);
    this.sides = [collector, rival ?? collector];
    this.followed = { scenario, collector };
  }

  private takePreset({ collectors }: Outline): void {
    const { preset } = this;
    this.isPresetDue = false;
    if (!preset) return;
    const known = (name?: string) => collectors.find((it) => it.name === name)?.name;
    this.sides = this.sides.map((name, side) => known(preset.sides[side]) ?? name);
    this.next = { arrival: beforeLastCycle, keepsPlaces: false, time: preset.time ?? undefined };
  }

  /** The two runs share no moment in mid-cycle, so here a gesture goes at the end. */
  private perform(gesture: Gesture, { session, outline }: Moment): void {
    this.desk.act(async ({ source }) => {
      const statements = statementsFor(gesture, await session.frame(outline.steps), outline);
      this.next = { arrival: AT_END.step, keepsPlaces: true };
      return { source: appended(source, statements), arrival: AT_END };
    });
  }

  private collect(statement: string): void {
    this.desk.act(({ source, moment }) => {
      if (statement === "fork" && moment.outline.forked) throw new Refusal(pageWords.forkedAlready);
      // What has not been played yet is not skipped.
      const { time, length } = this.comparison;
      this.next = {
        arrival: beforeLastCycle,
        keepsPlaces: true,
        time: time < length ? time : undefined,
      };
      return { source: appended(source, [statement]), arrival: AT_END };
    });
  }

  private renderMoment(moment: Moment, side: number) {
    const { desk, language, say } = this;
    const { frame, outline } = moment;
    const idOf = (label: string | null) =>
      frame.objects.find((it) => it.label === label)?.id ?? null;
    const labelOf = (id: number | null) => frame.objects.find((it) => it.id === id)?.label ?? null;
    const [pointed, selected] = [idOf(this.pointed), idOf(this.selected)];
    const scene = { desk, moment, language, say, pointed, selected };
    const { problem } = outline;
    return html`<div class="picture"
        @hg-point=${({ detail }: ViewEvent<"hg-point">) => {
          this.pointed = labelOf(detail);
        }}
        @hg-select=${({ detail }: ViewEvent<"hg-select">) => {
          this.selected = labelOf(detail);
        }}
        @hg-gesture=${({ detail }: ViewEvent<"hg-gesture">) => this.perform(detail, moment)}
        >${this.view === "graph" ? graphPane(scene) : memoryPane(scene)}</div>
      <hg-narration .language=${language} .frame=${frame} .hushed=${this.comparison.playing}
        ></hg-narration>
      ${problem ? html`<p class="wrong">${withCode(say(problem.message))}</p>` : nothing}
      <hg-timeline .language=${language} .outline=${outline} .step=${frame.step}
        @hg-seek=${({ detail }: ViewEvent<"hg-seek">) => this.comparison.seekSide(side, detail)}
        ></hg-timeline>`;
  }

  private renderSide({ moment }: Player, side: number, { collectors }: Outline) {
    const name = words.sides[side]?.[this.language];
    const choose = (menu: HTMLSelectElement) => {
      this.sides = this.sides.with(side, menu.value);
    };
    return html`<section class="panel side" aria-label=${name}>
      <select aria-label=${name} ${onChoice(choose)}>
        ${collectors.map(
          ({
            name,
            title,
          }) => html`<option value=${name} .selected=${live(name === this.sides[side])}
            >${name} · ${this.say(title)}</option>`,
        )}
      </select>
      ${moment ? this.renderMoment(moment, side) : nothing}
    </section>`;
  }

  private renderTable() {
    const { say, tabulatesAll } = this;
    const { rows } = this.comparison;
    const isIdle = rows.length > 0 && rows.every((row) => row.cycles === 0);
    return html`<section class="panel costs">
      <div class="bar">
        <h2>${say(words.table)}</h2>
        <p class="note">${say(isIdle ? words.noCycle : words.units)}</p>
        <button role="switch" aria-checked=${tabulatesAll} @click=${onePress(() => {
          this.tabulatesAll = !tabulatesAll;
        })}><span class="knob"></span>${say(words.all)}</button>
      </div>
      ${comparisonTable(rows, this.sides, say)}
    </section>`;
  }

  private renderDeck(outline: Outline) {
    const { comparison, say } = this;
    const { time, length, playing } = comparison;
    const button = (name: IconName, label: Text, move: number) =>
      html`<button aria-label=${say(label)} title=${say(label)}
        aria-disabled=${move < 0 ? time === 0 : time === length}
        @click=${() => comparison.seek(comparison.time + move)}>${icon(name)}</button>`;
    const viewButton = (view: typeof this.view) =>
      html`<button aria-pressed=${this.view === view} @click=${() => {
        this.view = view;
      }}>${say(words[view])}</button>`;
    return html`<div class="panel deck">
      ${orderButtons({ outline, atEnd: time === length, say }, (order) => this.collect(order))}
      <div class="transport" role="group" aria-label=${say(pageWords.transport)}>
        ${button("start", pageWords.start, -length - 1)} ${button("back", pageWords.back, -1)}
        <button class="play ${time < length ? "primary" : ""}"
          @click=${onePress(() => (playing ? comparison.pause() : comparison.play()))}
          >${icon(playing ? "pause" : "play")}${say(playing ? pageWords.pause : pageWords.play)}</button>
        ${button("forward", pageWords.forward, 1)} ${button("end", pageWords.finish, length)}
      </div>
      <div class="switch" role="group" aria-label=${say(words.view)}
        >${viewButton("graph")}${viewButton("memory")}</div>
    </div>`;
  }

  private renderSides({ outline }: Moment) {
    const { problem } = this.desk.player;
    const { order, players } = this.comparison;
    if (order) return players.map((player, side) => this.renderSide(player, side, outline));
    const waiting = problem ? pageWords.fixFirst(problem.line) : pageWords.loading;
    return html`<p class="panel waiting">${this.say(waiting)}</p>`;
  }

  protected override render() {
    const { desk, comparison } = this;
    const { moment, stale, problem } = desk.player;
    if (!moment) return nothing;
    const isStale = stale || problem?.kind === "input" || comparison.stopped;
    const run = desk.busy || desk.stopped || desk.failure !== null ? desk : comparison;
    return html`<div class="comparing ${isStale ? "stale" : ""}" ?data-busy=${run.busy}>
      <script-column plain .language=${this.language} .desk=${desk}></script-column>
      <div class="sides">${this.renderSides(moment)}</div>
      ${this.renderTable()} ${this.renderDeck(moment.outline)} ${notices(desk, run, this.say)}
    </div>`;
  }
}
