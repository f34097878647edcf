/** Decides which scenario a page opens with. */

import type { RunPosition } from "heapglass/playground";
import { migrateOwnScenario, migrateVisit } from "./migration.js";
import { isExample, newScenario, type Scenario } from "./scenario.js";
import { listEntries, loadScenario } from "./scenario-store.js";
import { idInHistory, loadTabState, type TabState } from "./tab-state.js";

export interface Opening {
  scenario: Scenario;
  /** The address holds a link that is not to be removed until the scenario is edited. */
  isLink: boolean;
  /** The text belongs in the list, and is not there yet. */
  isUnsaved?: boolean;
}

/** Storage that cannot be read is reported when something is to be saved in it. */
const stored = (id: string | null) => (id === null ? null : loadScenario(id).catch(() => null));

export async function latestScenario(): Promise<Scenario | null> {
  const [latest] = await listEntries().catch(() => []);
  return stored(latest?.id ?? null);
}

async function resume(tab: TabState, linked: RunPosition | undefined): Promise<Opening | null> {
  const { source, step } = tab;
  if (source === undefined) {
    const scenario = await stored(tab.id);
    return scenario && { scenario: { ...scenario, step }, isLink: false };
  }
  const isLink = linked !== undefined && tab.revision === 0;
  const isUnsaved = !isLink && (tab.revision > 0 || !isExample(source));
  return { scenario: { ...tab, source }, isLink, isUnsaved };
}

/** Null if the user is new here. `linked` is what the address holds. */
export async function firstScenario(linked: RunPosition | undefined): Promise<Opening | null> {
  const own = (scenario: Scenario | null) => scenario && { scenario, isLink: false };
  const [migrated, visit] = [await migrateOwnScenario(), await migrateVisit()];
  if (visit) return own(visit);

  const [tab, id] = [loadTabState(), idInHistory()];
  const resumed = tab && (await resume(tab, tab.id === id ? linked : undefined));
  const isSameEntry = id === null ? linked === undefined : id === tab?.id;
  const isWork = resumed && !isExample(resumed.scenario.source);
  if (resumed && isSameEntry && (isWork || linked || !migrated)) return resumed;

  return (
    own(await stored(id)) ??
    (linked && { scenario: newScenario(linked), isLink: true }) ??
    own(migrated ?? (await latestScenario()))
  );
}
