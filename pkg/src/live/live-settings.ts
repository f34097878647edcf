import { html, nothing, type PropertyValues } from "lit";
import { customElement, property, state } from "lit/decorators.js";
import { live } from "lit/directives/live.js";
import type { Workbench } from "../engine/api.js";
import { messageOf } from "../engine/protocol.js";
import type { LiveConfig, LiveSample, Text } from "../engine/types.js";
import { text } from "../text.js";
import { onChoice } from "../views/on-choice.js";
import { onePress } from "../views/one-press.js";
import { PagePart } from "../views/page-part.js";

const messages = {
  workload: text("Workload", "负载"),
  about: text(
    "The collector that you step through now runs at full speed, on real threads in this tab. App threads allocate and relink objects while it works.",
    "单步模式里的那个回收器，现在在本页的真实线程上全速运行。它工作的同时，应用线程不停地分配对象、修改引用。",
  ),
  version: (collector: string, android: string) =>
    text(
      `This is ${collector} as in Android ${android}. The scenario's flags play no part here.`,
      `这里运行的是 Android ${android} 的 ${collector}，场景中设置的参数在此不生效。`,
    ),
  program: text("Program", "程序"),
  million: text("Try a million objects", "试试一百万个对象"),
  flags: text("Heap flags", "堆参数"),
  flagsHelp: text(
    "A value that you leave alone follows the heap limit. You can add flags too, such as",
    "没改动的数值会随堆上限自动调整。也可以添加其他参数，例如",
  ),
  apply: text("Apply and restart", "应用并重新运行"),
  reset: text("Back to the defaults", "恢复默认值"),
  changed: (count: number) => text(`${count} changed`, `已改 ${count} 项`),
};

const PROGRAMS: [app: string, name: Text][] = [
  ["", text("Checked trees", "自校验的树")],
  ["scrolling", text("List scrolling", "列表滚动")],
  ["bitmaps", text("Bitmap decoding", "位图解码")],
  ["leak", text("Leaking activity", "泄漏的 Activity")],
  ["soft-cache", text("Soft cache", "软引用缓存")],
  ["start-up", text("Start-up", "应用启动")],
];

const NUMBERS = [
  { key: "mutators", name: text("App threads", "应用线程数"), values: [1, 2, 3, 4], unit: "" },
  { key: "markers", name: text("Marker threads", "标记线程数"), values: [1, 2, 3, 4], unit: "" },
  {
    key: "heapMiB",
    name: text("Heap limit", "堆上限"),
    values: [8, 16, 32, 64, 128, 256],
    unit: " MiB",
  },
] as const;

/** The smallest heap in which the checked trees have that many nodes. */
const MILLION_OBJECTS: Partial<LiveConfig> = { app: undefined, heapMiB: 128 };

const LIMIT_FLAG = /^-(Xmx|XX:HeapGrowthLimit=)/i;
const flagsIn = (source = "") => source.split(/\s+/).filter(Boolean);
const nameOf = (flag: string) => flag.replace(/[\d.]+[kmg]?$/i, "");

/** Live's left column. It reports a change as `live-change`, and a wrong flag only to the user. */
@customElement("live-settings")
export class LiveSettings extends PagePart {
  @property({ attribute: false }) workbench!: Workbench;
  @property({ attribute: false }) config!: LiveConfig;
  /** It says what is really running. */
  @property({ attribute: false }) sample: LiveSample | null = null;

  /** The heap limit in force. A flag may have set it in place of the menu. */
  @state() private limitMiB: number | null = null;
  /** The engine's sizing flags that the user has not replaced. */
  @state() private defaults: string[] = [];
  /** What the user has typed and not applied. */
  @state() private draft: string | null = null;
  @state() private problem: Text | null = null;

  protected override willUpdate(changed: PropertyValues): void {
    if (changed.has("config")) void this.showDefaults(this.config);
  }

  private async check(config: LiveConfig) {
    try {
      return await this.workbench.ask("checkLive", config);
    } catch (error) {
      return { problem: text(messageOf(error), messageOf(error)), growthLimit: null, sizing: [] };
    }
  }

