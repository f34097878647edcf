import type { Session } from "../engine/api.js";
import type { Frame, MemoryWindow, Outline } from "../engine/types.js";
import type { Survey } from "../views/graph/graph-view.js";
import { windowsFor } from "../views/memory/ribbon.js";

/** Everything that the views draw. It is replaced whole, so they never disagree. */
export interface Moment {
  /** For a pane that has more to ask the engine about `frame.step`. */
  session: Session;
  outline: Outline;
  survey: Survey;
  frame: Frame;
  windows: MemoryWindow[];
}

interface Entry {
  coming: Promise<Moment>;
  moment?: Moment;
}

const KEPT = 32;
/** Looking ahead or back can cost a replay, and a slow one would hold up what the user asks for. */
const QUICK_REPLAY_MS = 400;

/** The moments of one run. Those lately seen are kept, and those next to them fetched early. */
export class Moments {
  /** The least lately used first. */
  private readonly kept = new Map<number, Entry>();
  private timer = 0;

  /** `runMs` is how long the engine took over the whole scenario. */
  constructor(
    readonly session: Session,
    private readonly survey: Survey,
    private readonly runMs: number,
  ) {}

  /** The moment at `step`, if that takes no waiting. */
  ready(step: number): Moment | undefined {
    return this.kept.has(step) ? this.entry(step).moment : undefined;
  }

  at(step: number): Promise<Moment> {
    clearTimeout(this.timer);
    return this.entry(step).coming;
  }

  /** Fetches the step that would follow `step` in `direction`, once the page has been drawn. */
  anticipate(step: number, direction: 1 | -1): void {
    const { steps } = this.session.outline;
    clearTimeout(this.timer);
    if (this.runMs * (step / steps) > QUICK_REPLAY_MS) return;
    const next = [step + direction, step - direction].find(
      (near) => near >= 0 && near <= steps && !this.kept.has(near),
    );
    if (next !== undefined) this.timer = window.setTimeout(() => this.entry(next));
  }

  close(): void {
    clearTimeout(this.timer);
    this.session.close();
  }

  private entry(step: number) {
    let entry = this.kept.get(step);
    if (!entry) {
      const fresh: Entry = { coming: this.fetch(step) };
      // A failure is reported to whoever waits for this step, or asks for it again.
      fresh.coming.then(
        (moment) => Object.assign(fresh, { moment }),
        () => this.kept.delete(step),
      );
      entry = fresh;
    }
    this.kept.delete(step);
    this.kept.set(step, entry);
    const [oldest] = this.kept.keys();
    if (this.kept.size > KEPT && oldest !== undefined) this.kept.delete(oldest);
    return entry;
  }

  private async fetch(step: number): Promise<Moment> {
    const { session, survey } = this;
    const frame = survey.frames.find((it) => it.step === step) ?? (await session.frame(step));
    const windows = await Promise.all(
      windowsFor(frame).map(({ begin, end }) => session.memory(step, begin, end)),
    );
    return { session, outline: session.outline, survey, frame, windows };
  }
}
