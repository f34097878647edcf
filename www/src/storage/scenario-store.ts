/** The user's scenarios in IndexedDB. docs/playground/keeping.md describes the format. */

import { type DBSchema, type IDBPDatabase, openDB } from "idb";
import { newId, type Scenario, titleOf } from "./scenario.js";

/** A row of the list. The text is stored apart, so that listing and stepping never touch it. */
export interface Entry extends Omit<Scenario, "source"> {
  title: string;
  /** This is the length of the text, in UTF-16 units. */
  length: number;
  /** When the text last changed, in milliseconds since 1970. */
  changed: number;
}

interface Schema extends DBSchema {
  entries: { key: string; value: Entry };
  sources: { key: string; value: string };
}

let opening: Promise<IDBPDatabase<Schema>> | null = null;

async function database(): Promise<IDBPDatabase<Schema>> {
  const forget = () => {
    opening = null;
  };
  opening ??= openDB<Schema>("heapglass", 1, {
    upgrade(created) {
      created.createObjectStore("entries", { keyPath: "id" });
      created.createObjectStore("sources");
    },
    // A later version of the page must be able to upgrade the database.
    blocking: () => void opening?.then((open) => open.close()).then(forget),
    terminated: forget,
  });
  opening.catch(forget);
  return opening;
}

async function begin() {
  const transaction = (await database()).transaction(["entries", "sources"], "readwrite");
  const { done } = transaction;
  // A request that fails reports the same error first.
  done.catch(() => {});
  const [entries, sources] = [
    transaction.objectStore("entries"),
    transaction.objectStore("sources"),
  ];
  return { entries, sources, done };
}

export function entryFor({ source, ...scenario }: Scenario, changed = Date.now()): Entry {
  return { ...scenario, title: titleOf(source), length: source.length, changed };
}

/** The one changed last comes first. */
export async function listEntries(): Promise<Entry[]> {
  const entries = await (await database()).getAll("entries");
  return entries.sort((a, b) => b.changed - a.changed);
}

export async function loadScenario(id: string): Promise<Scenario | null> {
  const { entries, sources } = await begin();
  const [entry, source] = await Promise.all([entries.get(id), sources.get(id)]);
  if (!entry || source === undefined) return null;
  return { id, name: entry.name, revision: entry.revision, step: entry.step, source };
}

/**
 * Stores the text, and tells which entry holds it. That is a new one if another tab has changed
 * the scenario's own since `revision`: no tab ever overwrites a text that it has not seen.
 */
export async function saveScenario(scenario: Scenario, changed?: number): Promise<Entry> {
  const { entries, sources, done } = await begin();
  const stored = await entries.get(scenario.id);
  const isOvertaken = stored !== undefined && stored.revision !== scenario.revision;
  if (isOvertaken && (await sources.get(scenario.id)) === scenario.source) return stored;
  const entry: Entry = {
    ...entryFor(scenario, changed),
    id: isOvertaken ? newId() : scenario.id,
    name: stored ? stored.name : scenario.name,
    revision: scenario.revision + 1,
  };
  await Promise.all([entries.put(entry), sources.put(scenario.source, entry.id), done]);
  return entry;
}

/** The stored scenario that has exactly this text and name, if there is one. */
export async function findScenario(source: string, name: string | null): Promise<Scenario | null> {
  for (const entry of await listEntries()) {
    if (entry.name !== name || entry.length !== source.length) continue;
    const candidate = await loadScenario(entry.id);
    if (candidate?.source === source) return candidate;
  }
  return null;
}

export async function updateEntry(id: string, change: Partial<Pick<Entry, "name" | "step">>) {
  const { entries, done } = await begin();
  const entry = await entries.get(id);
  if (entry) await Promise.all([entries.put({ ...entry, ...change }), done]);
}

export async function deleteScenario(id: string): Promise<void> {
  const { entries, sources, done } = await begin();
  await Promise.all([entries.delete(id), sources.delete(id), done]);
}