  private async showDefaults(config: LiveConfig): Promise<void> {
    const { problem, growthLimit, sizing } = await this.check(config);
    if (config !== this.config) return;
    this.limitMiB = growthLimit === null ? null : Number((growthLimit / 2 ** 20).toFixed(2));
    const replaced = flagsIn(config.flags).map(nameOf);
    this.defaults = sizing.filter((flag) => !replaced.includes(nameOf(flag)));
    // A wrong draft keeps its explanation.
    if (problem || this.draft === null) this.problem = problem;
    if (problem) this.querySelector("details")?.setAttribute("open", "");
  }

  private change(detail: Partial<LiveConfig>): void {
    // The later wish counts, so a limit from the menu takes the place of one from the flags.
    const flags = flagsIn(this.config.flags).filter((flag) => !LIMIT_FLAG.test(flag));
    const overruled = "heapMiB" in detail ? { flags: flags.join(" ") } : {};
    this.dispatchEvent(new CustomEvent("live-change", { detail: { ...overruled, ...detail } }));
  }

  private get flagsShown(): string {
    return this.draft ?? [...this.defaults, ...flagsIn(this.config.flags)].join("\n");
  }

  /** The run goes on, and the text stays, if a flag is wrong. */
  private async applyFlags(event: Event): Promise<void> {
    event.preventDefault();
    const flags = flagsIn(this.flagsShown)
      .filter((flag) => !this.defaults.includes(flag))
      .join(" ");
    this.problem = (await this.check({ ...this.config, flags })).problem;
    if (!this.problem) this.setFlags(flags);
  }

  private setFlags(flags: string): void {
    this.draft = null;
    this.change({ flags });
  }

  private renderNumber({ key, name, values, unit }: (typeof NUMBERS)[number]) {
    const choose = (menu: HTMLSelectElement) => this.change({ [key]: Number(menu.value) });
    const inForce = (key === "heapMiB" && this.limitMiB) || this.config[key];
    const offered = [...new Set([...values, inForce])].sort((a, b) => a - b);
    return html`<label>${this.say(name)}
      <select ${onChoice(choose)}>
        ${offered.map(
          (value) => html`<option value=${value} ?disabled=${!values.some((it) => it === value)}
          .selected=${live(value === inForce)}>${value}${unit}</option>`,
        )}
      </select>
    </label>`;
  }

  private renderProgram() {
    const choose = (menu: HTMLSelectElement) => this.change({ app: menu.value || undefined });
    return html`<label>${this.say(messages.program)}
      <select ${onChoice(choose)}>
        ${PROGRAMS.map(
          ([app, name]) => html`<option value=${app}
          .selected=${app === (this.config.app ?? "")}>${this.say(name)}</option>`,
        )}
      </select>
    </label>`;
  }

  private renderFlags() {
    const changed = flagsIn(this.config.flags).length;
    const type = ({ target }: { target: HTMLTextAreaElement }) => {
      this.draft = target.value;
    };
    return html`<details>
      <summary>${this.say(messages.flags)}
        ${changed ? html`<span class="tag">${this.say(messages.changed(changed))}</span>` : nothing}
      </summary>
      <form @submit=${this.applyFlags}>
        <textarea rows="6" wrap="off" spellcheck="false" autocapitalize="off"
          aria-label=${this.say(messages.flags)} aria-describedby="live-flags-help"
          aria-invalid=${this.problem !== null} .value=${live(this.flagsShown)}
          @input=${type}></textarea>
        <p class="problem" role="alert">${this.problem ? this.say(this.problem) : nothing}</p>
        <button>${this.say(messages.apply)}</button>
        <button type="button" class="quiet" @click=${() => this.setFlags("")}
          >${this.say(messages.reset)}</button>
        <p class="note" id="live-flags-help">${this.say(messages.flagsHelp)}
          <code>-Xgc:postverify</code></p>
      </form>
    </details>`;
  }

  protected override render() {
    const { collector, android = "" } = this.sample ?? this.config;
    return html`<div class="bar"><h2>${this.say(messages.workload)}</h2></div>
      <p>${this.say(messages.about)}</p>
      <p class="note">${this.say(messages.version(collector, android))}</p>
      ${this.renderProgram()}
      ${NUMBERS.map((setting) => this.renderNumber(setting))}
      <button @click=${onePress(() => this.change(MILLION_OBJECTS))}>${this.say(messages.million)}</button>
      ${this.renderFlags()}`;
  }
}
