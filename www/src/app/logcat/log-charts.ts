import { type LogChart, PagePart, ThemeWatcher } from "heapglass/playground";
import { html, nothing } from "lit";
import { customElement, property, state } from "lit/decorators.js";
import uPlot from "uplot";
import "./log-charts.css";
import { messages } from "./messages.js";
import {
  HEIGHT,
  optionsOf,
  type Plot,
  plotsOf,
  positionsOf,
  rowAtCursor,
  type Series,
} from "./plot.js";

const isMeasured = ({ look }: Series) => look !== "events" && look !== "frame";
const amount = (value: number, unit: string) => `${Number(value.toPrecision(4))} ${unit}`;

/** One process's heap and pauses. The two zoom together, and a click reports the row under it. */
@customElement("log-charts")
export class LogCharts extends PagePart {
  @property({ attribute: false }) chart!: LogChart<Float64Array>;
  @state() private pointed: number | null = null;

  private plots: (Plot & { highest: number[] })[] = [];
  private drawn: uPlot[] = [];
  private readonly sizes = new ResizeObserver(() => this.fit());

  constructor() {
    super();
    new ThemeWatcher(this, () => {
      for (const plot of this.drawn) plot.redraw(false);
    });
  }

  override connectedCallback(): void {
    super.connectedCallback();
    const highest = ({ values }: Series) =>
      values.reduce<number>((most, value) => Math.max(most, value ?? 0), 0);
    this.plots = plotsOf(this.chart).map((plot) => ({
      ...plot,
      highest: plot.series.map(highest),
    }));
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    this.sizes.disconnect();
    for (const plot of this.drawn.splice(0)) plot.destroy();
  }

  protected override firstUpdated(): void {
    const xs = positionsOf(this.chart);
    const frames = this.querySelectorAll<HTMLElement>(".log-plot");
    this.drawn = this.plots.flatMap((plot, index) => {
      const frame = frames[index];
      return frame ? [this.draw(plot, xs, frame)] : [];
    });
    this.sizes.observe(this);
  }

  private draw(plot: Plot, xs: Float64Array, frame: HTMLElement): uPlot {
    const hooks: uPlot.Hooks.Arrays = {
      setCursor: [(source) => (this.pointed = rowAtCursor(source, plot))],
      setScale: [(source, key) => key === "x" && this.follow(source)],
    };
    const options = { ...optionsOf(plot, this.chart.isTimed, frame), hooks };
    const drawn = new uPlot(options, [xs, ...plot.series.map((it) => it.values)], frame);
    // uPlot swallows the click that ends a drag. The first of a double click must not scroll away.
    let timer: ReturnType<typeof setTimeout> | undefined;
    drawn.over.addEventListener("click", ({ detail: clicks }) => {
      clearTimeout(timer);
      const detail = rowAtCursor(drawn, plot);
      if (clicks > 1 || detail === null) return;
      timer = setTimeout(() => this.dispatchEvent(new CustomEvent("log-row", { detail })), 300);
    });
    return drawn;
  }

  private follow(source: uPlot): void {
    const { min, max } = source.scales.x ?? {};
    if (typeof min !== "number" || typeof max !== "number") return;
    for (const plot of this.drawn) {
      if (plot.scales.x?.min !== min || plot.scales.x.max !== max) plot.setScale("x", { min, max });
    }
  }

  private fit(): void {
    for (const plot of this.drawn) {
      const width = plot.root.parentElement?.clientWidth;
      if (width && width !== plot.width) plot.setSize({ width, height: HEIGHT });
    }
  }

  private renderPlot({ title, unit, series, highest }: (typeof this.plots)[number]) {
    const summary = series.flatMap((it, index) =>
      isMeasured(it)
        ? this.say(messages.highest(this.say(it.name), amount(highest[index] ?? 0, unit)))
        : [],
    );
    const key = (it: Series) => {
      const value = this.pointed === null ? null : (it.values[this.pointed] ?? null);
      return html`<li>
        <i class=${it.look} style="color: var(${it.colour})"></i>${this.say(it.name)}
        ${isMeasured(it) ? html`<b>${value === null ? nothing : amount(value, unit)}</b>` : nothing}
      </li>`;
    };
    return html`<div class="bar"><h2>${this.say(title)}</h2><ul>${series.map(key)}</ul></div>
      <div class="log-plot" role="img" aria-label=${summary.join("; ")}></div>`;
  }

  protected override render() {
    if (!this.plots.length) return nothing;
    return html`<section class="panel">
      ${this.plots.map((plot) => this.renderPlot(plot))}
      <p class="note">
        ${this.chart.isTimed ? nothing : this.say(messages.byLine)} ${this.say(messages.chartHint)}
      </p>
    </section>`;
  }
}
