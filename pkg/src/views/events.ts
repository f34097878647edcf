import type { Text } from "../engine/types.js";

/** Where Play and Finish stop: as a phase of this title begins, or at a step about this object. */
export type Breakpoint =
  { kind: "phase"; title: Text } | { kind: "object"; id: number; label: string };

/** What the user wants done to the heap. Objects are named by `ObjectView.id`. */
export type Gesture =
  | { kind: "add" }
  /** A null `field` means the first empty one; a null `target` clears the field. */
  | { kind: "store"; holder: number; field: string | null; target: number | null }
  | { kind: "root"; object: number }
  /** Takes away every root and reference that leads to it, which leaves it to the collector. */
  | { kind: "delete"; object: number }
  | { kind: "drop"; roots: string[] };

/** The events that views emit, with their details. All bubble out of shadow roots. */
export interface ViewEvents {
  "hg-gesture": Gesture;
  /** The object under the pointer or the keyboard focus. */
  "hg-point": number | null;
  "hg-select": number | null;
  "hg-seek": number;
  /** Sets the breakpoint, or clears it if it is set. */
  "hg-break": Breakpoint;
}

export type ViewEvent<Name extends keyof ViewEvents> = CustomEvent<ViewEvents[Name]>;
