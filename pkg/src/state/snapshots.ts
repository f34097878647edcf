import type { Session } from "../engine/api.js";
import type { Frame, MemoryWindow, Outline } from "../engine/types.js";
import type { KeyFrames } from "./key-frames.js";

/** Everything that the views draw. It is replaced whole, so they never disagree. */
export interface Snapshot {
  /** For a pane that has more to ask the engine about `frame.step`. */
  session: Session;
  outline: Outline;
  keyFrames: KeyFrames;
  frame: Frame;
  windows: MemoryWindow[];
}

/** Names the addresses whose raw tables the views will draw. */
export type WindowsFor = (frame: Frame) => { begin: number; end: number }[];

interface Entry {
  coming: Promise<Snapshot>;
  snapshot?: Snapshot;
}

const KEPT = 32;
/** Looking ahead or back can cost a replay, and a slow one would hold up what the user asks for. */
const QUICK_REPLAY_MS = 400;

/** The moments of one run. Those lately seen are kept, and those next to them fetched early. */
export class Snapshots {
  /** The least lately used first. */
  private readonly kept = new Map<number, Entry>();
  private timer?: ReturnType<typeof setTimeout>;

  /** `runMs` is how long the engine took over the whole scenario. */
  constructor(
    readonly session: Session,
    private readonly keyFrames: KeyFrames,
    private readonly runMs: number,
    private readonly windowsFor: WindowsFor,
  ) {}

  /** The moment at `step`, if that takes no waiting. */
  ready(step: number): Snapshot | undefined {
    return this.kept.has(step) ? this.entry(step).snapshot : undefined;
  }

  at(step: number): Promise<Snapshot> {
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
    if (next !== undefined) this.timer = setTimeout(() => this.entry(next));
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
        (snapshot) => Object.assign(fresh, { snapshot }),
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

  private async fetch(step: number): Promise<Snapshot> {
    const { session, keyFrames } = this;
    const frame = keyFrames.frames.find((it) => it.step === step) ?? (await session.frame(step));
    const windows = await Promise.all(
      this.windowsFor(frame).map(({ begin, end }) => session.memory(step, begin, end)),
    );
    return { session, outline: session.outline, keyFrames, frame, windows };
  }
}
