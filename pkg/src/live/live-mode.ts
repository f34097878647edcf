import { html, nothing, type PropertyValues } from "lit";
import { customElement, property, state } from "lit/decorators.js";
import type { Workbench } from "../engine/api.js";
import type { LiveConfig, LiveSummary } from "../engine/types.js";
import { text } from "../text.js";
import { icon } from "../views/icons.js";
import { onePress } from "../views/one-press.js";
import { terms } from "../views/terms.js";
import { LiveRun } from "./live-run.js";
import "./live-settings.js";
import { PagePart } from "../views/page-part.js";
import { liveUnavailable } from "./unavailable.js";

const messages = {
  stop: text("Stop and check", "停止并校验"),
  start: text("Run again", "重新运行"),
  freeze: text("Freeze", "冻结"),
  freezeHelp: text("Suspend every thread and look inside the heap", "挂起所有线程，查看堆的内部"),
  resume: text("Resume", "继续"),
  nextPhase: text("Next phase", "下一阶段"),
  nextPhaseHelp: text(
    "Run until the collector begins a phase, and freeze there",
    "运行到回收器的下一个阶段开始时，再次冻结",
  ),
  objectsKept: text("objects kept alive", "个对象保持存活"),
  operations: text("operations", "次操作"),
  verifications: (count: number) =>
    text(`Heap verifications passed: ${count}`, `堆校验已通过 ${count} 次`),
  now: text("The collector now", "回收器当前状态"),
  idle: text("Idle", "空闲"),
  status: {
    starting: text("Starting the threads…", "正在启动线程…"),
    running: null,
    freezing: text("Waiting for the collector…", "正在等待回收器…"),
    frozen: text("Frozen", "已冻结"),
    stopping: text("Checking the heap…", "正在校验堆…"),
    stopped: text("Stopped", "已停止"),
  },
  ranOut: text(
    "The app ran out of memory. A phone would kill it; here it drops all that it held and starts again.",
    "应用内存耗尽。在手机上它会崩溃；这里它会丢掉持有的全部对象，然后重新开始。",
  ),
  restarts: (count: number) => text(`Restarts so far: ${count}.`, `至今已重启 ${count} 次。`),
  damage: (damage: string) => text(`The heap is damaged: ${damage}`, `堆已损坏：${damage}`),
  summary: ({ cycles, operations, objectsChecked }: LiveSummary, isApp: boolean) => {
    const [done, checked] = [operations, objectsChecked].map((count) => count.toLocaleString("en"));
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
};

/** What the user chooses in Live itself. */
export type LiveSettingsChoice = Omit<LiveConfig, "collector" | "android">;

/** Live mode. Its threads run only while it is on the page. */
@customElement("live-mode")
export class LiveMode extends PagePart {
  @property({ attribute: false }) workbench!: Workbench;
  @property() collector = "";
  @property() android = "";
  /** To Live in a tab of its own, for where this page has no threads. */
  @property() link: string | null = null;
  /** What a link asks for. */
  @property({ attribute: false }) preset?: Partial<LiveSettingsChoice>;
  @state() settings: LiveSettingsChoice = {
    mutators: 1,
    markers: 2,
    heapMiB: 32,
    seed: 1,
  };

  private run?: LiveRun;

  override connectedCallback(): void {
    super.connectedCallback();
    if (this.hasUpdated) this.start();
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    this.stop();
  }

  stop(): void {
    this.run?.stop();
  }

  protected override willUpdate(changed: PropertyValues): void {
    if (changed.has("preset") && this.preset) this.settings = { ...this.settings, ...this.preset };
    if (["collector", "android", "settings"].some((name) => changed.has(name))) this.start();
  }

  private start(): void {
    if (!this.workbench.threaded || !this.isConnected) return;
    const config = { ...this.settings, collector: this.collector, android: this.android };
    this.run = new LiveRun(this.workbench, config, this.run, () => this.requestUpdate());
    this.requestUpdate();
  }

  private changeSettings({ detail }: CustomEvent<Partial<LiveConfig>>): void {
    this.settings = { ...this.settings, ...detail };
  }

  /** While it runs, a count that is too restless to be announced; afterwards, how it ended. */
  private renderOutcome({ summary, failure, sample, status, config }: LiveRun) {
    const damage = summary?.damage ?? sample?.verificationFailure;
    const trouble = failure ?? (damage ? messages.damage(damage) : null);
    const outcome = trouble ?? (summary && messages.summary(summary, config.app !== undefined));
    const count =
      sample?.objectsKept ?? sample?.threads.reduce((sum, it) => sum + it.operations, 0);
    const counter = html`<span class="live-count"><b>${count?.toLocaleString("en")}</b>
      ${this.say(config.app ? messages.operations : messages.objectsKept)}</span>`;
    const state = messages.status[status];
    const tag = state && html`<span class="tag">${this.say(state)}</span>`;
    return html`<p class="live-outcome ${trouble ? "bad" : ""}">
      ${sample && !outcome ? counter : nothing}
      <span role="status">${outcome ? this.say(outcome) : tag}</span>
    </p>`;
  }

  private renderControls(run: LiveRun) {
    const { status, active } = run;
    const isHeld = status === "frozen" || status === "freezing";
    const nextPhase = html`<button title=${this.say(messages.nextPhaseHelp)}
      aria-disabled=${status !== "frozen"} @click=${() => run.nextPhase()}
      >${icon("phase")}${this.say(messages.nextPhase)}</button>`;
    const freeze = html`<button class="primary" title=${isHeld ? nothing : this.say(messages.freezeHelp)}
      aria-disabled=${status === "starting"} 
      @click=${onePress(() => (isHeld ? run.resume() : run.freeze()))}
      >${icon(isHeld ? "play" : "pause")}${this.say(isHeld ? messages.resume : messages.freeze)}</button>`;
    return html`<div class="panel live-controls">
      ${this.renderOutcome(run)} ${isHeld ? nextPhase : nothing} ${active ? freeze : nothing}
      <button class=${active ? "" : "primary"} aria-disabled=${status === "stopping"}
        @click=${onePress(() => (run.status === "stopped" ? this.start() : run.stop()))}
        >${this.say(active ? messages.stop : messages.start)}</button>
      ${this.renderRestarts(run)}
    </div>`;
  }

  private renderRestarts({ sample }: LiveRun) {
    if (!sample?.restarts) return nothing;
    const { count, lastError } = sample.restarts;
    return html`<p class="live-restarts">${icon("warning")}
      <span><span role="alert">${this.say(messages.ranOut)}</span> ${this.say(messages.restarts(count))}
        <code class="last-error" title=${lastError}>${lastError}</code></span></p>`;
  }

  private renderActivity({ sample, status, active, cycles }: LiveRun) {
    const { language } = this;
    const phase = active ? sample?.phase : null;
    const title = phase?.title ?? (active && sample ? messages.idle : messages.status[status]);
    const passes = sample && !sample.verificationFailure ? sample.verifications : 0;
    return html`<section class="panel activity" tabindex="0" aria-label=${this.say(messages.now)}>
      <div class="bar">
        <h2>${this.say(messages.now)}</h2>
        ${phase?.paused ? html`<span class="tag">${this.say(terms.pause)}</span>` : nothing}
      </div>
      <p class="phase">${this.say(title ?? messages.idle)}<code class="note">${phase?.art}</code></p>
      <hg-threads .language=${language} .threads=${(active && sample?.threads) || []}></hg-threads>
      <hg-pauses .language=${language} .cycles=${cycles}></hg-pauses>
      ${passes ? html`<p class="note">${this.say(messages.verifications(passes))}</p>` : nothing}
    </section>`;
  }

  protected override render() {
    const { language, run } = this;
    if (!run) return liveUnavailable(this.say, this.link);
    const { sample, inspection } = run;
    const centre = inspection
      ? html`<hg-live-cell class="panel" .language=${language} .inspection=${inspection}></hg-live-cell>`
      : html`<hg-heap-chart class="panel" .language=${language} .readings=${run.readings}></hg-heap-chart>`;
    return html`<div class="living" @hg-inspect=${({ detail }: CustomEvent<number>) => run.inspect(detail)}>
      <live-settings class="panel" .language=${language} .workbench=${this.workbench}
        .config=${run.config} .sample=${sample} @live-change=${this.changeSettings}></live-settings>
      ${this.renderControls(run)} ${centre}
      <hg-heat-maps class="panel" .language=${language} .maps=${sample?.maps ?? []}
        .frozen=${inspection !== null || run.status === "frozen"}
        .picked=${inspection?.begin ?? null}></hg-heat-maps>
      ${this.renderActivity(run)}
      <hg-logcat class="panel" measured .language=${language}
        .lines=${run.cycles.map((cycle) => cycle.log)}></hg-logcat>
    </div>`;
  }
}
