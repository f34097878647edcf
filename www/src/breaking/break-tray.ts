import {
  EngineKeeper,
  type Exploration,
  icon,
  messageOf,
  onePress,
  PagePart,
  raceIn,
  type Text,
  withCode,
} from "heapglass/playground";
import { html, nothing } from "lit";
import { customElement, property, state } from "lit/decorators.js";
import type { Desk } from "../desk.js";
import { raceExample } from "../examples/index.js";
import { words as pageWords } from "../words.js";
import { disabledBy, flip, linesInForce, PARTS, type Part, stoppingAfter } from "./faults.js";
import { words } from "./words.js";

/** One press of Explore. It holds for one text only. */
interface Search {
  source: string;
  /** A worker of its own, so that the page steps on meanwhile and ending it costs nothing. */
  engine: EngineKeeper | null;
  answer?: Exploration;
  /** Why there is no answer. */
  excuse?: Text;
}

/** The switches for the barriers, and the explorer. */
@customElement("break-tray")
export class BreakTray extends PagePart {
  /** The desk changes in place, so every assignment counts as a change. */
  @property({ attribute: false, hasChanged: () => true }) desk!: Desk;
  @state() private search: Search | null = null;

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    this.end({ excuse: words.cancelled });
  }

  protected override willUpdate(): void {
    if (!this.search || this.search.source === this.desk.editor.source) return;
    this.search.engine?.discard();
    this.search = null;
  }

  private end(outcome: Pick<Search, "answer" | "excuse">): void {
    if (!this.search?.engine) return;
    this.search.engine.discard();
    this.search = { ...this.search, ...outcome, engine: null };
  }

  private async explore(): Promise<void> {
    const search = { source: this.desk.editor.source, engine: new EngineKeeper() };
    this.search = search;
    try {
      const answer = await (await search.engine.ready()).ask("explore", search.source, {});
      if (this.search === search) this.end({ answer });
    } catch (error) {
      if (this.search === search) this.end({ excuse: words.failed(messageOf(error)) });
    }
  }

  private load(counterexample: string): void {
    const linesBeforeRace = Math.max(0, raceIn(counterexample.split("\n")));
    this.desk.act((piece) => stoppingAfter(piece, counterexample, linesBeforeRace));
    // The button is about to go, and stepping is what comes next.
    document.querySelector<HTMLElement>(".transport .play")?.focus({ preventScroll: true });
  }

  private renderAnswer(
    { problem, counterexample, complete, schedules }: Exploration,
    races: boolean,
  ) {
    const { say, desk } = this;
    if (problem) {
      const message = say(problem.message);
      const offer = html`<button @click=${onePress(() => desk.open(raceExample, this.language))}
        >${say(words.example)}</button>`;
      return html`<p>${withCode(races ? say(pageWords.line(problem.line, message)) : message)}</p>
        ${races ? nothing : offer}`;
    }
    if (counterexample !== null) {
      return html`<p class="wrong">${icon("warning")}${say(words.unsafe)}</p>
        <button class="primary" @click=${onePress(() => this.load(counterexample))}
          >${say(words.load)}</button>`;
    }
    return complete
      ? html`<p class="right">${icon("check")}${say(words.safe(schedules))}</p>`
      : html`<p>${say(words.incomplete(schedules))}</p>`;
  }

  private renderSwitch(part: Part, isOn: boolean) {
    const { desk, say } = this;
    const outline = desk.player.moment?.outline;
    // One that a statement has switched off can always be switched on again.
    const lacking = isOn && outline && !outline.parts.includes(part) ? outline.collector : null;
    const press = () =>
      lacking ? desk.tell(words.lacksPart(lacking)) : desk.act((piece) => flip(piece, part));
    return html`<button role="switch" aria-checked=${isOn && !lacking} aria-disabled=${!!lacking}
      title=${lacking ? say(words.lacksPart(lacking)) : nothing} @click=${onePress(press)}
      ><span class="knob"></span>${say(words.parts[part])}</button>`;
  }

  protected override render() {
    const { desk, search, say } = this;
    const lines = desk.editor.source.split("\n");
    const races = raceIn(lines) >= 0;
    const disabled = disabledBy(linesInForce(lines, desk.player.moment?.frame.line ?? 0));
    const isSearching = Boolean(search?.engine);
    const press = () => (isSearching ? this.end({ excuse: words.cancelled }) : this.explore());
    return html`<p class="note">${say(races ? words.forRace : words.fromHere)}</p>
      <div class="parts">
        ${PARTS.map((part) => this.renderSwitch(part, !disabled.has(part)))}
      </div>
      <div class="row">
        <button @click=${onePress(press)}>${say(isSearching ? words.cancel : words.explore)}</button>
        <span class="note">${say(isSearching ? words.exploring : words.exploreHelp)}</span>
      </div>
      <div class="verdict" aria-live="polite">
        ${search?.answer ? this.renderAnswer(search.answer, races) : nothing}
        ${search?.excuse ? html`<p>${say(search.excuse)}</p>` : nothing}
      </div>`;
  }
}
