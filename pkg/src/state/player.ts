import type { Session } from "../engine/api.js";
import { EngineClient } from "../engine/client.js";
import { messageOf } from "../engine/protocol.js";
import type { Frame, Outline, RunOptions, Warning } from "../engine/types.js";
import { type Breakpoint, carriedOver, nextBreak } from "./breakpoints.js";
import { messages } from "./messages.js";
import * as actions from "./player-state.js";
import {
  type Action,
  INITIAL_STATE,
  type OpenAt,
  type PlayerState,
  type RunRequest,
} from "./player-state.js";
import { Snapshots, type WindowsFor } from "./snapshots.js";

const STEP_MS = 1000;
/** A newer text waits this long behind a run that nobody wants any more. */
const PATIENCE_MS = 2000;
const CYCLES_WITH_KEY_FRAMES = 6;

export interface PlayerSetUp {
  windowsFor: WindowsFor;
  engine?: EngineClient;
  options?: RunOptions;
  /** It turns the outline's problem into a warning, if that is none for this reader. */
  excuse?(outline: Outline, source: string): Warning | null;
  /** It names more steps to be key frames, given the run's last frame. */
  keyFrameSteps?(outline: Outline, last: Frame): number[];
}

/**
 * Holds the state, and has the engine work until its snapshot is of the text and the step that it
 * asks for. Whatever is no longer wanted by then is skipped.
 */
export class Player {
  readonly engine: EngineClient;
  private current = INITIAL_STATE;
  private run: Snapshots | null = null;
  /** `shownBefore` is the run that was on show when this was asked for. */
  private lastRequest?: RunRequest & { shownBefore?: Session };
  private work = Promise.resolve();
  private timer?: ReturnType<typeof setTimeout>;

  constructor(
    private readonly setUp: PlayerSetUp,
    private readonly onChange: () => void,
  ) {
    this.engine = setUp.engine ?? new EngineClient();
  }

  get state(): PlayerState {
    return this.current;
  }

  /** The only way in which the state changes. */
  apply(action: Action): void {
    this.current = action(this.current);
    if (!this.current.playing) clearTimeout(this.timer);
    this.onChange();
  }

  seek(step: number): void {
    this.move(actions.seek(step));
  }

  nextPhase(): void {
    this.move(actions.nextPhase);
  }

  play(): void {
    this.move(actions.play);
  }

  finish(): void {
    this.move(actions.finish);
  }

  pause(): void {
    this.apply(actions.pause);
  }

  toggleBreakpoint(breakpoint: Breakpoint): void {
    this.apply(actions.toggleBreakpoint(breakpoint));
    if (this.state.playing) this.catchUp();
  }

  load(source: string, openAt: OpenAt): void {
    this.request({ source, openAt }, false);
  }

  /** Runs the last text again, and returns to the step on show if that is of this text. */
  runAgain(wasRestarted = this.state.wasRestarted): void {
    if (!this.lastRequest) return;
    const { source, openAt, shownBefore } = this.lastRequest;
    const { snapshot, step } = this.state;
    const wasShown = snapshot?.session !== shownBefore;
    this.request(
      { source, openAt: wasShown ? { step: () => step, keepsLayout: true } : openAt },
      wasRestarted,
    );
  }

  /** Abandons the work in hand at once, by ending the engine. The next `load` starts another. */
  stop(): void {
    if (this.state.busy) this.engine.interrupt();
    this.apply(actions.stop);
  }

  /** Resolves once the snapshot is of the latest text and step. */
  settled(): Promise<void> {
    return this.work;
  }

  /** Resolves once the engine is free, and stops a run that would hold that up. */
  async freeEngine(): Promise<void> {
    const impatience = setTimeout(() => this.stop(), PATIENCE_MS);
    await this.settled();
    clearTimeout(impatience);
  }

  private request(request: RunRequest, wasRestarted: boolean): void {
    this.lastRequest = { ...request, shownBefore: this.state.snapshot?.session };
    this.apply(actions.requestRun(request, wasRestarted));
    this.catchUp();
    const { pending } = this.state;
    if (pending)
      setTimeout(() => this.state.pending === pending && this.engine.interrupt(), PATIENCE_MS);
  }

