import { icon, isWithin, onePress, PagePart } from "heapglass/playground";
import { html, nothing } from "lit";
import { customElement, property, state } from "lit/decorators.js";
import "./barriers-off/break-tray.js";
import "./building/generator-tray.js";

import { messages } from "./messages.js";
import type { PlaygroundDocument } from "./playground-document.js";
import { saveStatus } from "./storage/save-status.js";

type Tray = "generate" | "breakIt";

/** The left of the page: the example's lesson, the editor, and the tools that write into it. */
@customElement("script-column")
export class ScriptColumn extends PagePart {
  /** The document changes in place, so every assignment counts as a change. */
  @property({ attribute: false, hasChanged: () => true }) doc!: PlaygroundDocument;
  /** Only the editor, for a mode that does not show the document's own moment. */
  @property({ type: Boolean }) plain = false;
  @state() private tray: Tray | null = null;

  private example: PlaygroundDocument["example"];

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
    if (key === "z" && !event.shiftKey) this.doc.editor.undo();
    else if (key === "z" || (key === "y" && event.ctrlKey)) this.doc.editor.redo();
    else return;
    event.preventDefault();
  };

  protected override willUpdate(): void {
    const { example } = this.doc;
    if (example !== this.example && example?.opensBreakIt) this.tray = "breakIt";
    this.example = example;
  }

  protected override updated(): void {
    const { editor, player } = this.doc;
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
    const { doc, language, tray } = this;
    const opener = (name: Tray) => html`<button class="quiet" aria-expanded=${tray === name}
      @click=${onePress(() => {
        this.tray = tray === name ? null : name;
      })}>${icon(name)}${this.say(messages[name])}</button>`;
    return html`<div class="tools">
      <div class="openers">${opener("generate")}${opener("breakIt")}</div>
      ${
        tray === "generate"
          ? html`<generator-tray class="tray" .language=${language} .doc=${doc}></generator-tray>`
          : nothing
      }
      ${
        tray === "breakIt"
          ? html`<break-tray class="tray" .language=${language} .doc=${doc}></break-tray>`
          : nothing
      }
    </div>`;
  }

  protected override render() {
    const { editor, player } = this.doc;
    const { problem } = player.state;
    const spoken = problem && messages.line(problem.line, this.say(problem.message));
    return html`${this.renderLesson()}
      <section class="panel scenario">
        <div class="bar">
          <h2>${this.say(messages.scenario)}</h2>
          <button class="quiet" aria-disabled=${!editor.canUndo} @click=${() => editor.undo()}
            >${icon("undo")}${this.say(messages.undo)}</button>
          <button class="quiet" aria-disabled=${!editor.canRedo} @click=${() => editor.redo()}
            >${icon("redo")}${this.say(messages.redo)}</button>
        </div>
        <div class="editor-home"></div>
        <p class="unseen" role="status">${spoken ? this.say(spoken).replaceAll("`", "") : nothing}</p>
        ${this.plain ? nothing : this.renderTools()} ${saveStatus(this.doc.autosave, this.say)}
      </section>`;
  }
}
