/** Where the scenario is kept: the user's own in the browser's storage, a link's in its tab. */

import { decodeShare, type Place, ShareError, type Text } from "heapglass/playground";
import { examples } from "../examples/index.js";
import { load, loadVisit, type Preferences, save, saveVisit } from "./storage.js";

/** What the address bar asks for. */
export interface Link {
  fragment: string;
  place?: Place;
  refusal?: Text;
}

export async function readLink(): Promise<Link> {
  const fragment = location.hash;
  try {
    const shared = await decodeShare(fragment);
    if (!shared) return { fragment };
    const place = loadVisit(fragment) ?? { source: shared.source, step: shared.step ?? Infinity };
    return { fragment, place };
  } catch (error) {
    if (error instanceof ShareError) return { fragment, refusal: error.reason };
    throw error;
  }
}

/** An untouched example is nobody's work. */
function isWork({ source }: Place): boolean {
  return !examples.some((example) => Object.values(example.source).includes(source));
}

export class Keeper {
  /** The link on show, while there is stored work that it must not replace. */
  private fragment: string | null = null;

  get isVisiting(): boolean {
    return this.fragment !== null;
  }

  /** Must come before the link's scenario reaches `keep`. */
  visit(fragment: string, place: Place, preferences: Preferences): void {
    const own = load();
    if (own && isWork(own) && own.source !== place.source) this.fragment = fragment;
    else if (save({ ...preferences, source: place.source, step: place.step })) this.leave();
  }

  leave(): void {
    this.fragment = null;
    saveVisit(null);
    // Or a reload would open the link again, in place of what has been done since.
    if (location.hash) history.replaceState(null, "", location.pathname + location.search);
  }

  keep(place: Place, preferences: Preferences): void {
    const { fragment } = this;
    if (fragment !== null) saveVisit({ ...place, fragment });
    const { source, step } = (fragment !== null && load()) || place;
    save({ ...preferences, source, step });
  }
}
