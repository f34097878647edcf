/** The scenario's text: a plain listing, until the reader asks for the editor. */

import { css, html, nothing } from "lit";
import { ref } from "lit/directives/ref.js";

import { reveal } from "../views/reveal.js";
import { messages } from "./messages.js";
import type { PaneContext } from "./pane-context.js";

/** Of a longer text, only the page of lines around the running one is drawn. */
const PAGE = 400;

export const sourceStyles = css`
  .source {
    position: relative;
  }
  /* The author's text, unseen, wraps as the listing does and so gives the pane its height. */
  .source::before {
    content: attr(data-text);
    display: block;
    min-height: 7lh;
    max-height: 22lh;
    margin: 42px 8px 0 36px;
    overflow: hidden;
    font: 12.5px / 1.7 var(--hg-mono);
    white-space: pre-wrap;
    overflow-wrap: anywhere;
    visibility: hidden;
  }
  @container (max-width: 670px) {
    .source::before {
      max-height: 32lh;
    }
  }
  .source .scenario {
    position: absolute;
    inset: 0;
    display: flex;
    flex-direction: column;
  }
  .listing {
    flex: 1;
    min-height: 0;
    padding-bottom: 6px;
    overflow-y: auto;
    font: 12.5px / 1.7 var(--hg-mono);
    scrollbar-width: thin;
    outline-offset: -2px;
  }
  .listing div {
    padding: 0 8px 0 36px;
    text-indent: -36px;
    white-space: pre-wrap;
    overflow-wrap: anywhere;
  }
  .listing div::before {
    content: attr(data-line) / "";
    display: inline-block;
    width: 26px;
    margin-right: 10px;
    color: var(--hg-muted);
    font-size: 0.85em;
    text-align: right;
    text-indent: 0;
    white-space: nowrap;
  }
  .listing [aria-current] {
    background: color-mix(in srgb, var(--hg-active) 15%, var(--hg-panel));
    box-shadow: inset 3px 0 var(--hg-active);
  }
  .listing span {
    color: var(--hg-muted);
  }
`;

/** Called as a line becomes the running one, and so before it has its place on the page. */
function bringIntoSight(line?: Element): void {
  if (line) requestAnimationFrame(() => reveal(line.parentElement, line));
}

function listing({ embed, snapshot, say, edit }: PaneContext) {
  const running = snapshot.frame.line;
  const first = Math.floor(Math.max(0, running - 1) / PAGE) * PAGE;
  const lines = embed.script.source
    .trimEnd()
    .split("\n")
    .slice(first, first + PAGE);
  const { text } = snapshot.outline;
  const isOnPage = (line: number) => line > first && line <= first + PAGE;
  const comments = new Map(text.comments.filter(([line]) => isOnPage(line)));
  // They would give the answer away.
  const hidden = embed.isAsking ? text.expectations.filter(isOnPage) : [];
  const draw = (line: string, index: number) => {
    const number = first + index + 1;
    if (hidden.includes(number)) return nothing;
    const code = [...line].slice(0, comments.get(number)).join("");
    const comment = line.slice(code.length);
    const isRunning = number === running;
    return html`<div data-line=${number} aria-current=${isRunning ? "step" : nothing}
      ${ref(isRunning ? bringIntoSight : undefined)}
      >${code}<span>${comment}</span></div>`;
  };
  return html`<div class="listing" tabindex="0" role="group" aria-label=${say(messages.scenario)}
    @click=${() => embed.isEditable && !getSelection()?.toString() && edit()}
    >${lines.map(draw)}</div>`;
}

export function sourcePane(context: PaneContext) {
  const { embed, say } = context;
  // Of the author's text, so that typing does not move the page.
  const lines = embed.script.original.trimEnd().split("\n", 64);
  const hidden = embed.settings.predict ? embed.authorsText?.expectations : [];
  const measured = lines.filter((_, index) => !hidden?.includes(index + 1));
  const editor = embed.isEditable ? embed.script.editor : null;
  return html`<div class="pane source" data-text=${measured.join("\n")}><div class="scenario">
    <div class="bar"><h2>${say(messages.scenario)}</h2></div>
    ${editor ? html`<div class="editor-home">${editor.element}</div>` : listing(context)}
  </div></div>`;
}
