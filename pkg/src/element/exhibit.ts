import { ScriptDesk } from "../desk/desk.js";
import { EngineKeeper } from "../desk/engine-keeper.js";
import { codeOf } from "../desk/lines.js";
import type { Player } from "../desk/player.js";
import { withChoice } from "../desk/set-up.js";
import { SURVEYED_STEPS, stepsToSurvey } from "../desk/survey.js";
import { messageOf } from "../engine/protocol.js";
import type { Outline, Problem, RunOptions, State, Warning } from "../engine/types.js";
import { Prediction } from "./predict/prediction.js";
import { LazyScript } from "./script.js";
import { openingStep, type Settings } from "./settings.js";
import { leaseEngine } from "./shared-engine.js";
import { words } from "./words.js";

/** About how long the run takes to play once a prediction is checked. */
const REVEAL_SECONDS = 8;

export function wantsMotion(): boolean {
  return !matchMedia("(prefers-reduced-motion: reduce)").matches;
}

/** One author's scenario on show: its run, the reader's edits, and the question asked about it. */
export class Exhibit {
  readonly desk: ScriptDesk<LazyScript>;
  readonly player: Player;
  /** Null without `predict`, and until the run is known. */
  prediction: Prediction | null = null;

  private readonly options: RunOptions;
  private isResting = false;
  private waiters: (() => void)[] = [];

  constructor(
    source: string,
    public settings: Settings,
    private readonly onChange: () => void,
  ) {
    this.options = settings.collector ? { collector: settings.collector } : {};
    const engine = new EngineKeeper(() =>
      this.isResting ? Promise.reject(new Error("The element was removed")) : leaseEngine(),
    );
    const arrival = { step: (outline: Outline) => openingStep(this.settings, outline) };
    this.desk = new ScriptDesk(
      { source, arrival, engine, options: this.options, editor: (...it) => new LazyScript(...it) },
      () => queueMicrotask(() => this.changed()),
    );
    this.player = this.desk.player;
    this.player.excuse = (problem, text) => this.excuse(problem, text);
    this.player.surveyed = stepsToSurvey;
  }

  get script(): LazyScript {
    return this.desk.editor;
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
    return !!name && !this.player.moment?.outline.collectors.some((it) => it.name === name);
  }

  /** The last step that the reader may go to. */
  get limit(): number {
    return this.prediction && this.isAsking ? this.prediction.step : this.player.steps;
  }

  /** The text that gives this run anywhere, with the `collector` attribute written into it. */
  get portableSource(): string {
    const { source } = this.script;
    const outline = this.player.moment?.outline;
    // A text that cannot start has the outline of an empty one, under the default collector.
    const isRefused = outline?.steps === 0 && outline.problem !== null;
    if (!this.options.collector || !outline || isRefused) return source;
    const { collector, android, collectors } = outline;
    const isDefault = collectors.find(({ name }) => name === collector)?.versions[0] === android;
    return withChoice(source.split("\n"), { collector, android, isDefault }).join("\n");
  }

  seek(step: number): void {
    this.player.seek(Math.min(step, this.limit));
  }

  play(): void {
    this.player.speed = 1;
    if (!this.isAsking) this.player.play();
  }

  /** Back to the author's text and step. */
  reset(): void {
    const outline = this.player.moment?.outline;
    if (this.script.isEdited || !outline) {
      this.desk.rewrite({
        source: this.script.original,
        arrival: { step: (fresh) => openingStep(this.settings, fresh) },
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
    if (!prediction || !player.moment) return;
    try {
      await prediction.check(player.moment.session);
    } catch (error) {
      return this.desk.tell(words.noEngine(messageOf(error)));
    }
    const remaining = player.steps - prediction.step;
    if (!wantsMotion() || remaining > SURVEYED_STEPS.small) player.seek(player.steps);
    else if (remaining > 0) {
      player.seek(prediction.step);
      player.speed = Math.max(1, remaining / REVEAL_SECONDS);
      player.play();
    }
    this.onChange();
  }

  async state(): Promise<State> {
    const { moment, stale, step, engine } = this.player;
    if (moment && !stale) return moment.session.state(step);
    return (await engine.ready()).run(this.script.source, this.options);
  }

  /** Resolves once the moment on show is that of the latest text and step. */
  settled(): Promise<void> {
    return new Promise((resolve) => {
      this.waiters.push(resolve);
      queueMicrotask(() => this.release());
    });
  }

  /** Gives up the engine. The text and the step are enough to come back. */
  rest(): void {
    this.isResting = true;
    this.player.stop();
    this.player.engine.discard();
  }

  wake(): void {
    if (!this.isResting) return;
    this.isResting = false;
    this.desk.runAgain();
  }

  /** The author's expectations were of the author's text. A reader who outdates one is not wrong. */
  private excuse(problem: Problem, source: string): Warning | null {
    const { original } = this.script;
    const line = source.split("\n")[problem.line - 1] ?? "";
    const isAuthors = codeOf(line).startsWith("expect ") && original.split("\n").includes(line);
    if (problem.kind !== "failure" || source === original || !isAuthors) return null;
    return { ...problem, length: 0, message: words.outdated(problem.message) };
  }

  private changed(): void {
    const { moment, problem } = this.player;
    const { predict } = this.settings;
    if (predict && !this.prediction && moment && problem?.kind !== "input") {
      if (!this.script.isEdited) this.prediction = new Prediction(predict, moment.frame);
    }
    this.onChange();
    // A crash is followed by one restart, which a waiter should see through.
    queueMicrotask(() => this.release());
  }

  private release(): void {
    if (!this.desk.busy) for (const resolve of this.waiters.splice(0)) resolve();
  }
}
