/** What one tab remembers across a reload, and across Back and Forward. */

import { readJson, stepFrom, writeJson } from "./local-value.js";
import type { Scenario } from "./scenario.js";

const KEY = "heapglass.tab";
/** In UTF-16 units. It is written at every keystroke, and `sessionStorage` is small. */
const MAX_SOURCE_LENGTH = 1 << 20;

/** The scenario on show. `source` is missing if the list has it. */
export type TabState = Omit<Scenario, "source"> & { source?: string };

export function loadTabState(): TabState | null {
  const { id, name, revision, step, source } = readJson(() => sessionStorage, KEY);
  if (typeof id !== "string" || typeof revision !== "number") return null;
  return {
    id,
    revision,
    name: typeof name === "string" ? name : null,
    step: stepFrom(step),
    source: typeof source === "string" ? source : undefined,
  };
}

/** Unlike IndexedDB this is written at once, so a reload cannot come between a key and its save. */
export function saveTabState({ source, ...rest }: TabState): boolean {
  const fits = (source ?? "").length <= MAX_SOURCE_LENGTH;
  if (fits && writeJson(() => sessionStorage, KEY, { ...rest, source })) return true;
  writeJson(() => sessionStorage, KEY, rest);
  return false;
}

/** The scenario that this entry of the tab's history showed last. */
export function idInHistory(): string | null {
  const id: unknown = history.state?.scenario;
  return typeof id === "string" ? id : null;
}

/** The address keeps a link only while it is true of what the page shows. */
export function setIdInHistory(id: string, keepsLink: boolean): void {
  const dropsLink = !keepsLink && location.hash !== "";
  if (id === idInHistory() && !dropsLink) return;
  const address = dropsLink ? location.pathname + location.search : location.href;
  history.replaceState({ scenario: id }, "", address);
}
