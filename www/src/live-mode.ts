import {
  icon,
  type LiveSummary,
  type Text,
  terms,
  text,
  type Workbench,
} from "heapglass/playground";
import { html, nothing, type PropertyValues } from "lit";
import { customElement, property, state } from "lit/decorators.js";
import { LiveRun } from "./live-run.js";
import { PagePart } from "./page-part.js";

const words = {
  workload: text("Workload", "负载"),
  about: text(
    "The collector that you step through now runs at full speed, on real threads in this tab. App threads allocate and relink objects while it works.",
    "单步模式里的那个回收器，现在在本页的真实线程上全速运行。它工作的同时，应用线程不停地分配对象、修改引用。",
  ),
  version: (collector: string, android: string) =>
    text(
      `This is ${collector} as in Android ${android}, whatever version or flags the scenario sets.`,
      `这里运行的是 Android ${android} 的 ${collector}，与场景中设置的版本和参数无关。`,
    ),
  program: text("Program", "程序"),
  stop: text("Stop and check", "停止并校验"),
  start: text("Run again", "重新运行"),
  now: text("The collector now", "回收器当前状态"),
  status: {
    starting: text("Starting the threads…", "正在启动线程…"),
    running: text("Idle", "空闲"),
    stopping: text("Checking the heap…", "正在校验堆…"),
    stopped: text("Stopped", "已停止"),
  },
  summary: ({ cycles, operations, objectsChecked, damage }: LiveSummary, isApp: boolean) => {
    const [done, checked] = [operations, objectsChecked].map((count) => count.toLocaleString("en"));
    if (damage !== null) return text(`The heap is damaged: ${damage}`, `堆已损坏：${damage}`);
    if (isApp)
      return text(
        `After ${cycles} cycles and ${done} operations, ${checked} objects are reachable.`,
        `经过 ${cycles} 轮回收和 ${done} 次操作，还有 ${checked} 个对象可达。`,
      );
    return text(
      `After ${cycles} cycles and ${done} operations, all ${checked} reachable objects are intact.`,
      `经过 ${cycles} 轮回收和 ${done} 次操作，${checked} 个可达对象全部完好。`,
    );
  },
  failed: (reason: string) => text(`The run failed: ${reason}`, `运行失败：${reason}`),
  unavailable: text("Live needs shared memory", "实时模式需要共享内存"),
  notIsolated: text(
    "Threads share one memory, and a browser allows that only on a cross-origin isolated page. This one is not: it must come from HTTPS or localhost, with the two headers below. cargo xtask serve sends them. Step mode works as it is.",
    "多个线程要共用一块内存，而浏览器只在跨源隔离的页面上允许这样做。当前页面没有隔离：它必须来自 HTTPS 或 localhost，并带上下面两个响应头（cargo xtask serve 会自动发送）。单步模式不受影响。",
  ),
  refused: text(
    "This page is isolated, but the browser did not provide a shared memory. Step mode works as it is.",
    "页面已经跨源隔离，但浏览器没有提供共享内存。单步模式不受影响。",
  ),
};

const PROGRAMS: [app: string, name: Text][] = [
  ["", text("Checked trees", "自校验的树")],
  ["scrolling", text("List scrolling", "列表滚动")],
  ["bitmaps", text("Bitmap decoding", "位图解码")],
  ["leak", text("Leaking activity", "泄漏的 Activity")],
  ["soft-cache", text("Soft cache", "软引用缓存")],
  ["start-up", text("Start-up", "应用启动")],
];

const SETTINGS = [
  { key: "mutators", name: text("App threads", "应用线程数"), values: [1, 2, 3, 4], unit: "" },
  { key: "markers", name: text("Marker threads", "标记线程数"), values: [1, 2, 3, 4], unit: "" },
  {
    key: "heapMiB",
    name: text("Heap limit", "堆上限"),
    values: [8, 16, 32, 64, 128, 256],
    unit: " MiB",
  },
] as const;

/** Live mode. Its threads run only while it is on the page. */
@customElement("live-mode")
export class LiveMode extends PagePart {
  @property({ attribute: false }) workbench!: Workbench;
  @property() collector = "";
  /** The version that Live runs it as: its default. */
  @property() android = "";
  @state() private settings = { mutators: 1, markers: 2, heapMiB: 32 };

