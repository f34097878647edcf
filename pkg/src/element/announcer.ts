import type { Frame } from "../engine/types.js";
import type { Language } from "../text.js";
import type { HeapGlassEvents } from "./api.js";
import type { EmbedAttributes } from "./embed-attributes.js";
import { messages } from "./messages.js";
import type { Verdict } from "./predict/prediction.js";

type ErrorDetail = HeapGlassEvents["heap-error"];

/** What keeps the element from showing its scenario to the end. */
function errorOf(
  { refusal, failure, embed }: EmbedAttributes,
  language: Language,
): ErrorDetail | null {
  const reason = refusal ?? (failure === null ? null : messages.noEngine(failure));
  if (reason) return { message: reason[language], line: null, column: null };
  const problem = embed?.player.state.problem;
  if (problem?.kind !== "input") return null;
  const { line = null, column = null } = embed?.lacksCollector ? {} : problem;
  return { message: problem.message[language], line, column };
}

/** Tells the page of each change that has been drawn, once. */
export class Announcer {
  private frame: Frame | undefined;
  private verdict: Verdict | null = null;
  private error = "null";

  constructor(private readonly target: EventTarget) {}

  announce(embedAttributes: EmbedAttributes, language: Language): void {
    const { player, prediction } = embedAttributes.embed ?? {};
    const [frame, before] = [player?.state.snapshot?.frame, this.frame];
    this.frame = frame;
    if (player && frame && before && frame.step !== before.step) {
      this.fire("heap-step", { step: frame.step, steps: player.state.steps, line: frame.line });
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

    const [error, told] = [errorOf(embedAttributes, language), this.error];
    this.error = JSON.stringify(errorOf(embedAttributes, "en"));
    if (error && this.error !== told) this.fire("heap-error", error);
  }

  private fire<Name extends keyof HeapGlassEvents>(name: Name, detail: HeapGlassEvents[Name]) {
    this.target.dispatchEvent(new CustomEvent(name, { detail, bubbles: true, composed: true }));
  }
}
