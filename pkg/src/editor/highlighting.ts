/** Colours the lines in sight, as the engine says. Until it has, the old colours move with the text. */

import { StateEffect, StateField } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView } from "@codemirror/view";
import type { Ask, EngineQueries } from "../engine/types.js";
import { offsetIn } from "./marks.js";

const setHighlights = StateEffect.define<DecorationSet>();

export const highlights = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update: (decorations, { effects, changes }) =>
    effects.find((effect) => effect.is(setHighlights))?.value ?? decorations.map(changes),
  provide: (field) => EditorView.decorations.from(field),
});

export async function highlight(view: EditorView, ask: Ask<EngineQueries>): Promise<void> {
  const { doc } = view.state;
  const [first, last] = [doc.lineAt(view.viewport.from), doc.lineAt(view.viewport.to)];
  const found = await ask("highlights", doc.sliceString(0, last.to), first.number, last.number);
  if (view.state.doc !== doc) return;
  const marks = found.flatMap(([number, from, to, kind]) => {
    const line = doc.line(number);
    const mark = Decoration.mark({ class: `token-${kind}` });
    return from < to ? mark.range(offsetIn(line, from), offsetIn(line, to)) : [];
  });
  view.dispatch({ effects: setHighlights.of(Decoration.set(marks, true)) });
}
