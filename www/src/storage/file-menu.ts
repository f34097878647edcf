import {
  icon,
  ignoreSecondClick,
  messageOf,
  PagePart,
  Refusal,
  type Text,
  traceOf,
  viewToPng,
  viewToSvg,
} from "heapglass/playground";
import { html, nothing } from "lit";
import { customElement, property, query, state } from "lit/decorators.js";
import type { PlaygroundDocument } from "../playground-document.js";
import { download, fileStem, readScenario, saveAsFile } from "./files.js";
import { messages } from "./messages.js";

const DRAG_EVENTS = ["dragover", "dragleave", "drop"] as const;
const PICTURES = { SVG: viewToSvg, PNG: viewToPng };

/** Opens, saves and exports. It also takes a file that is dropped anywhere on the page. */
@customElement("file-menu")
export class FileMenu extends PagePart {
  @property({ attribute: false }) doc!: PlaygroundDocument;
  /** Step mode is showing, and with it the views that can be exported. */
  @property({ type: Boolean }) exports = false;
  @state() private isDropping = false;
  @query("[popover]") private menu!: HTMLElement;
  @query("input") private picker!: HTMLInputElement;

  override connectedCallback(): void {
    super.connectedCallback();
    // On the way down, or the editor would paste the file in as UTF-8.
    for (const name of DRAG_EVENTS) addEventListener(name, this.onDrag, true);
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    for (const name of DRAG_EVENTS) removeEventListener(name, this.onDrag, true);
  }

  private readonly onDrag = (event: DragEvent): void => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    event.stopPropagation();
    this.isDropping = event.type === "dragover";
    if (event.type === "drop") void this.open([...event.dataTransfer.files]);
  };

  private async open([file, ...others]: File[]): Promise<void> {
    if (!file) return;
    try {
      if (others.length) throw new Refusal(messages.oneFile);
      const name = file.name.replace(/\.[^.]*$/, "") || null;
      await this.doc.openFile(name, await readScenario(file));
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      this.doc.tell(error.reason);
    }
    this.dispatchEvent(new Event("scenario-opened", { bubbles: true }));
  }

  private onPick(): void {
    void this.open([...(this.picker.files ?? [])]);
    // Or choosing the same file again would be no change.
    this.picker.value = "";
  }

  private item(label: Text, act: () => void) {
    return html`<button class="quiet" @click=${() => {
      this.menu.hidePopover();
      act();
    }}>${this.say(label)}</button>`;
  }

  private async export(ending: string, make: () => Blob | Promise<Blob>): Promise<void> {
    this.doc.player.pause();
    try {
      download(`${fileStem(this.doc.autosave.current)}-${ending}`, await make());
    } catch (error) {
      this.doc.tell(messages.notExported(messageOf(error)));
    }
  }

  private renderExports() {
    if (!this.exports) return html`<p class="note">${this.say(messages.exportsInStep)}</p>`;
    const pictures = (["graph", "memory"] as const).flatMap((name) =>
      Object.entries(PICTURES).map(([format, draw]) =>
        this.item(messages.picture[name](format), () => {
          const view = document.querySelector<HTMLElement>(`hg-${name}`);
          if (view) void this.export(`${name}.${format.toLowerCase()}`, () => draw(view));
        }),
      ),
    );
    const trace = this.item(messages.trace, () => {
      const { snapshot } = this.doc.player.state;
      if (snapshot) void this.export("trace.json", () => traceOf(snapshot.outline));
    });
    return [...pictures, trace];
  }

  protected override render() {
    const { say } = this;
    return html`<button popovertarget="file-actions" @click=${ignoreSecondClick}
        >${icon("file")}<span class="wordy">${say(messages.file)}</span></button>
      <div id="file-actions" popover role="group" aria-label=${say(messages.file)}>
        ${this.item(messages.openList, () => this.dispatchEvent(new Event("list-wanted", { bubbles: true })))}
        ${this.item(messages.open, () => this.picker.click())}
        ${this.item(messages.save, () => saveAsFile(this.doc.autosave.current))}
        <h2>${say(messages.exports)}</h2>
        ${this.renderExports()}
      </div>
      <input type="file" hidden @change=${this.onPick} />
      ${this.isDropping ? html`<p class="drop-zone">${say(messages.drop)}</p>` : nothing}`;
  }
}
