import {
  type EditorState,
  type Line,
  type Range,
  StateEffect,
  StateField,
} from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView, WidgetType } from "@codemirror/view";
import type { Problem, Warning } from "../engine/types.js";
import type { Language } from "../text.js";
import { codeSpans } from "../views/code-spans.js";

/** What the engine says about the text: the running line (0 for none), and what is wrong. */
export interface Marks {
  line: number;
  problem: Problem | null;
  warnings: Warning[];
  language: Language;
}

type Severity = "problem" | "warning";

class Message extends WidgetType {
  constructor(
    private readonly message: string,
    private readonly severity: Severity,
  ) {
    super();
  }

  override eq(other: Message): boolean {
    return other.message === this.message && other.severity === this.severity;
  }

  toDOM(): HTMLElement {
    const element = document.createElement("div");
    element.className = `${this.severity}-message`;
    for (const { text, isCode } of codeSpans(this.message)) {
      element.appendChild(document.createElement(isCode ? "code" : "span")).textContent = text;
    }
    return element;
  }
}

/** The engine counts code points, and the editor counts UTF-16 units. */
export function offsetIn({ from, text }: Line, codePoints: number): number {
  if (!/[\uD800-\uDBFF]/.test(text)) return from + Math.min(codePoints, text.length);
  return from + [...text].slice(0, codePoints).join("").length;
}

function remark({ doc }: EditorState, about: Warning, severity: Severity, language: Language) {
  const line = doc.line(Math.max(1, Math.min(about.line, doc.lines)));
  const { to } = line;
  const [start, end] = [
    offsetIn(line, about.column - 1),
    offsetIn(line, about.column - 1 + about.length),
  ];
  const word =
    end > start ? [Decoration.mark({ class: `${severity}-word` }).range(start, end)] : [];
  const widget = new Message(about.message[language], severity);
  // Above the next line if there is one: CodeMirror drops a line break that follows a block
  // widget when it reads back what was typed before it.
  const [side, at] = to < doc.length ? [-1, to + 1] : [1, to];
  return [...word, Decoration.widget({ widget, block: true, side }).range(at)];
}

function decorate(state: EditorState, { line, problem, warnings, language }: Marks): DecorationSet {
  const ranges: Range<Decoration>[] = warnings.flatMap((it) =>
    remark(state, it, "warning", language),
  );
  if (line >= 1 && line <= state.doc.lines) {
    ranges.push(Decoration.line({ class: "running-line" }).range(state.doc.line(line).from));
  }
  if (problem) ranges.push(...remark(state, problem, "problem", language));
  return Decoration.set(ranges, true);
}

export const setMarks = StateEffect.define<Marks>();

export const marks = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update(decorations, transaction) {
    const effect = transaction.effects.find((candidate) => candidate.is(setMarks));
    return effect
      ? decorate(transaction.state, effect.value)
      : decorations.map(transaction.changes);
  },
  provide: (field) => EditorView.decorations.from(field),
});
