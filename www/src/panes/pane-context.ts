import type { Language, Say, Snapshot } from "heapglass/playground";
import type { PlaygroundDocument } from "../playground-document.js";

/** What every pane of Step mode draws from. */
export interface PaneContext {
  doc: PlaygroundDocument;
  snapshot: Snapshot;
  language: Language;
  say: Say;
  pointed: number | null;
  selected: number | null;
}
