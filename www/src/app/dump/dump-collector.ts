import {
  bytes,
  type CycleType,
  type DumpClass,
  type DumpCut,
  type DumpCycle,
  type DumpListing,
  icon,
  onChoice,
  onePress,
  type Text,
  terms,
} from "heapglass/playground";
import { html, noChange, nothing } from "lit";
import { customElement, state } from "lit/decorators.js";
import { keyed } from "lit/directives/keyed.js";
import { live } from "lit/directives/live.js";
import { count, messages, sentences } from "./messages.js";
import { className, DumpPanel } from "./parts.js";

/** Runs cycles, and shows what they did to the objects, the bitmaps and the cards. */
@customElement("dump-collector")
export class DumpCollector extends DumpPanel {
  @state() private wanted: CycleType = "full";
  @state() private clearSoft = false;
  @state() private moment: "afterMarking" | "now" = "afterMarking";

  private get type(): CycleType {
    return this.dump.cycleTypes.includes(this.wanted) ? this.wanted : "full";
  }

  private renderControls() {
    const { dump } = this;
    const { collector } = dump.summary;
    const chooseType = (menu: HTMLSelectElement) => {
      this.wanted = dump.cycleTypes[menu.selectedIndex] ?? "full";
    };
    const toggle = ({ target }: { target: HTMLInputElement }) => {
      this.clearSoft = target.checked;
    };
    const chooseCollector = (menu: HTMLSelectElement) => dump.chooseCollector(menu.value);
    return html`<div class="dump-controls">
      <select class="collector" aria-label=${this.say(messages.collector)} ${onChoice(chooseCollector)}>
        ${dump.collectors.map(
          ({ name, title }) => html`<option value=${name}
            .selected=${dump.isChanging ? noChange : live(name === collector)}>${name} · ${this.say(title)}</option>`,
        )}
      </select>
      <select aria-label=${this.say(messages.cycleType)} ${onChoice(chooseType)}>
        ${dump.cycleTypes.map(
          (type) => html`<option value=${type} .selected=${live(type === this.type)}
            >${this.say(terms.cycle[type])}</option>`,
        )}
      </select>
      <button class="primary" aria-disabled=${dump.isChanging}
        @click=${onePress(() => dump.collect(this.type, this.clearSoft))}
        >${icon("play")}${this.say(messages.collect)}</button>
      <label><input type="checkbox" @change=${toggle} />${this.say(messages.clearSoft)}</label>
      <button class="quiet reset" title=${this.say(messages.resetHelp)} aria-disabled=${dump.isChanging}
        @click=${() => dump.restart(collector, false)}>${icon("undo")}${this.say(messages.reset)}</button>
    </div>`;
  }

  private renderCut(cut: DumpCut) {
    const [id, what] =
      cut.kind === "reference"
        ? [cut.holder, cut.field]
        : [cut.object, this.say(messages.cutKinds[cut.kind])];
    return html`<li><button class="dump-link" @click=${() => this.choose(id)}
      ><code>${id}</code><span>${what}</span></button></li>`;
  }

  private renderFreed(title: Text, { items, total }: DumpListing<DumpClass>) {
    if (!total) return nothing;
    const others = total - items.length;
    return html`<div class="dump-freed" tabindex="0" role="group" aria-label=${this.say(title)}>
      <table>
        <thead><tr>
          <th>${this.say(title)}</th><th>${this.say(messages.objects)}</th><th>${this.say(messages.shallow)}</th>
        </tr></thead>
        <tbody>${items.map(
          (row) => html`<tr>
            <td>${className(row.class)}</td><td>${count(row.objects)}</td><td>${bytes(row.bytes)}</td>
          </tr>`,
        )}</tbody>
      </table>
      ${others ? html`<p class="note">${this.say(sentences.otherClasses(others))}</p>` : nothing}
    </div>`;
  }

  private renderCycle(report: DumpCycle) {
    const byCuts = report.freed_by_cuts.objects;
    const all = this.renderFreed(
      byCuts ? messages.freedInAll : messages.freed,
      report.freed_classes,
    );
    return html`<ul class="dump-details">
        ${sentences.details(report).map((sentence) => html`<li>${this.say(sentence)}</li>`)}
      </ul>
      <p class="dump-log"><code>${report.log}</code></p>
      ${this.renderFreed(messages.freedByCuts, report.freed_by_cuts_classes)}
      ${byCuts < report.freed.objects ? all : nothing}`;
  }

  private renderMaps() {
    const { cycle, maps, summary } = this.dump;
    const shown = cycle && this.moment === "afterMarking" ? cycle.afterMarking : maps;
    const moments = (["afterMarking", "now"] as const).map(
      (moment) =>
        html`<button aria-pressed=${moment === this.moment} @click=${() => {
          this.moment = moment;
        }}>${this.say(messages[moment])}</button>`,
    );
    // The view remembers spaces and marks, which must not outlast their heap or cycle.
    return html`${cycle ? html`<div class="switch" role="group" aria-label=${this.say(messages.moment)}>${moments}</div>` : nothing}
      ${keyed(
        cycle ?? summary.collector,
        html`<hg-heat-maps .language=${this.language} .maps=${shown}></hg-heat-maps>`,
      )}`;
  }

  protected override render() {
    const { cycle, summary, news } = this.dump;
    return html`<h2 class="unseen">${this.say(messages.collector)}</h2>
      ${this.renderControls()}
      <p class="dump-news" role="status">${this.say(news ?? messages.hint)}</p>
      <div class="dump-scroll">
        ${cycle ? this.renderCycle(cycle.report) : nothing}
        ${
          summary.cuts.length
            ? html`<h3>${this.say(messages.cuts)}</h3>
                <ul class="dump-rows">${summary.cuts.map((cut) => this.renderCut(cut))}</ul>`
            : nothing
        }
        <div class="dump-maps">${this.renderMaps()}</div>
      </div>`;
  }
}
