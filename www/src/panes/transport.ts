import {
  type Language,
  onChoice,
  setSpeed,
  transportBar,
  type ViewEvent,
} from "heapglass/playground";
import { html } from "lit";
import type { PlaygroundDocument } from "../playground-document.js";
import "../styles/transport.css";
import type { Say } from "heapglass/playground";
import { messages } from "../messages.js";

const SPEEDS = [0.25, 0.5, 1, 2, 4];

export function transportButtons(doc: PlaygroundDocument, say: Say, language: Language) {
  const { player } = doc;
  const { step, steps, playing, snapshot } = player.state;
  const [isAtEnd, goesOn] = [step >= steps, step < steps || doc.hasCycleToFinish];
  const chooseSpeed = (menu: HTMLSelectElement) => player.apply(setSpeed(Number(menu.value)));
  const more = html`<select aria-label=${say(messages.speed)} title=${say(messages.speed)} ${onChoice(chooseSpeed)}>
      ${SPEEDS.map(
        (speed) => html`<option value=${speed} ?selected=${speed === player.state.speed}
        >${speed}×</option>`,
      )}
    </select>
    <hg-breakpoints .language=${language} .outline=${snapshot?.outline}
      .frame=${snapshot?.frame} .breakpoints=${player.state.breakpoints} .stopped=${step === player.state.breakAt}
      @hg-break=${({ detail }: ViewEvent<"hg-break">) => player.toggleBreakpoint(detail)}
      ></hg-breakpoints>`;
  return transportBar(
    {
      canGoBack: step > 0,
      canGoOn: goesOn,
      playing,
      playButton: goesOn ? "primary" : "plain",
      stepBy: (by) => doc.stepBy(by),
      play: () => doc.move(() => player.play(), isAtEnd),
      pause: () => player.pause(),
      nextPhase: () => doc.move(() => player.nextPhase(), isAtEnd),
      finish: () => doc.move(() => player.finish(), true),
    },
    say,
    more,
  );
}
