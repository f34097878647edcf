import { acceptCompletion, autocompletion } from "@codemirror/autocomplete";
import {
  defaultKeymap,
  history,
  historyKeymap,
  isolateHistory,
  redo,
  redoDepth,
  undo,
  undoDepth,
} from "@codemirror/commands";
import { Compartment, EditorState } from "@codemirror/state";
import { EditorView, keymap, lineNumbers, type ViewUpdate } from "@codemirror/view";
import type { OnEdit } from "../desk/desk.js";
import type { Player } from "../desk/player.js";
import { words } from "../desk/words.js";
import type { Language } from "../views/view.js";
import { complete, scenarioLanguage, type Vocabulary } from "./language.js";
import { type Marks, marks, setMarks } from "./marks.js";

/** The text before an undo or redo; null for any other edit. */
function retracedFrom({ startState, transactions }: ViewUpdate): string | null {
  const retraces = transactions.some((t) => t.isUserEvent("undo") || t.isUserEvent("redo"));
  return retraces ? startState.doc.toString() : null;
}

/** The scenario's text and its undo history. */
export class Editor {
  private vocabulary: Vocabulary = { language: "en", outline: undefined, fields: [] };
  private readonly view: EditorView;
  private readonly labels = new Compartment();
  private shown: Marks | null = null;

  /** CodeMirror puts its styles into `root`. */
  constructor(source: string, onEdit: OnEdit, root?: ShadowRoot) {
    this.view = new EditorView({
      doc: source,
      root,
      extensions: [
        lineNumbers(),
        history(),
        scenarioLanguage,
        marks,
        autocompletion({
          icons: false,
          override: [(context) => complete(context, this.vocabulary)],
        }),
        keymap.of([{ key: "Tab", run: acceptCompletion }, ...defaultKeymap, ...historyKeymap]),
        this.labels.of([]),
        EditorView.lineWrapping,
        EditorView.updateListener.of((update) => {
          if (update.docChanged) onEdit(this.source, retracedFrom(update));
        }),
      ],
    });
  }

  get element(): HTMLElement {
    return this.view.dom;
  }

  get source(): string {
    return this.view.state.doc.toString();
  }

  get canUndo(): boolean {
    return undoDepth(this.view.state) > 0;
  }

  get canRedo(): boolean {
    return redoDepth(this.view.state) > 0;
  }

  undo(): void {
    undo(this.view);
  }

  redo(): void {
    redo(this.view);
  }

  /** Makes the text `source`, as one step of the undo history. */
  replace(source: string): void {
    const old = this.source;
    // Lines that stay are left alone, and the caret and the scroll position with them.
    let same = 0;
    while (same < old.length && old[same] === source[same]) same++;
    const from = same && old.lastIndexOf("\n", same - 1) + 1;
    this.view.dispatch({
      changes: { from, to: old.length, insert: source.slice(from) },
      annotations: isolateHistory.of("full"),
    });
  }

  focus(): void {
    this.view.focus();
  }

  /** Marks the running line and the problem, and completes with the names in the heap. */
  follow({ moment, problem, warnings, stale }: Player, language: Language, marksLine = true): void {
    const fields = moment?.frame.objects.flatMap((object) => object.fields) ?? [];
    const named = fields.filter(({ selector }) => selector?.startsWith("."));
    this.vocabulary = {
      language,
      outline: moment?.outline,
      fields: [...new Set(named.map(({ name }) => name))],
    };
    const line = stale || !marksLine ? 0 : (moment?.frame.line ?? 0);
    this.show({ line, problem, warnings, language });
  }

  private show(next: Marks): void {
    const { shown } = this;
    const { line, problem, warnings, language } = next;
    const hasSameRemarks = shown?.problem === problem && shown.warnings === warnings;
    if (hasSameRemarks && shown.line === line && shown.language === language) return;
    this.shown = next;
    const labels = this.labels.reconfigure([
      EditorView.contentAttributes.of({ "aria-label": words.scenario[language], tabindex: "0" }),
      EditorState.phrases.of({ Completions: words.completions[language] }),
    ]);
    this.view.dispatch({
      effects: [setMarks.of(next), ...(shown?.language === language ? [] : [labels])],
    });
    if (!this.view.hasFocus) this.reveal(line);
  }

  /** Scrolls the editor alone. CodeMirror's own way would also scroll the page on a phone. */
  private reveal(line: number): void {
    const { state, scrollDOM } = this.view;
    if (line < 1 || line > state.doc.lines) return;
    const { top, bottom } = this.view.lineBlockAt(state.doc.line(line).from);
    const margin = 40;
    const lowest = bottom + margin - scrollDOM.clientHeight;
    scrollDOM.scrollTop = Math.max(lowest, Math.min(scrollDOM.scrollTop, top - margin));
  }
}
