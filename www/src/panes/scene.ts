import type { Language, Moment, Text } from "heapglass/playground";
import type { Desk } from "../desk.js";

export type Say = (text: Text) => string;

/** What every pane of Step mode draws from. */
export interface Scene {
  desk: Desk;
  moment: Moment;
  language: Language;
  say: Say;
  pointed: number | null;
  selected: number | null;
}
