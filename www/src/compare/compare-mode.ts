import {
  AT_END,
  appended,
  type Gesture,
  notices,
  type Outline,
  onChoice,
  onePress,
  PagePart,
  type Player,
  Refusal,
  type RunPosition,
  type Snapshot,
  statementsFor,
  stepsForKey,
  transportBar,
  type ViewEvent,
  withCode,
} from "heapglass/playground";
import { html, nothing, type PropertyValues } from "lit";
import { customElement, property, state } from "lit/decorators.js";
import { live } from "lit/directives/live.js";
import { graphPane } from "../panes/graph.js";
import { memoryPane } from "../panes/memory.js";
import type { PlaygroundDocument } from "../playground-document.js";
import type { ComparedTime } from "../storage/link.js";
import type { Scenario } from "../storage/scenario.js";
import "../script-column.js";
import { messages as pageMessages } from "../messages.js";
import { orderButtons } from "../step-controls.js";
import { Comparison, type Order } from "./comparison.js";
import { messages } from "./messages.js";
import { comparisonTable } from "./table.js";

const beforeLastCycle = ({ cycles, steps }: Outline) => (cycles.at(-1)?.firstStep ?? steps + 1) - 1;

/** Compare mode: the document's scenario under two collectors, side by side. */
@customElement("compare-mode")
export class CompareMode extends PagePart {
  /** The document changes in place, so every assignment counts as a change. */
  @property({ attribute: false, hasChanged: () => true }) doc!: PlaygroundDocument;
  /** What a link asks to be shown. */
  @property({ attribute: false }) preset?: ComparedTime;
  @state() private sides: string[] = [];
  @state() private view: "graph" | "memory" = "graph";
  @state() private tabulatesAll = false;
  /** Labels, since an object's id may differ between the two runs. */
  @state() private pointed: string | null = null;
  @state() private selected: string | null = null;

  private comparison = new Comparison(() => this.requestUpdate());
  /** How to take up the text that an action is about to write. */
  private next: Pick<Order, "openAt" | "keepsLayout" | "time"> | null = null;
  /** The left side returns to the scenario's own collector when either of these changes. */
  private followed: { scenario?: Scenario; collector?: string } = {};
  private isPresetDue = false;

  /** For a link. Undefined until both runs are on show. */
  get shown(): { compared: ComparedTime; left: RunPosition } | undefined {
    const { sources, players, time } = this.comparison;
    const [source, step] = [sources[0], players[0]?.state.step];
    if (source === undefined || step === undefined) return undefined;
    return { compared: { sides: this.sides, time }, left: { source, step } };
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
    const move = stepsForKey(event);
    if (move) this.comparison.seek(this.comparison.time + move);
  };

  /** The document runs each text first, so a wrong or endless one never gets here. */
  protected override willUpdate(changed: PropertyValues): void {
    this.isPresetDue ||= changed.has("preset");
    const { doc, comparison, tabulatesAll } = this;
    const { snapshot, stale, problem } = doc.player.state;
    if (!this.isConnected || !snapshot || doc.busy || stale || problem?.kind === "input") return;
    const { collectors } = snapshot.outline;
    this.followScenario(snapshot.outline);
    if (this.isPresetDue) this.takePreset(snapshot.outline);
    const { order } = comparison;
    const { sides, next } = this;
    const { source } = doc.editor;
    this.next = null;
    const showsSame = order?.source === source && order.sides === sides;
    if (showsSame && order.tabulatesAll === tabulatesAll) return;
    const arriving = showsSame
      ? { openAt: beforeLastCycle, keepsLayout: true, time: comparison.time }
      : (next ?? { openAt: beforeLastCycle, keepsLayout: false });
    void comparison.load({ source, collectors, sides, tabulatesAll, ...arriving });
  }

  private followScenario({ collector }: Outline): void {
    const scenario = this.doc.autosave.current;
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
    this.next = { openAt: beforeLastCycle, keepsLayout: false, time: preset.time ?? undefined };
  }

  /** The two runs share no moment in mid-cycle, so here a gesture goes at the end. */
  private perform(gesture: Gesture, { session, outline }: Snapshot): void {
    this.doc.act(async ({ source }) => {
      const statements = statementsFor(gesture, await session.frame(outline.steps), outline);
      this.next = { openAt: AT_END.step, keepsLayout: true };
      return { source: appended(source, statements), openAt: AT_END };
    });
  }

  private collect(statement: string): void {
    this.doc.act(({ source, snapshot }) => {
      if (statement === "fork" && snapshot.outline.forked)
        throw new Refusal(pageMessages.forkedAlready);
      // What has not been played yet is not skipped.
      const { time, length } = this.comparison;
      this.next = {
        openAt: beforeLastCycle,
        keepsLayout: true,
        time: time < length ? time : undefined,
      };
      return { source: appended(source, [statement]), openAt: AT_END };
    });
  }

