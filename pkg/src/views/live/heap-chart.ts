import { css, html } from "lit";
import { customElement, property, query } from "lit/decorators.js";
import uPlot from "uplot";
import type { LiveSample } from "../../engine/types.js";
import { text } from "../../text.js";
import { bytes } from "../format.js";
import { SizeWatcher } from "../size-watcher.js";
import { column, controls } from "../theme.js";
import { View } from "../view.js";
import { resolveColour, ThemeWatcher } from "./paint.js";

const SERIES = [
  {
    key: "bytesAllocated",
    name: text("Allocated", "已分配"),
    colour: "--hg-accent",
    line: "solid",
  },
  {
    key: "concurrentStart",
    name: text("Concurrent GC starts", "并发 GC 起点"),
    colour: "--hg-warning",
    line: "dotted",
  },
  {
    key: "targetFootprint",
    name: text("Target footprint", "目标大小"),
    colour: "--hg-root",
    line: "dashed",
  },
  {
    key: "growthLimit",
    name: text("Growth limit", "增长上限"),
    colour: "--hg-danger",
    line: "solid",
  },
] as const;
const DASHES = { solid: [], dotted: [2, 3], dashed: [8, 5] };
const title = text("Heap size against its thresholds", "堆大小与各阈值");

export type HeapReading = Pick<LiveSample, "elapsedMs" | (typeof SERIES)[number]["key"]>;

/** The sawtooth of a running heap. */
@customElement("hg-heap-chart")
export class HeapChart extends View {
  static override styles = [
    controls,
    column,
    css`
      .viewport {
        min-height: 120px;
        overflow: hidden;
      }
      .uplot,
      .u-under,
      .u-over,
      .u-axis {
        position: absolute;
      }
      .u-wrap {
        position: relative;
      }
      canvas {
        position: relative;
        display: block;
        width: 100%;
        height: 100%;
      }
      ul {
        display: grid;
        grid-template-columns: repeat(auto-fit, minmax(160px, 1fr));
        gap: 2px 8px;
        margin: 0;
        padding: 2px 12px 8px;
        font-size: 12px;
        list-style: none;
      }
      li {
        display: grid;
        grid-template-columns: auto 1fr;
        gap: 0 5px;
        align-items: center;
      }
      b {
        grid-column: 2;
        font-variant-numeric: tabular-nums;
      }
      i {
        width: 16px;
      }
    `,
  ];

  @property({ attribute: false }) readings: HeapReading[] = [];
  @query(".viewport") private container!: HTMLElement;

  private readonly viewport = new SizeWatcher(this, ".viewport");
  private plot?: uPlot;

  constructor() {
    super();
    new ThemeWatcher(this, () => this.requestUpdate());
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    this.plot?.destroy();
    this.plot = undefined;
  }

  private createPlot(): uPlot {
    const paint = (variable: string) => () => resolveColour(this.container, variable);
    const axis = (unit: string, size: number): uPlot.Axis => ({
      size,
      stroke: paint("--hg-muted"),
      grid: { stroke: paint("--hg-line"), width: 1 },
      ticks: { show: false },
      values: (_, splits) => splits.map((value) => `${value} ${unit}`),
    });
    const lines = SERIES.map(
      ({ colour, line }, index): uPlot.Series => ({
        stroke: paint(colour),
        width: index ? 1.25 : 2,
        dash: DASHES[line],
        points: { show: false },
        fill: index ? undefined : "rgb(80 140 240 / 0.14)",
      }),
    );
    const options: uPlot.Options = {
      width: this.viewport.width,
      height: this.viewport.height,
      legend: { show: false },
      cursor: { show: false },
      scales: { x: { time: false }, y: { range: (_, __, most) => [0, (most ?? 1) * 1.05] } },
      axes: [axis("s", 26), axis("MiB", 62)],
      series: [{}, ...lines],
    };
    return new uPlot(options, [[]], this.container);
  }

  protected override updated(): void {
    const { width, height } = this.viewport;
    if (!width || !this.isConnected) return;
    this.plot ??= this.createPlot();
    if (width !== this.plot.width || height !== this.plot.height)
      this.plot.setSize({ width, height });
    const mebibytes = (size: number | null) => (size === null ? null : size / (1 << 20));
    this.plot.setData([
      this.readings.map((reading) => reading.elapsedMs / 1000),
      ...SERIES.map(({ key }) => this.readings.map((reading) => mebibytes(reading[key]))),
    ]);
  }

  protected override render() {
    const last = this.readings.at(-1);
    return html`<div class="bar"><h2>${this.say(title)}</h2></div>
      <div class="viewport" role="img" aria-label=${this.say(title)}></div>
      <ul>
        ${SERIES.map(({ key, name, colour, line }, index) => {
          const size = last?.[key] ?? null;
          return html`<li>
            <i style="border-top: ${index ? 2 : 5}px ${line} var(${colour})"></i>${this.say(name)}
            <b>${size === null ? "–" : bytes(size)}</b>
          </li>`;
        })}
      </ul>`;
  }
}
