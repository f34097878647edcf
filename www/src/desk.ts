import { Editor } from "heapglass/editor";
import {
  AT_END,
  appended,
  type Choice,
  type Language,
  type OnEdit,
  type Outline,
  ScriptDesk,
  withCollector,
} from "heapglass/playground";
import { type Example, examples } from "./examples/index.js";
import type { Opening } from "./keeping/first-scenario.js";
import type { Keeper } from "./keeping/keeper.js";
import { newScenario } from "./keeping/scenario.js";
import { findScenario } from "./keeping/scenario-store.js";
import { words } from "./words.js";

/** The playground's scenario, with what its menus do to it. */
export class Desk extends ScriptDesk<Editor> {
  constructor(
    readonly keeper: Keeper,
    onChange: () => void,
  ) {
    const editor = (source: string, onEdit: OnEdit) =>
      new Editor(source, (edited, retracedFrom) => {
        keeper.noteEdit(edited, retracedFrom);
        onEdit(edited, retracedFrom);
      });
    const { source, step } = keeper.current;
    super({ source, arrival: { step: () => step }, editor }, onChange);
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
    const scenario = newScenario({ source: example.source[language], step: Infinity });
    this.keeper.switchTo({ scenario, isLink: false });
    this.rewrite({ source: scenario.source, arrival: { step } });
  }

  /** Shows another scenario. The one that it follows stays as it is in the list. */
  show(opening: Opening): void {
    this.keeper.switchTo(opening);
    this.goTo(opening.scenario);
  }

  /** A file joins the list, unless the list has its name and text already. */
  async openFile(name: string | null, source: string): Promise<void> {
    const fresh = newScenario({ source, step: Infinity }, name);
    const known = await findScenario(fresh.source, name).catch(() => null);
    this.show({ scenario: known ?? fresh, isLink: false, isUnsaved: !known });
  }

  /** The run ends inside a cycle that the runtime started, which only statements can advance. */
  get hasCycleToFinish(): boolean {
    const { moment, stale } = this.player;
    return !stale && moment?.outline.endsInTriggeredCycle === true && !moment.outline.problem;
  }

  /** Makes a move through time. One that `passesEnd` gets the rest of such a cycle to go into. */
  move(make: () => void, passesEnd: boolean): void {
    if (!passesEnd || !this.hasCycleToFinish) {
      make();
      return;
    }
    this.act(({ source, moment: { frame, outline } }) => ({
      source: outline.endsInTriggeredCycle ? appended(source, ["gc finish"]) : source,
      arrival: { step: () => frame.step, keepsPlaces: true },
      notice: words.cycleFinished,
    }));
    this.enqueue(() => this.player.settled().then(make));
  }

  stepBy(steps: number): void {
    const { player } = this;
    this.move(() => player.seek(player.step + steps), player.step + steps > player.steps);
  }

  /** Translates the comments of an example, unless the user has changed its lines. */
  translate(from: Language, to: Language): void {
    const { source, step } = this.place;
    const example = examples.find((candidate) => source.startsWith(candidate.source[from]));
    if (!example) return;
    this.rewrite({
      source: example.source[to] + source.slice(example.source[from].length),
      arrival: { step: () => step, keepsPlaces: true },
    });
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
      this.rewrite({
        source,
        arrival: step < steps ? { step: sameCycle } : AT_END,
        notice: removed.length ? words.removed(removed.join(", ")) : undefined,
      });
    });
  }
}
