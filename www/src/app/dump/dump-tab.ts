import {
  bytes,
  type DumpProgress,
  DumpRefusal,
  icon,
  messageOf,
  openDump,
  PagePart,
  type Text,
  withCode,
} from "heapglass/playground";
import { html, nothing } from "lit";
import { customElement, state } from "lit/decorators.js";
import { keyed } from "lit/directives/keyed.js";
import "./dump.css";
import "./rows.css";
import "./dump-collector.js";
import "./dump-lists.js";
import "./dump-object.js";
import { messages, sentences, tally } from "./messages.js";
import { OpenedDump } from "./opened-dump.js";
import { sampleDump } from "./sample.js";

const HOW_TO_DUMP = `adb shell am dumpheap com.example.app /data/local/tmp/app.hprof
adb pull /data/local/tmp/app.hprof`;

/** Opens heap dumps. The one that is open stays until the next has loaded. */
@customElement("dump-tab")
export class DumpTab extends PagePart {
  @state() private dump: OpenedDump | null = null;
  @state() private loading: { name: string; lifetime: AbortController } | null = null;
  @state() private progress: DumpProgress = { stage: 0, fraction: 0 };
  @state() private problem: Text | null = null;
  @state() private isDraggedOver = false;
  /** Aborting this ends the open dump's worker. */
  private lifetime?: AbortController;

  override connectedCallback(): void {
    super.connectedCallback();
    for (const type of ["dragover", "dragleave", "drop"] as const)
      addEventListener(type, this.drag);
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    for (const type of ["dragover", "dragleave", "drop"] as const)
      removeEventListener(type, this.drag);
  }

  /** Anywhere on the page: a near miss would make the browser leave it for the file. */
  private readonly drag = (event: DragEvent): void => {
    if (this.hidden || !event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    this.isDraggedOver = event.type === "dragover";
    const file = event.dataTransfer.files[0];
    if (event.type === "drop" && file) void this.open(file);
  };

  private async open(file: File, selected?: string): Promise<void> {
    this.loading?.lifetime.abort();
    const lifetime = new AbortController();
    this.loading = { name: file.name, lifetime };
    this.progress = { stage: 0, fraction: 0 };
    this.problem = null;
    const isOpening = () => this.loading?.lifetime === lifetime;
    const owner = {
      began: () => {
        this.problem = null;
      },
      changed: () => this.requestUpdate(),
      failed: (error: unknown) => this.fail(file, lifetime, error),
    };
    try {
      const collector = this.dump?.summary.collector ?? "cms";
      const ask = await openDump(file, collector, lifetime.signal, (progress) => {
        if (isOpening()) this.progress = progress;
      });
      this.dump = await OpenedDump.start(file, ask, owner, selected);
      this.lifetime?.abort();
      this.lifetime = lifetime;
    } catch (error) {
      owner.failed(error);
      lifetime.abort();
    }
    if (isOpening()) this.loading = null;
  }

  private fail(file: File, lifetime: AbortController, error: unknown): void {
    if (lifetime.signal.aborted) return;
    const isRefusal = error instanceof DumpRefusal;
    const why = isRefusal ? error.text : sentences.stopped(messageOf(error));
    this.problem = sentences.refused(file.name, why);
    if (isRefusal) return;
    lifetime.abort();
    if (lifetime === this.lifetime) this.dump = null;
  }

  private cancel(): void {
    this.loading?.lifetime.abort();
    this.querySelector<HTMLElement>(".dump-open")?.focus();
  }

  private renderOpeners() {
    const picked = ({ target }: { target: HTMLInputElement }) => {
      const file = target.files?.[0];
      if (file) void this.open(file);
      // Or the same file could not be chosen twice.
      target.value = "";
    };
    const openSample = () => {
      const { file, leaked } = sampleDump();
      void this.open(file, leaked);
    };
    return html`<div class="dump-openers">
      <input type="file" hidden @change=${picked} />
      <button class="dump-open ${this.dump ? "" : "primary"}"
        @click=${() => this.querySelector<HTMLElement>("[type=file]")?.click()}
        >${icon("file")}${this.say(messages.open)}</button>
      <button @click=${openSample}>${this.say(messages.sample)}</button>
    </div>`;
  }

  private renderNotices() {
    const { loading, problem } = this;
    const { stage, fraction } = this.progress;
    const dismiss = () => {
      this.problem = null;
    };
    return html`${
      loading
        ? html`<div class="panel dump-notice">
            <p role="status"><b>${loading.name}</b> ${this.say(messages.stages[stage] ?? messages.working)}</p>
            <progress aria-label=${loading.name} max=${messages.stages.length} value=${stage + fraction}></progress>
            <button @click=${this.cancel}>${this.say(messages.cancel)}</button>
          </div>`
        : nothing
    }${
      problem
        ? html`<div class="panel dump-notice wrong">
            ${icon("warning")}<p role="alert">${withCode(this.say(problem))}</p>
            <button class="quiet" aria-label=${this.say(messages.dismiss)} @click=${dismiss}>${icon("close")}</button>
          </div>`
        : nothing
    }`;
  }

  private renderInvitation() {
    return html`<section class="panel dump-invitation ${this.isDraggedOver ? "dragged-over" : ""}">
      <h2>${this.say(messages.invitation)}</h2>
      <p>${this.say(messages.purpose)}</p>
      ${this.renderOpeners()}
      <p class="note">${this.say(messages.formats)}</p>
      <pre><code>${HOW_TO_DUMP}</code></pre>
    </section>`;
  }

  private renderFacts({ file, summary, isChanging }: OpenedDump) {
    const { heaps, strongly_reachable, irregular, version } = summary;
    const facts = [
      ...(["app", "zygote", "image"] as const).map(
        (heap) => [messages.heaps[heap], heaps[heap]] as const,
      ),
      [messages.stronglyReachable, strongly_reachable] as const,
    ];
    const orphans = irregular.instances_without_class;
    return html`<section class="panel dump-facts ${this.isDraggedOver ? "dragged-over" : ""}">
      <div><h2>${file.name}</h2><p class="note">hprof ${version} · ${bytes(file.size)}</p></div>
      <dl>${facts.map(([name, size]) =>
        size
          ? html`<div><dt>${this.say(name)}</dt><dd>${this.say(tally(size))}</dd></div>`
          : nothing,
      )}</dl>
      ${isChanging ? html`<progress aria-label=${this.say(messages.working)}></progress>` : nothing}
      ${this.renderOpeners()}
      ${orphans ? html`<p class="note orphans">${this.say(sentences.withoutClass(orphans))}</p>` : nothing}
    </section>`;
  }

  private renderDump(dump: OpenedDump) {
    const { language } = this;
    // On a narrow page the object is below the list.
    const reveal = () =>
      this.querySelector("#dump-object-title")?.scrollIntoView({ block: "nearest" });
    return html`${this.renderFacts(dump)}
      <div class="dump-panels" ?data-busy=${dump.isBusy} @dump-chosen=${reveal}>
        <dump-lists class="panel" .language=${language} .dump=${dump}></dump-lists>
        <dump-object class="panel" .language=${language} .dump=${dump}></dump-object>
        <dump-collector class="panel" .language=${language} .dump=${dump}></dump-collector>
      </div>`;
  }

  protected override render() {
    const { dump } = this;
    return html`${this.renderNotices()}${dump ? keyed(dump, this.renderDump(dump)) : this.renderInvitation()}`;
  }
}
