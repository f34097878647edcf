import { html, nothing } from "lit";
import type { Text } from "../engine/types.js";
import { withCode } from "../views/code-spans.js";
import { icon } from "../views/icons.js";
import { onePress } from "../views/one-press.js";
import type { Script, ScriptDesk } from "./desk.js";
import sheet from "./notices.css?inline";
import "./run-progress.js";
import { words } from "./words.js";

/** The page decides where they float. */
export const noticeStyles: string = sheet;

/** What can be stopped and run again: the desk's run, or a comparison's. */
export interface Run {
  busy: boolean;
  stopped: boolean;
  failure: string | null;
  stop(): void;
  runAgain(): void;
}

/** What floats over the views: a long run with its Stop button, a run that ended early, a notice. */
export function notices(desk: ScriptDesk<Script>, run: Run, say: (text: Text) => string) {
  const message = () => {
    if ((run.stopped || run.failure !== null) && !run.busy) {
      return html`<p>${say(run.failure === null ? words.stopped : words.failed(run.failure))}</p>
        <button @click=${onePress(() => run.runAgain())}>${say(words.runAgain)}</button>`;
    }
    if (!desk.notice) return nothing;
    return html`<p>${withCode(say(desk.notice))}</p>
      <button class="quiet" aria-label=${say(words.dismiss)} @click=${() => desk.tell(null)}
        >${icon("close")}</button>`;
  };
  const progress = html`<hg-run-progress class="note" .say=${say}></hg-run-progress>`;
  return html`<div class="notices">
    <div class="notice running ${run.busy ? "busy" : ""}">
      <p>${say(words.running)} ${run.busy ? progress : nothing}</p>
      <button @click=${onePress(() => run.stop())}>${icon("stop")}${say(words.stop)}</button>
    </div>
    <div class="notice" role="alert">${message()}</div>
  </div>`;
}
