/** The question above the pictures, and the reader's answer below them. */

import { css, html, nothing } from "lit";
import { withCode } from "../../views/code-spans.js";
import { MARKS } from "../../views/graph/marks.js";
import { icon } from "../../views/icons.js";
import { onePress } from "../../views/one-press.js";
import type { PaneContext } from "../pane-context.js";
import { messages } from "./messages.js";
import type { Mistake, Prediction, Verdict } from "./prediction.js";

export const predictStyles = css`
  .question,
  .answer {
    padding: 9px 12px;
    --tint: color-mix(in srgb, var(--hg-accent) 6%, var(--hg-panel));
    background: var(--tint);
  }
  .question {
    font-size: 14.5px;
  }
  .question .tag {
    margin-right: 4px;
    color: var(--hg-accent);
    vertical-align: 1px;
  }
  .choices {
    display: flex;
    flex-wrap: wrap;
    gap: 6px;
  }
  .chip {
    gap: 4px;
    padding: 0 10px 0 7px;
    border-radius: 15px;
    font-weight: 650;
  }
  .chip.open .icon,
  .chip.none .icon {
    color: var(--hg-edge);
  }
  .chip:is(.picked, .right, .wrong, .missed) {
    border-color: currentColor;
    color: var(--hg-accent);
  }
  .chip.right,
  .verdict .right {
    color: var(--hg-root);
  }
  .chip:is(.wrong, .missed),
  .verdict .wrong {
    color: var(--hg-danger);
  }
  .choices .chip[aria-disabled="true"] {
    opacity: 1;
  }
  .choices .check {
    min-width: 104px;
    margin-left: auto;
    font-weight: 650;
  }
  /* Its room is there from the start, so that Check moves nothing. */
  .reply {
    height: 128px;
    margin-top: 8px;
    overflow-y: auto;
    outline-offset: -2px;
    /* A shadow at the foot says that there is more, until the text's own end covers it. */
    background:
      linear-gradient(transparent, var(--tint) 70%) bottom / 100% 32px no-repeat local,
      linear-gradient(transparent, var(--hg-line)) bottom / 100% 10px no-repeat;
    scrollbar-width: thin;
  }
  .reply > .note {
    display: grid;
    place-items: center;
    height: 100%;
    margin: 0;
    padding: 0 12px;
    border: 1px dashed var(--hg-line);
    border-radius: 8px;
    text-align: center;
  }
  @container (max-width: 480px) {
    .reply {
      height: 150px;
    }
  }
  .verdict p {
    margin: 0;
    font-size: 14px;
  }
  .verdict ul {
    margin: 2px 0 0;
    padding-left: 18px;
  }
  .verdict li {
    margin-top: 4px;
    overflow-wrap: anywhere;
  }
  .verdict button.quiet {
    min-height: 24px;
    padding: 0 3px;
    color: var(--hg-accent);
    text-decoration: underline;
  }
`;

export function question({ fate }: Prediction, { say, snapshot }: PaneContext) {
  const { question, partWay } = messages.fates[fate];
  const stopsInCycle = snapshot.keyFrames.frames.at(-1)?.cycle;
  return html`<div class="pane question"><span class="tag">${say(messages.predict)}</span>
    <b id="question">${say((stopsInCycle && partWay) || question)}</b></div>`;
}

function verdictOf(
  { answer, mistakes }: Verdict,
  { fate }: Prediction,
  { embed, say }: PaneContext,
) {
  if (embed.script.isEdited) return html`<p class="note">${say(messages.edited)}</p>`;
  const explain = ({ object, isInAnswer, reason }: Mistake) => {
    const step = reason?.step ?? null;
    return html`<li><b>${object.label} ${say(messages.fates[fate][isInAnswer ? "yes" : "no"])}</b>
      ${reason ? withCode(say(reason.text)) : nothing}
      ${
        step === null
          ? nothing
          : html`<button class="quiet" @click=${() => embed.seek(step)}
            >${say(messages.show(step))}</button>`
      }</li>`;
  };
  const grade = mistakes.length ? "wrong" : "right";
  return html`<p><b class=${grade}>${say(messages[grade])}</b>
      ${say(messages.answer(answer.map(({ label }) => label)))}</p>
    ${mistakes.length ? html`<ul>${mistakes.map(explain)}</ul>` : nothing}`;
}

export function answerPane(prediction: Prediction, context: PaneContext) {
  const { embed, say, select, point } = context;
  const { candidates, picked, marks, verdict } = prediction;
  const chips = candidates.map(({ id, label }) => {
    const mark = embed.script.isEdited ? "none" : (marks.get(id) ?? "open");
    const { path, name } = MARKS[mark];
    return html`<button class="chip ${mark}" aria-pressed=${picked.has(id)}
      aria-disabled=${verdict !== null} title=${verdict && name ? say(name) : nothing}
      @click=${onePress(() => select(id))}
      @pointerenter=${() => point(id)} @pointerleave=${() => point(null)}
      ><svg class="icon" viewBox="0 0 16 16" aria-hidden="true"><path d=${path} /></svg
      >${label}</button>`;
  });
  // One button for both, so that it keeps the keyboard's focus.
  return html`<div class="pane answer">
    <div class="choices" role="group" aria-labelledby="question">${chips}
      <button class="check ${verdict ? "" : "primary"}"
        @click=${onePress(() => (verdict ? embed.askAgain() : embed.check()))}
        >${verdict ? icon("undo") : nothing}${say(verdict ? messages.again : messages.check)}</button>
    </div>
    <div class="reply" tabindex=${verdict?.mistakes.length ? 0 : nothing}>
      ${verdict ? nothing : html`<p class="note">${say(messages.how)}</p>`}
      <div class="verdict" role="status">${verdict ? verdictOf(verdict, prediction, context) : nothing}</div>
    </div>
  </div>`;
}
