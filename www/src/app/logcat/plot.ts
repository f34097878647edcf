/** One of the two charts, as uPlot wants it. */

import { type LogChart, resolveColour, type Text } from "heapglass/playground";
import uPlot from "uplot";
import "uplot/dist/uPlot.min.css";
import { messages } from "./messages.js";

const FRAME_MS = 1000 / 60;
export const HEIGHT = 190;
/** In CSS pixels. */
const RING_RADIUS = 3;
const POINTER_REACH = 12;

export interface Series {
  name: Text;
  colour: string;
  /** This is also the name of its sample in the legend. */
  look: "area" | "dashed" | "stems" | "rings" | "events" | "frame";
  /** Null where the row has no such value. */
  values: (number | null)[];
}

export interface Plot {
  title: Text;
  unit: string;
  series: Series[];
}

/** Those that have anything to show. */
export function plotsOf({ used, footprint, oom, pause, wait }: LogChart<Float64Array>): Plot[] {
  const series = (
    look: Series["look"],
    name: Text,
    colour: string,
    from: Float64Array,
    per = 1,
  ) => {
    const values = Array.from(from, (value) => (Number.isNaN(value) ? null : value / per));
    return values.some((value) => value !== null) ? [{ name, colour, look, values }] : [];
  };
  const heap = [
    ...series("area", messages.used, "--hg-accent", used, 1 << 20),
    ...series("dashed", messages.footprint, "--hg-root", footprint, 1 << 20),
  ];
  const stalls = [
    ...series("stems", messages.pause, "--hg-accent", pause, 1000),
    ...series("rings", messages.wait, "--hg-warning", wait, 1000),
  ];
  if (heap.length) heap.push(...series("events", messages.oom, "--hg-danger", oom));
  const frame = new Float64Array(pause.length).fill(FRAME_MS);
  if (stalls.length) stalls.push(...series("frame", messages.frame, "--hg-muted", frame));
  return [
    { title: messages.heap, unit: "MB", series: heap },
    { title: messages.stalls, unit: "ms", series: stalls },
  ].filter((plot) => plot.series.length);
}

/**
 * Each row's x, in seconds or lines. uPlot draws only one of the rows that share the first or the
 * last x, so each row lies at least a millionth after the one before.
 */
export function positionsOf({ at, isTimed }: LogChart<Float64Array>): Float64Array {
  let last = -Infinity;
  return at.map((position) => {
    last = Math.max(isTimed ? position / 1e6 : position, last + 1e-6);
    return last;
  });
}

/** The row of the mark nearest to the pointer; far from every mark, the row nearest in x. */
export function rowAtCursor(drawn: uPlot, { series }: Plot): number | null {
  const { left = -1, top = -1, idx } = drawn.cursor;
  if (typeof idx !== "number") return null;
  const [first, last] = [
    drawn.posToIdx(left - POINTER_REACH),
    drawn.posToIdx(left + POINTER_REACH),
  ];
  let nearest = { row: idx, distance: Infinity };
  for (const { look, values } of series.filter((it) => it.look !== "frame")) {
    for (let row = first; row <= last; row++) {
      const value = values[row];
      if (value === null || value === undefined) continue;
      const across = drawn.valToPos(drawn.data[0][row] ?? 0, "x") - left;
      const down = top - (look === "events" ? 0 : drawn.valToPos(value, "y"));
      const toTip = Math.hypot(across, down);
      const isBesideStem = (look === "stems" || look === "events") && down > 0;
      const toMark = Math.max(0, (isBesideStem ? Math.abs(across) : toTip) - RING_RADIUS);
      // Where marks overlap, the nearest tip decides.
      const distance = toMark + toTip / 1000;
      if (distance < nearest.distance) nearest = { row, distance };
    }
  }
  return nearest.row;
}

function clockTime(seconds: number, withFraction: boolean): string {
  return new Date(Math.round(seconds * 1000)).toISOString().slice(11, withFraction ? 23 : 19);
}

/** Draws only the highest mark in each column of pixels, however many rows there are. */
function marks(look: Series["look"]): uPlot.Series.PathBuilder {
  return (plot, index, first, last) => {
    const [xs, ys] = [plot.data[0], plot.data[index] ?? []];
    const [tops, { left, top, width, height }] = [new Map<number, number>(), plot.bbox];
    const radius = RING_RADIUS * uPlot.pxRatio;
    for (let row = first; row <= last; row++) {
      const value = ys[row];
      if (value === null || value === undefined) continue;
      const x = Math.round(plot.valToPos(xs[row] ?? 0, "x", true));
      if (x < left - 1 || x > left + width + 1) continue;
      const y = look === "events" ? top : plot.valToPos(value, "y", true);
      tops.set(x, Math.min(y, tops.get(x) ?? y));
    }
    const stroke = new Path2D();
    for (const [column, y] of tops) {
      // The first and the last would be cut in half by the edge.
      const x = Math.min(Math.max(column, left + radius), left + width - radius);
      stroke.moveTo(look === "rings" ? x + radius : x, y);
      if (look === "rings") stroke.arc(x, y, radius, 0, 2 * Math.PI);
      else stroke.lineTo(x, top + height);
    }
    return { stroke };
  };
}

function styleOf({ look, values }: Series, stroke: () => string): uPlot.Series {
  const line = { stroke, spanGaps: true, points: { show: false } };
  if (look === "frame") return { ...line, width: 1, dash: [2, 3] };
  if (look === "dashed") return { ...line, width: 1.25, dash: [8, 5] };
  if (look === "area") {
    const points = { show: values.length < 200, size: 5, fill: stroke };
    return { ...line, width: 2, fill: "rgb(80 140 240 / 0.14)", points };
  }
  return {
    ...line,
    width: look === "rings" ? 1.5 : 2,
    paths: marks(look),
    auto: look !== "events",
  };
}

export function optionsOf(plot: Plot, isTimed: boolean, probe: HTMLElement): uPlot.Options {
  const paint = (variable: string) => () => resolveColour(probe, variable);
  const axis: uPlot.Axis = {
    stroke: paint("--hg-muted"),
    grid: { stroke: paint("--hg-line"), width: 1 },
    ticks: { show: false },
  };
  const clockSteps = [0.01, 0.05, 0.2, 1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 1800, 3600, 10_800];
  const days = [0.25, 1, 7, 30, 365, 36_500].map((count) => count * 86_400);
  const across: uPlot.Axis = isTimed
    ? {
        space: 90,
        incrs: [...clockSteps, ...days],
        values: (_, splits, __, ___, step) =>
          splits.map((at) => (step < 86_400 ? clockTime(at, step < 1) : `+${at / 86_400} d`)),
      }
    : {
        incrs: [0, 1, 2, 3, 4, 5, 6, 7, 8].flatMap((power) =>
          [1, 2, 5].map((it) => it * 10 ** power),
        ),
      };
  return {
    width: probe.clientWidth,
    height: HEIGHT,
    padding: [8, 28, 0, 0],
    legend: { show: false },
    cursor: { y: false, points: { show: false }, drag: { dist: 4 } },
    scales: { x: { time: false }, y: { range: (_, __, most) => [0, (most || 1) * 1.08] } },
    axes: [
      { ...axis, ...across, size: 26 },
      { ...axis, size: 68, values: (_, splits) => splits.map((it) => `${it} ${plot.unit}`) },
    ],
    series: [{}, ...plot.series.map((series) => styleOf(series, paint(series.colour)))],
  };
}
