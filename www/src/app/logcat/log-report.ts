import {
  icon,
  type LogChart,
  type LogFinding,
  type LogProcess,
  type LogSummary,
  onChoice,
  onePress,
  PagePart,
  type Text,
  type Workbench,
  withCode,
} from "heapglass/playground";
import { html, nothing } from "lit";
import { customElement, property, query, state } from "lit/decorators.js";
import { keyed } from "lit/directives/keyed.js";
import { download } from "../../storage/files.js";
import "./log-charts.js";
import "./log-lines.js";
import type { LogLines } from "./log-lines.js";
import { messages } from "./messages.js";

/** A menu of more would be slow to open. The troubled ones come first. */
const PROCESSES_SHOWN = 2000;
const GRAVE = ["oom", "fragmentation"];

export interface OpenLog {
  name: Text;
  summary: LogSummary;
  ask: Workbench["ask"];
}

export interface Chosen {
  process: LogProcess;
  findings: LogFinding[];
  chart: LogChart<Float64Array>;
}

/** One log: its processes, and the findings, charts and lines of the chosen one. */
@customElement("log-report")
export class LogReport extends PagePart {
  @property({ attribute: false }) log!: OpenLog;
  @state() private chosen: Chosen | null = null;
  @query("log-lines") private lines?: LogLines;

  protected override firstUpdated(): void {
    this.choose(0);
  }

  private readonly fail = (detail: unknown): void => {
    if (this.isConnected) this.dispatchEvent(new CustomEvent("log-failure", { detail }));
  };

  private choose(index: number): void {
    const { ask, summary } = this.log;
    const process = summary.processes[index];
    if (!process) return;
    Promise.all([ask("logFindings", process.id), ask("logChart", process.id)]).then(
      ([findings, chart]) => {
        this.chosen = { process, findings, chart };
      },
      this.fail,
    );
  }

  private exportCsv(): void {
    // Without the mark, Excel takes UTF-8 for the system's code page.
    const save = (csv: BlobPart) =>
      download("gc-events.csv", new Blob(["\ufeff", csv], { type: "text/csv" }));
    this.log.ask("logCsv").then(save, this.fail);
  }

  private renderProcesses() {
    const { processes } = this.log.summary;
    const rest = processes.length - PROCESSES_SHOWN;
    const option = ({ name, events, findings }: LogProcess) =>
      html`<option>${this.say(name)} · ${this.say(messages.processFigures(events, findings))}</option>`;
    return html`<label class="log-process">${this.say(messages.process)}
        <select ${onChoice((menu) => this.choose(menu.selectedIndex))}>
          ${processes.slice(0, PROCESSES_SHOWN).map(option)}
          ${rest > 0 ? html`<option disabled>${this.say(messages.moreProcesses(rest))}</option>` : nothing}
        </select>
      </label>
      <button @click=${onePress(() => this.exportCsv())}>${this.say(messages.csv)}</button>`;
  }

  private renderToolbar() {
    const { name, summary } = this.log;
    const unreadable = html`<button class="quiet log-unreadable"
      @click=${() => this.lines?.reveal("unreadable")}
      >${icon("warning")}${this.say(messages.unreadableCount(summary.unreadable))}</button>`;
    return html`<div class="panel log-toolbar">
      <div class="log-name">
        <h2>${this.say(name)}</h2>
        <p class="note">${this.say(messages.counts(summary.lines, summary.events))}</p>
        ${summary.unreadable ? unreadable : nothing}
      </div>
      ${this.renderProcesses()}
      <button @click=${() => this.dispatchEvent(new Event("log-leave"))}
        >${icon("file")}${this.say(messages.another)}</button>
    </div>`;
  }

  private renderFinding({ kind, explanation: said, lines, support }: LogFinding, index: number) {
    return html`<article class="log-finding ${GRAVE.includes(kind) ? "grave" : ""}" data-kind=${kind}>
      <h3>${icon("warning")}${this.say(said.title)}</h3>
      <p>${withCode(this.say(said.message))}</p>
      <p class="note">${withCode(this.say(said.advice))}</p>
      <ul>
        ${support.map(
          ({ line, text, start }) => html`<li><b>${line}</b><code>${text.slice(start)}</code></li>`,
        )}
      </ul>
      <button class="quiet" @click=${() => this.lines?.reveal(index, lines <= 2 ? 0 : null)}
        >${this.say(messages.support(lines))}${icon("arrow")}</button>
    </article>`;
  }

  private renderFindings({ findings }: Chosen) {
    return html`<section class="panel log-findings">
      <div class="bar"><h2>${this.say(messages.findings)}</h2></div>
      ${
        findings.length
          ? findings.map((finding, index) => this.renderFinding(finding, index))
          : html`<p class="log-nothing">${this.say(messages.noFindings)}</p>`
      }
    </section>`;
  }

  private renderBody(chosen: Chosen) {
    const { language, log } = this;
    const charts = html`<log-charts .language=${language} .chart=${chosen.chart}
      @log-row=${({ detail }: CustomEvent<number>) => this.lines?.reveal("all", detail)}></log-charts>`;
    const lines = html`<log-lines class="panel" .language=${language} .log=${log} .chosen=${chosen}
      .fail=${this.fail}></log-lines>`;
    return html`<div class="log-column">
        ${this.renderFindings(chosen)}
        <section class="panel log-limits">
          <div class="bar"><h2>${this.say(messages.limits)}</h2></div>
          <ul>${log.summary.limits.map((limit) => html`<li>${withCode(this.say(limit))}</li>`)}</ul>
        </section>
      </div>
      <div class="log-column">
        ${chosen.process.events > 1 ? charts : nothing} ${lines}
      </div>`;
  }

  protected override render() {
    const { chosen } = this;
    return html`${this.renderToolbar()}${chosen ? keyed(chosen, this.renderBody(chosen)) : nothing}`;
  }
}
