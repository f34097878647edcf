/** Files into text, however an editor saved them, and downloads. */

import { decodeScenario, Refusal } from "heapglass/playground";
import { messages } from "./messages.js";
import type { Scenario } from "./scenario.js";

const MAX_SOURCE_BYTES = 32 << 20;

/** Rejects with a `Refusal`. */
export async function readScenario(file: File): Promise<string> {
  if (file.size > MAX_SOURCE_BYTES) throw new Refusal(messages.tooLarge(file.name));
  const buffer = await file.arrayBuffer().catch(() => {
    throw new Refusal(messages.unreadable(file.name));
  });
  const source = decodeScenario(new Uint8Array(buffer));
  if (source === null) throw new Refusal(messages.notText(file.name));
  return source;
}

export function download(name: string, contents: Blob): void {
  const href = URL.createObjectURL(contents);
  Object.assign(document.createElement("a"), { href, download: name }).click();
  // Some browsers read the URL only after they have asked where to save.
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** What a scenario's downloads are named after. */
export function fileStem({ name }: Scenario): string {
  return name ?? "scenario";
}

export function saveAsFile(scenario: Scenario): void {
  download(`${fileStem(scenario)}.heap`, new Blob([scenario.source]));
}
