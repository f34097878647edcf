/** The one JSON value in `localStorage`. docs/playground/keeping.md describes it. */

const KEY = "heapglass.playground";
const VERSION = 1;

/** Empty if storage is switched off, or holds something that is not a JSON object. */
export function readJson(storage: () => Storage, key: string): Record<string, unknown> {
  try {
    return { ...JSON.parse(storage().getItem(key) ?? "{}") };
  } catch {
    return {};
  }
}

/** False if storage is switched off or full. */
export function writeJson(storage: () => Storage, key: string, value: object): boolean {
  try {
    storage().setItem(key, JSON.stringify(value));
    return true;
  } catch {
    return false;
  }
}

/** JSON has no infinity, so anything but a step number means the end. */
export function stepFrom(value: unknown): number {
  return typeof value === "number" && Number.isInteger(value) && value >= 0 ? value : Infinity;
}

export function readLocalValue(): Record<string, unknown> {
  const value = readJson(() => localStorage, KEY);
  return value.version === VERSION ? value : {};
}

/** An undefined key is removed. */
export function updateLocalValue(change: Record<string, unknown>): void {
  const { version } = readJson(() => localStorage, KEY);
  // A cached older page must not destroy what a newer one stored.
  if (typeof version === "number" && version > VERSION) return;
  writeJson(() => localStorage, KEY, { ...readLocalValue(), ...change, version: VERSION });
}
