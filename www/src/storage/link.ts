/** What a share link says beyond its scenario: the mode, that mode's settings, and the language. */

import {
  decodeShare,
  type Language,
  type LiveSettingsChoice,
  type RunPosition,
  ShareError,
  type Text,
} from "heapglass/playground";

/** Two collectors, and a time on the clock that they share. */
export interface ComparedTime {
  sides: string[];
  time: number | null;
}

export type ModeState =
  | { mode: "step" }
  | { mode: "live"; settings?: Partial<LiveSettingsChoice> }
  | { mode: "compare"; compared?: ComparedTime };

/** What the address bar asks for. */
export interface Link {
  fragment: string;
  position?: RunPosition;
  state?: ModeState;
  language?: Language;
  refusal?: Text;
}

const LIVE_NUMBERS = ["mutators", "markers", "heapMiB"] as const;
const LIVE_WORDS = ["app", "flags"] as const;

export function keysFor(state: ModeState): Record<string, string> {
  if (state.mode === "step") return {};
  const details =
    state.mode === "live"
      ? [...LIVE_WORDS, ...LIVE_NUMBERS].map((key) => [key, state.settings?.[key]] as const)
      : Object.entries({ sides: state.compared?.sides.join(" "), time: state.compared?.time });
  const given = details.filter(([, value]) => value || value === 0);
  return { mode: state.mode, ...Object.fromEntries(given.map(([key, it]) => [key, `${it}`])) };
}

function stateFrom(keys: URLSearchParams): ModeState {
  const number = (key: string) =>
    /^\d{1,9}$/.test(keys.get(key) ?? "") ? Number(keys.get(key)) : null;
  const mode = keys.get("mode");
  if (mode === "compare") {
    const sides = keys.get("sides")?.split(" ") ?? [];
    return { mode, compared: { sides, time: number("time") } };
  }
  if (mode !== "live") return { mode: "step" };
  // The engine checks the values, and Live shows its refusal.
  const settings: Partial<LiveSettingsChoice> = {};
  for (const key of LIVE_WORDS) settings[key] = keys.get(key) || undefined;
  for (const key of LIVE_NUMBERS) {
    const value = number(key);
    if (value !== null) settings[key] = value;
  }
  return { mode, settings };
}

export async function readLink(): Promise<Link> {
  const fragment = location.hash;
  try {
    const shared = await decodeShare(fragment);
    if (!shared) return { fragment };
    const keys = new URLSearchParams(fragment.slice(1));
    const tag = keys.get("lang");
    return {
      fragment,
      position: { source: shared.source, step: shared.step ?? Infinity },
      state: stateFrom(keys),
      language: tag ? (tag.toLowerCase().startsWith("zh") ? "zh" : "en") : undefined,
    };
  } catch (error) {
    if (error instanceof ShareError) return { fragment, refusal: error.reason };
    throw error;
  }
}
