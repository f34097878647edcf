/** Text where the browser has set it, as SVG text. */

import { columnsOf } from "../format.js";
import { plainColour } from "./colours.js";
import { type Attributes, type Box, svg, union } from "./markup.js";

/** Characters of one style that follow each other on one line. */
export interface Run {
  text: string;
  box: Box;
  style: CSSStyleDeclaration;
}

const isVertical = ({ writingMode }: CSSStyleDeclaration) => writingMode.startsWith("vertical");

export function shareLine(a: Run, b: Run): boolean {
  // A Chinese character stands upright in a column, where Latin ones lie on their side.
  if (isVertical(a.style)) return [a, b].every(({ text }) => columnsOf(text) === text.length);
  const middle = (b.box.top + b.box.bottom) / 2;
  return middle > a.box.top && middle < a.box.bottom;
}

/** SVG has no `text-overflow`, so what `clip` cuts off gives way to an ellipsis here. */
function within(clip: Box, characters: Run[], style: CSSStyleDeclaration): Run[] {
  const [start, end] = isVertical(style)
    ? (["top", "bottom"] as const)
    : (["left", "right"] as const);
  const fitting = (margin: number) =>
    characters.filter(({ box }) => box[start] >= clip[start] - 1 && box[end] + margin <= clip[end]);
  if (characters.every(({ box }) => box[end] <= clip[end] + 1)) return fitting(-1);
  const ellipsis = Number.parseFloat(style.fontSize);
  const kept = fitting(ellipsis);
  const last = kept.at(-1);
  if (!last) return fitting(0);
  const box = { ...last.box, [start]: last.box[end], [end]: last.box[end] + ellipsis };
  return [...kept, { text: "…", box, style }];
}

/** The lines of `node`, as far as they lie in `clip`. */
export function runsOf(
  node: Text,
  style: CSSStyleDeclaration,
  clip: Box,
  place: (rect: DOMRect) => Box,
): Run[] {
  const range = new Range();
  const characters = [...node.data.matchAll(/\s+|./gsu)].flatMap(({ 0: text, index }) => {
    range.setStart(node, index);
    range.setEnd(node, index + text.length);
    // White space that was collapsed has no extent.
    const rect = [...range.getClientRects()].find(({ width, height }) => width && height);
    return rect ? [{ text: text.trim() || " ", box: place(rect), style }] : [];
  });
  const runs: Run[] = [];
  for (const character of within(clip, characters, style)) {
    const last = runs.at(-1);
    if (last && shareLine(last, character)) {
      last.text += character.text;
      last.box = union(last.box, character.box);
    } else runs.push(character);
  }
  return runs;
}

/** From the middle of a run's box down to its baseline, in ems. Fonts differ little in this. */
const BASELINE = 0.36;

function lookOf(style: CSSStyleDeclaration, pictureFont: string): Attributes {
  const { color, fontFamily, fontSize, fontWeight, textDecorationLine } = style;
  return {
    fill: plainColour(color),
    "font-family": fontFamily === pictureFont ? undefined : fontFamily,
    "font-size": Number.parseFloat(fontSize),
    "font-weight": Number(fontWeight) > 500 ? "bold" : undefined,
    "text-decoration": textDecorationLine === "none" ? undefined : textDecorationLine,
  };
}

/**
 * The program that shows the file may have wider fonts. So the runs of a line follow each other
 * and have no places of their own, and a centred line is anchored at its middle.
 */
export function textShape(runs: [Run, ...Run[]], isCentred: boolean, pictureFont: string): Element {
  const [{ style, text }] = runs;
  const { left, top, right, bottom } = runs.map(({ box }) => box).reduce(union);
  const [x, y] = [(left + right) / 2, (top + bottom) / 2];
  const isTurned = isVertical(style) && columnsOf(text) === text.length;
  const fromMiddle = isCentred || isVertical(style);
  const place = {
    x: fromMiddle ? x : left,
    y: y + BASELINE * Number.parseFloat(style.fontSize),
    "text-anchor": fromMiddle ? "middle" : undefined,
    transform: isTurned ? `rotate(90 ${x.toFixed(1)} ${y.toFixed(1)})` : undefined,
  };
  if (runs.length === 1) return svg("text", { ...place, ...lookOf(style, pictureFont) }, text);
  const spans = runs.map((run, index) => {
    const gap = run.box.left - (runs[index - 1]?.box.right ?? left);
    const dx = gap > 1 ? gap : undefined;
    return svg("tspan", { dx, ...lookOf(run.style, pictureFont) }, run.text);
  });
  return svg("text", place, ...spans);
}
