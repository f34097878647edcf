import { icon, onePress, PagePart } from "heapglass/playground";
import { html, nothing } from "lit";
import { customElement, property, state } from "lit/decorators.js";
import "./breaking/break-tray.js";
import "./building/generator-tray.js";
import type { Desk } from "./desk.js";
import { saveStatus } from "./keeping/save-status.js";
import { isWithin } from "./keys.js";
import { words } from "./words.js";

type Tray = "generate" | "breakIt";

/** The left of the page: the example's lesson, the editor, and the tools that write into it. */
@customElement("script-column")
export class ScriptColumn extends PagePart {
  /** The desk changes in place, so every assignment counts as a change. */
  @property({ attribute: false, hasChanged: () => true }) desk!: Desk;
  /** Only the editor, for a mode that does not show the desk's own moment. */
  @property({ type: Boolean }) plain = false;
  @state() private tray: Tray | null = null;

  private example: Desk["example"];

  override connectedCallback(): void {
    super.connectedCallback();
    document.addEventListener("keydown", this.onKey);
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    document.removeEventListener("keydown", this.onKey);
  }

  /** Undo works wherever the focus is, except in a field that has its own. */
  private readonly onKey = (event: KeyboardEvent): void => {
    if (event.defaultPrevented || event.altKey || !(event.ctrlKey || event.metaKey)) return;
    if (isWithin(event, "input[type=number], dialog, .cm-editor")) return;
    const key = event.key.toLowerCase();
    if (key === "z" && !event.shiftKey) this.desk.editor.undo();
    else if (key === "z" || (key === "y" && event.ctrlKey)) this.desk.editor.redo();
    else return;
    event.preventDefault();
  };

  protected override willUpdate(): void {
    const { example } = this.desk;
    if (example !== this.example && example?.opensBreakIt) this.tray = "breakIt";
    this.example = example;
  }

  protected override updated(): void {
    const { editor, player } = this.desk;
    // There is one editor, which moves to the mode that is showing.
    const home = this.querySelector(".editor-home");
    if (this.isConnected && editor.element.parentNode !== home) home?.append(editor.element);
    editor.follow(player, this.language, !this.plain);
  }

  private renderLesson() {
    const { example } = this;
    if (!example || this.plain) return nothing;
    return html`<section class="panel lesson">
      <h2>${this.say(example.title)}</h2>
      <p>${this.say(example.guide)}</p>
    </section>`;
  }

  private renderTools() {
    const { desk, language, tray } = this;
    const opener = (name: Tray) => html`<button class="quiet" aria-expanded=${tray === name}
      @click=${onePress(() => {
        this.tray = tray === name ? null : name;
      })}>${icon(name)}${this.say(words[name])}</button>`;
    return html`<div class="tools">
      <div class="openers">${opener("generate")}${opener("breakIt")}</div>
      ${
        tray === "generate"
          ? html`<generator-tray class="tray" .language=${language} .desk=${desk}></generator-tray>`
          : nothing
      }
      ${
        tray === "breakIt"
          ? html`<break-tray class="tray" .language=${language} .desk=${desk}></break-tray>`
          : nothing
      }
    </div>`;
  }

  protected override render() {
    const { editor, player } = this.desk;
    const { problem } = player;
    const spoken = problem && words.line(problem.line, this.say(problem.message));
    return html`${this.renderLesson()}
      <section class="panel scenario">
        <div class="bar">
          <h2>${this.say(words.scenario)}</h2>
          <button class="quiet" aria-disabled=${!editor.canUndo} @click=${() => editor.undo()}
            >${icon("undo")}${this.say(words.undo)}</button>
          <button class="quiet" aria-disabled=${!editor.canRedo} @click=${() => editor.redo()}
            >${icon("redo")}${this.say(words.redo)}</button>
        </div>
        <div class="editor-home"></div>
        <p class="unseen" role="status">${spoken ? this.say(spoken).replaceAll("`", "") : nothing}</p>
        ${this.plain ? nothing : this.renderTools()} ${saveStatus(this.desk.keeper, this.say)}
      </section>`;
  }
}
