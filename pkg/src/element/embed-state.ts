import { EngineClient } from "../engine/client.js";
import { messageOf } from "../engine/protocol.js";
import type { Outline, RunOptions, State, TextOutline, Warning } from "../engine/types.js";
import { ScenarioDocument } from "../state/document.js";
import { KEY_FRAMES, keyFrameSteps } from "../state/key-frames.js";
import type { Player } from "../state/player.js";
import { setSpeed } from "../state/player-state.js";
import { windowsFor } from "../views/memory/ribbon.js";
import { messages } from "./messages.js";
import { Prediction } from "./predict/prediction.js";
import { LazyScript } from "./script.js";
import { openingStep, type Settings } from "./settings.js";
import { shareEngine } from "./shared-engine.js";

/** About how long the run takes to play once a prediction is checked. */
const REVEAL_SECONDS = 8;

export function wantsMotion(): boolean {
  return !matchMedia("(prefers-reduced-motion: reduce)").matches;
}

/** One author's scenario on show: its run, the reader's edits, and the question asked about it. */
export class EmbedState {
  readonly doc: ScenarioDocument<LazyScript>;
  readonly player: Player;
  /** Null without `predict`, and until the run is known. */
  prediction: Prediction | null = null;

  /** It is undefined until the author's text has been run. */
  authorsText?: TextOutline;
  private readonly options: RunOptions;
  private isDetached = false;
  private waiters: (() => void)[] = [];

  constructor(
    source: string,
    public settings: Settings,
    private readonly onChange: () => void,
  ) {
    this.options = settings.collector ? { collector: settings.collector } : {};
    const engine = new EngineClient(() =>
      this.isDetached ? Promise.reject(new Error("The element was removed")) : shareEngine(),
    );
    const openAt = { step: (outline: Outline) => openingStep(this.settings, outline) };
    this.doc = new ScenarioDocument(
      {
        source,
        openAt,
        engine,
        options: this.options,
        windowsFor,
        keyFrameSteps,
        excuse: (outline, text) => this.excuse(outline, text),
        editor: (...it) => new LazyScript(...it),
      },
      () => queueMicrotask(() => this.changed()),
    );
    this.player = this.doc.player;
  }

  get script(): LazyScript {
    return this.doc.editor;
  }

  /** The reader has yet to check a prediction, and must not see ahead. */
  get isAsking(): boolean {
    return this.prediction !== null && this.prediction.verdict === null;
  }

  get isEditable(): boolean {
    return !this.settings.readonly && !this.isAsking;
  }

  /** The run's problem lies in the `collector` attribute, and in no line. */
  get lacksCollector(): boolean {
    const name = this.options.collector?.toLowerCase();
    return !!name && !this.player.state.snapshot?.outline.collectors.some((it) => it.name === name);
  }

  /** The last step that the reader may go to. */
  get limit(): number {
    return this.prediction && this.isAsking ? this.prediction.step : this.player.state.steps;
  }

  /** The text that gives this run anywhere, with the `collector` attribute written into it. */
  get portableSource(): string {
    const { snapshot, stale } = this.player.state;
    return (stale ? null : snapshot?.outline.portableSource) ?? this.script.source;
  }

  seek(step: number): void {
    this.player.seek(Math.min(step, this.limit));
  }

  play(): void {
    this.player.apply(setSpeed(1));
    if (!this.isAsking) this.player.play();
  }

  /** Back to the author's text and step. */
  reset(): void {
    const outline = this.player.state.snapshot?.outline;
    if (this.script.isEdited || !outline) {
      this.doc.rewrite({
        source: this.script.original,
        openAt: { step: (fresh) => openingStep(this.settings, fresh) },
      });
    } else this.player.seek(openingStep(this.settings, outline));
  }

  askAgain(): void {
    this.prediction?.clear();
    this.reset();
  }

  async check(): Promise<void> {
    await this.settled();
    const { prediction, player } = this;
    if (!prediction || !player.state.snapshot) return;
    try {
      await prediction.check(player.state.snapshot.session);
    } catch (error) {
      return this.doc.tell(messages.noEngine(messageOf(error)));
    }
    const remaining = player.state.steps - prediction.step;
    if (!wantsMotion() || remaining > KEY_FRAMES.small) player.seek(player.state.steps);
    else if (remaining > 0) {
      player.seek(prediction.step);
      player.apply(setSpeed(Math.max(1, remaining / REVEAL_SECONDS)));
      player.play();
    }
    this.onChange();
  }

  async state(): Promise<State> {
    const { snapshot, stale, step } = this.player.state;
    if (snapshot && !stale) return snapshot.session.state(step);
    return (await this.player.engine.ready()).run(this.script.source, this.options);
  }

  /** Resolves once the moment on show is that of the latest text and step. */
  settled(): Promise<void> {
    return new Promise((resolve) => {
      this.waiters.push(resolve);
      queueMicrotask(() => this.release());
    });
  }

  /** Gives up the engine. The text and the step are enough to come back. */
  detach(): void {
    this.isDetached = true;
    this.player.stop();
    this.player.engine.discard();
  }

  attach(): void {
    if (!this.isDetached) return;
    this.isDetached = false;
    this.doc.runAgain();
  }

  /** The author's expectations were of the author's text. A reader who outdates one is not wrong. */
  private excuse({ problem, text }: Outline, source: string): Warning | null {
    if (!problem) return null;
    const { original } = this.script;
    const line = source.split("\n")[problem.line - 1] ?? "";
    const isAuthors =
      text.expectations.includes(problem.line) && original.split("\n").includes(line);
    if (problem.kind !== "failure" || source === original || !isAuthors) return null;
    return { ...problem, length: 0, message: messages.outdated(problem.message) };
  }

  private changed(): void {
    const { snapshot, problem } = this.player.state;
    const { predict } = this.settings;
    if (!this.script.isEdited) this.authorsText ??= snapshot?.outline.text;
    if (predict && !this.prediction && snapshot && problem?.kind !== "input") {
      if (!this.script.isEdited) this.prediction = new Prediction(predict, snapshot.frame);
    }
    this.onChange();
    // A crash is followed by one restart, which a waiter should see through.
    queueMicrotask(() => this.release());
  }

  private release(): void {
    if (!this.doc.busy) for (const resolve of this.waiters.splice(0)) resolve();
  }
}
