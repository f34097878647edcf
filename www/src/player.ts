import {
  type Frame,
  type MemoryWindow,
  type Outline,
  type Problem,
  type Session,
  type Survey,
  type Workbench,
  windowsFor,
} from "heapglass/playground";
import { messageOf } from "./page-part.js";

/** Everything that the views draw. It is replaced whole, so they never disagree. */
export interface Moment {
  outline: Outline;
  survey: Survey;
  frame: Frame;
  windows: MemoryWindow[];
}

/** How to take up a changed scenario. */
export interface Arrival {
  step: (outline: Outline) => number;
  keepsPlaces?: boolean;
  plays?: boolean;
}

const STEP_MS = 800;
const SURVEYED_CYCLES = 6;

/** Turns a text and a step number into a `Moment`, skipping those that are no longer wanted. */
export class Player {
  moment: Moment | null = null;
  problem: Problem | null = null;
  /** The text does not parse, and `moment` is of the last one that did. */
  stale = false;
  /** The engine itself failed. */
  failure: string | null = null;
  busy = false;
  playing = false;
  speed = 1;
  /** The step asked for, which `moment` may not have reached yet. */
  step = 0;

  private run: { session: Session; survey: Survey } | null = null;
  private pending: { source: string; arrival: Arrival } | null = null;
  private work = Promise.resolve();
  private timer = 0;

  constructor(
    private readonly workbench: Promise<Workbench>,
    private readonly onChange: () => void,
  ) {}

  get steps(): number {
    return this.run?.session.outline.steps ?? 0;
  }

  load(source: string, arrival: Arrival): void {
    this.pause();
    // If a skipped text called for a new layout, the call still stands.
    const keepsPlaces = arrival.keepsPlaces && (this.pending?.arrival.keepsPlaces ?? true);
    this.pending = { source, arrival: { ...arrival, keepsPlaces: keepsPlaces ?? false } };
    this.catchUp();
  }

  seek(step: number): void {
    this.pause();
    this.moveTo(step);
  }

  /** Goes to the start of the next phase, or the end of a cycle if that comes first. */
  nextPhase(): void {
    const stops = (this.moment?.outline.cycles ?? []).flatMap((cycle) => [
      ...cycle.phases.map((phase) => phase.firstStep),
      cycle.lastStep,
    ]);
    this.seek(stops.find((stop) => stop > this.step) ?? this.steps);
  }

  play(): void {
    this.playing = true;
    if (this.step >= this.steps) this.moveTo(0);
    else this.moveTo(this.step + 1);
  }

  pause(): void {
    this.playing = false;
    clearTimeout(this.timer);
    this.onChange();
  }

  /** Resolves once `moment` is of the latest text and step. */
  settled(): Promise<void> {
    return this.work;
  }

  private moveTo(step: number): void {
    this.step = Math.max(0, Math.min(step, this.steps));
    this.catchUp();
  }

  private catchUp(): void {
    if (this.busy) return;
    this.busy = true;
    this.onChange();
    this.work = this.fetchUntilCurrent()
      .then(() => null, messageOf)
      .then((failure) => {
        this.failure = failure;
        this.busy = false;
        this.playing &&= !failure && this.step < this.steps;
        clearTimeout(this.timer);
        if (this.playing) {
          this.timer = window.setTimeout(() => this.moveTo(this.step + 1), STEP_MS / this.speed);
        }
        this.onChange();
      });
  }

  private async fetchUntilCurrent(): Promise<void> {
    let fetched: number;
    do {
      while (this.pending) {
        const { source, arrival } = this.pending;
        this.pending = null;
        await this.open(source, arrival);
      }
      fetched = this.step;
      await this.fetch(fetched);
    } while (this.pending || fetched !== this.step);
  }

  private async open(source: string, arrival: Arrival): Promise<void> {
    const session = await (await this.workbench).open(source);
    const { outline } = session;
    this.problem = outline.problem;
    this.stale = this.run !== null && outline.problem !== null && outline.steps === 0;
    if (this.stale) {
      session.close();
      return;
    }
    // Just before each cycle the heap is at its fullest.
    const steps = outline.cycles.slice(-SURVEYED_CYCLES).map((cycle) => cycle.firstStep - 1);
    const frames = await Promise.all([...steps, outline.steps].map((step) => session.frame(step)));
    this.run?.session.close();
    this.run = { session, survey: { frames, keepsPlaces: arrival.keepsPlaces ?? false } };
    this.step = Math.max(0, Math.min(arrival.step(outline), outline.steps));
    this.playing = arrival.plays ?? false;
  }

  private async fetch(step: number): Promise<void> {
    if (!this.run) return;
    const { session, survey } = this.run;
    const frame = await session.frame(step);
    const windows = await Promise.all(
      windowsFor(frame).map(({ begin, end }) => session.memory(step, begin, end)),
    );
    this.moment = { outline: session.outline, survey, frame, windows };
    this.onChange();
  }
}
