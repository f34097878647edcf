import type { Language } from "heapglass/playground";

export type Theme = "light" | "dark";

/** Version 1 of the stored format, as docs/playground/keeping.md describes it. It must open for ever. */
export interface Saved {
  source: string;
  step: number;
  /** Null until the user chooses: the browser's own setting applies. */
  language: Language | null;
  theme: Theme | null;
}

const KEY = "heapglass.playground";
const VERSION = 1;

function stored(): Record<string, unknown> {
  try {
    return { ...JSON.parse(localStorage.getItem(KEY) ?? "{}") };
  } catch {
    // Storage is switched off, or holds something that is not JSON.
    return {};
  }
}

export type Preferences = Pick<Saved, "language" | "theme">;

/** They may be stored without a scenario, by a page that has none. */
export function loadPreferences(): Preferences {
  const { version, language, theme } = stored();
  if (version !== VERSION) return { language: null, theme: null };
  return {
    language: language === "en" || language === "zh" ? language : null,
    theme: theme === "light" || theme === "dark" ? theme : null,
  };
}

export function load(): Saved | null {
  const { version, source, step } = stored();
  if (version !== VERSION || typeof source !== "string") return null;
  return {
    source,
    step: typeof step === "number" && Number.isInteger(step) && step >= 0 ? step : Infinity,
    ...loadPreferences(),
  };
}

/** Leaves the stored scenario as it is. */
export function savePreferences(preferences: Preferences): void {
  save({ ...load(), ...preferences });
}

/** False if it could not be stored. */
export function save(saved: Saved | Preferences): boolean {
  const { version } = stored();
  // A cached older page must not destroy the work that a newer one stored.
  if (typeof version === "number" && version > VERSION) return false;
  try {
    localStorage.setItem(KEY, JSON.stringify({ version: VERSION, ...saved }));
    return true;
  } catch {
    // Storage is switched off or full. The page works without it.
    return false;
  }
}

/** What has become of a link's scenario in this tab. */
export interface Visit {
  fragment: string;
  source: string;
  step: number;
}

const VISIT_KEY = "heapglass.visit";

export function loadVisit(fragment: string): Visit | null {
  try {
    const { source, step, fragment: visited } = JSON.parse(sessionStorage.getItem(VISIT_KEY) ?? "");
    if (visited !== fragment || typeof source !== "string") return null;
    return { fragment, source, step: Number.isInteger(step) ? step : Infinity };
  } catch {
    return null;
  }
}

export function saveVisit(visit: Visit | null): void {
  try {
    if (visit) sessionStorage.setItem(VISIT_KEY, JSON.stringify(visit));
    else sessionStorage.removeItem(VISIT_KEY);
  } catch {
    // A reload then opens the link afresh.
  }
}
