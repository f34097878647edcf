import type { Moment } from "../desk/player.js";
import type { Text } from "../engine/types.js";
import type { Language } from "../views/view.js";
import type { Exhibit } from "./exhibit.js";

/** What every pane of the element draws from. */
export interface Scene {
  exhibit: Exhibit;
  moment: Moment;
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