  private renderSnapshot(snapshot: Snapshot, side: number) {
    const { doc, language, say } = this;
    const { frame, outline } = snapshot;
    const idOf = (label: string | null) =>
      frame.objects.find((it) => it.label === label)?.id ?? null;
    const labelOf = (id: number | null) => frame.objects.find((it) => it.id === id)?.label ?? null;
    const [pointed, selected] = [idOf(this.pointed), idOf(this.selected)];
    const context = { doc, snapshot, language, say, pointed, selected };
    const { problem } = outline;
    return html`<div class="picture"
        @hg-point=${({ detail }: ViewEvent<"hg-point">) => {
          this.pointed = labelOf(detail);
        }}
        @hg-select=${({ detail }: ViewEvent<"hg-select">) => {
          this.selected = labelOf(detail);
        }}
        @hg-gesture=${({ detail }: ViewEvent<"hg-gesture">) => this.perform(detail, snapshot)}
        >${this.view === "graph" ? graphPane(context) : memoryPane(context)}</div>
      <hg-narration .language=${language} .frame=${frame} .hushed=${this.comparison.playing}
        ></hg-narration>
      ${problem ? html`<p class="wrong">${withCode(say(problem.message))}</p>` : nothing}
      <hg-timeline .language=${language} .outline=${outline} .step=${frame.step}
        @hg-seek=${({ detail }: ViewEvent<"hg-seek">) => this.comparison.seekSide(side, detail)}
        ></hg-timeline>`;
  }

  private renderSide({ state: { snapshot } }: Player, side: number, { collectors }: Outline) {
    const name = messages.sides[side]?.[this.language];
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
      ${snapshot ? this.renderSnapshot(snapshot, side) : nothing}
    </section>`;
  }

  private renderTable() {
    const { say, tabulatesAll } = this;
    const { rows } = this.comparison;
    const isIdle = rows.length > 0 && rows.every((row) => row.cycles === 0);
    return html`<section class="panel costs">
      <div class="bar">
        <h2>${say(messages.table)}</h2>
        <p class="note">${say(isIdle ? messages.noCycle : messages.units)}</p>
        <button role="switch" aria-checked=${tabulatesAll} @click=${onePress(() => {
          this.tabulatesAll = !tabulatesAll;
        })}><span class="knob"></span>${say(messages.all)}</button>
      </div>
      ${comparisonTable(rows, this.sides, say)}
    </section>`;
  }

  private renderDeck(outline: Outline) {
    const { comparison, say } = this;
    const { time, length, playing } = comparison;
    const bar = transportBar(
      {
        canGoBack: time > 0,
        canGoOn: time < length,
        playing,
        playButton: time < length ? "primary" : "plain",
        stepBy: (by) => comparison.seek(comparison.time + by),
        play: () => comparison.play(),
        pause: () => comparison.pause(),
        finish: () => comparison.seek(length),
      },
      say,
    );
    const viewButton = (view: typeof this.view) =>
      html`<button aria-pressed=${this.view === view} @click=${() => {
        this.view = view;
      }}>${say(messages[view])}</button>`;
    return html`<div class="panel deck">
      ${orderButtons({ outline, atEnd: time === length, say }, (order) => this.collect(order))}
      ${bar}
      <div class="switch" role="group" aria-label=${say(messages.view)}
        >${viewButton("graph")}${viewButton("memory")}</div>
    </div>`;
  }

  private renderSides({ outline }: Snapshot) {
    const { problem } = this.doc.player.state;
    const { order, players } = this.comparison;
    if (order) return players.map((player, side) => this.renderSide(player, side, outline));
    const waiting = problem ? pageMessages.fixFirst(problem.line) : pageMessages.loading;
    return html`<p class="panel waiting">${this.say(waiting)}</p>`;
  }

  protected override render() {
    const { doc, comparison } = this;
    const { snapshot, stale, problem } = doc.player.state;
    if (!snapshot) return nothing;
    const isStale = stale || problem?.kind === "input" || comparison.stopped;
    const run = doc.busy || doc.stopped || doc.failure !== null ? doc : comparison;
    return html`<div class="comparing ${isStale ? "stale" : ""}" ?data-busy=${run.busy}>
      <script-column plain .language=${this.language} .doc=${doc}></script-column>
      <div class="sides">${this.renderSides(snapshot)}</div>
      ${this.renderTable()} ${this.renderDeck(snapshot.outline)} ${notices(doc, run, this.say)}
    </div>`;
  }
}
