import { Editor } from "heapglass/editor";
import {
  AT_END,
  appended,
  type Language,
  type OnEdit,
  type Outline,
  ScenarioDocument,
  windowsFor,
} from "heapglass/playground";
import { type Example, examples } from "./examples/index.js";
import { messages } from "./messages.js";
import type { Autosave } from "./storage/autosave.js";
import type { Opening } from "./storage/first-scenario.js";
import { newScenario } from "./storage/scenario.js";
import { findScenario } from "./storage/scenario-store.js";

/** The playground's scenario, with what its menus do to it. */
export class PlaygroundDocument extends ScenarioDocument<Editor> {
  constructor(
    readonly autosave: Autosave,
    onChange: () => void,
  ) {
    const editor = (source: string, onEdit: OnEdit) =>
      new Editor(source, (edited, retracedFrom) => {
        autosave.noteEdit(edited, retracedFrom);
        onEdit(edited, retracedFrom);
      });
    const { source, step } = autosave.current;
    super({ source, openAt: { step: () => step }, editor, windowsFor }, onChange);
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
    this.autosave.switchTo({ scenario, isLink: false });
    this.rewrite({ source: scenario.source, openAt: { step } });
  }

  /** Shows another scenario. The one that it follows stays as it is in the list. */
  show(opening: Opening): void {
    this.autosave.switchTo(opening);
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
    const { snapshot, stale } = this.player.state;
    return !stale && snapshot?.outline.endsInTriggeredCycle === true && !snapshot.outline.problem;
  }

  /** Makes a move through time. One that `passesEnd` gets the rest of such a cycle to go into. */
  move(make: () => void, passesEnd: boolean): void {
    if (!passesEnd || !this.hasCycleToFinish) {
      make();
      return;
    }
    this.act(({ source, snapshot: { frame, outline } }) => ({
      source: outline.endsInTriggeredCycle ? appended(source, ["gc finish"]) : source,
      openAt: { step: () => frame.step, keepsLayout: true },
      notice: messages.cycleFinished,
    }));
    this.enqueue(() => this.player.settled().then(make));
  }

  stepBy(steps: number): void {
    const { player } = this;
    this.move(
      () => player.seek(player.state.step + steps),
      player.state.step + steps > player.state.steps,
    );
  }

  /** Translates the comments of an example, unless the user has changed its lines. */
  translate(from: Language, to: Language): void {
    const { source, step } = this.position;
    const example = examples.find((candidate) => source.startsWith(candidate.source[from]));
    if (!example) return;
    this.rewrite({
      source: example.source[to] + source.slice(example.source[from].length),
      openAt: { step: () => step, keepsLayout: true },
    });
  }

  chooseCollector(choice: { collector: string; android: string }): void {
    this.enqueue(async () => {
      const { snapshot, step, steps } = this.player.state;
      const before = this.editor.source;
      await this.player.freeEngine();
      const { source, removed } = await this.player.engine.ask(
        "changeCollector",
        before,
        choice.collector,
        choice.android,
      );
      // What was typed in the meantime is not to be overwritten.
      if (this.editor.source !== before) return this.chooseCollector(choice);
      // Steps differ between collectors, so the nearest thing to "here" is this cycle's start.
      const index = snapshot?.outline.cycles.findIndex((cycle) => cycle.lastStep >= step) ?? -1;
      const sameCycle = ({ cycles, steps }: Outline) => (cycles[index]?.firstStep ?? steps + 1) - 1;
      this.rewrite({
        source,
        openAt: step < steps ? { step: sameCycle } : AT_END,
        notice: removed.length ? messages.removed(removed.join(", ")) : undefined,
      });
    });
  }
}