  @state() private app = "";

  private run?: LiveRun;

  override connectedCallback(): void {
    super.connectedCallback();
    if (this.hasUpdated) this.start();
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    this.run?.stop();
  }

  protected override willUpdate(changed: PropertyValues): void {
    if (changed.has("collector") || changed.has("settings") || changed.has("app")) this.start();
  }

  private start(): void {
    if (!this.workbench.threaded || !this.isConnected) return;
    const config = {
      ...this.settings,
      collector: this.collector,
      seed: 1,
      ...(this.app && { app: this.app }),
    };
    this.run = new LiveRun(this.workbench, config, this.run, () => this.requestUpdate());
    this.requestUpdate();
  }

  private renderSetting({ key, name, values, unit }: (typeof SETTINGS)[number]) {
    const choose = ({ target }: { target: HTMLSelectElement }) => {
      this.settings = { ...this.settings, [key]: Number(target.value) };
    };
    return html`<label>${this.say(name)}
      <select @change=${choose}>
        ${values.map(
          (value) => html`<option value=${value}
          ?selected=${value === this.settings[key]}>${value}${unit}</option>`,
        )}
      </select>
    </label>`;
  }

  private renderProgram() {
    const choose = ({ target }: { target: HTMLSelectElement }) => {
      this.app = target.value;
    };
    return html`<label>${this.say(words.program)}
      <select @change=${choose}>
        ${PROGRAMS.map(
          ([app, name]) =>
            html`<option value=${app} ?selected=${app === this.app}>${this.say(name)}</option>`,
        )}
      </select>
    </label>`;
  }

  private renderWorkload(run: LiveRun) {
    const { summary, failure, active } = run;
    const outcome: Text | null =
      failure === null ? summary && words.summary(summary, this.app !== "") : words.failed(failure);
    return html`<section class="panel workload">
      <div class="bar"><h2>${this.say(words.workload)}</h2></div>
      <p>${this.say(words.about)}</p>
      <p class="note">${this.say(words.version(this.collector, this.android))}</p>
      ${this.renderProgram()}
      ${SETTINGS.map((setting) => this.renderSetting(setting))}
      <button class="primary" @click=${() => (active ? run.stop() : this.start())}>
        ${icon(active ? "pause" : "play")}${this.say(active ? words.stop : words.start)}
      </button>
      <p class="outcome ${failure !== null || summary?.damage ? "bad" : ""}" role="status"
        >${outcome ? this.say(outcome) : nothing}</p>
    </section>`;
  }

  private renderUnavailable() {
    const headers = html`<pre>Cross-Origin-Opener-Policy: same-origin
Cross-Origin-Embedder-Policy: require-corp</pre>`;
    return html`<section class="panel unavailable">
      <h2>${this.say(words.unavailable)}</h2>
      <p>${this.say(crossOriginIsolated ? words.refused : words.notIsolated)}</p>
      ${crossOriginIsolated ? nothing : headers}
    </section>`;
  }

  protected override render() {
    const { language, run } = this;
    if (!run) return this.renderUnavailable();
    const { sample, status, cycles } = run;
    const phase = status === "running" ? sample?.phase : null;
    return html`<div class="living">
      ${this.renderWorkload(run)}
      <hg-heap-chart class="panel" .language=${language} .readings=${run.readings}></hg-heap-chart>
      <hg-heat-maps class="panel" .language=${language} .maps=${sample?.maps ?? []}></hg-heat-maps>
      <section class="panel activity" tabindex="0" aria-label=${this.say(words.now)}>
        <div class="bar">
          <h2>${this.say(words.now)}</h2>
          ${phase?.paused ? html`<span class="tag">${this.say(terms.pause)}</span>` : nothing}
        </div>
        <p class="phase">${this.say(phase?.title ?? words.status[status])}<code class="note"
          >${phase?.art}</code></p>
        <hg-threads .language=${language} .threads=${sample?.threads ?? []}></hg-threads>
        <hg-pauses .language=${language} .cycles=${cycles}></hg-pauses>
      </section>
      <hg-logcat class="panel" measured .language=${language}
        .lines=${cycles.map((cycle) => cycle.log)}></hg-logcat>
    </div>`;
  }
}
