import type { Frame } from "../engine/types.js";
import type { Language } from "../views/view.js";
import type { HeapGlassEvents } from "./api.js";
import type { Booking } from "./booking.js";
import type { Verdict } from "./predict/prediction.js";
import { words } from "./words.js";

type ErrorDetail = HeapGlassEvents["heap-error"];

/** What keeps the element from showing its scenario to the end. */
function errorOf({ refusal, failure, exhibit }: Booking, language: Language): ErrorDetail | null {
  const reason = refusal ?? (failure === null ? null : words.noEngine(failure));
  if (reason) return { message: reason[language], line: null, column: null };
  const problem = exhibit?.player.problem;
  if (problem?.kind !== "input") return null;
  const { line = null, column = null } = exhibit?.lacksCollector ? {} : problem;
  return { message: problem.message[language], line, column };
}

/** Tells the page of each change that has been drawn, once. */
export class Announcer {
  private frame: Frame | undefined;
  private verdict: Verdict | null = null;
  private error = "null";

  constructor(private readonly target: EventTarget) {}

  announce(booking: Booking, language: Language): void {
    const { player, prediction } = booking.exhibit ?? {};
    const [frame, before] = [player?.moment?.frame, this.frame];
    this.frame = frame;
    if (player && frame && before && frame.step !== before.step) {
      this.fire("heap-step", { step: frame.step, steps: player.steps, line: frame.line });
    }

    const [verdict, known] = [prediction?.verdict ?? null, this.verdict];
    this.verdict = verdict;
    if (prediction && verdict && verdict !== known) {
      const picked = prediction.candidates.filter(({ id }) => prediction.picked.has(id));
      this.fire("heap-predict", {
        predict: prediction.fate,
        picked: picked.map(({ label }) => label),
        answer: verdict.answer.map(({ label }) => label),
        correct: verdict.mistakes.length === 0,
      });
    }

    const [error, told] = [errorOf(booking, language), this.error];
    this.error = JSON.stringify(errorOf(booking, "en"));
    if (error && this.error !== told) this.fire("heap-error", error);
  }

  private fire<Name extends keyof HeapGlassEvents>(name: Name, detail: HeapGlassEvents[Name]) {
    this.target.dispatchEvent(new CustomEvent(name, { detail, bubbles: true, composed: true }));
  }
}
