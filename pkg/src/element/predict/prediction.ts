import type { Session } from "../../engine/api.js";
import type { Explanation, Frame, ObjectView } from "../../engine/types.js";
import { graphObjects } from "../../views/graph/items.js";
import type { Mark } from "../../views/graph/marks.js";
import type { Fate } from "../api.js";
import { Outcome } from "./outcome.js";

/** More reasons than this are more than anyone reads. */
const MOST_EXPLAINED = 8;

export interface Mistake {
  object: ObjectView;
  /** It met the fate, and so was missed, not wrongly picked. */
  isInAnswer: boolean;
  reason: Explanation | null;
}

export interface Verdict {
  answer: ObjectView[];
  mistakes: Mistake[];
}

/** A question about the objects of one frame, and the reader's answer. */
export class Prediction {
  readonly step: number;
  readonly candidates: ObjectView[];
  readonly picked = new Set<number>();
  verdict: Verdict | null = null;
  /** For the graph. Replaced at each change, so that it is redrawn. */
  marks = new Map<number, Mark>();

  constructor(
    readonly fate: Fate,
    frame: Frame,
  ) {
    this.step = frame.step;
    this.candidates = graphObjects(frame).filter(({ state }) => state === "live");
    this.remark();
  }

  toggle(id: number): void {
    if (this.verdict || !this.marks.has(id)) return;
    if (!this.picked.delete(id)) this.picked.add(id);
    this.remark();
  }

  clear(): void {
    this.picked.clear();
    this.verdict = null;
    this.remark();
  }

  async check(session: Session): Promise<void> {
    const outcome = await Outcome.of(session, this.fate, this.step);
    const answer = this.candidates.filter((object) => outcome.befalls(object));
    const mistakes: Mistake[] = [];
    for (const object of this.candidates) {
      const isInAnswer = answer.includes(object);
      if (isInAnswer === this.picked.has(object.id)) continue;
      const reason = mistakes.length < MOST_EXPLAINED ? await outcome.reasonFor(object) : null;
      mistakes.push({ object, isInAnswer, reason });
    }
    this.verdict = { answer, mistakes };
    this.remark();
  }

  private markOf(object: ObjectView): Mark {
    const isPicked = this.picked.has(object.id);
    if (!this.verdict) return isPicked ? "picked" : "open";
    if (this.verdict.answer.includes(object)) return isPicked ? "right" : "missed";
    return isPicked ? "wrong" : "none";
  }

  private remark(): void {
    this.marks = new Map(this.candidates.map((object) => [object.id, this.markOf(object)]));
  }
}
