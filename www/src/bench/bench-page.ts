import {
  type BenchSettings,
  type BenchWorkload,
  type CollectorChoice,
  createWorkbench,
  ignoreSecondClick,
  type Measurement,
  messageOf,
  onChoice,
  runBenchmark,
  type Text,
  text,
} from "heapglass/playground";
import { html, nothing } from "lit";
import { customElement, state } from "lit/decorators.js";
import { keyed } from "lit/directives/keyed.js";
import { isolate } from "../hosting.js";
import { PagePart } from "../page-part.js";
import { loadPreferences } from "../storage/preferences.js";
import { runOnBrowsersCollector } from "./javascript.js";
import type { Timed } from "./javascript-workloads.js";
import { messages, WORKLOADS } from "./messages.js";

await isolate();

interface Row {
  workload: string;
  runner: Text;
  result: Timed & Partial<Measurement>;
}

/** `heapglass bench` as a form. Each run is followed by its peer: JavaScript, or the bare loop. */
@customElement("bench-page")
export class BenchPage extends PagePart {
  /** For `cargo xtask bench`, which runs them one at a time. */
  readonly runners = { runBenchmark, runOnBrowsersCollector };

  @state() private workload: BenchWorkload = "binary-trees";
  @state() private collectors: CollectorChoice[] = [];
  @state() private rows: Row[] = [];
  @state() private running: AbortController | null = null;
  @state() private problem: string | null = null;

  constructor() {
    super();
    const { language, theme } = loadPreferences();
    this.language = language ?? (navigator.language.startsWith("zh") ? "zh" : "en");
    document.documentElement.lang = this.language === "zh" ? "zh-CN" : "en";
    document.documentElement.style.colorScheme = theme ?? "";
    document.title = `${this.say(messages.title)} · Heapglass`;
    void this.listCollectors();
  }

  private async listCollectors(): Promise<void> {
    try {
      const engine = await createWorkbench();
      if (engine.threaded) this.collectors = (await engine.open("")).outline.collectors;
      else this.problem = this.say(messages.noThreads);
      engine.dispose();
    } catch (error) {
      this.problem = messageOf(error);
    }
  }

  private async run(form: FormData, signal: AbortSignal): Promise<void> {
    const { workload } = this;
    const [collector = "", android] = String(form.get("collector")).split(" ");
    const [size, markers] = [Number(form.get("size")), Number(form.get("markers"))];
    const heap = `${form.get("heap")}m`;
    const settings: BenchSettings = { workload, collector, android, heap, markers };
    settings[WORKLOADS[workload].sizedBy] = size;
    const add = (runner: Text, result: Row["result"] | null) => {
      if (result) this.rows = [...this.rows, { workload: `${workload} ${size}`, runner, result }];
    };
    const name = `${collector}${markers > 1 ? ` ×${markers}` : ""}, Android ${android}, ${heap}`;
    add(text(name, name), await runBenchmark(settings, signal));
    if (workload.startsWith("mark-")) {
      add(messages.bare, await runBenchmark({ ...settings, bare: true }, signal));
    }
    add(messages.javascript, await runOnBrowsersCollector(workload, size, signal));
  }

  private async submit(event: SubmitEvent): Promise<void> {
    event.preventDefault();
    if (this.running) return this.running.abort();
    if (!(event.target instanceof HTMLFormElement)) return;
    const running = new AbortController();
    [this.running, this.problem] = [running, null];
    try {
      await this.run(new FormData(event.target), running.signal);
    } catch (error) {
      if (!running.signal.aborted) this.problem = messageOf(error);
    }
    this.running = null;
  }

  private renderForm() {
    const { about, sizedBy, size, heapMiB } = WORKLOADS[this.workload];
    const number = (label: Text, name: string, value: number) =>
      html`<label>${this.say(label)}
        <input type="number" name=${name} value=${value} min="1" required /></label>`;
    const choose = (menu: HTMLSelectElement) => {
      this.workload = menu.value as BenchWorkload;
    };
    return html`<form class="panel" @submit=${this.submit}>
      <label>${this.say(messages.workload)}
        <select ${onChoice(choose)}>
          ${Object.keys(WORKLOADS).map((name) => html`<option>${name}</option>`)}
        </select></label>
      <label>${this.say(messages.collector)}
        <select name="collector">
          ${this.collectors.flatMap(({ name, versions }) =>
            versions.map(
              (android) => html`<option value="${name} ${android}" ?selected=${name === "gencc"}
                >${name}, Android ${android}</option>`,
            ),
          )}
        </select></label>
      ${keyed(this.workload, [number(messages[sizedBy], "size", size), number(messages.heap, "heap", heapMiB)])}
      ${number(messages.markers, "markers", 1)}
      <button class="primary" ?disabled=${this.collectors.length === 0}
        ?formnovalidate=${this.running !== null} @click=${ignoreSecondClick}
        >${this.say(this.running ? messages.stop : messages.run)}</button>
      <p class="note">${this.say(about)}</p>
    </form>`;
  }

  private renderResults() {
    const columns = ["time", "cycles", "medianPause", "longestPause", "check"] as const;
    const ms = (value: number) => `${value.toFixed(value < 10 ? 2 : 0)} ms`;
    const figures = ({ time_ms, cycles, pauses, check }: Row["result"]) => [
      ms(time_ms),
      ...(cycles?.count && pauses
        ? [cycles.count, ms(pauses.median_ms), ms(pauses.max_ms)]
        : ["–", "–", "–"]),
      check,
    ];
    return html`<section class="panel results" tabindex="0" aria-label=${this.say(messages.results)}>
      <table>
        <thead><tr>
          ${(["workload", "collector", ...columns] as const).map(
            (column) => html`<th>${this.say(messages[column])}</th>`,
          )}
        </tr></thead>
        <tbody>
          ${this.rows.map(
            ({ workload, runner, result }) => html`<tr>
              <td>${workload}</td><td>${this.say(runner)}</td>
              ${figures(result).map((figure) => html`<td>${figure}</td>`)}
            </tr>`,
          )}
        </tbody>
      </table>
    </section>
    <p class="note">${this.say(messages.note)}</p>`;
  }

  protected override render() {
    return html`<header>
        <div class="brand">
          <img src="./icon.svg" alt="" width="28" height="28" />
          <div>
            <h1>${this.say(messages.title)}</h1>
            <p class="note">${this.say(messages.subtitle)}</p>
          </div>
        </div>
        <div class="preferences"><a class="page-link" href="./">${this.say(messages.playground)}</a></div>
      </header>
      <main>
        ${this.renderForm()}
        ${this.rows.length > 0 ? this.renderResults() : nothing}
        <p class="wrong" role="alert">${this.problem}</p>
        <p role="status">${this.running ? this.say(messages.running) : nothing}</p>
      </main>`;
  }
}
