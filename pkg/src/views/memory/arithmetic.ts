import { html } from "lit";
import type { ObjectView, SpaceView, Text } from "../../engine/types.js";
import { hex } from "../format.js";
import { messages } from "./messages.js";
import { ALIGNMENT } from "./ribbon.js";

/** The bytes that one 32-bit word of a bitmap stands for. */
const WORD_SPAN = 32 * ALIGNMENT;

/** How an object's address leads to its bit and its card. Both tables start at address 0. */
export function arithmetic(
  { label, address }: ObjectView,
  { highBitFirst }: SpaceView,
  cardSize: number,
  say: (text: Text) => string,
) {
  const sum = (name: Text, terms: string, result: number) =>
    html` <span class="sum">${say(name)} <code>${terms} = <b>${result}</b></code></span>`;
  const shift = (name: Text, size: number) =>
    sum(name, `${hex(address)}>>${Math.log2(size)}`, Math.floor(address / size));
  const within = address % WORD_SPAN;
  const bit = highBitFirst
    ? sum(messages.arithmetic.bit, `31−${hex(within, 2)}/${ALIGNMENT}`, 31 - within / ALIGNMENT)
    : sum(messages.arithmetic.bit, `${hex(within, 2)}/${ALIGNMENT}`, within / ALIGNMENT);
  return html`<b>${label}</b>${shift(messages.arithmetic.word, WORD_SPAN)}${bit}${shift(messages.arithmetic.card, cardSize)}`;
}
