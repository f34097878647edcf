/** The public face of `<heap-glass>`. docs/embedding.md describes it. */

import type { State } from "../engine/types.js";

export interface HeapGlassElement extends HTMLElement {
  /**
   * Starts the element, even off screen, and resolves once it shows its present attributes and text.
   * A wrong scenario resolves too. Rejects for a wrong attribute, or a file that cannot be loaded.
   */
  readonly ready: Promise<void>;
  step(): Promise<void>;
  back(): Promise<void>;
  /** Goes to the end of the scenario. */
  finish(): Promise<void>;
  /** The object of `heapglass run --json`, at the current step. */
  state(): Promise<State>;
}

/** What a reader can be asked to predict of each object. */
export type Fate = "freed" | "live" | "moved" | "scanned" | "lost" | "enqueued" | "finalized";

/** The `detail` of each event. */
export interface HeapGlassEvents {
  "heap-step": { step: number; steps: number; line: number };
  /** `picked` and `answer` are labels. */
  "heap-predict": { predict: Fate; picked: string[]; answer: string[]; correct: boolean };
  /** `line` and `column` are null unless the scenario is at fault. */
  "heap-error": { message: string; line: number | null; column: number | null };
}

declare global {
  interface HTMLElementTagNameMap {
    "heap-glass": HeapGlassElement;
  }
  interface GlobalEventHandlersEventMap {
    "heap-step": CustomEvent<HeapGlassEvents["heap-step"]>;
    "heap-predict": CustomEvent<HeapGlassEvents["heap-predict"]>;
    "heap-error": CustomEvent<HeapGlassEvents["heap-error"]>;
  }
}
