import { html, nothing } from "lit";
import type { Text } from "../engine/types.js";
import { messages } from "../state/messages.js";
import type { Say } from "../text.js";
import { type IconName, icon } from "./icons.js";
import { onePress } from "./one-press.js";

/** Whatever can be moved through time: a run, or two side by side. */
export interface Transport {
  canGoBack: boolean;
  canGoOn: boolean;
  playing: boolean;
  /** Play is the obvious next move if it is `primary`. */
  playButton: "primary" | "plain" | "disabled";
  stepBy(steps: number): void;
  play(): void;
  pause(): void;
  finish(): void;
  /** There is a button for this only if it is given. */
  nextPhase?(): void;
}

/** `more` follows the buttons, within their group. */
export function transportBar(transport: Transport, say: Say, more: unknown = nothing) {
  const { canGoBack, canGoOn, playing, playButton, nextPhase } = transport;
  // They are not `disabled`, which would throw the keyboard's focus out at either end of the run.
  const button = (name: IconName, label: Text, possible: boolean, act: () => void) =>
    html`<button aria-label=${say(label)} title=${say(label)} aria-disabled=${!possible}
      @click=${act}>${icon(name)}</button>`;
  return html`<div class="transport" role="group" aria-label=${say(messages.transport)}>
    ${button("start", messages.start, canGoBack, () => transport.stepBy(-Infinity))}
    ${button("back", messages.back, canGoBack, () => transport.stepBy(-1))}
    <button class="play ${playButton === "primary" ? "primary" : ""}"
      aria-disabled=${playButton === "disabled"}
      @click=${onePress(() => (playing ? transport.pause() : transport.play()))}
      >${icon(playing ? "pause" : "play")}${say(playing ? messages.pause : messages.play)}</button>
    ${button("forward", messages.forward, canGoOn, () => transport.stepBy(1))}
    ${nextPhase ? button("phase", messages.nextPhase, canGoOn, nextPhase) : nothing}
    ${button("end", messages.finish, canGoOn, () => transport.finish())}
    ${more}
  </div>`;
}
