import { html, nothing } from "lit";
import type { Text } from "../engine/types.js";
import type { ScenarioDocument, Script } from "../state/document.js";
import { withCode } from "./code-spans.js";
import { icon } from "./icons.js";
import sheet from "./notices.css?inline";
import { onePress } from "./one-press.js";
import "./run-progress.js";
import { messages } from "../state/messages.js";

/** The page decides where they float. */
export const noticeStyles: string = sheet;

/** What can be stopped and run again: the document's run, or a comparison's. */
export interface Run {
  busy: boolean;
  stopped: boolean;
  failure: string | null;
  stop(): void;
  runAgain(): void;
}

/** What floats over the views: a long run with its Stop button, a run that ended early, a notice. */
export function notices(doc: ScenarioDocument<Script>, run: Run, say: (text: Text) => string) {
  const message = () => {
    if ((run.stopped || run.failure !== null) && !run.busy) {
      return html`<p>${say(run.failure === null ? messages.stopped : messages.failed(run.failure))}</p>
        <button @click=${onePress(() => run.runAgain())}>${say(messages.runAgain)}</button>`;
    }
    if (!doc.player.state.notice) return nothing;
    return html`<p>${withCode(say(doc.player.state.notice))}</p>
      <button class="quiet" aria-label=${say(messages.dismiss)} @click=${() => doc.tell(null)}
        >${icon("close")}</button>`;
  };
  const progress = html`<hg-run-progress class="note" .say=${say}></hg-run-progress>`;
  return html`<div class="notices">
    <div class="notice running ${run.busy ? "busy" : ""}">
      <p>${say(messages.running)} ${run.busy ? progress : nothing}</p>
      <button @click=${onePress(() => run.stop())}>${icon("stop")}${say(messages.stop)}</button>
    </div>
    <div class="notice" role="alert">${message()}</div>
  </div>`;
}
