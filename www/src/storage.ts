import type { Language } from "heapglass/playground";

export type Theme = "light" | "dark";

/** Version 1 of the stored format, as docs/playground.md describes it. It must open for ever. */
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

export function load(): Saved | null {
  const { version, source, step, language, theme } = stored();
  if (version !== VERSION || typeof source !== "string") return null;
  return {
    source,
    step: typeof step === "number" && Number.isInteger(step) && step >= 0 ? step : Infinity,
    language: language === "en" || language === "zh" ? language : null,
    theme: theme === "light" || theme === "dark" ? theme : null,
  };
}

export function save(saved: Saved): void {
  const { version } = stored();
  // A cached older page must not destroy the work that a newer one stored.
  if (typeof version === "number" && version > VERSION) return;
  try {
    localStorage.setItem(KEY, JSON.stringify({ version: VERSION, ...saved }));
  } catch {
    // Storage is switched off or full. The page works without it.
  }
}
