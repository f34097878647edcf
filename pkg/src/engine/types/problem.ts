/** The engine writes every sentence about the heap, in both languages. Plain text, not markup. */
export interface Text {
  en: string;
  zh: string;
}

/** Lines and columns count from 1; columns and lengths are in code points. */
export interface Warning {
  line: number;
  column: number;
  length: number;
  message: Text;
}

export interface Problem extends Warning {
  /** `input`: the scenario is wrong. `failure`: an expectation, a loss or an uncaught OOM. */
  kind: "input" | "failure";
}
