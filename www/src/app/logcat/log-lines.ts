import {
  encodeShare,
  type IconName,
  icon,
  type LogLine,
  type LogRow,
  onChoice,
  onePress,
  PagePart,
  type Text,
  text,
  withCode,
} from "heapglass/playground";
import { html, nothing } from "lit";
import { customElement, property, state } from "lit/decorators.js";
import "./log-lines.css";
import type { Chosen, OpenLog } from "./log-report.js";
import { messages } from "./messages.js";

const PAGE = 50;

/** A number is one of the process's findings. */
type Filter = "all" | "unreadable" | number;

interface Explained extends LogLine {
  row: LogRow;
  link: Text | null;
}

async function linkTo({ demonstration }: LogLine): Promise<Text | null> {
  if (!demonstration) return null;
  const link = async (source: string) =>
    `./#${await encodeShare({ source, step: demonstration.step })}`;
  return text(await link(demonstration.source.en), await link(demonstration.source.zh));
}

/** A page of a process's lines, one of which may be opened to explain its fields. */
@customElement("log-lines")
export class LogLines extends PagePart {
  @property({ attribute: false }) log!: OpenLog;
  @property({ attribute: false }) chosen!: Chosen;
  @property({ attribute: false }) fail!: (error: unknown) => void;
  @state() private page = { filter: "all" as Filter, from: 0, rows: [] as LogRow[] };
  @state() private explained: Explained | null = null;

  protected override firstUpdated(): void {
    // Whoever pastes one line wants it explained.
    const only = this.log.summary.events === 1 ? 0 : null;
    this.turnTo("all", 0, only).catch(this.fail);
  }

  /** Brings the reader here: to these lines, or to the explanation of the one at `position`. */
  reveal(filter: Filter, position: number | null = null): void {
    const go = async () => {
      await this.turnTo(filter, position ?? 0, position);
      await this.updateComplete;
      const target = this.querySelector<HTMLElement>(
        this.explained ? "[aria-expanded=true]" : "select",
      );
      target?.focus({ preventScroll: true });
      (this.explained ? target?.parentElement : this)?.scrollIntoView({ block: "nearest" });
    };
    go().catch(this.fail);
  }

  private async turnTo(filter: Filter, position: number, opened: number | null): Promise<void> {
    const from = position - (position % PAGE);
    const process = filter === "unreadable" ? null : this.chosen.process.id;
    const finding = typeof filter === "number" ? filter : null;
    const rows = await this.log.ask("logRows", process, finding, from, PAGE);
    this.page = { filter, from, rows };
    await this.explain(opened === null ? undefined : rows[opened - from]);
  }

  private async explain(row: LogRow | undefined): Promise<void> {
    if (!row || row.event === null) {
      this.explained = null;
      return;
    }
    const line = await this.log.ask("logLine", row.event);
    this.explained = { ...line, row, link: await linkTo(line) };
  }

  private filters(): { filter: Filter; name: Text; total: number }[] {
    const { chosen } = this;
    const all = [
      { filter: "all" as const, name: messages.all, total: chosen.process.events },
      ...chosen.findings.map(({ explanation: { title }, lines }, filter) => ({
        filter,
        name: title,
        total: lines,
      })),
      {
        filter: "unreadable" as const,
        name: messages.unreadable,
        total: this.log.summary.unreadable,
      },
    ];
    return all.filter(({ total }) => total > 0);
  }

  private renderPager(total: number) {
    const { filter, from, rows } = this.page;
    const button = (name: IconName, label: Text, position: number, isOff: boolean) =>
      html`<button class="quiet" aria-label=${this.say(label)} title=${this.say(label)}
        aria-disabled=${isOff}
        @click=${() => isOff || this.turnTo(filter, position, null).catch(this.fail)}
        >${icon(name)}</button>`;
    const [isFirst, isLast] = [from === 0, from + PAGE >= total];
    return html`<div class="log-pager">
      ${button("start", messages.first, 0, isFirst)}
      ${button("back", messages.previous, from - PAGE, isFirst)}
      <span aria-live="polite">${this.say(messages.range(from + 1, from + rows.length, total))}</span>
      ${button("forward", messages.next, from + PAGE, isLast)}
      ${button("end", messages.last, total - 1, isLast)}
    </div>`;
  }

  private renderExplanation({ fields, demonstration, link }: Explained) {
    return html`<div class="log-fields">
      <dl>
        ${fields.map(
          ({ printed, meaning }) =>
            html`<dt><code>${printed}</code></dt><dd>${withCode(this.say(meaning))}</dd>`,
        )}
      </dl>
      ${
        demonstration && link
          ? html`<a href=${this.say(link)} target="_blank"
              >${icon("play")}${this.say(demonstration.title)} ${this.say(messages.newTab)}</a>`
          : nothing
      }
    </div>`;
  }

  private renderRow(row: LogRow) {
    const { line, text: printed, start } = row;
    const cells = html`<b>${line}</b>
      <code><span>${printed.slice(0, start)}</span>${printed.slice(start)}</code>`;
    if (row.event === null) return html`<li><div class="log-row">${cells}</div></li>`;
    const explained = this.explained?.row === row ? this.explained : null;
    return html`<li>
      <button class="log-row" aria-expanded=${explained !== null}
        @click=${onePress(() => this.explain(explained ? undefined : row).catch(this.fail))}
        >${cells}</button>
      ${explained ? this.renderExplanation(explained) : nothing}
    </li>`;
  }

  protected override render() {
    const [filters, { filter, rows }] = [this.filters(), this.page];
    const total = filters.find((it) => it.filter === filter)?.total ?? 0;
    const choose = (menu: HTMLSelectElement) =>
      this.turnTo(filters[menu.selectedIndex]?.filter ?? "all", 0, null).catch(this.fail);
    return html`<div class="bar">
        <h2>${this.say(messages.lines)}</h2>
        <select aria-label=${this.say(messages.show)} ${onChoice(choose)}>
          ${filters.map(
            (it) => html`<option .selected=${it.filter === filter}
              >${this.say(it.name)} (${it.total.toLocaleString("en")})</option>`,
          )}
        </select>
        ${total > PAGE ? this.renderPager(total) : nothing}
      </div>
      <p class="note">${this.say(filter === "unreadable" ? messages.unreadableHint : messages.linesHint)}</p>
      <ol>${rows.map((row) => this.renderRow(row))}</ol>`;
  }
}
