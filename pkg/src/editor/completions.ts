import type { CompletionContext, CompletionResult } from "@codemirror/autocomplete";
import type { NameKind } from "../engine/types.js";
import type { Player } from "../state/player.js";
import type { Snapshot } from "../state/snapshots.js";
import type { Language } from "../text.js";

function namesOf(kind: NameKind, { outline, frame }: Snapshot): string[] {
  switch (kind) {
    case "variable":
      return outline.names;
    case "version":
      return outline.collectors.find(({ name }) => name === outline.collector)?.versions ?? [];
    case "field": {
      const fields = frame.objects.flatMap((object) => object.fields);
      const named = fields.filter(({ selector }) => selector?.startsWith("."));
      return [...new Set(named.map(({ name }) => name))];
    }
  }
}

export async function complete(
  { state, pos, explicit }: CompletionContext,
  player: Player,
  language: Language,
): Promise<CompletionResult | null> {
  // An engine that has failed is reported by the run.
  const found = await player.engine.ask("completions", state.sliceDoc(0, pos)).catch(() => null);
  if (!found || !(found.isOffered || explicit)) return null;
  const { snapshot } = player.state;
  const names = found.names && snapshot ? namesOf(found.names, snapshot) : [];
  const options = [
    ...found.keywords.map(({ label, detail }) => ({ label, detail: detail?.[language] })),
    ...names.map((label) => ({ label })),
  ];
  // After a whole word, Enter must start a new line and not pick a longer word.
  if (options.some(({ label }) => label === found.typed)) return null;
  return { from: pos - found.typed.length, options };
}
