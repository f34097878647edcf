import { type IconName, icon, type Outline, type Text, terms } from "heapglass/playground";
import { html } from "lit";
import type { Desk } from "./desk.js";
import type { Player } from "./player.js";
import { words } from "./words.js";

type Say = (text: Text) => string;

const SPEEDS = [0.25, 0.5, 1, 2, 4];

/** The fork and the cycles, each with what it does, or why it cannot be done now. */
export function ordersFor({ types, forked }: Outline) {
  return (["fork", "sticky", "partial", "full"] as const).map((name) => {
    const possible = name === "fork" ? !forked : types.includes(name);
    const obstacle = name === "fork" ? words.forked : words.lacksCycle;
    return {
      name,
      possible,
      statement: name === "fork" ? name : `gc ${name}`,
      help: possible ? words.cycleHelp[name] : obstacle,
    };
  });
}

export function orderButtons(desk: Desk, outline: Outline, say: Say) {
  // One button is the obvious next move: Play while steps remain, and then Full.
  const atEnd = desk.player.step >= outline.steps;
  return html`<div class="orders" role="group" aria-label=${say(words.collect)}>
    ${ordersFor(outline).map(
      ({ name, possible, statement, help }) => html`<button
        class="${name} ${name === "full" && atEnd ? "primary" : ""}" title=${say(help)}
          aria-disabled=${!possible}
        @click=${() => possible && desk.collect(statement)}
      >${name === "fork" ? icon("fork") : ""}${say(terms.cycle[name])}</button>`,
    )}
  </div>`;
}

export function transportButtons(player: Player, say: Say) {
  const { step, steps, playing } = player;
  // Not `disabled`, which would throw the keyboard's focus out at either end of the run.
  const button = (name: IconName, label: Text, possible: boolean, act: () => void) =>
    html`<button aria-label=${say(label)} title=${say(label)} aria-disabled=${!possible}
      @click=${act}>${icon(name)}</button>`;
  const chooseSpeed = ({ target }: { target: HTMLSelectElement }) => {
    player.speed = Number(target.value);
  };
  return html`<div class="transport" role="group" aria-label=${say(words.transport)}>
    ${button("start", words.start, step > 0, () => player.seek(0))}
    ${button("back", words.back, step > 0, () => player.seek(player.step - 1))}
    <button class="play ${step < steps ? "primary" : ""}"
      @click=${() => (playing ? player.pause() : player.play())}>
      ${icon(playing ? "pause" : "play")}${say(playing ? words.pause : words.play)}
    </button>
    ${button("forward", words.forward, step < steps, () => player.seek(player.step + 1))}
    ${button("phase", words.nextPhase, step < steps, () => player.nextPhase())}
    ${button("end", words.finish, step < steps, () => player.seek(Infinity))}
    <select aria-label=${say(words.speed)} title=${say(words.speed)} @change=${chooseSpeed}>
      ${SPEEDS.map(
        (speed) => html`<option value=${speed} ?selected=${speed === player.speed}
        >${speed}×</option>`,
      )}
    </select>
  </div>`;
}
