/** The user's scenarios: those in the store, and those that are on their way there. */

import type { Scenario } from "./scenario.js";
import * as store from "./scenario-store.js";

export interface ListEvents {
  changed(): void;
  /** `isCopy` if another tab had changed the scenario, which has therefore got a new id. */
  saved(scenario: Scenario, isCopy: boolean): void;
}

export class ScenarioList {
  /** Why the scenarios that are unsaved could not be stored. */
  failure: unknown = null;

  private stored: store.Entry[] = [];
  /** With the time of the last change. One that cannot be stored stays for as long as the tab. */
  private readonly unsaved = new Map<Scenario, number>();
  private writing = Promise.resolve();

  constructor(private readonly events: ListEvents) {}

  /** The one changed last comes first. */
  get entries(): store.Entry[] {
    const unsaved = [...this.unsaved].map(([it, changed]) => store.entryFor(it, changed));
    const stored = this.stored.filter(({ id }) => !this.unsavedWith(id));
    return [...unsaved, ...stored].sort((a, b) => b.changed - a.changed);
  }

  get hasUnsaved(): boolean {
    return this.unsaved.size > 0;
  }

  unsavedWith(id: string): Scenario | undefined {
    return [...this.unsaved.keys()].find((scenario) => scenario.id === id);
  }

  async refresh(): Promise<void> {
    this.stored = await store.listEntries().catch(() => this.stored);
    this.events.changed();
  }

  async load(id: string): Promise<Scenario | null> {
    return this.unsavedWith(id) ?? store.loadScenario(id).catch(() => null);
  }

  save(scenario: Scenario, changed = Date.now()): void {
    this.unsaved.set(scenario, changed);
    void this.write(async () => {});
  }

  rename(id: string, name: string | null): Promise<void> {
    return this.write(() => store.updateEntry(id, { name }));
  }

  delete(id: string): Promise<void> {
    const unsaved = this.unsavedWith(id);
    if (unsaved) this.unsaved.delete(unsaved);
    return this.write(() => store.deleteScenario(id));
  }

  /** Writes take turns. Each is followed by all that is unsaved, for which it may have made room. */
  private write(change: () => Promise<void>): Promise<void> {
    this.writing = this.writing.then(async () => {
      let failure = await change().catch((error: unknown) => error);
      for (const [scenario, changed] of [...this.unsaved]) {
        failure = (await this.store(scenario, changed).catch((error: unknown) => error)) ?? failure;
      }
      this.failure = failure ?? null;
      await this.refresh();
    });
    return this.writing;
  }

  private async store(scenario: Scenario, changed: number): Promise<void> {
    const written = { ...scenario };
    const entry = await store.saveScenario(written, changed);
    this.stored = [entry, ...this.stored.filter(({ id }) => id !== entry.id)];
    Object.assign(scenario, { id: entry.id, revision: entry.revision });
    // Otherwise it was edited meanwhile, and its next turn is waiting.
    if (scenario.source === written.source) this.unsaved.delete(scenario);
    this.events.saved(scenario, entry.id !== written.id);
  }
}
