import {
  documentMessages,
  EngineClient,
  icon,
  messageOf,
  PagePart,
  type Text,
  text,
  withCode,
} from "heapglass/playground";
import { html, nothing } from "lit";
import { customElement, query, state } from "lit/decorators.js";
import { keyed } from "lit/directives/keyed.js";
import type { OpenLog } from "./log-report.js";
import "./log-report.js";
import "./logcat.css";
import { messages } from "./messages.js";
import sample from "./sample.log?raw";

const DRAG_EVENTS = ["dragover", "dragleave", "drop"] as const;
/** The engine's limit. Of a larger file it is sent one byte more, and gives its own refusal. */
const MAX_LOG_BYTES = 256 << 20;

/** Takes a log by paste, drop or the file chooser, and shows its report. */
@customElement("logcat-tab")
export class LogcatTab extends PagePart {
  @state() private log: OpenLog | null = null;
  @state() private isChoosing = true;
  @state() private isDropping = false;
  @state() private pending = 0;
  @state() private problem: Text | null = null;
  @query("textarea") private box?: HTMLTextAreaElement;
  @query("input[type=file]") private chooser?: HTMLInputElement;

  private readonly engine = new EngineClient();
  /** Logs are opened in turn, so that the one on show is the one that the engine holds. */
  private queue = Promise.resolve();

  override connectedCallback(): void {
    super.connectedCallback();
    for (const name of DRAG_EVENTS) addEventListener(name, this.onDrag);
    addEventListener("paste", this.onPaste);
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    for (const name of DRAG_EVENTS) removeEventListener(name, this.onDrag);
    removeEventListener("paste", this.onPaste);
    this.engine.discard();
  }

  private readonly onDrag = (event: DragEvent): void => {
    if (this.hidden || !event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    this.isDropping = event.type === "dragover";
    if (event.type === "drop") this.openFiles([...event.dataTransfer.files]);
  };

  /** A long paste never enters the box, which would take seconds to lay it out. */
  private readonly onPaste = (event: ClipboardEvent): void => {
    if (this.hidden || !event.clipboardData) return;
    const [files, pasted] = [[...event.clipboardData.files], event.clipboardData.getData("text")];
    const isEditing = event.target === this.box && this.box.value !== "" && pasted.length < 10_000;
    if (isEditing || !(files.length || pasted.trim())) return;
    event.preventDefault();
    if (pasted.trim()) this.open(messages.pasted, new Blob([pasted]));
    else this.openFiles(files);
  };

  private openFiles([file, ...others]: File[]): void {
    if (others.length) this.problem = messages.oneFile;
    else if (file) this.open(text(file.name, file.name), file);
  }

  private open(name: Text, contents: Blob): void {
    this.pending++;
    this.queue = this.queue
      .then(() => this.read(name, contents))
      .catch((error: unknown) => this.fail(error))
      .finally(() => this.pending--);
  }

  private async read(name: Text, contents: Blob): Promise<void> {
    this.problem = null;
    const { ask } = await this.engine.ready();
    const bytes = new Uint8Array(await contents.slice(0, MAX_LOG_BYTES + 1).arrayBuffer());
    const opened = await ask("openLog", this.say(name), bytes);
    if ("refusal" in opened) this.problem = opened.refusal;
    else await this.show({ name, summary: opened.summary, ask });
  }

  private async show(log: OpenLog): Promise<void> {
    this.log = log;
    this.problem = null;
    this.isChoosing = false;
    await this.updateComplete;
    this.querySelector<HTMLElement>("log-report")?.focus();
  }

  private fail(error: unknown): void {
    this.problem = messages.failed(messageOf(error));
    // An engine that could not start gets another chance.
    if (!this.engine.workbench) this.engine.discard();
  }

  private async chooseAnother(): Promise<void> {
    this.isChoosing = true;
    await this.updateComplete;
    this.box?.focus();
  }

  private renderChoice() {
    const { log, say } = this;
    const explain = () => {
      if (this.box?.value.trim()) this.open(messages.pasted, new Blob([this.box.value]));
      else this.box?.focus();
    };
    const take = ({ target }: { target: HTMLInputElement }) => {
      this.openFiles([...(target.files ?? [])]);
      // So that the same file can be chosen again, once it has grown.
      target.value = "";
    };
    return html`<section class="panel log-choice" ?hidden=${!this.isChoosing}>
      <h2>${say(messages.invitation)}</h2>
      <p>${withCode(say(messages.how))}</p>
      <textarea rows="7" spellcheck="false" aria-label=${say(messages.pasteHere)}
        placeholder=${say(messages.pasteHere)}></textarea>
      <div class="log-actions">
        <button class="primary" @click=${explain}>${say(messages.explain)}</button>
        <button @click=${() => this.chooser?.click()}>${icon("file")}${say(messages.open)}</button>
        <button @click=${() => this.open(messages.sample, new Blob([sample]))}
          >${say(messages.trySample)}</button>
        ${log ? html`<button @click=${() => this.show(log)}>${say(messages.back)}</button>` : nothing}
      </div>
      <input type="file" hidden @change=${take} />
    </section>`;
  }

  protected override render() {
    const { log, problem, say } = this;
    const report = html`<log-report tabindex="-1" ?hidden=${this.isChoosing}
      .language=${this.language} .log=${log} @log-leave=${this.chooseAnother}
      @log-failure=${({ detail }: CustomEvent<unknown>) => this.fail(detail)}></log-report>`;
    const dismiss = html`<button class="quiet" aria-label=${say(documentMessages.dismiss)} @click=${() => {
      this.problem = null;
    }}>${icon("close")}</button>`;
    return html`<div class="log-problem wrong ${problem ? "shown" : ""}">
        <p role="alert">${problem ? withCode(say(problem)) : nothing}</p>${problem ? dismiss : nothing}
      </div>
      <p class="log-status" role="status">${this.pending ? say(messages.reading) : nothing}</p>
      ${this.renderChoice()} ${log ? keyed(log, report) : nothing}
      ${this.isDropping ? html`<p class="drop-zone">${say(messages.drop)}</p>` : nothing}`;
  }
}
