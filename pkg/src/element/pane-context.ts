import type { Text } from "../engine/types.js";
import type { Snapshot } from "../state/snapshots.js";
import type { Language } from "../text.js";
import type { EmbedState } from "./embed-state.js";

/** What every pane of the element draws from. */
export interface PaneContext {
  embed: EmbedState;
  snapshot: Snapshot;
  language: Language;
  say(text: Text): string;
  pointed: number | null;
  selected: number | null;
  inSight: boolean;
  /** Opens the editor. */
  edit(): void;
  /** To this moment in the playground. Null where the scenario fits in no link. */
  link(keys?: Record<string, string>): string | null;
  point(id: number | null): void;
  select(id: number | null): void;
}
