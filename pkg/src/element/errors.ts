/** What goes wrong is said in place, in the reader's language. */

import { html, nothing } from "lit";
import type { Problem, Text } from "../engine/types.js";
import { withCode } from "../views/code-spans.js";
import { icon } from "../views/icons.js";
import { messages } from "./messages.js";
import type { PaneContext } from "./pane-context.js";

type Say = PaneContext["say"];

export function errorPane(message: Text, say: Say, more: unknown = nothing) {
  return html`<div class="pane error" role="alert">${icon("warning")}
    <div><p>${withCode(say(message))}</p>${more}</div></div>`;
}

/** The scenario's first problem. A failed run has its room from the start, and shows at its end. */
export function problemPane(problem: Problem, { embed, snapshot, say }: PaneContext) {
  const { line, column, length, message, kind } = problem;
  if (embed.lacksCollector) return errorPane(message, say);
  const characters = [...(embed.script.source.split("\n")[line - 1] ?? "")];
  const part = (from: number, to?: number) => characters.slice(Math.max(0, from), to).join("");
  const [start, end] = [column - 1, column - 1 + length];
  const quote = html`<pre>${part(start - 60, start)}<mark>${part(start, Math.min(end, start + 120))}</mark
    >${part(end, end + 60)}</pre>`;
  const isEarly = kind === "failure" && snapshot.frame.step < snapshot.outline.steps;
  return html`<div class="pane ${isEarly ? "early" : ""}"
    >${errorPane(messages.line(line, say(message)), say, quote)}</div>`;
}
