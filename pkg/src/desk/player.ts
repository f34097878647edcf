import { messageOf } from "../engine/protocol.js";
import type { Frame, Outline, Problem, RunOptions, Warning } from "../engine/types.js";
import type { Breakpoint } from "../views/events.js";
import { carriedOver, nextBreak, toggled } from "./breakpoints.js";
import { EngineKeeper } from "./engine-keeper.js";
import { type Moment, Moments } from "./moments.js";

export type { Moment };

/** How to take up a changed scenario. */
export interface Arrival {
  step: (outline: Outline) => number;
  keepsPlaces?: boolean;
  plays?: boolean;
}

const STEP_MS = 1000;
/** How long a newer text waits behind a run that nobody wants any more. */
const PATIENCE_MS = 2000;
const SURVEYED_CYCLES = 6;

/** Turns a text and a step number into a `Moment`, skipping those that are no longer wanted. */
export class Player {
  moment: Moment | null = null;
  problem: Problem | null = null;
  warnings: Warning[] = [];
  /** The text does not parse, and `moment` is of the last one that did. */
  stale = false;
  /** The engine itself failed. */
  failure: string | null = null;
  /** The last text was abandoned by `stop`, and `moment` is of an earlier one. */
  stopped = false;
  busy = false;
  playing = false;
  speed = 1;
  /** The step asked for, which `moment` may not have reached yet. */
  step = 0;
  /** The latest step of this run that has been on show. */
  furthestStep = 0;
  breakpoints: Breakpoint[] = [];
  /** Turns a problem that is none for this reader into a warning. */
  excuse: (problem: Problem, source: string) => Warning | null = () => null;
  /** More steps for the survey of a run, given its last frame. */
  surveyed: (outline: Outline, last: Frame) => number[] = () => [];

  private run: Moments | null = null;
  /** Play or Finish has yet to learn of the first breakpoint after this step. */
  private searchAfter: number | null = null;
  private breakAt: number | null = null;
  private direction: 1 | -1 = 1;
  private pending: { source: string; arrival: Arrival; options: RunOptions } | null = null;
  private work = Promise.resolve();
  private timer = 0;

  constructor(
    private readonly onChange: () => void,
    readonly engine = new EngineKeeper(),
  ) {}

  get steps(): number {
    return this.run?.session.outline.steps ?? 0;
  }

  /** Play or Finish has stopped here for a breakpoint. */
  get isAtBreak(): boolean {
    return this.step === this.breakAt;
  }

  load(source: string, arrival: Arrival, options: RunOptions = {}): void {
    this.stopped = false;
    this.pause();
    // If a skipped text called for a new layout, the call still stands.
    const keepsPlaces = arrival.keepsPlaces && (this.pending?.arrival.keepsPlaces ?? true);
    this.pending = { source, options, arrival: { ...arrival, keepsPlaces: keepsPlaces === true } };
    this.catchUp();
    const { pending } = this;
    if (!pending) return;
    setTimeout(() => {
      if (this.pending === pending) this.engine.workbench?.dispose();
    }, PATIENCE_MS);
  }

  /** Abandons the work in hand at once, by ending the engine. The next `load` starts another. */
  stop(): void {
    if (this.busy) {
      this.stopped = true;
      this.pending = null;
      this.engine.workbench?.dispose();
    }
    this.pause();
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
    if (!this.run) return;
    const restarts = this.step >= this.steps;
    this.playing = true;
    this.searchAfter = restarts ? 0 : this.step;
    this.moveTo(restarts ? 0 : this.step + 1);
  }

  /** Goes to the next breakpoint, or else to the end. */
  finish(): void {
    this.pause();
    this.searchAfter = this.step;
    this.moveTo(this.step);
  }

  toggleBreakpoint(breakpoint: Breakpoint): void {
    this.breakpoints = toggled(this.breakpoints, breakpoint);
    this.breakAt = null;
    if (this.playing) {
      this.searchAfter = this.step;
      this.catchUp();
    }
    this.onChange();
  }

  pause(): void {
    this.playing = false;
    this.searchAfter = null;
    this.breakAt = null;
    clearTimeout(this.timer);
    this.onChange();
  }

  /** What is wrong with another text. An engine that fails here is reported by the next `load`. */
  async problemOf(source: string): Promise<Problem | null> {
    // A run that never ends must not hold up the answer.
    const impatience = setTimeout(() => this.engine.workbench?.dispose(), PATIENCE_MS);
    await this.settled();
    clearTimeout(impatience);
    try {
      const session = await (await this.engine.ready()).open(source);
      session.close();
      return session.outline.problem;
    } catch {
      return null;
    }
  }

