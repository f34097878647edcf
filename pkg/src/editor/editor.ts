import { acceptCompletion, autocompletion, type CompletionContext } from "@codemirror/autocomplete";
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
import type { OnEdit } from "../state/document.js";
import { messages } from "../state/messages.js";
import type { Player } from "../state/player.js";
import type { Language } from "../text.js";
import { complete } from "./completions.js";
import { highlight, highlights } from "./highlighting.js";
import { type Marks, marks, setMarks } from "./marks.js";

/** The text before an undo or redo; null for any other edit. */
function retracedFrom({ startState, transactions }: ViewUpdate): string | null {
  const retraces = transactions.some((t) => t.isUserEvent("undo") || t.isUserEvent("redo"));
  return retraces ? startState.doc.toString() : null;
}

/** The scenario's text and its undo history. */
export class Editor {
  private player?: Player;
  /** The highlights are of this text and these lines, or have been asked for. */
  private highlighted: unknown[] = [];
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
        EditorState.languageData.of(() => [{ commentTokens: { line: "#" } }]),
        highlights,
        marks,
        autocompletion({
          icons: false,
          override: [(context) => this.complete(context)],
        }),
        keymap.of([{ key: "Tab", run: acceptCompletion }, ...defaultKeymap, ...historyKeymap]),
        this.labels.of([]),
        EditorView.lineWrapping,
        EditorView.updateListener.of((update) => {
          // This goes first, so that it does not wait behind the run of the new text.
          this.highlight();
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
  follow(player: Player, language: Language, marksLine = true): void {
    const { snapshot, problem, warnings, stale } = player.state;
    this.player = player;
    this.highlight();
    const line = stale || !marksLine ? 0 : (snapshot?.frame.line ?? 0);
    this.show({ line, problem, warnings, language });
  }

  private highlight(): void {
    const { state, viewport } = this.view;
    const workbench = this.player?.engine.workbench;
    const wanted = [state.doc, viewport.from, viewport.to, workbench];
    if (!workbench || wanted.every((it, index) => it === this.highlighted[index])) return;
    this.highlighted = wanted;
    // If the engine has been ended, its successor is asked.
    highlight(this.view, workbench.ask).catch(() => {});
  }

  private complete(context: CompletionContext) {
    const { player, shown } = this;
    return player && shown ? complete(context, player, shown.language) : null;
  }

  private show(next: Marks): void {
    const { shown } = this;
    const { line, problem, warnings, language } = next;
    const hasSameRemarks = shown?.problem === problem && shown.warnings === warnings;
    if (hasSameRemarks && shown.line === line && shown.language === language) return;
    this.shown = next;
    const labels = this.labels.reconfigure([
      EditorView.contentAttributes.of({ "aria-label": messages.scenario[language], tabindex: "0" }),
      EditorState.phrases.of({ Completions: messages.completions[language] }),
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
