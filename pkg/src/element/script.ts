import type { Editor } from "../editor/editor.js";
import type { OnEdit, Script } from "../state/document.js";

/** The text and its history, kept here until the reader asks for the editor, and from then on by it. */
export class LazyScript implements Script {
  editor: Editor | null = null;
  /** The author's text first. */
  private readonly texts: string[];

  constructor(
    readonly original: string,
    private readonly onEdit: OnEdit,
  ) {
    this.texts = [original];
  }

  get source(): string {
    return this.editor?.source ?? this.texts.at(-1) ?? this.original;
  }

  get isEdited(): boolean {
    return this.source !== this.original;
  }

  get canUndo(): boolean {
    return this.editor?.canUndo ?? this.texts.length > 1;
  }

  replace(source: string): void {
    if (this.editor) this.editor.replace(source);
    else {
      this.texts.push(source);
      this.onEdit(source, null);
    }
  }

  undo(): void {
    if (this.editor) this.editor.undo();
    else if (this.canUndo) {
      const undone = this.texts.pop() ?? null;
      this.onEdit(this.source, undone);
    }
  }

  /** The editor is taken through the edits so far, so that it can undo them. */
  handOverTo(Kind: typeof Editor, root: ShadowRoot): void {
    if (this.editor) return;
    const editor = new Kind(this.original, (...edit) => this.editor && this.onEdit(...edit), root);
    for (const source of this.texts.slice(1)) editor.replace(source);
    this.editor = editor;
  }
}
