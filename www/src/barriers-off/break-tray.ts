import {
  EngineClient,
  type ExplorationOrProblem,
  icon,
  messageOf,
  onePress,
  PagePart,
  type Safeguard,
  type Text,
  withCode,
} from "heapglass/playground";
import { html, nothing } from "lit";
import { customElement, property, state } from "lit/decorators.js";
import { raceExample } from "../examples/index.js";
import { messages as pageMessages } from "../messages.js";
import type { PlaygroundDocument } from "../playground-document.js";
import { messages } from "./messages.js";
import { flip, isDisabled, stoppingAfter } from "./switches.js";

/** One press of Explore. It holds for one text only. */
interface Search {
  source: string;
  /** A worker of its own, so that the page steps on meanwhile and ending it costs nothing. */
  engine: EngineClient | null;
  answer?: ExplorationOrProblem;
  /** Why there is no answer. */
  excuse?: Text;
}

/** The switches for the barriers, and the explorer. */
@customElement("break-tray")
export class BreakTray extends PagePart {
  /** The document changes in place, so every assignment counts as a change. */
  @property({ attribute: false, hasChanged: () => true }) doc!: PlaygroundDocument;
  @state() private search: Search | null = null;

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    this.end({ excuse: messages.cancelled });
  }

  protected override willUpdate(): void {
    if (!this.search || this.search.source === this.doc.editor.source) return;
    this.search.engine?.discard();
    this.search = null;
  }

  private end(outcome: Pick<Search, "answer" | "excuse">): void {
    if (!this.search?.engine) return;
    this.search.engine.discard();
    this.search = { ...this.search, ...outcome, engine: null };
  }

  private async explore(): Promise<void> {
    const search = { source: this.doc.editor.source, engine: new EngineClient() };
    this.search = search;
    try {
      const answer = await search.engine.ask("explore", search.source, {});
      if (this.search === search) this.end({ answer });
    } catch (error) {
      if (this.search === search) this.end({ excuse: messages.failed(messageOf(error)) });
    }
  }

  private load(counterexample: string): void {
    this.doc.act((context) =>
      stoppingAfter(context, counterexample, ({ text }) => (text.race ?? 1) - 1),
    );
    // The button is about to go, and stepping is what comes next.
    document.querySelector<HTMLElement>(".transport .play")?.focus({ preventScroll: true });
  }

  private renderAnswer(
    { problem, counterexample, complete, schedules }: ExplorationOrProblem,
    races: boolean,
  ) {
    const { say, doc } = this;
    if (problem) {
      const message = say(problem.message);
      const offer = html`<button @click=${onePress(() => doc.open(raceExample, this.language))}
        >${say(messages.example)}</button>`;
      return html`<p>${withCode(races ? say(pageMessages.line(problem.line, message)) : message)}</p>
        ${races ? nothing : offer}`;
    }
    if (counterexample !== null) {
      return html`<p class="wrong">${icon("warning")}${say(messages.unsafe)}</p>
        <button class="primary" @click=${onePress(() => this.load(counterexample))}
          >${say(messages.load)}</button>`;
    }
    return complete
      ? html`<p class="right">${icon("check")}${say(messages.safe(schedules))}</p>`
      : html`<p>${say(messages.incomplete(schedules))}</p>`;
  }

  private renderSwitch(safeguard: Safeguard, isOn: boolean) {
    const { doc, say } = this;
    const outline = doc.player.state.snapshot?.outline;
    // One that a statement has switched off can always be switched on again.
    const lacking =
      isOn && outline && !outline.safeguards.includes(safeguard) ? outline.collector : null;
    const press = () =>
      lacking
        ? doc.tell(messages.lacksPart(lacking))
        : doc.act((context) => flip(context, safeguard));
    return html`<button role="switch" aria-checked=${isOn && !lacking} aria-disabled=${!!lacking}
      title=${lacking ? say(messages.lacksPart(lacking)) : nothing} @click=${onePress(press)}
      ><span class="knob"></span>${say(messages.safeguards[safeguard])}</button>`;
  }

  protected override render() {
    const { doc, search, say } = this;
    const { snapshot } = doc.player.state;
    const races = typeof snapshot?.outline.text.race === "number";
    const safeguards = Object.keys(messages.safeguards) as Safeguard[];
    const isSearching = Boolean(search?.engine);
    const press = () => (isSearching ? this.end({ excuse: messages.cancelled }) : this.explore());
    return html`<p class="note">${say(races ? messages.forRace : messages.fromHere)}</p>
      <div class="parts">
        ${safeguards.map((safeguard) => this.renderSwitch(safeguard, !(snapshot && isDisabled(snapshot, safeguard))))}
      </div>
      <div class="row">
        <button @click=${onePress(press)}>${say(isSearching ? messages.cancel : messages.explore)}</button>
        <span class="note">${say(isSearching ? messages.exploring : messages.exploreHelp)}</span>
      </div>
      <div class="verdict" aria-live="polite">
        ${search?.answer ? this.renderAnswer(search.answer, races) : nothing}
        ${search?.excuse ? html`<p>${say(search.excuse)}</p>` : nothing}
      </div>`;
  }
}
