import type { Breakpoint } from "../state/breakpoints.js";
import type { Gesture } from "../state/gestures.js";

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
