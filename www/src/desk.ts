import type { Gesture, Language, Outline, Text } from "heapglass/playground";
import { Editor } from "./editor/editor.js";
import { type Example, examples } from "./examples/index.js";
import { type Arrival, Player } from "./player.js";
import { type Choice, withCollector } from "./set-up.js";
import { Refusal, statementFor } from "./statements.js";
import { words } from "./words.js";

const AT_END: Arrival = { step: (outline) => outline.steps };

/** The scenario being worked on. Every action is an edit of its text, and so can be undone. */
export class Desk {
  readonly editor: Editor;
  readonly player: Player;
  /** Why the last action did nothing. */
  notice: Text | null = null;

  /** How to take up the edit in progress. Null when it comes from the editor itself. */
  private arrival: Arrival | null = null;
  private actions = Promise.resolve();
  private waiting = 0;

  constructor(
    start: { source: string; step: number },
    private readonly onChange: () => void,
  ) {
    this.player = new Player(onChange);
    this.editor = new Editor(start.source, (source, addsOrRemovesLastLine) => {
      this.notice = null;
      this.player.load(source, this.arrival ?? { ...AT_END, keepsPlaces: addsOrRemovesLastLine });
    });
    this.player.load(start.source, { step: () => start.step });
  }

  get busy(): boolean {
    return this.waiting > 0 || this.player.busy;
  }

  /** The example that the text grew from, known by its opening comment. */
  get example(): Example | undefined {
    const { source } = this.editor;
    return examples.find(({ title }) =>
      [title.en, title.zh].some((t) => source.startsWith(`# ${t}\n`)),
    );
  }

  open(example: Example, language: Language): void {
    const step = ({ cycles, steps }: Outline) =>
      (cycles.at(example.opensBeforeCycle ?? Infinity)?.firstStep ?? steps + 1) - 1;
    this.rewrite(example.source[language], { step });
  }

  /** Translates the comments of an example, unless the user has changed its lines. */
  translate(from: Language, to: Language): void {
    const { source } = this.editor;
    const example = examples.find((candidate) => source.startsWith(candidate.source[from]));
    if (!example) return;
    const { step } = this.player;
    const translated = example.source[to] + source.slice(example.source[from].length);
    this.rewrite(translated, { step: () => step, keepsPlaces: true });
  }

  chooseCollector(choice: Choice): void {
    this.enqueue(async () => {
      const { moment, step, steps } = this.player;
      const before = this.editor.source;
      const { source, removed } = await withCollector(before, choice, (setUp) =>
        this.player.problemOf(setUp),
      );
      // What was typed in the meantime is not to be overwritten.
      if (this.editor.source !== before) return this.chooseCollector(choice);
      // Steps differ between collectors, so the nearest thing to "here" is this cycle's start.
      const index = moment?.outline.cycles.findIndex((cycle) => cycle.lastStep >= step) ?? -1;
      const sameCycle = ({ cycles, steps }: Outline) => (cycles[index]?.firstStep ?? steps + 1) - 1;
      this.rewrite(source, step < steps ? { step: sameCycle } : AT_END);
      if (removed.length) this.notice = words.removed(removed.join(", "));
    });
  }

  perform(gesture: Gesture): void {
    this.append(AT_END, (outline) => {
      const last = this.player.moment?.survey.frames.at(-1);
      return last ? statementFor(gesture, last, outline) : null;
    });
  }

  /** Appends `fork` or a `gc` statement and plays it, or waits at its start if motion is unwanted. */
  collect(statement: string): void {
    const plays = !matchMedia("(prefers-reduced-motion: reduce)").matches;
    // The last cycle is the one asked for: a fork runs a full one first, which would be a long wait.
    let start = 0;
    const step = ({ cycles }: Outline) => Math.max(start, cycles.at(-1)?.firstStep ?? 0);
    this.append({ step, plays }, ({ steps }) => {
      start = steps + 1;
      return statement;
    });
  }

  dismissNotice(): void {
    this.notice = null;
    this.onChange();
  }

  private append(arrival: Arrival, compose: (outline: Outline) => string | null): void {
    this.enqueue(async () => {
      await this.player.settled();
      const { moment, problem, failure } = this.player;
      if (failure !== null) return;
      if (problem?.kind === "input") throw new Refusal(words.fixFirst(problem.line));
      const statement = moment && compose(moment.outline);
      if (!statement) return;
      const { source } = this.editor;
      const separator = source === "" || source.endsWith("\n") ? "" : "\n";
      this.rewrite(`${source}${separator}${statement}\n`, { ...arrival, keepsPlaces: true });
    });
  }

  /** Actions wait their turn: each needs the names and the heap that the one before left. */
  private enqueue(act: () => Promise<void>): void {
    this.waiting++;
    this.onChange();
    this.actions = this.actions
      .then(act)
      .catch((error) => {
        if (error instanceof Refusal) this.notice = error.reason;
        else reportError(error);
      })
      .finally(() => {
        this.waiting--;
        this.onChange();
      });
  }

  private rewrite(source: string, arrival: Arrival): void {
    if (source === this.editor.source) {
      this.player.load(source, arrival);
      return;
    }
    this.arrival = arrival;
    this.editor.replace(source);
    this.arrival = null;
  }
}
