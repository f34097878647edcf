/** Ties the text in the editor to its entry in the list. Only an edit ever changes a stored text. */

import type { Opening } from "./first-scenario.js";
import { isExample, type Scenario } from "./scenario.js";
import { ScenarioList } from "./scenario-list.js";
import { updateEntry } from "./scenario-store.js";
import { saveTabState, setIdInHistory } from "./tab-state.js";

/** A scenario, and its text at the moment when the editor left it or came to it. */
interface Side {
  scenario: Scenario;
  source: string;
}

export interface AutosaveEvents {
  changed(): void;
  /** Another tab had changed the scenario, so this tab's text has become a second entry. */
  copied(): void;
}

export class Autosave {
  readonly list: ScenarioList;
  current: Scenario;

  private isLink: boolean;
  /** Undo and Redo can cross these, and must not write one scenario's text into another. */
  private readonly switches: [Side, Side][] = [];
  private survivesReload = true;

  constructor({ scenario, isLink, isUnsaved }: Opening, events: AutosaveEvents) {
    this.list = new ScenarioList({
      changed: events.changed,
      saved: (saved, isCopy) => {
        if (saved === this.current) this.remember();
        if (isCopy) events.copied();
      },
    });
    this.current = scenario;
    this.isLink = isLink;
    if (isUnsaved) this.list.save(scenario);
    this.remember();
    void this.list.refresh();
    addEventListener("focus", () => this.list.refresh());
    addEventListener("beforeunload", (event) => {
      const { hasUnsaved, failure } = this.list;
      if (hasUnsaved && (failure !== null || !this.survivesReload)) event.preventDefault();
    });
  }

  /** A scenario that this tab has shown, whether or not the list has it. */
  shownBefore(id: string): Scenario | undefined {
    return this.switches.flat().findLast(({ scenario }) => scenario.id === id)?.scenario;
  }

  /** Must come before the scenario's text reaches the editor. */
  switchTo({ scenario, isLink, isUnsaved }: Opening): void {
    const side = (it: Scenario) => ({ scenario: it, source: it.source });
    this.switches.push([side(this.current), side(scenario)]);
    this.current = scenario;
    this.isLink = isLink;
    if (isUnsaved) this.list.save(scenario);
    this.remember();
  }

  /** `retracedFrom` is the text before an undo or a redo. */
  noteEdit(source: string, retracedFrom: string | null): void {
    if (source === this.current.source) return;
    const crossed = this.switches
      .flatMap(([left, entered]) => [[left, entered] as const, [entered, left] as const])
      .findLast(([from, to]) => from.source === retracedFrom && to.source === source);
    this.current = crossed?.[1].scenario ?? this.current;
    this.isLink = false;
    if (source !== this.current.source) {
      this.current.source = source;
      if (this.isListed || !isExample(source)) this.list.save(this.current);
    }
    this.remember();
  }

  noteStep(step: number): void {
    if (step === this.current.step) return;
    this.current.step = step;
    this.remember();
    // A step is not worth a warning.
    if (this.isListed) updateEntry(this.current.id, { step }).catch(() => {});
  }

  async rename(id: string, name: string | null): Promise<void> {
    for (const open of [this.current, this.list.unsavedWith(id)]) {
      if (open?.id === id) open.name = name;
    }
    await this.list.rename(id, name);
  }

  private get isListed(): boolean {
    return this.current.revision > 0 || this.list.unsavedWith(this.current.id) !== undefined;
  }

  private remember(): void {
    const { current } = this;
    const isStored = current.revision > 0 && !this.list.unsavedWith(current.id);
    this.survivesReload = saveTabState({
      ...current,
      source: isStored ? undefined : current.source,
    });
    setIdInHistory(current.id, this.isLink);
  }
}