  /** Resolves once `moment` is of the latest text and step. */
  settled(): Promise<void> {
    return this.work;
  }

  private moveTo(step: number): void {
    if (!this.run) return;
    this.step = Math.max(0, Math.min(step, this.steps));
    const ready = this.busy || this.searchAfter !== null ? undefined : this.run.ready(this.step);
    if (ready) {
      this.show(ready);
      this.rest();
    } else this.catchUp();
  }

  private catchUp(): void {
    if (!this.busy) this.work = this.workUntilCurrent();
  }

  private async workUntilCurrent(): Promise<void> {
    this.busy = true;
    this.onChange();
    do {
      try {
        await this.advance();
        this.failure = null;
      } catch (error) {
        // The engine crashed, or was ended for being slow. The next text gets a new one.
        this.engine.discard();
        this.run = null;
        this.stale = true;
        this.problem = null;
        this.warnings = [];
        this.failure = this.pending || this.stopped ? null : messageOf(error);
      }
    } while (
      this.pending ||
      (this.run && (this.searchAfter !== null || this.moment?.frame.step !== this.step))
    );
    this.busy = false;
    this.rest();
  }

  private async advance(): Promise<void> {
    const { pending } = this;
    this.pending = null;
    if (pending) await this.open(pending.source, pending.arrival, pending.options);
    const { run, searchAfter } = this;
    if (!run || this.pending) return;
    if (searchAfter !== null) await this.search(run, searchAfter);
    this.show(await run.at(this.step));
  }

  private async open(source: string, arrival: Arrival, options: RunOptions): Promise<void> {
    const workbench = await this.engine.ready();
    if (this.stopped) throw new Error("Stopped while the engine was starting");
    const began = performance.now();
    const session = await workbench.open(source, options);
    const runMs = performance.now() - began;
    const { outline } = session;
    const excused = outline.problem && this.excuse(outline.problem, source);
    this.problem = excused ? null : outline.problem;
    this.warnings = excused ? [...outline.warnings, excused] : outline.warnings;
    this.stale = this.run !== null && outline.problem !== null && outline.steps === 0;
    if (this.stale) {
      session.close();
      return;
    }
    const last = await session.frame(outline.steps);
    // Just before each cycle the heap is at its fullest.
    const fullest = outline.cycles.slice(-SURVEYED_CYCLES).map((cycle) => cycle.firstStep - 1);
    const steps = [...new Set([...fullest, ...this.surveyed(outline, last)])].sort((a, b) => a - b);
    const frames = [...(await Promise.all(steps.map((step) => session.frame(step)))), last];
    const keepsPlaces = arrival.keepsPlaces ?? false;
    // In another scenario, the same label is another object.
    this.breakpoints =
      keepsPlaces && this.run
        ? await carriedOver(this.breakpoints, this.run.session, session)
        : this.breakpoints.filter((it) => it.kind === "phase");
    this.run?.close();
    this.run = new Moments(session, { frames, keepsPlaces }, runMs);
    this.furthestStep = 0;
    this.step = Math.max(0, Math.min(arrival.step(outline), outline.steps));
    this.playing = arrival.plays ?? false;
    this.searchAfter = this.playing ? Math.max(0, this.step - 1) : null;
  }

  private async search(run: Moments, after: number): Promise<void> {
    const { breakpoints } = this;
    const stop = await nextBreak(run.session, breakpoints, after);
    if (this.searchAfter !== after || this.breakpoints !== breakpoints) return;
    this.searchAfter = null;
    this.breakAt = stop;
    if (!this.playing) this.step = stop ?? this.steps;
  }

  private show(moment: Moment): void {
    if (this.moment?.session === moment.session) {
      this.direction = moment.frame.step < this.moment.frame.step ? -1 : 1;
    }
    this.moment = moment;
    this.furthestStep = Math.max(this.furthestStep, moment.frame.step);
    this.onChange();
  }

  /** `moment` has caught up. */
  private rest(): void {
    this.playing &&= this.step < (this.breakAt ?? this.steps);
    clearTimeout(this.timer);
    if (this.playing) {
      this.timer = window.setTimeout(() => this.moveTo(this.step + 1), STEP_MS / this.speed);
    }
    this.run?.anticipate(this.step, this.direction);
    this.onChange();
  }
}
