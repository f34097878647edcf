/** The element's attributes, checked. */

import type { Outline } from "../engine/types.js";
import { Refusal } from "../state/refusal.js";
import type { Language } from "../text.js";
import type { Fate } from "./api.js";
import { messages } from "./messages.js";

const VIEWS = [
  "graph",
  "memory",
  "bitmaps",
  "cards",
  "narration",
  "phases",
  "stacks",
  "threads",
  "timeline",
  "logcat",
  "source",
  "live",
] as const;
const FATES: Fate[] = ["freed", "live", "moved", "scanned", "lost", "enqueued", "finalized"];
const THEMES = ["light", "dark", "auto"] as const;

export type ViewName = (typeof VIEWS)[number];

export interface Settings {
  /** An absolute URL. */
  src: string | null;
  collector: string | null;
  views: ViewName[];
  /** Null follows the page. */
  theme: (typeof THEMES)[number] | null;
  step: number | "end" | "cycle";
  autoplay: boolean;
  readonly: boolean;
  predict: Fate | null;
  playground: string;
}

function oneOf<Word extends string>(name: string, value: string, allowed: readonly Word[]): Word {
  const word = allowed.find((candidate) => candidate === value.toLowerCase());
  if (!word) throw new Refusal(messages.wrongValue(name, value, allowed));
  return word;
}

function urlOf(name: string, value: string, base: string): URL {
  try {
    return new URL(value, base);
  } catch {
    throw new Refusal(messages.wrongUrl(name, value));
  }
}

/** Throws a `Refusal` that names the wrong attribute. An empty one counts as absent. */
export function settingsOf(element: Element, defaultPlayground: string): Settings {
  const read = <T>(name: string, parse: (value: string) => T): T | null => {
    const value = element.getAttribute(name)?.trim();
    return value ? parse(value) : null;
  };
  const predict = read("predict", (value) => oneOf("predict", value, FATES));
  const step = read("step", (value) => {
    const word = value.toLowerCase();
    if (word === "end" || word === "cycle") return word;
    if (/^\d+$/.test(word)) return Number(word);
    throw new Refusal(messages.wrongStep(value));
  });
  const playground = read("playground", (value) => {
    const url = urlOf("playground", value, element.baseURI);
    // It becomes a link, which must not run a script.
    if (!/^https?:$/.test(url.protocol)) throw new Refusal(messages.wrongUrl("playground", value));
    return url.href;
  });
  const views = read("views", (value) =>
    value.split(/[\s,]+/).flatMap((name) => (name ? oneOf("views", name, VIEWS) : [])),
  );
  return {
    src: read("src", (value) => urlOf("src", value, element.baseURI).href),
    collector: read("collector", (value) => value),
    views: views ?? ["graph", "narration"],
    theme: read("theme", (value) => oneOf("theme", value, THEMES)),
    step: step ?? (predict ? "cycle" : 0),
    autoplay: element.hasAttribute("autoplay"),
    readonly: element.hasAttribute("readonly"),
    predict,
    playground: playground ?? defaultPlayground,
  };
}

/** By the nearest `lang`, through shadow roots too. A language that we lack gets English. */
export function languageOf(element: Element): Language {
  const lang = element.closest("[lang]")?.getAttribute("lang");
  const root = element.getRootNode();
  if (lang === undefined && root instanceof ShadowRoot) return languageOf(root.host);
  return /^zh\b/i.test(lang?.replace("_", "-") ?? "") ? "zh" : "en";
}

export function openingStep({ step }: Settings, { cycles, steps }: Outline): number {
  if (typeof step === "number") return Math.min(step, steps);
  const last = cycles.findLast(({ role }) => role === "cycle");
  return step === "cycle" && last ? last.firstStep - 1 : steps;
}
