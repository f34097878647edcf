import { icon, onePress, PagePart } from "heapglass/playground";
import { html, nothing } from "lit";
import { customElement, property, query, state } from "lit/decorators.js";
import { repeat } from "lit/directives/repeat.js";
import type { PlaygroundDocument } from "../playground-document.js";
import { saveAsFile } from "./files.js";
import { messages } from "./messages.js";
import type { Scenario } from "./scenario.js";
import type { Entry } from "./scenario-store.js";

/** The list of the user's scenarios, to open, rename, save as a file or delete. */
@customElement("scenario-dialog")
export class ScenarioDialog extends PagePart {
  /** The document changes in place, so every assignment counts as a change. */
  @property({ attribute: false, hasChanged: () => true }) doc!: PlaygroundDocument;
  @state() private isOpen = false;
  @state() private renaming: string | null = null;
  /** Their rows stay until the dialog closes, so that each can be brought back. */
  @state() private deleted: { entry: Entry; scenario: Scenario }[] = [];
  @query("dialog") private dialog!: HTMLDialogElement;

  async open(): Promise<void> {
    this.doc.player.pause();
    await this.doc.autosave.list.refresh();
    this.isOpen = true;
    await this.updateComplete;
    this.dialog.showModal();
  }

  private onClose(): void {
    this.isOpen = false;
    this.renaming = null;
    this.deleted = [];
  }

  private async choose({ id }: Entry): Promise<void> {
    const scenario = await this.doc.autosave.list.load(id);
    // Another tab has deleted it.
    if (!scenario) return this.doc.autosave.list.refresh();
    this.dialog.close();
    this.doc.show({ scenario, isLink: false });
    this.dispatchEvent(new Event("scenario-opened", { bubbles: true }));
  }

  private async download({ id }: Entry): Promise<void> {
    const scenario = await this.doc.autosave.list.load(id);
    if (scenario) saveAsFile(scenario);
  }

  private async delete(entry: Entry): Promise<void> {
    const { list } = this.doc.autosave;
    const scenario = await list.load(entry.id);
    if (scenario) this.deleted = [...this.deleted, { entry, scenario }];
    await this.focusIn(entry, "button");
    await list.delete(entry.id);
  }

  private restore(entry: Entry, scenario: Scenario): void {
    const { list, current } = this.doc.autosave;
    // The open one goes on from the revision that this save makes.
    list.save(current.id === scenario.id ? current : scenario, entry.changed);
    this.deleted = this.deleted.filter((it) => it.entry !== entry);
    void this.focusIn(entry, "button");
  }

  private async focusIn({ id }: Entry, selector: string): Promise<void> {
    await this.updateComplete;
    const control = this.querySelector<HTMLElement>(`[data-id="${CSS.escape(id)}"] ${selector}`);
    control?.focus();
    if (control instanceof HTMLInputElement) control.select();
  }

  private nameOf({ name, title }: Entry): string {
    return name ?? (title || this.say(messages.untitled));
  }

  private renderNameField(entry: Entry) {
    const finish = (name: string) => {
      if (this.renaming !== entry.id) return;
      this.renaming = null;
      if (name !== this.nameOf(entry)) void this.doc.autosave.rename(entry.id, name.trim() || null);
    };
    const onKey = (event: KeyboardEvent & { target: HTMLInputElement }) => {
      if (event.isComposing || !["Enter", "Escape"].includes(event.key)) return;
      event.preventDefault();
      finish(event.key === "Enter" ? event.target.value : this.nameOf(entry));
      void this.focusIn(entry, ".rename");
    };
    return html`<input aria-label=${this.say(messages.name)} maxlength="80" value=${this.nameOf(entry)}
      @keydown=${onKey} @blur=${({ target }: { target: HTMLInputElement }) => finish(target.value)} />`;
  }

  private renderName(entry: Entry) {
    const { current, list } = this.doc.autosave;
    const locale = this.language === "zh" ? "zh-CN" : "en";
    const date = new Date(entry.changed);
    const isUnsaved = list.failure !== null && list.unsavedWith(entry.id);
    return html`<button class="quiet name" aria-current=${entry.id === current.id}
      @click=${onePress(() => this.choose(entry))}>
      <b>${this.nameOf(entry)}</b>
      <span class="note"><time datetime=${date.toISOString()}
        >${date.toLocaleString(locale, { dateStyle: "medium", timeStyle: "short" })}</time>
        ${entry.id === current.id ? html` · ${this.say(messages.onShow)}` : nothing}
        ${isUnsaved ? html` · <span class="wrong">${this.say(messages.notStored)}</span>` : nothing}
      </span>
    </button>`;
  }

  private renderEntry(entry: Entry) {
    const name = this.nameOf(entry);
    const gone = this.deleted.find((it) => it.entry === entry);
    if (gone) {
      return html`<p class="note" role="status">${this.say(messages.deleted(name))}</p>
        <button class="quiet" @click=${onePress(() => this.restore(entry, gone.scenario))}
          >${icon("undo")}${this.say(messages.restore)}</button>`;
    }
    const action = (kind: keyof typeof messages.entryActions, act: () => unknown) => {
      const label = this.say(messages.entryActions[kind]);
      return html`<button class="quiet ${kind}" title=${label} aria-label="${label}: ${name}"
        @click=${onePress(act)}>${icon(kind === "rename" ? "edit" : kind)}</button>`;
    };
    const rename = () => {
      this.renaming = entry.id;
      void this.focusIn(entry, "input");
    };
    return html`${this.renaming === entry.id ? this.renderNameField(entry) : this.renderName(entry)}
      ${action("rename", rename)} ${action("download", () => this.download(entry))}
      ${action("delete", () => this.delete(entry))}`;
  }

  private renderEntries() {
    const deleted = this.deleted.map(({ entry }) => entry);
    const kept = this.doc.autosave.list.entries.filter(
      (it) => !deleted.some(({ id }) => id === it.id),
    );
    const entries = [...kept, ...deleted].sort((a, b) => b.changed - a.changed);
    if (!entries.length) return html`<p class="empty">${this.say(messages.noScenarios)}</p>`;
    return html`<ul class="scenarios">${repeat(
      entries,
      ({ id }) => id,
      (entry) => html`<li data-id=${entry.id}>${this.renderEntry(entry)}</li>`,
    )}</ul>`;
  }

  protected override render() {
    const { say } = this;
    const closeFromBackdrop = onePress(
      ({ target }) => target === this.dialog && this.dialog.close(),
    );
    return html`<dialog aria-labelledby="scenarios-title" @close=${this.onClose}
      @click=${closeFromBackdrop}>
      <div class="sheet">
        <div class="row">
          <h2 id="scenarios-title">${say(messages.myScenarios)}</h2>
          <button class="quiet" aria-label=${say(messages.close)} @click=${() => this.dialog.close()}
            >${icon("close")}</button>
        </div>
        ${this.isOpen ? this.renderEntries() : nothing}
        <p class="note">${say(messages.listHelp)}</p>
      </div>
    </dialog>`;
  }
}
