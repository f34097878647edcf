/** What became of each object, and why. Every answer and every sentence is the engine's. */

import type { Session } from "../../engine/api.js";
import type { Explanation, Frame, ObjectView, State } from "../../engine/types.js";
import type { Fate } from "../api.js";

/** A state knows objects by label, and a label can pass to a newer object. The frame tells. */
interface FrameAndState {
  frame: Frame;
  state: State;
  /** A cycle is under way, which `state` does not list yet. */
  isInCycle: boolean;
}

async function frameAndState(session: Session, step: number): Promise<FrameAndState> {
  const [frame, state] = await Promise.all([session.frame(step), session.state(step)]);
  const begun = cyclesOf(session).filter(({ firstStep }) => firstStep <= step);
  return { frame, state, isInCycle: frame.cycle !== null && begun.length > state.cycles.length };
}

function cyclesOf({ outline }: Session) {
  return outline.cycles.filter(({ role }) => role === "cycle");
}

/** Whether the picture of a running cycle shows the object as moved, or as scanned. */
function shows(fate: Fate, object: ObjectView | undefined): boolean {
  return fate === "moved" ? !!object?.moved : object?.colour === "black";
}

function holds(
  fate: Fate,
  { frame, state, isInCycle }: FrameAndState,
  object: ObjectView,
): boolean {
  const now = frame.objects.find(({ id }) => id === object.id);
  const label = now?.label ?? object.label;
  const isLive = now
    ? now.state === "live"
    : frame.omittedObjects > 0 && state.objects[label]?.state === "live";
  if (fate === "live") return isLive;
  if (fate === "freed") return !isLive;
  if (fate === "moved" || fate === "scanned") {
    return isInCycle ? shows(fate, now) : !!state.cycles.at(-1)?.[fate].includes(label);
  }
  return state[fate].includes(label);
}

export class Outcome {
  static async of(session: Session, fate: Fate, asked: number): Promise<Outcome> {
    return new Outcome(session, fate, asked, await frameAndState(session, session.outline.steps));
  }

  private constructor(
    private readonly session: Session,
    private readonly fate: Fate,
    private readonly asked: number,
    private readonly end: FrameAndState,
  ) {}

  befalls(object: ObjectView): boolean {
    return holds(this.fate, this.end, object);
  }

  async reasonFor(object: ObjectView): Promise<Explanation | null> {
    const { fate, session, end } = this;
    const isMet = this.befalls(object);
    if (isMet && (fate === "enqueued" || fate === "finalized" || fate === "lost")) {
      const snapshot = await this.momentOf(fate, object);
      // A cycle enqueues as it ends. The reason is the step that cleared the reference.
      return fate === "enqueued" ? this.lastAbout(object, snapshot.step) : snapshot;
    }
    // A reference that lives on is enqueued or not by what becomes of its referent.
    const referent = object.fields.find(({ weak }) => weak)?.target ?? null;
    const isAboutReferent = fate === "enqueued" && holds("live", end, object);
    const id = isAboutReferent ? (referent ?? object.id) : object.id;
    const question = fate === "moved" ? "move" : fate === "scanned" ? "scan" : "survival";
    return session.ask("whyFate", end.frame.step, id, question);
  }

  /** The step at which it met a fate that, once met, stays. */
  private async momentOf(fate: Fate, object: ObjectView) {
    let [before, found] = [this.asked, this.end];
    while (found.frame.step - before > 1) {
      const middle = await frameAndState(this.session, Math.floor((before + found.frame.step) / 2));
      if (holds(fate, middle, object)) found = middle;
      else before = middle.frame.step;
    }
    return { text: found.frame.narration, step: found.frame.step };
  }

  private async lastAbout({ id }: ObjectView, until: number): Promise<Explanation | null> {
    const { session } = this;
    let last = null;
    for (let step: number | null = this.asked; step !== null && step <= until; ) {
      if (step > this.asked) last = step;
      step = await session.ask("nextTouch", step, Uint32Array.of(id));
    }
    return last === null ? null : { text: (await session.frame(last)).narration, step: last };
  }
}
