import {
  type IconName,
  icon,
  type Language,
  onChoice,
  onePress,
  type Text,
  type ViewEvent,
} from "heapglass/playground";
import { html } from "lit";
import type { Desk } from "../desk.js";
import "../styles/transport.css";
import { words } from "../words.js";
import type { Say } from "./scene.js";

const SPEEDS = [0.25, 0.5, 1, 2, 4];

export function transportButtons(desk: Desk, say: Say, language: Language) {
  const { player } = desk;
  const { step, steps, playing, moment } = player;
  const [isAtEnd, goesOn] = [step >= steps, step < steps || desk.hasCycleToFinish];
  // Not `disabled`, which would throw the keyboard's focus out at either end of the run.
  const button = (name: IconName, label: Text, possible: boolean, act: () => void) =>
    html`<button aria-label=${say(label)} title=${say(label)} aria-disabled=${!possible}
      @click=${act}>${icon(name)}</button>`;
  const chooseSpeed = (menu: HTMLSelectElement) => {
    player.speed = Number(menu.value);
  };
  return html`<div class="transport" role="group" aria-label=${say(words.transport)}>
    ${button("start", words.start, step > 0, () => player.seek(0))}
    ${button("back", words.back, step > 0, () => player.seek(player.step - 1))}
    <button class="play ${goesOn ? "primary" : ""}"
      @click=${onePress(() => (playing ? player.pause() : desk.move(() => player.play(), isAtEnd)))}>
      ${icon(playing ? "pause" : "play")}${say(playing ? words.pause : words.play)}
    </button>
    ${button("forward", words.forward, goesOn, () => desk.stepBy(1))}
    ${button("phase", words.nextPhase, goesOn, () => desk.move(() => player.nextPhase(), isAtEnd))}
    ${button("end", words.finish, goesOn, () => desk.move(() => player.finish(), true))}
    <select aria-label=${say(words.speed)} title=${say(words.speed)} ${onChoice(chooseSpeed)}>
      ${SPEEDS.map(
        (speed) => html`<option value=${speed} ?selected=${speed === player.speed}
        >${speed}×</option>`,
      )}
    </select>
    <hg-breakpoints .language=${language} .outline=${moment?.outline}
      .frame=${moment?.frame} .breakpoints=${player.breakpoints} .stopped=${player.isAtBreak}
      @hg-break=${({ detail }: ViewEvent<"hg-break">) => player.toggleBreakpoint(detail)}
      ></hg-breakpoints>
  </div>`;
}