  private move(action: Action): void {
    if (!this.run) {
      this.pause();
      return;
    }
    this.apply(action);
    const { busy, searchAfter, step } = this.state;
    const ready = busy || searchAfter !== null ? undefined : this.run.ready(step);
    if (ready) {
      this.apply(actions.show(ready));
      this.rest();
    } else this.catchUp();
  }

  private catchUp(): void {
    if (!this.state.busy) this.work = this.workUntilCurrent();
  }

  private get isBehind(): boolean {
    const { pending, searchAfter, snapshot, step } = this.state;
    return (
      pending !== null ||
      (this.run !== null && (searchAfter !== null || snapshot?.frame.step !== step))
    );
  }

  private async workUntilCurrent(): Promise<void> {
    this.apply(actions.beginWork);
    do {
      try {
        await this.advance();
        this.apply(actions.succeed);
      } catch (error) {
        // The engine crashed, or was ended for being slow. The next text gets a new one.
        this.engine.discard();
        this.run = null;
        this.apply(actions.fail(messageOf(error)));
      }
    } while (this.isBehind);
    this.rest();
    const { failure, wasRestarted } = this.state;
    if (failure !== null && !wasRestarted) {
      this.runAgain(true);
      this.apply(actions.tell(messages.restarted(failure)));
    }
  }

  private async advance(): Promise<void> {
    const { pending } = this.state;
    if (pending) {
      this.apply(actions.takeRequest);
      await this.open(pending);
    }
    const { run } = this;
    if (!run || this.state.pending) return;
    const { searchAfter, breakpoints } = this.state;
    if (searchAfter !== null) {
      const breakAt = await nextBreak(run.session, breakpoints, searchAfter);
      const isStillWanted =
        this.state.searchAfter === searchAfter && this.state.breakpoints === breakpoints;
      if (isStillWanted) this.apply(actions.reachBreakpoint(breakAt));
    }
    this.apply(actions.show(await run.at(this.state.step)));
  }

  private async open({ source, openAt }: RunRequest): Promise<void> {
    const workbench = await this.engine.ready();
    if (this.state.stopped) throw new Error("Stopped while the engine was starting");
    const began = performance.now();
    const session = await workbench.open(source, this.setUp.options);
    const runMs = performance.now() - began;

    const { outline } = session;
    const excused = this.setUp.excuse?.(outline, source);
    const isRefused = this.run !== null && outline.problem !== null && outline.steps === 0;
    this.apply(
      excused
        ? actions.report(null, [...outline.warnings, excused], isRefused)
        : actions.report(outline.problem, outline.warnings, isRefused),
    );
    if (isRefused) return session.close();

    const keepsLayout = openAt.keepsLayout ?? false;
    const keyFrames = { frames: await this.keyFramesOf(session), keepsLayout };
    // In another scenario, the same label is another object.
    const breakpoints =
      keepsLayout && this.run
        ? await carriedOver(this.state.breakpoints, this.run.session, session)
        : this.state.breakpoints.filter((it) => it.kind === "phase");
    this.run?.close();
    this.run = new Snapshots(session, keyFrames, runMs, this.setUp.windowsFor);
    this.apply(actions.openRun(outline, openAt, breakpoints));
  }

  private async keyFramesOf(session: Session): Promise<Frame[]> {
    const { outline } = session;
    const last = await session.frame(outline.steps);
    // Just before each cycle the heap is at its fullest.
    const fullest = outline.cycles
      .slice(-CYCLES_WITH_KEY_FRAMES)
      .map((cycle) => cycle.firstStep - 1);
    const steps = new Set([...fullest, ...(this.setUp.keyFrameSteps?.(outline, last) ?? [])]);
    const inOrder = [...steps].sort((a, b) => a - b);
    return [...(await Promise.all(inOrder.map((step) => session.frame(step)))), last];
  }

  private rest(): void {
    this.apply(actions.endWork);
    const { playing, step, speed, direction } = this.state;
    clearTimeout(this.timer);
    if (playing)
      this.timer = setTimeout(() => this.move(actions.moveTo(step + 1)), STEP_MS / speed);
    this.run?.anticipate(step, direction);
  }
}
