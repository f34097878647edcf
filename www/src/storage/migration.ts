/** Moves the scenarios of storage version 1 into the list. */

import type { RunPosition } from "heapglass/playground";
import { readJson, readLocalValue, stepFrom, updateLocalValue } from "./local-value.js";
import { isExample, newScenario, type Scenario } from "./scenario.js";
import { findScenario, saveScenario } from "./scenario-store.js";

const VISIT_KEY = "heapglass.visit";

/** The old value is removed only once the list has its text. */
async function moveIntoList(position: RunPosition, removeOld: () => void): Promise<Scenario> {
  let scenario = newScenario(position);
  try {
    if (!isExample(scenario.source)) {
      const { id, revision } =
        (await findScenario(scenario.source, null)) ?? (await saveScenario(scenario));
      scenario = { ...scenario, id, revision };
    }
    removeOld();
  } catch {
    // It opens all the same, and the next load tries again.
  }
  return scenario;
}

/** Version 1 kept one scenario for all tabs. */
export async function migrateOwnScenario(): Promise<Scenario | null> {
  const { source, step } = readLocalValue();
  if (typeof source !== "string") return null;
  return moveIntoList({ source, step: stepFrom(step) }, () => {
    // A tab with the old page may have stored more in the meantime.
    if (readLocalValue().source === source)
      updateLocalValue({ source: undefined, step: undefined });
  });
}

/** Version 1 kept the edits to a link in its tab. Returns them if that link is the one open. */
export async function migrateVisit(): Promise<Scenario | null> {
  const { fragment, source, step } = readJson(() => sessionStorage, VISIT_KEY);
  if (typeof source !== "string") return null;
  const removeOld = () => sessionStorage.removeItem(VISIT_KEY);
  const scenario = await moveIntoList({ source, step: stepFrom(step) }, removeOld);
  return fragment === location.hash ? scenario : null;
}
