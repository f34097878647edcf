import { type GraphView, icon, type Survey, type ViewEvent } from "heapglass/playground";
import { html, nothing } from "lit";
import { customElement, property, state } from "lit/decorators.js";
import type { Desk } from "./desk.js";
import { PagePart } from "./page-part.js";
import { explanationPane } from "./panes/explanation.js";
import { graphPane } from "./panes/graph.js";
import { memoryPane } from "./panes/memory.js";
import { timePane } from "./panes/time.js";
import type { Moment } from "./player.js";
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
    const [target] = event.composedPath();
    const ownsKeys =
      target instanceof Element &&
      target.closest("input, select, .cm-editor, [role=group][tabindex]");
    if (event.key === "Escape" && !event.defaultPrevented) this.select(null);
    if (event.defaultPrevented || ownsKeys || event.altKey) return;
    const { player, editor } = this.desk;
    if (event.ctrlKey || event.metaKey) {
      if (event.key.toLowerCase() !== "z") return;
      if (event.shiftKey) editor.redo();
      else editor.undo();
    } else if (event.key === "ArrowRight") player.seek(player.step + 1);
    else if (event.key === "ArrowLeft") player.seek(player.step - 1);
    else return;
    event.preventDefault();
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

  protected override updated(): void {
    const { language } = this;
    const { editor, player } = this.desk;
    const { moment, problem, stale } = player;
    const fields = moment?.frame.objects.flatMap((object) => object.fields) ?? [];
    const named = fields.filter(({ selector }) => selector?.startsWith("."));
    editor.vocabulary = {
      language,
      outline: moment?.outline,
      fields: [...new Set(named.map(({ name }) => name))],
    };
    editor.show({ line: stale ? 0 : (moment?.frame.line ?? 0), problem, language });
  }

  private renderEditor() {
    const { editor, player } = this.desk;
    const { problem } = player;
    return html`<section class="panel scenario">
      <div class="bar">
        <h2>${this.say(words.scenario)}</h2>
        <button class="quiet" aria-disabled=${!editor.canUndo} @click=${() => editor.undo()}
          >${icon("undo")}${this.say(words.undo)}</button>
        <button class="quiet" aria-disabled=${!editor.canRedo} @click=${() => editor.redo()}
          >${icon("redo")}${this.say(words.redo)}</button>
      </div>
      ${editor.element}
      <p class="unseen" role="status"
        >${problem ? this.say(words.line(problem.line, this.say(problem.message))) : nothing}</p>
    </section>`;
  }

  private renderNotice() {
    const { notice, player } = this.desk;
    const message = player.failure === null ? notice : words.failed(player.failure);
    const dismiss = html`<button class="quiet" aria-label=${this.say(words.dismiss)}
      @click=${() => this.desk.dismissNotice()}>${icon("close")}</button>`;
    return html`<div class="notice" role="alert">
      ${message ? html`<p>${this.say(message)}</p>${notice ? dismiss : nothing}` : nothing}
    </div>`;
  }

  private renderLesson() {
    const { example } = this.desk;
    if (!example) return nothing;
    return html`<section class="panel lesson">
      <h2>${this.say(example.title)}</h2>
      <p>${this.say(example.guide)}</p>
    </section>`;
  }

  private renderMoment(moment: Moment) {
    const { language, pointed, selected, desk, say } = this;
    const scene = { desk, moment, language, say, pointed, selected };
    return html`${graphPane(scene)} ${memoryPane(scene)} ${explanationPane(scene)}
      <div class="panel deck">${orderButtons(desk, moment.outline, say)} ${timePane(scene)}</div>
      <hg-logcat .language=${language} .lines=${moment.frame.log}></hg-logcat>`;
  }

  protected override render() {
    const { desk } = this;
    const { moment, stale, failure } = desk.player;
    const waiting = html`<p class="panel waiting"
      >${failure === null ? this.say(words.loading) : nothing}</p>`;
    return html`<div class="stepping ${stale ? "stale" : ""}" ?data-busy=${desk.busy}
      @hg-point=${({ detail }: ViewEvent<"hg-point">) => {
        this.pointed = detail;
      }}
      @hg-select=${({ detail }: ViewEvent<"hg-select">) => this.select(detail)}
      @hg-seek=${({ detail }: ViewEvent<"hg-seek">) => desk.player.seek(detail)}
      @hg-gesture=${({ detail }: ViewEvent<"hg-gesture">) => desk.perform(detail)}>
      <div class="script">${this.renderLesson()}${this.renderEditor()}</div>
      ${moment ? this.renderMoment(moment) : waiting} ${this.renderNotice()}
    </div>`;
  }
}
