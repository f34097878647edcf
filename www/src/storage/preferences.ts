/** The language and the theme, which every page of the site shares. */

import type { Language } from "heapglass/playground";
import { readLocalValue, updateLocalValue } from "./local-value.js";

export interface Preferences {
  /** Null until the user chooses: the browser's own setting applies. */
  language: Language | null;
  theme: "light" | "dark" | null;
}

export function loadPreferences(): Preferences {
  const { language, theme } = readLocalValue();
  return {
    language: language === "en" || language === "zh" ? language : null,
    theme: theme === "light" || theme === "dark" ? theme : null,
  };
}

/** Stores only what was chosen, since another tab may have chosen the rest. */
export function savePreferences(chosen: Partial<Preferences>): void {
  updateLocalValue(chosen);
}
